import { type KeyObject } from 'node:crypto';
import type { Identity } from '../../pki/signing/identity.js';
import type { Signer, StoreOptions } from '../signer.js';
export type CheckedKey = Pick<Identity, 'keyType' | 'hashes' | 'sign'>;
/** A Signer's public key. */
export interface PublicHalf {
    publicKey: KeyObject;
    /** The subject of the certificate that it was taken from, if the store has not confirmed it. */
    presumedFrom?: string;
}
/** Whether a store that renews its own key has moved on from `publicKey`. */
export declare function isReplaced(signer: Signer, publicKey: KeyObject): Promise<boolean>;
/**
 * Binds a Signer to a public key, so that no signature leaves it unverified. A hash that the store
 * turns down is struck from `hashes`, as long as another is left.
 */
export declare function checkedKey(signer: Signer, { publicKey, presumedFrom }: PublicHalf, options: StoreOptions): Promise<CheckedKey>;
