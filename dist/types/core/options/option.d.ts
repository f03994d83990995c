export declare const SIGNING_COMMANDS: readonly ["sign", "countersign"];
export declare const JUDGING_COMMANDS: readonly ["countersign", "verify"];
export declare const READING_COMMANDS: readonly ["verify", "inspect"];
export declare const PACKAGE_COMMANDS: readonly ["sign", "countersign", "verify", "inspect", "unsign"];
export declare const REQUEST_COMMANDS: readonly ["key csr", "key self-sign"];
export declare const KEY_COMMANDS: readonly ["key check", "key csr", "key self-sign"];
export declare const COMMANDS: readonly ["sign", "countersign", "verify", "inspect", "unsign", "key check", "key csr", "key self-sign", "init", "demo"];
export type Command = (typeof COMMANDS)[number];
/** How a value is written. operations/options/values.ts has the check of each type. */
export type OptionType = 'switch' | 'text' | 'choice' | 'count' | 'time' | 'url' | 'code' | 'key' | 'material' | 'bytes' | 'limits';
export type Front = 'cli' | 'action' | 'library';
export interface Option {
    type: OptionType;
    /** The word that stands for the value in help, such as `FILE`. A switch has none. */
    value?: string;
    /** The words that a `choice` can be. */
    choices?: readonly string[];
    repeats?: true;
    required?: true;
    /** The letter of a short flag. */
    short?: string;
    /** The fronts that have the option, if not all do. A secret is never a flag. */
    only?: readonly Front[];
    commands: readonly Command[];
    /** Whole sentences. They name no other option, since each front spells those in its own way. */
    help: string;
    /** The page under docs/ that tells more, with an anchor if one is needed. */
    see?: string;
}
export type OptionTable = Record<string, Option>;
