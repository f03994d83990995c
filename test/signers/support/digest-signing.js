// Signs a ready-made digest, as a KMS does. node:crypto cannot do that for ECDSA.
import { createECDH, createPrivateKey, privateEncrypt } from 'node:crypto';
import { readFileSync } from 'node:fs';

const ORDERS = {
  prime256v1: 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n,
  secp384r1:
    0xffffffffffffffffffffffffffffffffffffffffffffffffc7634d81f4372ddf581a0db248b0a77aecec196accc52973n,
  secp521r1: (1n << 521n) - 0x5ae79787c40d069948033feb708f65a2fc44a36477663b851449048e16ec79bf7n,
};

const number = (bytes) => BigInt(`0x${bytes.toString('hex')}`);

function inverse(value, modulus) {
  let [a, b, x, y] = [value, modulus, 1n, 0n];
  while (b) [a, b, x, y] = [b, a % b, y, x - (a / b) * y];
  return (x + modulus) % modulus;
}

function tlv(tag, ...parts) {
  const body = Buffer.concat(parts);
  return Buffer.concat([
    Buffer.from(body.length < 128 ? [tag, body.length] : [tag, 0x81, body.length]),
    body,
  ]);
}

function integerBytes(value) {
  const hex = value.toString(16).replace(/^(?=.(..)*$)/, '0');
  return Buffer.from(/^[89a-f]/.test(hex) ? `00${hex}` : hex, 'hex');
}

/** DER forms that a careless conversion to r‖s gets wrong. */
export const DER_SHAPES = {
  'a short r': (r, s, width) => r.length < width,
  'a short s': (r, s, width) => s.length < width,
  'a zero-led r and s': (r, s) => r[0] === 0 && s[0] === 0,
};

function ecdsa(key, digest, shape) {
  const curve = key.asymmetricKeyDetails.namedCurve;
  const [order, secret] = [
    ORDERS[curve],
    Buffer.from(key.export({ format: 'jwk' }).d, 'base64url'),
  ];
  for (;;) {
    const nonce = createECDH(curve);
    const r = number(nonce.generateKeys().subarray(1, 1 + secret.length)) % order;
    const s =
      (inverse(number(nonce.getPrivateKey()), order) * (number(digest) + r * number(secret))) %
      order;
    const pair = [integerBytes(r), integerBytes(s)];
    if (!shape || DER_SHAPES[shape](...pair, secret.length)) return pair;
  }
}

/**
 * PKCS#1 v1.5 for RSA; DER for ECDSA, in one of DER_SHAPES if asked. The digest's length tells the
 * hash.
 */
export function signDigest(key, digest, shape) {
  if (key.asymmetricKeyType === 'ec') {
    return tlv(0x30, ...ecdsa(key, digest, shape).map((bytes) => tlv(2, bytes)));
  }
  const oid = tlv(6, Buffer.from('6086480165030402', 'hex'), Buffer.from([digest.length / 16 - 1]));
  return privateEncrypt(key, tlv(0x30, tlv(0x30, oid, tlv(5)), tlv(4, digest)));
}

/** As `signDigest`, but with ECDSA as r‖s, the way that JSON Web Signature has it. */
export function signDigestAsJws(key, digest) {
  if (key.asymmetricKeyType !== 'ec') return signDigest(key, digest);
  const width = Buffer.from(key.export({ format: 'jwk' }).d, 'base64url').length;
  const padded = (bytes) =>
    number(bytes)
      .toString(16)
      .padStart(2 * width, '0');
  return Buffer.from(ecdsa(key, digest).map(padded).join(''), 'hex');
}

/** A private KeyObject, or the path of a PEM file. */
export const privateKeyOf = (key) =>
  typeof key === 'string' ? createPrivateKey(readFileSync(key)) : key;
