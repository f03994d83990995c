import { createHash, type KeyObject } from 'node:crypto';
import { SIGNING_HASHES, type SignatureAlgorithm, type SigningHash } from '../core/algorithms.ts';
import { PacksealError } from '../core/errors.ts';
import { describeKey } from '../pki/certificates/keys.ts';
import type { Signer, StoreOptions } from './signer.ts';

const CURVE_HASHES: Record<string, SigningHash> = {
  prime256v1: 'sha256',
  secp384r1: 'sha384',
  secp521r1: 'sha512',
};

/** The hash that goes with an ECDSA key's curve. Other keys have none. */
export function curveHashOf(key: KeyObject): SigningHash | undefined {
  return CURVE_HASHES[key.asymmetricKeyDetails?.namedCurve ?? ''];
}

/** The bytes in r, and in s, on the curve that goes with each hash. */
export const CURVE_WIDTHS: Record<SigningHash, number> = { sha256: 32, sha384: 48, sha512: 66 };

/** RFC 8017, section 9.2, note 1. */
const DIGEST_INFO_PREFIXES: Record<SigningHash, string> = {
  sha256: '3031300d060960864801650304020105000420',
  sha384: '3041300d060960864801650304020205000430',
  sha512: '3051300d060960864801650304020305000440',
};

export const digestOf = (data: Uint8Array, hash: SigningHash): Buffer =>
  createHash(hash).update(data).digest();

/** What raw RSA PKCS#1 v1.5 signs. */
export function digestInfoOf(data: Uint8Array, hash: SigningHash): Buffer {
  return Buffer.concat([Buffer.from(DIGEST_INFO_PREFIXES[hash], 'hex'), digestOf(data, hash)]);
}

export function keyTypeOf(key: KeyObject, label: string): SignatureAlgorithm['keyType'] {
  if (key.asymmetricKeyType === 'rsa') return 'rsa';
  if (curveHashOf(key)) return 'ecdsa';
  throw new PacksealError(
    'key-not-for-signing',
    `${label} is ${describeKey(key)}, which packseal does not sign with. Use an RSA key (not RSA-PSS), or ECDSA on P-256, P-384 or P-521.`,
  );
}

/** The hashes that both the store and the user allow, the key's natural one first. */
export async function usableHashes(
  signer: Signer,
  key: KeyObject,
  { hash, label }: StoreOptions,
): Promise<[SigningHash, ...SigningHash[]]> {
  const offered = (await signer.hashes?.(key)) ?? SIGNING_HASHES;
  const preferred = new Set([curveHashOf(key) ?? 'sha256', ...SIGNING_HASHES]);
  const possible = [...preferred].filter((name) => offered.includes(name));
  const [first, ...others] = possible.filter((name) => !hash || name === hash);
  if (first) return [first, ...others];
  throw new PacksealError(
    'hash-unavailable',
    possible.length > 0
      ? `${label} (${describeKey(key)}) cannot sign with ${String(hash)}, only with ${possible.join(' or ')}. Leave out --hash, or use another key.`
      : `${label} signs with none of ${SIGNING_HASHES.join(', ')}. Use another key.`,
  );
}
