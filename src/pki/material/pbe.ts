// The password-based ciphers and the MAC of PKCS#12 files.
import { createDecipheriv, createHmac, pbkdf2Sync } from 'node:crypto';
import type { MacData } from '@peculiar/asn1-pfx';
import type { AlgorithmIdentifier } from '@peculiar/asn1-x509';
import { HASH_BYTES, type HashName } from '../../core/algorithms.ts';
import { attempt } from '../encoding/attempt.ts';
import { hashOf } from '../encoding/identifiers.ts';
import { decodeLoosely, octetsOf } from '../encoding/schema.ts';
import { Pbes2Parameters, Pbkdf2Parameters, Pkcs12PbeParameters } from './pbe-parameters.ts';
import { type Derivation, derive } from './pkcs12-kdf.ts';
import { decipherRc2 } from './rc2.ts';

const MAX_ITERATIONS = 5_000_000;
const PBES2 = '1.2.840.113549.1.5.13';
const PBKDF2 = '1.2.840.113549.1.5.12';

const PKCS12_IV_BYTES = 8;

interface Cipher {
  name: string;
  keyBytes: number;
}

const PKCS12_CIPHERS: Record<string, Cipher> = {
  '1.2.840.113549.1.12.1.3': { name: 'des-ede3-cbc', keyBytes: 24 },
  '1.2.840.113549.1.12.1.4': { name: 'des-ede-cbc', keyBytes: 16 },
  '1.2.840.113549.1.12.1.5': { name: 'rc2', keyBytes: 16 },
  '1.2.840.113549.1.12.1.6': { name: 'rc2', keyBytes: 5 },
};

const PBES2_CIPHERS: Record<string, Cipher> = {
  '1.2.840.113549.3.7': { name: 'des-ede3-cbc', keyBytes: 24 },
  '2.16.840.1.101.3.4.1.2': { name: 'aes-128-cbc', keyBytes: 16 },
  '2.16.840.1.101.3.4.1.22': { name: 'aes-192-cbc', keyBytes: 24 },
  '2.16.840.1.101.3.4.1.42': { name: 'aes-256-cbc', keyBytes: 32 },
};

const HMAC_HASHES: Record<string, HashName> = {
  '1.2.840.113549.2.7': 'sha1',
  '1.2.840.113549.2.8': 'sha224',
  '1.2.840.113549.2.9': 'sha256',
  '1.2.840.113549.2.10': 'sha384',
  '1.2.840.113549.2.11': 'sha512',
};

export interface Password {
  /** PBES2 takes this, as UTF-8. */
  text: string;
  /** RFC 7292 takes this, as UTF-16. Null is no password, which differs from an empty one. */
  wide: string | null;
}

function unsupported({ algorithm }: AlgorithmIdentifier): Error {
  return new Error(`its encryption (${algorithm}) is not supported, unlike AES, 3DES and RC2`);
}

function lookUp<T>(table: Record<string, T>, identifier: AlgorithmIdentifier): T {
  const entry = table[identifier.algorithm];
  if (!entry) throw unsupported(identifier);
  return entry;
}

function bounded(iterations: number): number {
  if (iterations >= 1 && iterations <= MAX_ITERATIONS) return iterations;
  throw new Error(`it asks for ${iterations} rounds of hashing`);
}

function derivationOf(
  { wide: password }: Password,
  { salt, iterations }: Pick<Pkcs12PbeParameters, 'salt' | 'iterations'>,
  hash: HashName,
): Derivation {
  return { password, salt: Buffer.from(salt.buffer), iterations: bounded(iterations), hash };
}

function decipher({ name }: Cipher, key: Buffer, iv: Buffer, data: Buffer): Buffer | undefined {
  if (name === 'rc2') return decipherRc2(key, iv, data);
  const cipher = createDecipheriv(name, key, iv);
  return attempt(() => Buffer.concat([cipher.update(data), cipher.final()]));
}

function decryptPbes2(
  { parameters }: AlgorithmIdentifier,
  data: Buffer,
  password: Password,
): Buffer | undefined {
  const { keyDerivationFunc, encryptionScheme } = decodeLoosely(parameters, Pbes2Parameters);
  if (keyDerivationFunc.algorithm !== PBKDF2) throw unsupported(keyDerivationFunc);
  const settings = decodeLoosely(keyDerivationFunc.parameters, Pbkdf2Parameters);
  const cipher = lookUp(PBES2_CIPHERS, encryptionScheme);
  const hash = settings.prf ? lookUp(HMAC_HASHES, settings.prf) : 'sha1';
  const salt = Buffer.from(settings.salt.buffer);
  const rounds = bounded(settings.iterationCount);
  const key = pbkdf2Sync(password.text, salt, rounds, cipher.keyBytes, hash);
  return decipher(cipher, key, octetsOf(encryptionScheme.parameters), data);
}

/** Undefined when the padding shows that the password is wrong. Throws for an unknown algorithm. */
export function decrypt(
  algorithm: AlgorithmIdentifier,
  data: Buffer,
  password: Password,
): Buffer | undefined {
  if (algorithm.algorithm === PBES2) return decryptPbes2(algorithm, data, password);
  const cipher = lookUp(PKCS12_CIPHERS, algorithm);
  const parameters = decodeLoosely(algorithm.parameters, Pkcs12PbeParameters);
  const derivation = derivationOf(password, parameters, 'sha1');
  const key = derive(derivation, 'key', cipher.keyBytes);
  const iv = derive(derivation, 'iv', PKCS12_IV_BYTES);
  return decipher(cipher, key, iv, data);
}

/** Undefined if the file has no MAC, or one of another kind than RFC 7292's, such as PBMAC1. */
export function macMatches(
  { mac, macSalt: salt, iterations }: MacData,
  content: Buffer,
  password: Password,
): boolean | undefined {
  const hash = hashOf(mac.digestAlgorithm);
  if (hash === undefined) return undefined;
  const derivation = derivationOf(password, { salt, iterations }, hash);
  const key = derive(derivation, 'macKey', HASH_BYTES[hash]);
  return createHmac(hash, key).update(content).digest().equals(Buffer.from(mac.digest.buffer));
}
