// Tells PKI objects apart by their structure, since labels and file extensions are often wrong.
import type { Unwrapped } from '../encoding/armor.ts';
import { readSignedData } from '../encoding/cms.ts';
import { attempt, TAG, wrapping, type Element } from '../encoding/der.ts';

export type Item =
  | { kind: 'certificate' | 'crl' | 'ocsp' | 'pkcs12'; der: Buffer }
  | { kind: 'public-key'; der: Buffer; type: 'spki' | 'pkcs1' }
  | {
      kind: 'private-key';
      key: Buffer | string;
      type?: 'pkcs8' | 'pkcs1' | 'sec1';
      encrypted?: boolean;
    }
  | { kind: 'other'; description: string };

const DESCRIPTIONS = {
  certificate: 'a certificate',
  crl: 'a CRL',
  ocsp: 'an OCSP response',
  pkcs12: 'a PKCS#12 file',
  'public-key': 'a public key',
  'private-key': 'a private key',
};

export const describeItem = (item: Item): string =>
  item.kind === 'other' ? item.description : DESCRIPTIONS[item.kind];

function signedItem(body: Element, der: Buffer): Item {
  if (body.children.some((field) => field.isTime)) return { kind: 'crl', der };
  if (body.skip(wrapping(0)).children.length >= 6) return { kind: 'certificate', der };
  return {
    kind: 'other',
    description: 'a certificate request (send it to a CA, or use `packseal key self-sign`)',
  };
}

function pkcs7Items(element: Element): Item[] {
  const { certificates, crls } = readSignedData(element);
  const items: Item[] = [
    ...certificates.map((der) => ({ kind: 'certificate' as const, der })),
    ...crls.map((der) => ({ kind: 'crl' as const, der })),
  ];
  return items.length > 0 ? items : [{ kind: 'other', description: 'an empty PKCS#7 bundle' }];
}

function recognise(element: Element, der: Buffer): Item[] | undefined {
  const tags = element.children.map((field) => field.tag);
  const begins = (...start: number[]): boolean => start.every((tag, index) => tags[index] === tag);
  const { sequence, integer, bits, octets } = TAG;
  if (begins(sequence, sequence, bits)) return [signedItem(element.at(0), der)];
  if (begins(sequence, bits)) return [{ kind: 'public-key', der, type: 'spki' }];
  if (begins(sequence, octets))
    return [{ kind: 'private-key', key: der, type: 'pkcs8', encrypted: true }];
  if (begins(integer, sequence, octets)) return [{ kind: 'private-key', key: der, type: 'pkcs8' }];
  if (begins(integer, sequence)) return [{ kind: 'pkcs12', der: element.der }];
  if (begins(integer, octets)) return [{ kind: 'private-key', key: der, type: 'sec1' }];
  if (begins(integer, integer, integer)) return [{ kind: 'private-key', key: der, type: 'pkcs1' }];
  if (begins(integer, integer)) return [{ kind: 'public-key', der, type: 'pkcs1' }];
  if (begins(TAG.enumerated)) return [{ kind: 'ocsp', der }];
  return begins(TAG.oid) ? pkcs7Items(element) : undefined;
}

export function itemsOf(value: Unwrapped): Item[] {
  if ('foreign' in value) return [{ kind: 'other', description: value.foreign }];
  if ('encryptedPem' in value)
    return [{ kind: 'private-key', key: value.encryptedPem, encrypted: true }];
  return (
    attempt(() => recognise(value.element, value.der)) ?? [
      { kind: 'other', description: 'unknown ASN.1 data' },
    ]
  );
}
