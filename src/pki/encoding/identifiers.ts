// The AlgorithmIdentifiers of hashes and signatures.
import { AsnPropTypes } from '@peculiar/asn1-schema';
import { AlgorithmIdentifier } from '@peculiar/asn1-x509';
import type { HashName, SignatureAlgorithm } from '../../core/algorithms.ts';
import { decode, defineSchema } from './schema.ts';
import type { Scheme } from './signed.ts';

const HASHES: Record<HashName, string> = {
  sha1: '1.3.14.3.2.26',
  sha224: '2.16.840.1.101.3.4.2.4',
  sha256: '2.16.840.1.101.3.4.2.1',
  sha384: '2.16.840.1.101.3.4.2.2',
  sha512: '2.16.840.1.101.3.4.2.3',
};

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

export const KEY_ALGORITHM = {
  rsa: '1.2.840.113549.1.1.1',
  ec: '1.2.840.10045.2.1',
  dsa: '1.2.840.10040.4.1',
} as const;

const RSA_PSS = '1.2.840.113549.1.1.10';

/** RFC 4055 3.1. The package that has this schema would add 4 ms to every start. */
class PssParameters {
  hashAlgorithm?: AlgorithmIdentifier;
  maskGenAlgorithm?: AlgorithmIdentifier;
  saltLength?: number;
  trailerField?: number;
}
defineSchema(PssParameters, {
  hashAlgorithm: { type: AlgorithmIdentifier, context: 0, optional: true },
  maskGenAlgorithm: { type: AlgorithmIdentifier, context: 1, optional: true },
  saltLength: { type: AsnPropTypes.Integer, context: 2, optional: true },
  trailerField: { type: AsnPropTypes.Integer, context: 3, optional: true },
});

export function hashIdentifier(hash: HashName): AlgorithmIdentifier {
  return new AlgorithmIdentifier({ algorithm: HASHES[hash], parameters: null });
}

export function hashOf({ algorithm }: AlgorithmIdentifier): HashName | undefined {
  const names = Object.keys(HASHES) as HashName[];
  return names.find((name) => HASHES[name] === algorithm);
}

/** The mask is taken to use the same hash as the message. A signature that does otherwise fails. */
function pssScheme({ parameters }: AlgorithmIdentifier): Scheme | undefined {
  const { hashAlgorithm, saltLength = 20 } = decode(parameters, PssParameters);
  const hash = hashAlgorithm ? hashOf(hashAlgorithm) : 'sha1';
  return hash && { keyType: 'rsa', hash, pssSalt: saltLength };
}

export function schemeOf(identifier: AlgorithmIdentifier): Scheme | undefined {
  if (identifier.algorithm === RSA_PSS) return pssScheme(identifier);
  return SCHEMES.get(identifier.algorithm);
}

/** CMS may name the key's algorithm alone, and the hash in another field. */
export function cmsSchemeOf(identifier: AlgorithmIdentifier, hash: HashName): Scheme | undefined {
  if (identifier.algorithm === KEY_ALGORITHM.rsa) return { keyType: 'rsa', hash };
  if (identifier.algorithm === KEY_ALGORITHM.ec) return { keyType: 'ec', hash };
  return schemeOf(identifier);
}

/** RSA has NULL for its parameters (RFC 4055 5), and ECDSA has none (RFC 5758 3.2). */
export function signatureIdentifier({ keyType, hash }: SignatureAlgorithm): AlgorithmIdentifier {
  const isRsa = keyType === 'rsa';
  for (const [algorithm, scheme] of SCHEMES) {
    if (scheme.keyType !== (isRsa ? 'rsa' : 'ec') || scheme.hash !== hash) continue;
    return new AlgorithmIdentifier({ algorithm, parameters: isRsa ? null : undefined });
  }
  throw new Error(`no identifier is known for ${keyType} with ${hash}`);
}
