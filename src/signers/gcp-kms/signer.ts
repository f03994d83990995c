import { createPublicKey, type KeyObject } from 'node:crypto';
import {
  SIGNING_HASHES,
  type SignatureAlgorithm,
  type SigningHash,
} from '../../core/algorithms.ts';
import { PacksealError, ServiceError } from '../../core/errors.ts';
import { curveHashOf, digestInfoOf, digestOf } from '../algorithms.ts';
import { xmlSignatureValue } from '../cloud/answers.ts';
import type { Signer, StoreOptions } from '../signer.ts';
import { Client } from './client.ts';
import { crc32c } from './crc32c.ts';
import { damaged, SERVICE, SIGNING_KEY } from './errors.ts';
import { parseName, sameName } from './name.ts';

/** A raw algorithm has no hash in its name: it signs a DigestInfo, and so serves for every hash. */
const USABLE =
  /^(?:RSA_SIGN_RAW_PKCS1_\d+|(?:RSA_SIGN_PKCS1_\d+|EC_SIGN_P256|EC_SIGN_P384)_(SHA\d+))$/;

const crcMatches = (bytes: Uint8Array, crc: { value?: unknown } | null | undefined): boolean =>
  Boolean(crc) && crc32c(bytes) === Number(crc?.value ?? 0);

class GcpKmsSigner implements Signer {
  readonly #name: string;
  readonly #client: Client;
  readonly #options: StoreOptions;
  /** Known once the public key has been read. */
  #fixed: SigningHash | 'raw' | undefined;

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
    const raw = this.#fixed === 'raw';
    const input = (raw ? digestInfoOf : digestOf)(data, algorithm.hash);
    const crc = { value: crc32c(input) };
    const fields = raw
      ? { data: input, dataCrc32c: crc }
      : { digest: { [algorithm.hash]: input }, digestCrc32c: crc };
    const signature = await this.#client.send('useToSign', async (sdk, options) => {
      const [answer] = await sdk.asymmetricSign({ name: this.#name, ...fields }, options);
      const bytes = Buffer.from(answer.signature ?? []);
      this.#checkName(answer.name);
      if (!(raw ? answer.verifiedDataCrc32c : answer.verifiedDigestCrc32c))
        throw damaged("the request's CRC32C did not arrive");
      if (!crcMatches(bytes, answer.signatureCrc32c))
        throw damaged("the signature's CRC32C is wrong");
      return bytes;
    });
    return xmlSignatureValue(SERVICE, signature, algorithm);
  }

  async publicKey(): Promise<KeyObject> {
    const { pem, algorithm } = await this.#client.send('viewPublicKey', async (sdk, options) => {
      const [answer] = await sdk.getPublicKey({ name: this.#name }, options);
      this.#checkName(answer.name);
      if (!crcMatches(Buffer.from(answer.pem ?? ''), answer.pemCrc32c))
        throw damaged("the public key's CRC32C is wrong");
      return { pem: answer.pem ?? '', algorithm: String(answer.algorithm) };
    });
    const usable = USABLE.exec(algorithm);
    if (!usable) {
      const why = algorithm.includes('PSS') ? ': package formats do not take RSA-PSS' : '';
      throw new ServiceError(
        'key-not-for-signing',
        `${SERVICE} key ${this.#name} is ${algorithm}${why}. ${SIGNING_KEY}.`,
      );
    }
    this.#fixed = (usable[1]?.toLowerCase() as SigningHash | undefined) ?? 'raw';
    return createPublicKey(pem);
  }

  hashes(publicKey: KeyObject): Promise<SigningHash[]> {
    if (this.#fixed)
      return Promise.resolve(this.#fixed === 'raw' ? [...SIGNING_HASHES] : [this.#fixed]);
    // The algorithm may not be read, but the certificate tells it for every key except RSA-4096.
    if (publicKey.asymmetricKeyDetails?.modulusLength !== 4096)
      return Promise.resolve([curveHashOf(publicKey) ?? 'sha256']);
    if (this.#options.hash) return Promise.resolve(['sha256', 'sha512']);
    const message = `${this.#options.label} is RSA-4096, and its hash may not be looked up. Give --hash sha256 or --hash sha512, as in the key's algorithm, or grant roles/cloudkms.publicKeyViewer.`;
    return Promise.reject(new PacksealError('hash-unavailable', message));
  }

  [Symbol.asyncDispose](): Promise<void> {
    this.#client.close();
    return Promise.resolve();
  }
}

/** A key version in Google Cloud KMS. */
export function openSigner(key: string, options: StoreOptions): Signer {
  return new GcpKmsSigner(key, options);
}
