// The algorithms of certificates, CRLs, OCSP responses and timestamps.
import { constants, createHash, verify, type KeyObject } from 'node:crypto';
import type { HashName, SignatureAlgorithm } from '../../core/algorithms.ts';
import { attempt, NULL, oid, sequence, TAG, wrapping, type Element } from './der.ts';
import type { Strength } from '../certificates/keys.ts';

const HASHES: Record<HashName, string> = {
  sha1: '1.3.14.3.2.26',
  sha224: '2.16.840.1.101.3.4.2.4',
  sha256: '2.16.840.1.101.3.4.2.1',
  sha384: '2.16.840.1.101.3.4.2.2',
  sha512: '2.16.840.1.101.3.4.2.3',
};

interface Scheme {
  keyType: string;
  /** Null where the key type fixes it. */
  hash: HashName | 'md5' | null;
  pssSalt?: number;
}

const SCHEMES = new Map<string, Scheme>([
  ['1.2.840.113549.1.1.4', { keyType: 'rsa', hash: 'md5' }],
  ['1.2.840.113549.1.1.5', { keyType: 'rsa', hash: 'sha1' }],
  ['1.3.14.3.2.29', { keyType: 'rsa', hash: 'sha1' }],
  ['1.2.840.113549.1.1.14', { keyType: 'rsa', hash: 'sha224' }],
  ['1.2.840.113549.1.1.11', { keyType: 'rsa', hash: 'sha256' }],
  ['1.2.840.113549.1.1.12', { keyType: 'rsa', hash: 'sha384' }],
  ['1.2.840.113549.1.1.13', { keyType: 'rsa', hash: 'sha512' }],
  ['1.2.840.10045.4.1', { keyType: 'ec', hash: 'sha1' }],
  ['1.2.840.10045.4.3.1', { keyType: 'ec', hash: 'sha224' }],
  ['1.2.840.10045.4.3.2', { keyType: 'ec', hash: 'sha256' }],
  ['1.2.840.10045.4.3.3', { keyType: 'ec', hash: 'sha384' }],
  ['1.2.840.10045.4.3.4', { keyType: 'ec', hash: 'sha512' }],
  ['1.2.840.10040.4.3', { keyType: 'dsa', hash: 'sha1' }],
  ['2.16.840.1.101.3.4.3.2', { keyType: 'dsa', hash: 'sha256' }],
  ['1.3.101.112', { keyType: 'ed25519', hash: null }],
  ['1.3.101.113', { keyType: 'ed448', hash: null }],
]);

/** CMS may name the key's algorithm alone, and the hash elsewhere. */
const BARE_KEY_TYPES = new Map([
  ['1.2.840.113549.1.1.1', 'rsa'],
  ['1.2.840.10045.2.1', 'ec'],
]);

const RSA_PSS = '1.2.840.113549.1.1.10';

/** Bytes with a signature over them. `scheme` is absent when its algorithm is unknown. */
export interface Signed {
  data: Buffer;
  scheme: Scheme | undefined;
  signature: Buffer;
}

export const digest = (hash: HashName, data: Uint8Array): Buffer =>
  createHash(hash).update(data).digest();

export const hashIdentifier = (hash: HashName): Element => sequence(oid(HASHES[hash]), NULL);

export function hashOf(identifier: Element): HashName | undefined {
  const id = identifier.at(0).oid;
  return (Object.keys(HASHES) as HashName[]).find((name) => HASHES[name] === id);
}

// RFC 4055 3.1. The mask is taken to use the same hash; a signature that does otherwise fails.
function pssScheme(parameters: Element): Scheme | undefined {
  const named = parameters.find(wrapping(0));
  const hash = named ? hashOf(named.at(0)) : 'sha1';
  return (
    hash && { keyType: 'rsa', hash, pssSalt: parameters.find(wrapping(2))?.at(0).number ?? 20 }
  );
}

export function schemeOf(identifier: Element, cmsHash?: HashName): Scheme | undefined {
  const id = identifier.at(0).oid;
  if (id === RSA_PSS) return pssScheme(identifier.at(1));
  const keyType = BARE_KEY_TYPES.get(id);
  return keyType && cmsHash ? { keyType, hash: cmsHash } : SCHEMES.get(id);
}

export function signatureIdentifier({ keyType, hash }: SignatureAlgorithm): Element {
  const wanted = keyType === 'rsa' ? 'rsa' : 'ec';
  const ids = [...SCHEMES].filter(
    ([, scheme]) => scheme.keyType === wanted && scheme.hash === hash,
  );
  return sequence(...ids.map(([id]) => oid(id)), ...(keyType === 'rsa' ? [NULL] : []));
}

/** Reads the SEQUENCE of content, algorithm and signature that X.509 and OCSP share. */
export function readSigned(element: Element): Signed {
  if (element.expect(TAG.sequence).at(2).bytes[0] !== 0)
    throw new Error('its signature is not a whole number of bytes');
  return {
    data: element.at(0).der,
    scheme: schemeOf(element.at(1)),
    signature: element.at(2).bits,
  };
}

/** Whether `key` made the signature. Says nothing of its strength. */
export function isSignedBy({ data, scheme, signature }: Signed, key: KeyObject): boolean {
  if (!scheme) return false;
  const pss = scheme.pssSalt !== undefined;
  if (key.asymmetricKeyType !== scheme.keyType && !(pss && key.asymmetricKeyType === 'rsa-pss'))
    return false;
  const padding = pss
    ? { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: scheme.pssSalt }
    : {};
  return attempt(() => verify(scheme.hash, data, { key, ...padding }, signature)) ?? false;
}

export function hashStrength(hash: Scheme['hash'] | undefined): Strength {
  if (hash === undefined || hash === 'md5') return 'forbidden';
  return hash === 'sha1' ? 'legacy' : 'ok';
}
