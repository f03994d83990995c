// A key in Azure Key Vault or Managed HSM. Its version is settled when it is opened, so a rotation
// during a batch changes nothing.
import type { KeyObject } from 'node:crypto';
import type { Code } from '../../core/codes/index.ts';
import { PacksealError } from '../../core/errors.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { sameKey } from '../../pki/certificates/keys.ts';
import { isLeaf } from '../../pki/certificates/usage.ts';
import { digest } from '../../pki/encoding/signed.ts';
import { hashesOfCurve } from '../algorithms.ts';
import type { Signer, StoreOptions } from '../signer.ts';
import { algorithmName } from './client.ts';
import { KeyVaultApi, type KeyVersion } from './key-vault-api.ts';
import { parseKeyVaultName, type KeyVaultName } from './name.ts';

/** What is known of the version that signs. A part that may not be read is the reason why not. */
interface Settled {
  version: string | undefined;
  publicKey: KeyObject | PacksealError;
  certificates: Certificate[] | PacksealError;
}

/** The result, or the error if it has one of these codes. */
async function orRefusal<T>(work: Promise<T>, ...codes: Code[]): Promise<T | PacksealError> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof PacksealError && codes.includes(error.code)) return error;
    throw error;
  }
}

function isCertified({ publicKey }: KeyVersion, given: readonly Certificate[]): boolean {
  return given.some((certificate) => publicKey && sameKey(certificate.publicKey, publicKey));
}

/** An earlier version that one of the given certificates is for. */
async function earlierVersion(
  api: KeyVaultApi,
  latest: KeyVersion,
  given: readonly Certificate[],
): Promise<KeyVersion | undefined> {
  const versions = await orRefusal(api.versions(), 'public-key-hidden');
  if (versions instanceof PacksealError) return undefined;
  for (const version of versions.filter((other) => other !== latest.version)) {
    const key = await api.key(version);
    if (isCertified(key, given)) return key;
  }
  return undefined;
}

/** The vault's own certificate, unless it keeps none or the user gave the one to use. */
async function vaultCertificate(
  api: KeyVaultApi,
  key: KeyVaultName,
  given: readonly Certificate[],
): Promise<Omit<Settled, 'publicKey'>> {
  const none = { version: key.version, certificates: [] };
  if (key.isManagedHsm || given.some(isLeaf)) return none;
  const found = await orRefusal(api.certificate(), 'key-not-found', 'key-permission-denied');
  if (found instanceof PacksealError) {
    return found.code === 'key-not-found' ? none : { ...none, certificates: found };
  }
  return found
    ? { version: found.version ?? key.version, certificates: [found.certificate] }
    : none;
}

async function settle(
  api: KeyVaultApi,
  name: KeyVaultName,
  given: readonly Certificate[],
): Promise<Settled> {
  const { version, certificates } = await vaultCertificate(api, name, given);
  const found = await orRefusal(api.key(version), 'public-key-hidden');
  if (found instanceof PacksealError) return { version, certificates, publicKey: found };
  const mayBeEarlier = version === undefined && given.length > 0 && !isCertified(found, given);
  const earlier = mayBeEarlier ? await earlierVersion(api, found, given) : undefined;
  const key = earlier ?? found;
  if (key.fault) throw key.fault;
  return { version: key.version, certificates, publicKey: key.publicKey as KeyObject };
}

function resolveOrReject<T>(value: T | PacksealError): Promise<T> {
  return value instanceof PacksealError ? Promise.reject(value) : Promise.resolve(value);
}

export async function openSigner(key: string, { label, given }: StoreOptions): Promise<Signer> {
  const name = parseKeyVaultName(key, label);
  const api = new KeyVaultApi(name);
  const { version, publicKey, certificates } = await settle(api, name, given).catch(
    (error: unknown) => {
      api[Symbol.dispose]();
      throw error;
    },
  );
  return {
    sign: (data, algorithm) =>
      api.sign(version, algorithmName(algorithm), digest(algorithm.hash, data)),
    publicKey: () => resolveOrReject(publicKey),
    certificates: () => resolveOrReject(certificates),
    hashes: hashesOfCurve,
    [Symbol.asyncDispose]() {
      api[Symbol.dispose]();
      return Promise.resolve();
    },
  };
}
