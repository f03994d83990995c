import type { KeyObject } from 'node:crypto';
import {
  SIGNING_HASHES,
  type SignatureAlgorithm,
  type SigningHash,
} from '../../core/algorithms.ts';
import { PacksealError, ServiceError } from '../../core/errors.ts';
import { option } from '../../core/spelling.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { sameKey } from '../../pki/certificates/keys.ts';
import { digest } from '../../pki/encoding/signed.ts';
import { orderChain } from '../../pki/paths/chain.ts';
import { digestInfo } from '../algorithms.ts';
import { shownKey, type Signer, type StoreOptions } from '../signer.ts';
import { connect, type Connection } from './connection.ts';
import { CKK, CKM } from './constants.ts';
import { CallError, mayRefuseHash, refusesMechanism } from './errors.ts';
import { certificatesOf, findKey, type TokenKey } from './objects.ts';
import { publicKeyOf } from './public-key.ts';
import type { Session } from './session.ts';
import { parseUri } from './uri.ts';

class Pkcs11Signer implements Signer {
  readonly #connection: Connection;
  readonly #key: TokenKey;
  readonly #given: readonly Certificate[];
  /** PKCS#11 has no way to ask which digests a key takes, so that is learnt by signing. */
  readonly #worked = new Set<SigningHash>();
  readonly #refused = new Set<SigningHash>();
  #publicKey: Promise<KeyObject> | undefined;

  constructor(connection: Connection, key: TokenKey, given: readonly Certificate[]) {
    this.#connection = connection;
    this.#key = key;
    this.#given = given;
  }

  async sign(data: Uint8Array, algorithm: SignatureAlgorithm): Promise<Uint8Array> {
    const keyType = this.#key.type === CKK.RSA ? 'rsa' : 'ecdsa';
    if (algorithm.keyType !== keyType) {
      throw new PacksealError(
        'key-certificate-mismatch',
        `The certificate is for another kind of key than ${this.#key.description}. ` +
          'Give the certificate that was issued for this key.',
      );
    }
    try {
      const signature = await this.#connection.use((session) =>
        this.#signIn(session, data, algorithm),
      );
      this.#worked.add(algorithm.hash);
      return signature;
    } catch (error) {
      throw error instanceof CallError ? this.#explain(error, algorithm.hash) : error;
    }
  }

  async #signIn(
    session: Session,
    data: Uint8Array,
    algorithm: SignatureAlgorithm,
  ): Promise<Buffer> {
    const { keyType, hash } = algorithm;
    const { handle, alwaysAuthenticate } = this.#key;
    const input = keyType === 'rsa' ? digestInfo(hash, data) : digest(hash, data);
    try {
      return await session.sign(handle, CKM[keyType].raw, input, alwaysAuthenticate);
    } catch (error) {
      // A key may be limited to the mechanisms that hash on the token.
      if (!refusesMechanism(error)) throw error;
      return session.sign(handle, CKM[keyType][hash], Buffer.from(data), alwaysAuthenticate);
    }
  }

  /** Blames the hash, unless it has worked before, or no hash works at all. */
  #explain(error: CallError, hash: SigningHash): Error {
    if (this.#worked.has(hash) || !mayRefuseHash(error, hash)) return error;
    this.#refused.add(hash);
    if (this.#refused.size === SIGNING_HASHES.length) return error;
    return new ServiceError(
      'hash-unavailable',
      `The token does not sign with ${hash} and ${this.#key.description} (${error.returned}). ` +
        `Leave out ${option('hash')}, or give one that the key allows.`,
    );
  }

  publicKey(): Promise<KeyObject> {
    this.#publicKey ??= this.#connection.use((session) => publicKeyOf(session, this.#key));
    return this.#publicKey;
  }

  /** The key's certificates, and what the token has of their issuers and of the given ones'. */
  async certificates(): Promise<Certificate[]> {
    const { own, all } = await this.#connection.use((session) =>
      certificatesOf(session, this.#key),
    );
    const key = await shownKey(this);
    const fitting =
      key instanceof PacksealError ? [] : all.filter(({ publicKey }) => sameKey(publicKey, key));
    const leaves = fitting.length > 0 ? fitting : own;
    return [...leaves, ...this.#given]
      .flatMap((start) => orderChain(start, all))
      .filter((certificate) => !this.#given.includes(certificate));
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#connection[Symbol.asyncDispose]();
  }
}

/** A key on a PKCS#11 token. A PIN in the URI is the more specific, so it comes first. */
export async function openSigner(
  key: string,
  { label, pin, given }: StoreOptions,
): Promise<Signer> {
  const uri = parseUri(key, label);
  const connection = await connect(uri.module, uri.token, uri.pin || pin);
  try {
    const found = await connection.use((session) => findKey(session, uri));
    return new Pkcs11Signer(connection, found, given);
  } catch (error) {
    await connection[Symbol.asyncDispose]();
    throw error;
  }
}
