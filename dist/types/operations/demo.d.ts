import type { Report } from '../core/report.js';
export interface DemoStep {
    title: string;
    /** The arguments of the `packseal` command that does the same. */
    command: string[];
    report?: Report;
}
export interface DemoOptions {
    /** A new or empty folder to work in. Defaults to a temporary one, which is kept. */
    folder?: string;
    onStep?: (step: DemoStep) => void;
}
/** Signs, countersigns and verifies a sample with throwaway keys. Resolves to the last report. */
export declare function demo({ folder: chosen, onStep }?: DemoOptions): Promise<Report>;
