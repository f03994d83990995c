import type { Report } from '../core/report.js';
import type { CountersignOptions, Inputs } from './options/options.js';
/**
 * Adds a distributor's signature to packages whose signatures are intact, and trusted if any trust
 * option is given. Throws only for wrong usage.
 *
 * @example
 * await countersign('app.wgt', { key: 'awskms:///alias/store', trustAuthor: 'vendor.pem' });
 */
export declare function countersign(inputs: Inputs, options: CountersignOptions): Promise<Report>;
