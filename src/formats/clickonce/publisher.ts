// How a manifest names its publisher and the publisher's key. ClickOnce compares each one exactly.
import { createHash, type KeyObject } from 'node:crypto';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import type { Attribute } from '../../pki/certificates/distinguished-name.ts';

const CALG_RSA_SIGN = 0x2400;
const CALG_SHA1 = 0x8004;

/** PUBLICKEYBLOB, version 2, and two reserved bytes. */
const BLOB_HEADER = Buffer.from([6, 2, 0, 0]);

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

function littleEndian(base64url = ''): Buffer {
  return Buffer.from(base64url, 'base64url').reverse();
}

/** The short name of an RSA key in .NET: the end of the SHA-1 of its strong name blob, reversed. */
export function publicKeyToken(key: KeyObject): string {
  const { n, e } = key.export({ format: 'jwk' });
  const modulus = littleEndian(n);
  const exponent = Buffer.alloc(4);
  littleEndian(e).copy(exponent);
  const keyBlob = Buffer.concat([
    BLOB_HEADER,
    uint32(CALG_RSA_SIGN),
    Buffer.from('RSA1'),
    uint32(modulus.length * 8),
    exponent,
    modulus,
  ]);
  const header = Buffer.concat([CALG_RSA_SIGN, CALG_SHA1, keyBlob.length].map(uint32));
  const digest = createHash('sha1').update(header).update(keyBlob).digest();
  return digest.subarray(-8).reverse().toString('hex');
}

export function issuerKeyHash(issuer: Certificate): string {
  return createHash('sha1').update(issuer.fields.keyBits).digest('hex');
}

/**
 * The attribute types that Windows has a word for. It writes any other as `OID.` and its number.
 */
const KEYWORDS: Readonly<Record<string, string>> = {
  '2.5.4.3': 'CN',
  '2.5.4.4': 'SN',
  '2.5.4.5': 'SERIALNUMBER',
  '2.5.4.6': 'C',
  '2.5.4.7': 'L',
  '2.5.4.8': 'S',
  '2.5.4.9': 'STREET',
  '2.5.4.10': 'O',
  '2.5.4.11': 'OU',
  '2.5.4.12': 'T',
  '2.5.4.13': 'Description',
  '2.5.4.17': 'PostalCode',
  '2.5.4.18': 'POBox',
  '2.5.4.20': 'Phone',
  '2.5.4.24': 'X21Address',
  '2.5.4.42': 'G',
  '2.5.4.43': 'I',
  '2.5.4.46': 'dnQualifier',
  '0.9.2342.19200300.100.1.25': 'DC',
  '1.2.840.113549.1.9.1': 'E',
};

const NEEDS_QUOTES = /^$|^[ \t-\r]|[ \t-\r]$|[,+="\n<>#;]/;

function spellAttribute({ type, text, der }: Attribute): string {
  const keyword = KEYWORDS[type] ?? `OID.${type}`;
  if (text === undefined) return `${keyword}=#${der.toString('hex').toUpperCase()}`;
  return NEEDS_QUOTES.test(text)
    ? `${keyword}="${text.replaceAll('"', '""')}"`
    : `${keyword}=${text}`;
}

/** The subject as Windows' CertNameToStr spells it, such as `CN="Acme, Inc.", S=Ohio, C=US`. */
export function publisherName({ fields }: Certificate): string {
  return fields.subject.parts
    .map((part) => part.map(spellAttribute).join(' + '))
    .reverse()
    .join(', ');
}
