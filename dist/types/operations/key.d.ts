import type { CheckKeyOptions, KeyOptions, Many } from './options/options.js';
import { type KeyReport } from './signing/key-check.js';
export { isLocalKey } from '../signers/stores.js';
export type { KeyReport } from './signing/key-check.js';
export interface CsrOptions extends KeyOptions {
    subject: string;
    /** Each as `URI:…`, `DNS:…` or `email:…`. */
    san?: Many<string>;
}
export interface SelfSignOptions extends CsrOptions {
    /** Defaults to 3650. */
    days?: number;
}
/**
 * Makes a test signature with a key, or with each key of a profile, and judges its certificate as
 * signing would. Failures are reported, and never thrown.
 */
export declare function checkKey(options: CheckKeyOptions): Promise<KeyReport>;
/** A PKCS#10 request for the key, as PEM. */
export declare function createCsr(options: CsrOptions): Promise<string>;
/** A self-signed code-signing certificate for the key, as PEM. */
export declare function selfSign(options: SelfSignOptions): Promise<string>;
