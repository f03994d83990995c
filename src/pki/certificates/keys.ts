import { createPublicKey, type KeyObject } from 'node:crypto';
import { ServiceError } from '../../core/errors.ts';
import { attempt, Element, sequence, TAG, unsigned } from '../encoding/der.ts';

/** `legacy` needs --allow-legacy; `forbidden` is never accepted. */
export type Strength = 'ok' | 'legacy' | 'forbidden';

const CURVE_NAMES: Record<string, string> = {
  prime192v1: 'P-192',
  secp224r1: 'P-224',
  prime256v1: 'P-256',
  secp384r1: 'P-384',
  secp521r1: 'P-521',
};

/** Such as `RSA-2048` or `ECDSA P-256`. */
export function describeKey(key: KeyObject): string {
  const { modulusLength, namedCurve = 'with an unnamed curve' } = key.asymmetricKeyDetails ?? {};
  const type = key.asymmetricKeyType ?? (key.type === 'secret' ? 'hmac' : 'unknown');
  if (type === 'ec') return `ECDSA ${CURVE_NAMES[namedCurve] ?? namedCurve}`;
  return modulusLength
    ? `${type.toUpperCase()}-${modulusLength}`
    : type.toUpperCase().replace(/^ED/, 'Ed');
}

const grade = (bits: number, legacy: number, ok: number): Strength =>
  bits >= ok ? 'ok' : bits >= legacy ? 'legacy' : 'forbidden';

// With an exponent of 1 anyone can sign; with one as long as the modulus, a key can be fitted to a given signature.
const isSaneExponent = (exponent: bigint): boolean => exponent >= 3n && exponent < 2n ** 256n;

export function keyStrength(key: KeyObject): Strength {
  const {
    modulusLength = 0,
    publicExponent = 0n,
    namedCurve = '',
  } = key.asymmetricKeyDetails ?? {};
  switch (key.asymmetricKeyType) {
    case 'rsa':
    case 'rsa-pss':
      return isSaneExponent(publicExponent) ? grade(modulusLength, 1024, 2048) : 'forbidden';
    case 'dsa':
      return grade(modulusLength, 1024, Infinity);
    case 'ec':
      return grade(Number(/\d{3}/.exec(namedCurve)?.[0] ?? 0), 160, 224);
    case 'ed25519':
    case 'ed448':
      return 'ok';
    default:
      return 'forbidden';
  }
}

export function isAcceptable(strength: Strength, allowLegacy: boolean): boolean {
  return strength === 'ok' || (strength === 'legacy' && allowLegacy);
}

/** Whether two keys, public or private, are halves or copies of one pair. */
export function sameKey(a: KeyObject, b: KeyObject): boolean {
  const publicHalf = (key: KeyObject): KeyObject =>
    key.type === 'private' ? createPublicKey(key) : key;
  // Comparing keys of two types leaves an error in OpenSSL's queue, which a later call would report as its own.
  return a.asymmetricKeyType === b.asymmetricKeyType && publicHalf(a).equals(publicHalf(b));
}

/** Turns a DER Ecdsa-Sig-Value into r‖s, each `widthBytes` long. */
export function ecdsaDerToRaw(der: Uint8Array, widthBytes: number): Buffer {
  const values = attempt(() =>
    Element.fromBer(der)
      .expect(TAG.sequence)
      .children.map((item) => item.expect(TAG.integer).integer),
  );
  if (
    values?.length !== 2 ||
    values.some((value) => value <= 0n || value >> BigInt(widthBytes * 8) > 0n)
  ) {
    const message = `The key store's answer is not an ECDSA signature on the key's curve. Check that --cert belongs to --key.`;
    throw new ServiceError('malformed-ecdsa-signature', message);
  }
  return Buffer.from(
    values.map((value) => value.toString(16).padStart(widthBytes * 2, '0')).join(''),
    'hex',
  );
}

export function ecdsaRawToDer(raw: Uint8Array): Buffer {
  return sequence(unsigned(raw.subarray(0, raw.length / 2)), unsigned(raw.subarray(raw.length / 2)))
    .der;
}
