// Public keys from their numbers, for the kinds that Node cannot import as a JWK.
import { createPublicKey, type KeyObject } from 'node:crypto';
import { bitString, type Element, oid, sequence, unsigned } from '../encoding/der.ts';

function keyOf(algorithm: string, parameters: Element, key: Uint8Array): KeyObject {
  const { der } = sequence(sequence(oid(algorithm), parameters), bitString(key));
  return createPublicKey({ key: der, format: 'der', type: 'spki' });
}

/** Each number is big-endian and unsigned. */
export function dsaPublicKey({ p, q, g, y }: Record<'p' | 'q' | 'g' | 'y', Uint8Array>): KeyObject {
  return keyOf('1.2.840.10040.4.1', sequence(...[p, q, g].map(unsigned)), unsigned(y).der);
}

/** `curve` is a dotted OID, and `point` is encoded as in SEC 1. */
export function ecPublicKey(curve: string, point: Uint8Array): KeyObject {
  return keyOf('1.2.840.10045.2.1', oid(curve), point);
}
