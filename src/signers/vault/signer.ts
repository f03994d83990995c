// A key in the transit engine of HashiCorp Vault or OpenBao.
import { createPublicKey, type KeyObject } from 'node:crypto';
import type { SignatureAlgorithm } from '../../core/algorithms.ts';
import { ServiceError } from '../../core/errors.ts';
import { listSome } from '../../core/text.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { sameKey } from '../../pki/certificates/keys.ts';
import { digest } from '../../pki/encoding/signed.ts';
import { hashesOfCurve } from '../algorithms.ts';
import { quote, xmlSignatureValue } from '../cloud/answers.ts';
import { ranked } from '../opening/choice.ts';
import type { Signer, StoreOptions } from '../signer.ts';
import { Client } from './client.ts';
import { SIGNING_KEY } from './errors.ts';
import { parseName, type TransitName } from './name.ts';
import { readSettings } from './settings.ts';

/** What reading a key tells. */
interface KeyData {
  type?: string;
  keys?: Record<string, { public_key?: string; certificate_chain?: string }>;
}

interface Version {
  number: number;
  publicKey: KeyObject;
  /** The PEM that `set-certificate` stored with it. */
  chain: string | undefined;
}

class TransitSigner implements Signer {
  readonly hashes = hashesOfCurve;
  readonly #key: TransitName;
  readonly #client: Client;
  readonly #given: readonly Certificate[];
  /** The version that signs. It is fixed as soon as it is known, so a rotation changes nothing. */
  #number: number | undefined;
  #chain: string | undefined;

  constructor(key: TransitName, client: Client, given: readonly Certificate[]) {
    this.#key = key;
    this.#client = client;
    this.#given = given;
    this.#number = key.version;
  }

  async publicKey(): Promise<KeyObject> {
    const version = this.#choose(await this.#versions());
    this.#number = version.number;
    this.#chain = version.chain;
    return version.publicKey;
  }

  /** They come with the public key, which is always asked for first. */
  certificates(): Promise<Buffer[]> {
    return Promise.resolve(this.#chain ? [Buffer.from(this.#chain)] : []);
  }

  async sign(data: Uint8Array, algorithm: SignatureAlgorithm): Promise<Uint8Array> {
    const answer: { signature?: unknown } = await this.#client.call('sign', {
      input: digest(algorithm.hash, data).toString('base64'),
      prehashed: true,
      hash_algorithm: algorithm.hash.replace('sha', 'sha2-'),
      // The default for RSA is PSS, which no package format takes.
      signature_algorithm: 'pkcs1v15',
      key_version: this.#number,
    });
    const [, version, signature] = /^vault:v(\d+):(.+)$/.exec(String(answer.signature)) ?? [];
    if (!signature) throw this.#client.unusable('no signature');
    this.#number ??= Number(version);
    return xmlSignatureValue(this.#key.product, Buffer.from(signature, 'base64'), algorithm);
  }

  /** The newest comes first. */
  async #versions(): Promise<Version[]> {
    const { product, name } = this.#key;
    const { type = '', keys = {} }: KeyData = await this.#client.call('keys');
    if (!/^(rsa|ecdsa)-/.test(type)) {
      const message = `${product} key ${name} is of the type ${quote(type, [])}. ${SIGNING_KEY}.`;
      throw new ServiceError('key-not-for-signing', message);
    }
    try {
      const versions = Object.entries(keys).map(([number, entry]) => ({
        number: Number(number),
        publicKey: createPublicKey(entry.public_key ?? ''),
        chain: entry.certificate_chain || undefined,
      }));
      return versions.sort((a, b) => b.number - a.number);
    } catch {
      throw this.#client.unusable(`no readable public key for ${name}`);
    }
  }

  /**
   * The version that the user named, or else the one that has a certificate, or else the newest.
   */
  #choose(versions: readonly Version[]): Version {
    const { product, name, version: named } = this.#key;
    const allowed = versions.filter(({ number }) => named === undefined || number === named);
    const fittingGiven = ranked(this.#given).flatMap((certificate) =>
      allowed.filter(({ publicKey }) => sameKey(publicKey, certificate.publicKey)),
    );
    const chosen = fittingGiven[0] ?? allowed.find(({ chain }) => chain) ?? allowed[0];
    if (chosen) return chosen;
    const numbers = listSome(versions.map(({ number }) => String(number)));
    const message = `${product} key ${name} has no such version. Name one of: ${numbers}.`;
    throw new ServiceError('key-not-found', message);
  }

  [Symbol.asyncDispose](): Promise<void> {
    this.#client[Symbol.dispose]();
    return Promise.resolve();
  }
}

export async function openSigner(key: string, { label, given }: StoreOptions): Promise<Signer> {
  const name = parseName(key, label);
  return new TransitSigner(name, new Client(name, await readSettings(name)), given);
}
