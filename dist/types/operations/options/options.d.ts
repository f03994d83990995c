import type { TRUST_OPTIONS } from '../../core/options/policy.js';
import type { Signer } from '../../signers/signer.js';
import type { Given, NamesOf } from './types.js';
export type { Many } from './types.js';
/** Packages, folders or globs. */
export type Inputs = string | readonly string[];
export interface Progress {
    packagesDone: number;
    packages: number;
    /** Bytes read so far, of those in the packages opened so far. */
    bytesDone: number;
    bytes: number;
}
/** The library prints nothing. These tell a caller what a front would show. */
export interface Callbacks {
    onProgress?: (progress: Progress) => void;
    /** Hears why the work stands still, as when a service's quota is used up. */
    onNotice?: (sentence: string) => void;
}
export interface CommonOptions extends Callbacks, Given<NamesOf<'verify' | 'unsign'>> {
}
export type TrustOptions = Given<keyof typeof TRUST_OPTIONS>;
/** What a signature needs in order to be checked, but does not carry. */
export type OutsideOptions = Given<'resolve' | 'hmac-key'>;
export interface KeyOptions extends Given<NamesOf<'key check' | 'key csr'>> {
    /** A key's URI or path, or a Signer of your own, which stays yours to dispose of. */
    key: string | Signer;
}
export interface SigningOptions extends Callbacks, Given<NamesOf<'sign' | 'countersign'>> {
}
export interface SignOptions extends Callbacks, Given<NamesOf<'sign'>> {
}
export interface CountersignOptions extends Callbacks, Given<NamesOf<'countersign'>> {
}
export interface VerifyOptions extends Callbacks, Given<NamesOf<'verify'>> {
}
export interface InspectOptions extends Callbacks, Given<NamesOf<'inspect'>> {
}
export interface UnsignOptions extends Callbacks, Given<NamesOf<'unsign'>> {
}
export type CheckKeyOptions = Given<NamesOf<'key check'>>;
