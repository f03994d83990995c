import type { KeyObject } from 'node:crypto';
import type { Material, SignatureAlgorithm, SigningHash } from '../core/algorithms.ts';
import { PacksealError } from '../core/errors.ts';
import type { Certificate } from '../pki/certificates/certificate.ts';

/** A private key held somewhere else. */
export interface Signer extends AsyncDisposable {
  /** Signs the bytes. ECDSA results are r‖s at the curve's width, as XML Signature stores them. Calls may overlap. */
  sign(data: Uint8Array, algorithm: SignatureAlgorithm): Promise<Uint8Array>;
  /** May reject with the code `public-key-hidden`: the certificate's key is then proved by the first signature. */
  publicKey(): Promise<KeyObject>;
  /** The chain stored beside the key, if the store keeps one, in any order. */
  certificates?(): Promise<(Certificate | Material)[]>;
  /** The hashes that the key can sign with, if the store restricts them. */
  hashes?(publicKey: KeyObject): Promise<SigningHash[]>;
  /** True if the store replaces the key and its certificate every few days. */
  readonly shortLived?: boolean;
}

/** What a key store is told besides the key's name. */
export interface StoreOptions {
  hash?: SigningHash;
  pin?: string;
  password?: string;
  /** How messages name the key, such as `option('key')`. It is never the key's own value. */
  label: string;
  /** How messages name the option that gives its certificates, such as `option('cert')`. */
  certLabel?: string;
}

/** The public key, or the reason why the store does not show it. */
export async function shownKey(signer: Signer): Promise<KeyObject | PacksealError> {
  try {
    return await signer.publicKey();
  } catch (error) {
    if (error instanceof PacksealError && error.code === 'public-key-hidden') return error;
    throw error;
  }
}
