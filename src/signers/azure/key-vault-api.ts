// The four calls that packseal makes to a Key Vault or a Managed HSM, through Azure's SDKs.
import { createPublicKey, type KeyObject } from 'node:crypto';
import { CertificateClient } from '@azure/keyvault-certificates';
import { CryptographyClient, KeyClient, type KeyVaultKey } from '@azure/keyvault-keys';
import { CURVES } from '../../core/curves.ts';
import { ServiceError } from '../../core/errors.ts';
import { Certificate } from '../../pki/certificates/certificate.ts';
import { Client } from './client.ts';
import { keyVaultError, serviceName, SIGNING_KEY, type Right } from './key-vault-errors.ts';
import { readKeyVaultName, type KeyVaultName } from './name.ts';
import type { SdkOptions } from './sdk.ts';

/** Every cloud and Managed HSM has this version, and signing needs nothing from a later one. */
const API_VERSION = '7.4';
const MOST_VERSIONS = 100;

/** One version of a key. */
export interface KeyVersion {
  version: string | undefined;
  /** Undefined if packseal cannot sign with this kind of key. */
  publicKey: KeyObject | undefined;
  /** Why this version cannot sign, if it cannot. */
  fault: ServiceError | undefined;
}

function publicKeyIn({ key }: KeyVaultKey): KeyObject | undefined {
  const text = (bytes?: Uint8Array): string => Buffer.from(bytes ?? []).toString('base64url');
  if (key?.kty?.startsWith('RSA')) {
    return createPublicKey({ format: 'jwk', key: { kty: 'RSA', n: text(key.n), e: text(key.e) } });
  }
  if (!key || !CURVES.some(({ name }) => name === key.crv)) return undefined;
  const point = { kty: 'EC', crv: key.crv, x: text(key.x), y: text(key.y) };
  return createPublicKey({ format: 'jwk', key: point });
}

export class KeyVaultApi implements Disposable {
  readonly #key: KeyVaultName;
  readonly #client: Client;
  readonly #keys: KeyClient;
  #cryptography: CryptographyClient | undefined;

  constructor(key: KeyVaultName) {
    const quotaRemedy = 'give the signing key a vault of its own';
    this.#key = key;
    this.#client = new Client({ name: serviceName(key), quota: key.host, quotaRemedy }, key);
    this.#keys = new KeyClient(this.#client.origin, this.#client.credential, this.#options);
  }

  get #options(): SdkOptions & { serviceVersion: typeof API_VERSION } {
    return { ...this.#client.sdkOptions, serviceVersion: API_VERSION };
  }

  #call<T>(right: Right, work: () => Promise<T>): Promise<T> {
    return this.#client.call(work, (refusal) => keyVaultError(refusal, right, this.#key));
  }

  /**
   * The certificate of the key's name, with the version of its key. Undefined while it is pending.
   */
  certificate(): Promise<{ certificate: Certificate; version: string | undefined } | undefined> {
    const { name, version } = this.#key;
    const sdk = new CertificateClient(this.#client.origin, this.#client.credential, this.#options);
    return this.#call('read the certificate', async () => {
      const { cer, keyId } = version
        ? await sdk.getCertificateVersion(name, version)
        : await sdk.getCertificate(name);
      if (!cer?.length) return undefined;
      // Only the version is taken from the link, so it cannot lead to another key or host.
      return { certificate: new Certificate(cer), version: readKeyVaultName(keyId ?? '')?.version };
    });
  }

  /** That version of the key, or the latest. */
  key(version: string | undefined): Promise<KeyVersion> {
    return this.#call('read the key', async () => {
      const key = await this.#keys.getKey(this.#key.name, { version });
      const publicKey = publicKeyIn(key);
      const maySign = publicKey !== undefined && (key.keyOperations?.includes('sign') ?? true);
      const fault = maySign ? undefined : this.#notForSigning(key);
      return { version: version ?? key.properties.version, publicKey, fault };
    });
  }

  #notForSigning({ key, keyOperations = [] }: KeyVaultKey): ServiceError {
    const kind = [key?.kty, key?.crv].filter(Boolean).join(' ');
    return new ServiceError(
      'key-not-for-signing',
      `${serviceName(this.#key)} key ${this.#key.name} is ${kind}, ` +
        `for ${keyOperations.join(', ') || 'nothing'}. ${SIGNING_KEY}.`,
    );
  }

  /** The versions that are enabled, the newest first. */
  versions(): Promise<string[]> {
    return this.#call('read the key', async () => {
      const found: { version: string; created: number }[] = [];
      for await (const item of this.#keys.listPropertiesOfKeyVersions(this.#key.name)) {
        const { version, enabled, createdOn } = item;
        if (version && enabled !== false) found.push({ version, created: Number(createdOn ?? 0) });
        if (found.length === MOST_VERSIONS) break;
      }
      return found.sort((a, b) => b.created - a.created).map(({ version }) => version);
    });
  }

  /** `version` must be the same in every call. An ECDSA signature comes back as r‖s. */
  sign(version: string | undefined, algorithm: string, digest: Uint8Array): Promise<Uint8Array> {
    const { origin, credential } = this.#client;
    const { name } = this.#key;
    // Given a key rather than its identifier, the SDK does not read the key once more.
    const key = {
      id: `${origin}/keys/${name}/${version ?? ''}`,
      name,
      properties: { name, vaultUrl: origin },
    };
    const sdk = (this.#cryptography ??= new CryptographyClient(key, credential, this.#options));
    return this.#call('sign with the key', async () => {
      const { result } = await sdk.sign(algorithm, digest);
      return Buffer.from(result);
    });
  }

  [Symbol.dispose](): void {
    this.#client[Symbol.dispose]();
  }
}
