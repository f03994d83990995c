// Checking the signatures on certificates, CRLs, OCSP responses and timestamps.
import { constants, createHash, type KeyObject, verify } from 'node:crypto';
import type { HashName } from '../../core/algorithms.ts';
import { attempt } from './attempt.ts';

export interface Scheme {
  /** As Node names it in `asymmetricKeyType`. */
  keyType: string;
  /** Null where the key type fixes it. */
  hash: HashName | 'md5' | null;
  /** The length of the salt, for RSA-PSS alone. */
  pssSalt?: number;
}

/** Bytes with a signature over them. */
export interface Signed {
  data: Buffer;
  /** Undefined when the algorithm is unknown. */
  scheme: Scheme | undefined;
  /** Undefined when it is not a whole number of bytes, as no real signature can be. */
  signature: Buffer | undefined;
}

export function digest(hash: HashName, data: Uint8Array): Buffer {
  return createHash(hash).update(data).digest();
}

function fitsKey({ keyType, pssSalt }: Scheme, key: KeyObject): boolean {
  if (key.asymmetricKeyType === 'rsa-pss') return pssSalt !== undefined;
  return key.asymmetricKeyType === keyType;
}

/** Whether `key` made the signature. This says nothing of its strength. */
export function isSignedBy({ data, scheme, signature }: Signed, key: KeyObject): boolean {
  if (!scheme || !signature || !fitsKey(scheme, key)) return false;
  const pss = { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: scheme.pssSalt };
  const verifier = scheme.pssSalt === undefined ? key : { key, ...pss };
  return attempt(() => verify(scheme.hash, data, verifier, signature)) ?? false;
}
