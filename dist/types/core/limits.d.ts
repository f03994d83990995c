/** Bounds on the work that an input can cause. Sizes are in bytes. */
export interface Limits {
    entries: number;
    /** All entries together, uncompressed. */
    size: number;
    /** Each XML file that is parsed. */
    xmlSize: number;
    /** Nesting of XML elements. */
    depth: number;
    signatures: number;
    /** In one signature. */
    certificates: number;
}
export declare const DEFAULT_LIMITS: Limits;
/** Reads settings such as `entries=500000` and `size=64GiB`. */
export declare function parseLimits(settings: readonly string[]): Partial<Limits>;
/** The defaults, with the given limits in their place. */
export declare function limitsOf(given?: Partial<Limits>): Limits;
/** Throws when `count` is over a limit. `what` names what is counted: "The number of entries". */
export declare function checkLimit(limits: Limits, name: keyof Limits, count: number, what: string, file?: string): void;
