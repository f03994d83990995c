import type { Report } from '../core/report.js';
import type { Inputs, InspectOptions } from './options/options.js';
/** Tells who signed what, and how. It gives no verdict, and does not read the signed files. */
export declare function inspect(inputs: Inputs, options?: InspectOptions): Promise<Report>;
