import type { KeyObject } from 'node:crypto';
import type { Problem } from '../../core/report.js';
import type { Certificate } from '../certificates/certificate.js';
export interface ChainRules {
    allowLegacy?: boolean | undefined;
    /** Makes the expiry of the key's own certificate a warning. */
    allowExpired?: boolean | undefined;
    /** The advice for a certificate that cannot be renewed in the usual way, if this is one. */
    renewal?: ((certificate: Certificate) => string | undefined) | undefined;
    /** The store renews the key's certificate every few days, so its near end is no news. */
    shortLived?: boolean | undefined;
    /** How messages name the option that gives certificates. */
    certLabel?: string | undefined;
}
/** Refuses a key that is too weak to sign with. `name` starts the sentence that says so. */
export declare function checkKeyStrength(key: KeyObject, name: string, allowLegacy?: boolean): Problem[];
/** Judges the result of `orderChain`: the key's certificate, and then its issuers. */
export declare function checkSigningChain(chain: readonly Certificate[], rules: ChainRules): Problem[];
