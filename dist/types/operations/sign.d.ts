import type { Report } from '../core/report.js';
import type { Inputs, SignOptions } from './options/options.js';
/**
 * Signs packages as their author, and with `distributorKey` as a distributor too. Throws only for
 * wrong usage.
 *
 * @example
 * const report = await sign('dist/*.wgt', { key: 'awskms:///alias/release', cert: 'author.pem' });
 */
export declare function sign(inputs: Inputs, options: SignOptions): Promise<Report>;
