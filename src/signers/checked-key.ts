import { verify, type KeyObject } from 'node:crypto';
import { PacksealError, ServiceError } from '../core/errors.ts';
import type { Identity } from '../pki/signing/identity.ts';
import { keyTypeOf, usableHashes } from './algorithms.ts';
import { breaker } from './breaker.ts';
import type { Signer, StoreOptions } from './signer.ts';

export type CheckedKey = Pick<Identity, 'keyType' | 'hashes' | 'sign'>;

/**
 * Binds a Signer to a public key, so that no signature leaves it unverified. `presumedFrom` is the subject of the
 * certificate that the public key came from, when the store has not confirmed it.
 */
export async function checkedKey(
  signer: Signer,
  publicKey: KeyObject,
  options: StoreOptions,
  presumedFrom?: string,
): Promise<CheckedKey> {
  const { label } = options;
  const keyType = keyTypeOf(publicKey, label);
  const hashes = await usableHashes(signer, publicKey, options);
  const guarded = breaker();
  let proven = presumedFrom === undefined;

  function wrongSignature(isDer: boolean): PacksealError {
    if (!proven && !isDer) {
      return new PacksealError(
        'key-certificate-mismatch',
        `The signature from ${label} does not verify under the certificate "${String(presumedFrom)}". Give the certificate that was issued for this key, and check that the key is not for RSA-PSS.`,
      );
    }
    return new ServiceError(
      'signer-wrong-signature',
      isDer
        ? `${label} returned an ECDSA signature in DER. Return r‖s, as dsaEncoding 'ieee-p1363' does.`
        : `${label} returned a signature that its own public key does not verify, so it was not used. Check that the name still points to the same key, and run again.`,
    );
  }

  const sign: CheckedKey['sign'] = (data, hash) =>
    guarded(async () => {
      if (!hashes.includes(hash)) {
        throw new PacksealError(
          'hash-unavailable',
          `${label} cannot sign with ${hash}. Use --hash ${hashes[0]}.`,
        );
      }
      // The Signer gets a copy: what is verified must be what the caller asked for.
      const signature = await signer.sign(Buffer.from(data), { keyType, hash });
      const verifies = (dsaEncoding: 'der' | 'ieee-p1363'): boolean => {
        try {
          return verify(hash, data, { key: publicKey, dsaEncoding }, signature);
        } catch {
          return false; // Node throws on r‖s of the wrong length.
        }
      };
      if (!verifies('ieee-p1363')) throw wrongSignature(verifies('der'));
      proven = true;
      return signature;
    });
  return { keyType, hashes, sign };
}
