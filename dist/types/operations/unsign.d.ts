import type { Report } from '../core/report.js';
import type { Inputs, UnsignOptions } from './options/options.js';
/** Removes the signatures that `only` names, or all of them. The report lists those removed. */
export declare function unsign(inputs: Inputs, options?: UnsignOptions): Promise<Report>;
