import type { KeyObject } from 'node:crypto';
import { SIGNING_HASHES, type SignatureAlgorithm, type SigningHash } from '../core/algorithms.ts';
import { curveOf } from '../core/curves.ts';
import { PacksealError } from '../core/errors.ts';
import { option } from '../core/spelling.ts';
import { describeKey } from '../pki/certificates/keys.ts';
import { digest } from '../pki/encoding/signed.ts';
import type { Signer, StoreOptions } from './signer.ts';

/** For a store that signs on a curve with that curve's hash alone, and with RSA and any hash. */
export function hashesOfCurve(key: KeyObject): Promise<SigningHash[]> {
  const curve = curveOf(key);
  return Promise.resolve(curve ? [curve.hash] : [...SIGNING_HASHES]);
}

/** The DER that stands before the digest in a DigestInfo (RFC 8017, section 9.2, note 1). */
const DIGEST_INFO_PREFIXES: Record<SigningHash, string> = {
  sha256: '3031300d060960864801650304020105000420',
  sha384: '3041300d060960864801650304020205000430',
  sha512: '3051300d060960864801650304020305000440',
};

/** What raw RSA PKCS#1 v1.5 signs. */
export function digestInfo(hash: SigningHash, data: Uint8Array): Buffer {
  return Buffer.concat([Buffer.from(DIGEST_INFO_PREFIXES[hash], 'hex'), digest(hash, data)]);
}

export function keyTypeOf(key: KeyObject, label: string): SignatureAlgorithm['keyType'] {
  if (key.asymmetricKeyType === 'rsa') return 'rsa';
  if (curveOf(key)) return 'ecdsa';
  throw new PacksealError(
    'key-not-for-signing',
    `${label} is ${describeKey(key)}, which packseal does not sign with. ` +
      'Use an RSA key (not RSA-PSS), or ECDSA on P-256, P-384 or P-521.',
  );
}

/** The hashes that both the store and the user allow, the key's natural one first. */
export async function usableHashes(
  signer: Signer,
  key: KeyObject,
  { hash, label }: StoreOptions,
): Promise<[SigningHash, ...SigningHash[]]> {
  const offered = (await signer.hashes?.(key)) ?? SIGNING_HASHES;
  const preferred = new Set([curveOf(key)?.hash ?? 'sha256', ...SIGNING_HASHES]);
  const [first, ...others] = [...preferred].filter((name) => offered.includes(name));
  if (!first) {
    throw new PacksealError(
      'hash-unavailable',
      `${label} signs with none of ${SIGNING_HASHES.join(', ')}. Use another key.`,
    );
  }
  const possible: [SigningHash, ...SigningHash[]] = [first, ...others];
  if (!hash) return possible;
  if (possible.includes(hash)) return [hash];
  throw new PacksealError(
    'hash-unavailable',
    `${label} (${describeKey(key)}) cannot sign with ${hash}, only with ` +
      `${possible.join(' or ')}. ` +
      `Leave out ${option('hash')}, or use another key.`,
  );
}
