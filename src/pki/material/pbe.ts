// The password-based ciphers of PKCS#12 files. OpenSSL 3 refuses RC2 and Node has no PKCS#12 key derivation: node-forge has both.
import { createDecipheriv, createHmac, pbkdf2Sync } from 'node:crypto';
import forge from 'node-forge';
import { HASH_BYTES } from '../../core/algorithms.ts';
import { attempt, TAG, type Element } from '../encoding/der.ts';
import { hashOf } from '../encoding/signed.ts';

const MAX_ITERATIONS = 5_000_000;
const PBES2 = '1.2.840.113549.1.5.13';
const PBKDF2 = '1.2.840.113549.1.5.12';

type Cipher = [name: string, keyBytes: number];

const PKCS12_CIPHERS: Record<string, Cipher> = {
  '1.2.840.113549.1.12.1.3': ['des-ede3-cbc', 24],
  '1.2.840.113549.1.12.1.4': ['des-ede-cbc', 16],
  '1.2.840.113549.1.12.1.5': ['rc2', 16],
  '1.2.840.113549.1.12.1.6': ['rc2', 5],
};

const PBES2_CIPHERS: Record<string, Cipher> = {
  '1.2.840.113549.3.7': ['des-ede3-cbc', 24],
  '2.16.840.1.101.3.4.1.2': ['aes-128-cbc', 16],
  '2.16.840.1.101.3.4.1.22': ['aes-192-cbc', 24],
  '2.16.840.1.101.3.4.1.42': ['aes-256-cbc', 32],
};

const HMAC_HASHES: Record<string, string> = {
  '1.2.840.113549.2.7': 'sha1',
  '1.2.840.113549.2.8': 'sha224',
  '1.2.840.113549.2.9': 'sha256',
  '1.2.840.113549.2.10': 'sha384',
  '1.2.840.113549.2.11': 'sha512',
};

/** PBES2 takes `text` as UTF-8; RFC 7292 takes `wide` as UTF-16, where null is no password rather than an empty one. */
export interface Password {
  text: string;
  wide: string | null;
}

const toForge = (bytes: Buffer): forge.util.ByteBuffer =>
  forge.util.createBuffer(bytes.toString('latin1'));
const fromForge = (buffer: forge.util.ByteBuffer): Buffer =>
  Buffer.from(buffer.getBytes(), 'latin1');

function known<T>(table: Record<string, T>, identifier: Element): T {
  const id = identifier.at(0).oid;
  const entry = table[id];
  if (!entry) throw new Error(`its encryption (${id}) is not supported, unlike AES, 3DES and RC2`);
  return entry;
}

function iterationsOf(count: Element | undefined): number {
  const iterations = count?.number ?? 1;
  if (iterations < 1 || iterations > MAX_ITERATIONS)
    throw new Error(`it asks for ${iterations} rounds of hashing`);
  return iterations;
}

// RFC 7292 B.2. `id` is 1 for a key, 2 for an IV and 3 for a MAC key.
function derive(
  password: Password,
  salt: Element,
  rounds: number,
  id: number,
  length: number,
  md: forge.md.MessageDigest,
): Buffer {
  return fromForge(
    forge.pkcs12.generateKey(password.wide, toForge(salt.bytes), id, rounds, length, md),
  );
}

function decipher(name: string, key: Buffer, iv: Buffer, data: Buffer): Buffer | undefined {
  if (name !== 'rc2') {
    const cipher = createDecipheriv(name, key, iv);
    return attempt(() => Buffer.concat([cipher.update(data), cipher.final()]));
  }
  const cipher = forge.rc2.createDecryptionCipher(toForge(key), key.length * 8);
  cipher.start(toForge(iv));
  cipher.update(toForge(data));
  return cipher.finish() ? fromForge(cipher.output) : undefined;
}

// RFC 8018 6.2.
function decryptPbes2(parameters: Element, data: Buffer, password: Password): Buffer | undefined {
  const [derivation, encryption] = [parameters.at(0), parameters.at(1)];
  const settings = known({ [PBKDF2]: derivation.at(1) }, derivation);
  const [name, keyBytes] = known(PBES2_CIPHERS, encryption);
  const prf = settings.find(TAG.sequence);
  const hash = prf ? known(HMAC_HASHES, prf) : 'sha1';
  const key = pbkdf2Sync(
    password.text,
    settings.at(0).bytes,
    iterationsOf(settings.at(1)),
    keyBytes,
    hash,
  );
  return decipher(name, key, encryption.at(1).bytes, data);
}

/** Undefined when the padding shows that the password is wrong. Throws for an algorithm that is not supported. */
export function decrypt(algorithm: Element, data: Buffer, password: Password): Buffer | undefined {
  if (algorithm.at(0).oid === PBES2) return decryptPbes2(algorithm.at(1), data, password);
  const [name, keyBytes] = known(PKCS12_CIPHERS, algorithm);
  const [salt, rounds] = [algorithm.at(1).at(0), iterationsOf(algorithm.at(1).at(1))];
  const derived = (id: number, length: number): Buffer =>
    derive(password, salt, rounds, id, length, forge.md.sha1.create());
  return decipher(name, derived(1, keyBytes), derived(2, 8), data);
}

// RFC 7292 5.1. Undefined for a MAC of another kind, such as PBMAC1.
export function macMatches(
  macData: Element,
  content: Buffer,
  password: Password,
): boolean | undefined {
  const hash = hashOf(macData.at(0).at(0));
  if (hash === undefined || hash === 'sha224') return undefined;
  const rounds = iterationsOf(macData.find(TAG.integer));
  const key = derive(password, macData.at(1), rounds, 3, HASH_BYTES[hash], forge.md[hash].create());
  return createHmac(hash, key).update(content).digest().equals(macData.at(0).at(1).bytes);
}
