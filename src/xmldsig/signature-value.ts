// Signature validation (XML Signature, section 3.2.2): which key, if any, made the SignatureValue.
import { constants, createHmac, type KeyObject, timingSafeEqual, verify } from 'node:crypto';
import { HASH_BYTES, type HashName } from '../core/algorithms.ts';
import { ContentError } from '../core/errors.ts';
import { option } from '../core/spelling.ts';
import { select, textOf } from '../xml/tree.ts';
import { DS, type SignatureMethod } from './algorithms.ts';
import type { Signature } from './signature.ts';

/** The kinds of key that each method can use, by Node's names for them. */
const KEY_TYPES: Record<SignatureMethod['keyType'], readonly (string | undefined)[]> = {
  rsa: ['rsa'],
  'rsa-pss': ['rsa', 'rsa-pss'],
  ecdsa: ['ec'],
  dsa: ['dsa'],
  ed25519: ['ed25519'],
  ed448: ['ed448'],
  hmac: [],
};

export function verifiesWith(
  key: KeyObject,
  { keyType, hash, saltLength }: SignatureMethod,
  signedInfo: Uint8Array,
  value: Uint8Array,
): boolean {
  if (key.type !== 'public' || !KEY_TYPES[keyType].includes(key.asymmetricKeyType)) return false;
  const scheme =
    keyType === 'rsa-pss'
      ? { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength }
      : { dsaEncoding: 'ieee-p1363' as const };
  try {
    return verify(hash, signedInfo, { key, ...scheme }, value);
  } catch {
    // The value has the wrong length for this key, or the key is restricted to another hash.
    return false;
  }
}

/**
 * How many bytes of the HMAC the signature keeps. By section 4.4.2 of XML Signature 1.1, that must
 * be at least half of the hash, and at least 80 bits.
 */
function hmacBytes({ method, file }: Signature, hash: HashName): number {
  const [length] = select(method.element, DS, 'HMACOutputLength');
  if (!length) return HASH_BYTES[hash];
  const stated = textOf(length).trim();
  const bits = /^\d+$/.test(stated) ? Number(stated) : 0;
  const most = HASH_BYTES[hash] * 8;
  const least = Math.max(80, most / 2);
  if (bits >= least && bits <= most && bits % 8 === 0) return bits / 8;
  const message =
    `${file} cuts its HMAC to ${stated} bits; it must keep whole bytes, ` +
    `from ${least} to ${most} bits. Have it signed again.`;
  throw new ContentError('hmac-truncated', message, { file });
}

export function verifiesWithSecret(
  secret: Uint8Array | undefined,
  signature: Signature,
  hash: HashName,
  signedInfo: Uint8Array,
  value: Uint8Array,
): boolean {
  const length = hmacBytes(signature, hash);
  if (!secret) {
    const message =
      `${signature.file} is signed with an HMAC, which only its shared secret can check. ` +
      `Give that with ${option('hmac-key')}.`;
    throw new ContentError('no-key', message, { file: signature.file });
  }
  const expected = createHmac(hash, secret).update(signedInfo).digest().subarray(0, length);
  return value.length === length && timingSafeEqual(expected, value);
}
