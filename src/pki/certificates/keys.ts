// Describing, grading and comparing keys, and the two forms of an ECDSA signature.
import { createPublicKey, type KeyObject } from 'node:crypto';
import { ECDSASigValue } from '@peculiar/asn1-ecc';
import { curveOf } from '../../core/curves.ts';
import { ServiceError } from '../../core/errors.ts';
import { option } from '../../core/spelling.ts';
import { attempt } from '../encoding/attempt.ts';
import { spanAt } from '../encoding/der.ts';
import { decode, encode } from '../encoding/schema.ts';
import type { Scheme } from '../encoding/signed.ts';
import { integerOf, unsignedInteger } from '../encoding/values.ts';

/** What is `legacy` is accepted on request. What is `forbidden` never is. */
export type Strength = 'ok' | 'legacy' | 'forbidden';

/** The curves that are met in old certificates, besides those that packseal signs on. */
const OLD_CURVE_NAMES: Record<string, string> = { prime192v1: 'P-192', secp224r1: 'P-224' };

/** Such as `RSA-2048`, `ECDSA P-256` or `Ed25519`. */
export function describeKey(key: KeyObject): string {
  if (key.type === 'secret') return 'HMAC';
  const { modulusLength, namedCurve = 'with an unnamed curve' } = key.asymmetricKeyDetails ?? {};
  const type = (key.asymmetricKeyType ?? 'unknown').toUpperCase();
  if (type === 'EC')
    return `ECDSA ${curveOf(key)?.name ?? OLD_CURVE_NAMES[namedCurve] ?? namedCurve}`;
  if (modulusLength) return `${type}-${modulusLength}`;
  return type.replace(/^ED/, 'Ed');
}

function grade(bits: number, least: { legacy: number; ok: number }): Strength {
  if (bits >= least.ok) return 'ok';
  return bits >= least.legacy ? 'legacy' : 'forbidden';
}

/** With an exponent of 1 anyone can sign. With a very long one, a key can be fit to a signature. */
function isSaneExponent(exponent = 0n): boolean {
  return exponent >= 3n && exponent < 2n ** 256n;
}

function curveBits(namedCurve = ''): number {
  return Number(/\d{3}/.exec(namedCurve)?.[0] ?? 0);
}

export function keyStrength(key: KeyObject): Strength {
  const { modulusLength = 0, publicExponent, namedCurve } = key.asymmetricKeyDetails ?? {};
  switch (key.asymmetricKeyType) {
    case 'rsa':
    case 'rsa-pss':
      if (!isSaneExponent(publicExponent)) return 'forbidden';
      return grade(modulusLength, { legacy: 1024, ok: 2048 });
    case 'dsa':
      return grade(modulusLength, { legacy: 1024, ok: Infinity });
    case 'ec':
      return grade(curveBits(namedCurve), { legacy: 160, ok: 224 });
    case 'ed25519':
    case 'ed448':
      return 'ok';
    default:
      return 'forbidden';
  }
}

export function hashStrength(hash: Scheme['hash'] | undefined): Strength {
  if (hash === undefined || hash === 'md5') return 'forbidden';
  return hash === 'sha1' ? 'legacy' : 'ok';
}

export function isAcceptable(strength: Strength, allowLegacy: boolean): boolean {
  return strength === 'ok' || (strength === 'legacy' && allowLegacy);
}

function publicHalf(key: KeyObject): KeyObject {
  return key.type === 'private' ? createPublicKey(key) : key;
}

/** Whether two keys, public or private, are halves or copies of one pair. */
export function sameKey(a: KeyObject, b: KeyObject): boolean {
  // Comparing keys of two types leaves an error in OpenSSL's queue, which a later call would
  // report as its own.
  return a.asymmetricKeyType === b.asymmetricKeyType && publicHalf(a).equals(publicHalf(b));
}

function readEcdsaNumbers(der: Buffer, widthBytes: number): Buffer {
  if (spanAt(der).end !== der.length) throw new Error('other bytes follow it');
  const { r, s } = decode(der, ECDSASigValue);
  const halves = [r, s].map(integerOf).map((number) => {
    const hex = number.toString(16);
    if (number <= 0n || hex.length > widthBytes * 2) throw new Error('it does not fit the curve');
    return hex.padStart(widthBytes * 2, '0');
  });
  return Buffer.from(halves.join(''), 'hex');
}

/** Turns a DER Ecdsa-Sig-Value into r‖s, each `widthBytes` long. */
export function ecdsaDerToRaw(der: Uint8Array, widthBytes: number): Buffer {
  const raw = attempt(() => readEcdsaNumbers(Buffer.from(der), widthBytes));
  if (raw) return raw;
  throw new ServiceError(
    'malformed-ecdsa-signature',
    "The key store's answer is not an ECDSA signature on the key's curve. " +
      `Check that ${option('cert')} belongs to ${option('key')}.`,
  );
}

export function ecdsaRawToDer(raw: Uint8Array): Buffer {
  const width = raw.length / 2;
  const r = unsignedInteger(raw.subarray(0, width));
  const s = unsignedInteger(raw.subarray(width));
  return encode(new ECDSASigValue({ r, s }));
}
