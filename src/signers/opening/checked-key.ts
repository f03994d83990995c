import { verify, type KeyObject } from 'node:crypto';
import type { SigningHash } from '../../core/algorithms.ts';
import { PacksealError, ServiceError } from '../../core/errors.ts';
import { option } from '../../core/spelling.ts';
import { sameKey } from '../../pki/certificates/keys.ts';
import type { Identity } from '../../pki/signing/identity.ts';
import { keyTypeOf, usableHashes } from '../algorithms.ts';
import type { Signer, StoreOptions } from '../signer.ts';
import { breaker } from './breaker.ts';
import { StartAgain } from './sign-again.ts';

export type CheckedKey = Pick<Identity, 'keyType' | 'hashes' | 'sign'>;

/** A Signer's public key. */
export interface PublicHalf {
  publicKey: KeyObject;
  /** The subject of the certificate that it was taken from, if the store has not confirmed it. */
  presumedFrom?: string;
}

/** Whether a store that renews its own key has moved on from `publicKey`. */
export async function isReplaced(signer: Signer, publicKey: KeyObject): Promise<boolean> {
  return signer.shortLived === true && !sameKey(await signer.publicKey(), publicKey);
}

function wrongSignature(label: string, isDer: boolean, unproven?: string): PacksealError {
  if (isDer) {
    return new ServiceError(
      'signer-wrong-signature',
      `${label} returned an ECDSA signature in DER. Return r‖s, as dsaEncoding 'ieee-p1363' does.`,
    );
  }
  if (unproven !== undefined) {
    return new PacksealError(
      'key-certificate-mismatch',
      `The signature from ${label} does not verify under the certificate "${unproven}". Give the ` +
        'certificate that was issued for this key. Name the version of a key that was rotated, ' +
        'and check that the key is not for RSA-PSS.',
    );
  }
  return new ServiceError(
    'signer-wrong-signature',
    `${label} returned a signature that its own public key does not verify, so it was not used. ` +
      'Check that the name still points to the same key, and run again.',
  );
}

/**
 * Binds a Signer to a public key, so that no signature leaves it unverified. A hash that the store
 * turns down is struck from `hashes`, as long as another is left.
 */
export async function checkedKey(
  signer: Signer,
  { publicKey, presumedFrom }: PublicHalf,
  options: StoreOptions,
): Promise<CheckedKey> {
  const { label } = options;
  const keyType = keyTypeOf(publicKey, label);
  const hashes = await usableHashes(signer, publicKey, options);
  const guarded = breaker();
  let unproven = presumedFrom;

  function checkHash(hash: SigningHash): void {
    if (hashes.includes(hash)) return;
    const message = `${label} cannot sign with ${hash}. Use ${option('hash', hashes[0])}.`;
    throw new StartAgain('hash-unavailable', message);
  }

  async function checkNotReplaced(): Promise<void> {
    if (!(await isReplaced(signer, publicKey))) return;
    const message = `The store replaced the key of ${label} during the signing. Run again.`;
    throw new StartAgain('key-store-failed', message);
  }

  async function askStore(data: Uint8Array, hash: SigningHash): Promise<Uint8Array> {
    try {
      // The Signer gets a copy, because what is verified must be what the caller asked for.
      return await signer.sign(Buffer.from(data), { keyType, hash });
    } catch (error) {
      if (error instanceof PacksealError && error.code === 'hash-unavailable') {
        if (hashes.length > 1 && hashes.includes(hash)) hashes.splice(hashes.indexOf(hash), 1);
        checkHash(hash);
      }
      throw error;
    }
  }

  async function sign(data: Uint8Array, hash: SigningHash): Promise<Uint8Array> {
    checkHash(hash);
    await checkNotReplaced();
    const signature = await askStore(data, hash);
    const verifiesAs = (dsaEncoding: 'der' | 'ieee-p1363'): boolean => {
      try {
        return verify(hash, data, { key: publicKey, dsaEncoding }, signature);
      } catch {
        // Node throws if r‖s has the wrong length.
        return false;
      }
    };
    if (!verifiesAs('ieee-p1363')) {
      await checkNotReplaced();
      throw wrongSignature(label, verifiesAs('der'), unproven);
    }
    unproven = undefined;
    return signature;
  }

  return { keyType, hashes, sign: (data, hash) => guarded(() => sign(data, hash)) };
}
