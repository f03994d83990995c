import type { KeyObject } from 'node:crypto';
import type { Material, SignatureAlgorithm, SigningHash } from '../core/algorithms.js';
import { PacksealError } from '../core/errors.js';
import type { Certificate } from '../pki/certificates/certificate.js';
/** A private key held somewhere else. */
export interface Signer extends AsyncDisposable {
    /**
     * Signs the bytes. An ECDSA result is r‖s at the curve's width, as XML Signature stores it. Calls
     * may overlap. If it rejects with the code `hash-unavailable`, another hash is tried.
     */
    sign(data: Uint8Array, algorithm: SignatureAlgorithm): Promise<Uint8Array>;
    /**
     * If it rejects with the code `public-key-hidden`, the certificate's key is presumed, and the
     * first signature has to prove it.
     */
    publicKey(): Promise<KeyObject>;
    /** The chain stored beside the key, if the store keeps one, in any order. */
    certificates?(): Promise<(Certificate | Material)[]>;
    /** The hashes that the key can sign with, if the store restricts them. */
    hashes?(publicKey: KeyObject): Promise<SigningHash[]>;
    /**
     * True if the store replaces the key and its certificate every few days. `publicKey` is then
     * called around each signature, and should answer from memory with the key that signed last.
     */
    readonly shortLived?: boolean;
}
/** What a key store is told besides the key's name. */
export interface StoreOptions {
    hash?: SigningHash;
    pin?: string;
    password?: string;
    /** The certificates that the user gave, by which a store can choose among a key's versions. */
    given: readonly Certificate[];
    /** How messages name the key, such as `option('key')`. It is never the key's own value. */
    label: string;
    /** How messages name the option that gives its certificates, such as `option('cert')`. */
    certLabel: string;
}
/** The public key, or the reason why the store does not show it. */
export declare function shownKey(signer: Signer): Promise<KeyObject | PacksealError>;
