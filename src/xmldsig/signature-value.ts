// Signature validation (XML Signature, section 3.2.2): which key, if any, made the SignatureValue.
import { createHmac, type KeyObject, timingSafeEqual, verify } from 'node:crypto';
import { HASH_BYTES } from '../core/algorithms.ts';
import { ContentError } from '../core/errors.ts';
import { select, textOf } from '../xml/tree.ts';
import { DS, type SignatureMethod } from './algorithms.ts';
import type { Signature } from './signature.ts';

const NODE_KEY_TYPES = { rsa: 'rsa', ecdsa: 'ec', dsa: 'dsa', hmac: undefined };

export function verifiesWith(
  key: KeyObject,
  method: SignatureMethod,
  signedInfo: Uint8Array,
  value: Uint8Array,
): boolean {
  if (key.type !== 'public' || key.asymmetricKeyType !== NODE_KEY_TYPES[method.keyType])
    return false;
  try {
    return verify(method.hash, signedInfo, { key, dsaEncoding: 'ieee-p1363' }, value);
  } catch {
    return false; // A value of the wrong length for this key.
  }
}

/** XML Signature 1.1, section 4.4.2: a truncated HMAC keeps at least half of the hash, and at least 80 bits. */
function hmacBytes({ method, file }: Signature, { hash }: SignatureMethod): number {
  const full = HASH_BYTES[hash] * 8;
  const [stated] = select(method.element, DS, 'HMACOutputLength').map((element) =>
    textOf(element).trim(),
  );
  const bits = stated === undefined ? full : Number(/^\d+$/.exec(stated)?.[0]);
  const least = Math.max(80, full / 2);
  if (bits >= least && bits <= full && bits % 8 === 0) return bits / 8;
  const message = `${file} cuts its HMAC to ${stated ?? ''} bits; it must keep whole bytes, from ${least} to ${full} bits. Have it signed again.`;
  throw new ContentError('hmac-truncated', message, { file });
}

export function verifiesWithSecret(
  secret: Uint8Array | undefined,
  signature: Signature,
  method: SignatureMethod,
  signedInfo: Uint8Array,
  value: Uint8Array,
): boolean {
  const length = hmacBytes(signature, method);
  if (!secret) {
    const message = `${signature.file} is signed with an HMAC, which only its shared secret can check. Give that with --hmac-key.`;
    throw new ContentError('no-key', message, { file: signature.file });
  }
  const expected = createHmac(method.hash, secret).update(signedInfo).digest().subarray(0, length);
  return value.length === length && timingSafeEqual(expected, value);
}
