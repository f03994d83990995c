import type { KeyObject } from 'node:crypto';
import type { SigningHash } from './algorithms.ts';

export interface Curve {
  /** Its name in a JSON Web Key, and in messages. */
  name: string;
  /** Its name in `node:crypto`. */
  nodeName: string;
  oid: string;
  /** The same object identifier as DER, in hex. */
  oidDer: string;
  /** The bytes in a coordinate, in r and in s. */
  width: number;
  /** The hash of the same strength. */
  hash: SigningHash;
}

/** The curves that packseal signs on. */
export const CURVES: readonly Curve[] = [
  {
    name: 'P-256',
    nodeName: 'prime256v1',
    oid: '1.2.840.10045.3.1.7',
    oidDer: '06082a8648ce3d030107',
    width: 32,
    hash: 'sha256',
  },
  {
    name: 'P-384',
    nodeName: 'secp384r1',
    oid: '1.3.132.0.34',
    oidDer: '06052b81040022',
    width: 48,
    hash: 'sha384',
  },
  {
    name: 'P-521',
    nodeName: 'secp521r1',
    oid: '1.3.132.0.35',
    oidDer: '06052b81040023',
    width: 66,
    hash: 'sha512',
  },
];

/** Undefined for RSA, and for a curve that packseal does not sign on. */
export function curveOf(key: KeyObject): Curve | undefined {
  return CURVES.find(({ nodeName }) => nodeName === key.asymmetricKeyDetails?.namedCurve);
}
