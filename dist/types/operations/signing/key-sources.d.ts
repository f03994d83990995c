import { type IdentityOptions } from '../../signers/open.js';
import type { Settings } from '../options/check.js';
/** What every command with a key has, and what only some of them have. */
export type KeySettings = Settings<'sign' | 'key csr'> & Partial<Settings<'sign'>>;
/** A key that is named, but not yet opened. */
export interface KeySource {
    /** What may be paths of the user's files, which no output is to overwrite. */
    files: readonly unknown[];
    /** Reads what it takes to open the key, such as a profile's password. */
    options(): Promise<IdentityOptions>;
    /** Reads the key's certificates ahead. It never fails: `options` reports any fault. */
    prepare?(): Promise<unknown>;
}
/** At least one key, in the order in which they sign. */
export type KeySources = readonly [KeySource, ...KeySource[]];
/** The key of the `key` option. */
export declare function mainKey(settings: KeySettings): KeySource;
/** The keys of `sign` and `key check`: the author's, and then those of any distributors. */
export declare function signingSources(settings: KeySettings): KeySources;
/** The keys of `countersign`, which leaves a profile's author alone. */
export declare function countersigningSources(settings: KeySettings): KeySources;
