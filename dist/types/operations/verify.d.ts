import type { Report } from '../core/report.js';
import type { Inputs, VerifyOptions } from './options/options.js';
/**
 * Checks that packages are intact and signed by someone you trust. Throws only for wrong usage.
 *
 * @example
 * const { ok } = await verify('app.wgt', { trustAuthor: 'author-root.pem' });
 */
export declare function verify(inputs: Inputs, options?: VerifyOptions): Promise<Report>;
