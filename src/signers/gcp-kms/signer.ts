import { createPublicKey, type KeyObject } from 'node:crypto';
import {
  SIGNING_HASHES,
  type SignatureAlgorithm,
  type SigningHash,
} from '../../core/algorithms.ts';
import { curveOf } from '../../core/curves.ts';
import { PacksealError, ServiceError } from '../../core/errors.ts';
import { option } from '../../core/spelling.ts';
import { digest } from '../../pki/encoding/signed.ts';
import { digestInfo } from '../algorithms.ts';
import { xmlSignatureValue } from '../cloud/answers.ts';
import type { Signer, StoreOptions } from '../signer.ts';
import { Client } from './client.ts';
import { crc32c } from './crc32c.ts';
import { damaged, SERVICE, SIGNING_KEY } from './errors.ts';
import { parseName, sameName } from './name.ts';

/** A raw algorithm has no hash in its name: it signs a DigestInfo, and so serves for every hash. */
const RAW_ALGORITHM = /^RSA_SIGN_RAW_PKCS1_\d+$/;
const HASHING_ALGORITHM = /^(?:RSA_SIGN_PKCS1_\d+|EC_SIGN_P256|EC_SIGN_P384)_(SHA\d+)$/;

function crcMatches(bytes: Uint8Array, crc: { value?: unknown } | null | undefined): boolean {
  return Boolean(crc) && crc32c(bytes) === Number(crc?.value ?? 0);
}

class GcpKmsSigner implements Signer {
  readonly #name: string;
  readonly #client: Client;
  readonly #options: StoreOptions;
  /** What the key's algorithm takes. It is known once the public key has been read. */
  #takes: SigningHash | 'raw' | undefined;

  constructor(key: string, options: StoreOptions) {
    const { name, project } = parseName(key, options.label);
    this.#name = name;
    this.#client = new Client(name, project);
    this.#options = options;
  }

  #checkName(answered: string | null | undefined): void {
    if (!sameName(this.#name, answered ?? '')) throw damaged('the answer is about another key');
  }

  async sign(data: Uint8Array, algorithm: SignatureAlgorithm): Promise<Uint8Array> {
    const { hash } = algorithm;
    const isRaw = this.#takes === 'raw';
    const input = isRaw ? digestInfo(hash, data) : digest(hash, data);
    const crc = { value: crc32c(input) };
    const fields = isRaw
      ? { data: input, dataCrc32c: crc }
      : { digest: { [hash]: input }, digestCrc32c: crc };
    const signature = await this.#client.send('useToSign', async (sdk, options) => {
      const [answer] = await sdk.asymmetricSign({ name: this.#name, ...fields }, options);
      this.#checkName(answer.name);
      const arrivedWhole = isRaw ? answer.verifiedDataCrc32c : answer.verifiedDigestCrc32c;
      if (!arrivedWhole) throw damaged("the request's CRC32C did not arrive");
      const bytes = Buffer.from(answer.signature ?? []);
      if (!crcMatches(bytes, answer.signatureCrc32c)) {
        throw damaged("the signature's CRC32C is wrong");
      }
      return bytes;
    });
    return xmlSignatureValue(SERVICE, signature, algorithm);
  }

  async publicKey(): Promise<KeyObject> {
    const { pem, algorithm } = await this.#client.send('viewPublicKey', async (sdk, options) => {
      const [answer] = await sdk.getPublicKey({ name: this.#name }, options);
      this.#checkName(answer.name);
      if (!crcMatches(Buffer.from(answer.pem ?? ''), answer.pemCrc32c)) {
        throw damaged("the public key's CRC32C is wrong");
      }
      return { pem: answer.pem ?? '', algorithm: String(answer.algorithm) };
    });
    this.#takes = this.#inputOf(algorithm);
    return createPublicKey(pem);
  }

  #inputOf(algorithm: string): SigningHash | 'raw' {
    if (RAW_ALGORITHM.test(algorithm)) return 'raw';
    const hash = HASHING_ALGORITHM.exec(algorithm)?.[1];
    if (hash) return hash.toLowerCase() as SigningHash;
    const why = algorithm.includes('PSS') ? ': package formats do not take RSA-PSS' : '';
    const message = `${SERVICE} key ${this.#name} is ${algorithm}${why}. ${SIGNING_KEY}.`;
    throw new ServiceError('key-not-for-signing', message);
  }

  hashes(publicKey: KeyObject): Promise<SigningHash[]> {
    if (this.#takes === 'raw') return Promise.resolve([...SIGNING_HASHES]);
    if (this.#takes) return Promise.resolve([this.#takes]);
    // The algorithm may not be read, but the certificate tells it for every key except RSA-4096.
    if (publicKey.asymmetricKeyDetails?.modulusLength !== 4096) {
      return Promise.resolve([curveOf(publicKey)?.hash ?? 'sha256']);
    }
    if (this.#options.hash) return Promise.resolve(['sha256', 'sha512']);
    const message =
      `${this.#options.label} is RSA-4096, and its hash may not be looked up. ` +
      `Give ${option('hash', 'sha256')} or ${option('hash', 'sha512')}, ` +
      "as in the key's algorithm, or grant roles/cloudkms.publicKeyViewer.";
    return Promise.reject(new PacksealError('hash-unavailable', message));
  }

  [Symbol.asyncDispose](): Promise<void> {
    this.#client[Symbol.dispose]();
    return Promise.resolve();
  }
}

/** A key version in Google Cloud KMS. */
export function openSigner(key: string, options: StoreOptions): Signer {
  return new GcpKmsSigner(key, options);
}
