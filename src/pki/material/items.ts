// Tells PKI objects apart by their structure, since labels and file extensions are often wrong.
import type { Unwrapped } from '../encoding/armor.ts';
import { attempt } from '../encoding/attempt.ts';
import type { SignedMessage } from '../encoding/cms.ts';
import { fieldsOf, TAG, tagOf } from '../encoding/der.ts';
import { isTime } from '../encoding/values.ts';

export type Item =
  | { kind: 'certificate' | 'crl' | 'ocsp' | 'pkcs7' | 'pkcs12'; der: Buffer }
  | { kind: 'public-key'; der: Buffer; type: 'spki' | 'pkcs1' }
  | {
      kind: 'private-key';
      /** DER, or else PEM whose headers say how it is encrypted. */
      key: Buffer | string;
      type?: 'pkcs8' | 'pkcs1' | 'sec1';
      encrypted?: boolean;
    }
  | { kind: 'other'; description: string };

const DESCRIPTIONS = {
  certificate: 'a certificate',
  crl: 'a CRL',
  ocsp: 'an OCSP response',
  pkcs7: 'a PKCS#7 bundle',
  pkcs12: 'a PKCS#12 file',
  'public-key': 'a public key',
  'private-key': 'a private key',
};

const UNKNOWN = 'unknown ASN.1 data';

/** The body of a certificate has at least this many fields, and that of a request has four. */
const CERTIFICATE_FIELDS = 6;

export function describeItem(item: Item): string {
  return item.kind === 'other' ? item.description : DESCRIPTIONS[item.kind];
}

function other(description: string): Item {
  return { kind: 'other', description };
}

/** Of the three signed structures, only a CRL has a time directly in its body. */
function signedItem(der: Buffer, body: Buffer): Item {
  const tags = fieldsOf(body).map(tagOf);
  if (tags.some(isTime)) return { kind: 'crl', der };
  if (tags.length >= CERTIFICATE_FIELDS) return { kind: 'certificate', der };
  return other('a certificate request (send it to a CA, or use `packseal key self-sign`)');
}

/** What a PKCS#7 bundle holds. `bundle` is undefined if it could not be read. */
export function itemsInBundle(bundle: SignedMessage | undefined): Item[] {
  if (!bundle) return [other(UNKNOWN)];
  const { certificates, crls } = bundle;
  if (certificates.length + crls.length === 0) return [other('an empty PKCS#7 bundle')];
  return [
    ...certificates.map((der): Item => ({ kind: 'certificate', der })),
    ...crls.map((der): Item => ({ kind: 'crl', der })),
  ];
}

/** Goes by the types of the first fields. The item's own reader checks the rest. */
function recognise(der: Buffer): Item | undefined {
  const { sequence, integer, bits, octets, enumerated, oid } = TAG;
  const fields = fieldsOf(der);
  const begins = (...tags: number[]): boolean => {
    return tags.every((tag, index) => tagOf(fields[index]) === tag);
  };
  const privateKey = { kind: 'private-key', key: der } as const;
  if (fields[0] && begins(sequence, sequence, bits)) return signedItem(der, fields[0]);
  if (begins(sequence, bits)) return { kind: 'public-key', der, type: 'spki' };
  if (begins(sequence, octets)) return { ...privateKey, type: 'pkcs8', encrypted: true };
  if (begins(integer, sequence, octets)) return { ...privateKey, type: 'pkcs8' };
  if (begins(integer, sequence)) return { kind: 'pkcs12', der };
  if (begins(integer, octets)) return { ...privateKey, type: 'sec1' };
  if (begins(integer, integer, integer)) return { ...privateKey, type: 'pkcs1' };
  if (begins(integer, integer)) return { kind: 'public-key', der, type: 'pkcs1' };
  if (begins(enumerated)) return { kind: 'ocsp', der };
  return begins(oid) ? { kind: 'pkcs7', der } : undefined;
}

export function itemOf(value: Unwrapped): Item {
  switch (value.kind) {
    case 'foreign':
      return other(value.description);
    case 'encrypted-pem':
      return { kind: 'private-key', key: value.pem, encrypted: true };
    case 'asn1':
      return attempt(() => recognise(value.ber)) ?? other(UNKNOWN);
  }
}
