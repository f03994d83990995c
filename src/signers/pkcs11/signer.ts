import type { KeyObject } from 'node:crypto';
import type { SignatureAlgorithm } from '../../core/algorithms.ts';
import { PacksealError } from '../../core/errors.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { orderChain } from '../../pki/paths/chain.ts';
import { sameKey } from '../../pki/certificates/keys.ts';
import { digest } from '../../pki/encoding/signed.ts';
import { digestInfo } from '../algorithms.ts';
import { shownKey, type Signer, type StoreOptions } from '../signer.ts';
import { connect, type Connection } from './connection.ts';
import { CKK, CKM } from './constants.ts';
import { CallError } from './errors.ts';
import { certificatesOf, findKey, publicKeyOf, type TokenKey } from './objects.ts';
import { parseUri } from './uri.ts';

class Pkcs11Signer implements Signer {
  readonly #connection: Connection;
  readonly #key: TokenKey;
  #publicKey: Promise<KeyObject> | undefined;

  constructor(connection: Connection, key: TokenKey) {
    this.#connection = connection;
    this.#key = key;
  }

  async sign(data: Uint8Array, { keyType, hash }: SignatureAlgorithm): Promise<Uint8Array> {
    const { handle, type, alwaysAuthenticate, description } = this.#key;
    if ((keyType === 'rsa') !== (type === CKK.RSA)) {
      throw new PacksealError(
        'key-certificate-mismatch',
        `The certificate is for another kind of key than ${description}. Give the certificate that was issued for this key.`,
      );
    }
    const input = keyType === 'rsa' ? digestInfo(hash, data) : digest(hash, data);
    return this.#connection.use((session) =>
      session.sign(handle, CKM[keyType].raw, input, alwaysAuthenticate).catch((error: unknown) => {
        // A key may be limited to the mechanisms that hash on the token.
        if (!CallError.is(error, 'CKR_MECHANISM_INVALID')) throw error;
        return session.sign(handle, CKM[keyType][hash], Buffer.from(data), alwaysAuthenticate);
      }),
    );
  }

  publicKey(): Promise<KeyObject> {
    return (this.#publicKey ??= this.#connection.use((session) => publicKeyOf(session, this.#key)));
  }

  async certificates(): Promise<Certificate[]> {
    const { own, all } = await this.#connection.use((session) =>
      certificatesOf(session, this.#key),
    );
    const key = await shownKey(this);
    const fitting =
      key instanceof PacksealError ? [] : all.filter(({ publicKey }) => sameKey(publicKey, key));
    return (fitting.length > 0 ? fitting : own).flatMap((leaf) => orderChain(leaf, all));
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#connection[Symbol.asyncDispose]();
  }
}

/** A key on a PKCS#11 token. A PIN in the URI is the more specific, so it comes before the option's. */
export async function openSigner(key: string, { label, pin }: StoreOptions): Promise<Signer> {
  const uri = parseUri(key, label);
  const connection = await connect(uri.module, uri.token, uri.pin || pin);
  try {
    return new Pkcs11Signer(connection, await connection.use((session) => findKey(session, uri)));
  } catch (error) {
    await connection[Symbol.asyncDispose]();
    throw error;
  }
}
