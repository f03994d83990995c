// Public keys from their numbers, for the kinds that Node cannot import as a JWK.
import { createPublicKey, type KeyObject } from 'node:crypto';
import { ECParameters } from '@peculiar/asn1-ecc';
import { AlgorithmIdentifier, SubjectPublicKeyInfo } from '@peculiar/asn1-x509';
import { frame, TAG } from '../encoding/der.ts';
import { KEY_ALGORITHM } from '../encoding/identifiers.ts';
import { encode, toArrayBuffer } from '../encoding/schema.ts';
import { unsignedInteger } from '../encoding/values.ts';

/** Each is big-endian and unsigned. */
type DsaNumbers = Record<'p' | 'q' | 'g' | 'y', Uint8Array>;

function publicKeyOf(algorithm: string, parameters: Buffer, key: Uint8Array): KeyObject {
  const info = new SubjectPublicKeyInfo({
    algorithm: new AlgorithmIdentifier({ algorithm, parameters: toArrayBuffer(parameters) }),
    subjectPublicKey: toArrayBuffer(key),
  });
  return createPublicKey({ key: encode(info), format: 'der', type: 'spki' });
}

function integer(magnitude: Uint8Array): Buffer {
  return frame(TAG.integer, new Uint8Array(unsignedInteger(magnitude)));
}

/** RFC 3279 2.3.2. */
export function dsaPublicKey({ p, q, g, y }: DsaNumbers): KeyObject {
  const parameters = frame(TAG.sequence, integer(p), integer(q), integer(g));
  return publicKeyOf(KEY_ALGORITHM.dsa, parameters, integer(y));
}

/** `curve` is a dotted OID, and `point` is encoded as in SEC 1. */
export function ecPublicKey(curve: string, point: Uint8Array): KeyObject {
  return publicKeyOf(KEY_ALGORITHM.ec, encode(new ECParameters({ namedCurve: curve })), point);
}
