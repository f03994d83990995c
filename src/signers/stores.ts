// The table of key stores. A store's code is loaded only when a key names it.
import { existsSync } from 'node:fs';
import { PacksealError } from '../core/errors.ts';
import { openSigner as openLocalKey } from './local.ts';
import type { Signer, StoreOptions } from './signer.ts';

export type StoreName =
  'aws' | 'gcp' | 'azure-key-vault' | 'azure-signing' | 'vault' | 'pkcs11' | 'local';

interface Store {
  name: StoreName;
  spelling: RegExp;
  /** How a message shows the spelling. */
  example: string;
  load(): Promise<{ openSigner: (key: string, options: StoreOptions) => Signer | Promise<Signer> }>;
}

const REMOTE_STORES: Store[] = [
  {
    name: 'aws',
    spelling: /^(awskms:|arn:)/i,
    example: 'awskms:///alias/NAME',
    load: () => import('./aws-kms/signer.ts'),
  },
  {
    name: 'gcp',
    spelling: /^(gcpkms:|(\/\/cloudkms[^/]*\/)?projects\/[^/]+\/locations\/)/i,
    example: 'gcpkms://projects/…/cryptoKeyVersions/N',
    load: () => import('./gcp-kms/signer.ts'),
  },
  {
    name: 'azure-key-vault',
    spelling: /^(azurekms:|https:\/\/[^/]+\.(vault|managedhsm)\.)/i,
    example: 'azurekms://VAULT.vault.azure.net/NAME',
    load: () => import('./azure/key-vault.ts'),
  },
  {
    name: 'azure-signing',
    spelling: /^azuresigning:/i,
    example: 'azuresigning://REGION.codesigning.azure.net/ACCOUNT/PROFILE',
    load: () => import('./azure/artifact-signing.ts'),
  },
  {
    name: 'vault',
    spelling: /^(hashivault|openbao):/i,
    example: 'hashivault://KEY, openbao://KEY',
    load: () => import('./vault/signer.ts'),
  },
  {
    name: 'pkcs11',
    spelling: /^pkcs11:/i,
    example: 'pkcs11:token=T;object=O?module-path=LIB',
    load: () => import('./pkcs11/signer.ts'),
  },
];

/** Schemes that people try. Only these are repeated, since any other may start a password. */
const WRONG_SCHEMES = [
  /^pkcs[#-]?1[12]?:/i,
  /^(aws|gcp|azure)?-?(kms|kv):/i,
  /^(aws|gcp|azure|keyvault|vault|bao|file|env|https?):/i,
];

/** Values that are meant for a store but fit none. They may hold a secret, so none is quoted. */
const NEAR_MISSES = [
  { pattern: /^[a-z][\w+.-]{1,15}:/i, fault: 'names neither a key store nor a file' },
  {
    pattern: /\b(pin-value|pin-source|module-path|token|object)=[^=]/i,
    fault: 'looks like a PKCS#11 URI without pkcs11:',
  },
  {
    pattern: /^(alias\/|mrk-|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$)/,
    fault: 'looks like an AWS KMS key without awskms:///',
  },
  {
    pattern: /\/(keyRings|cryptoKeys)\//i,
    fault: 'looks like a Google Cloud KMS key, but does not start with projects/',
  },
  {
    pattern: /^[\w.-]+\.(vault|managedhsm)\.(azure|usgovcloudapi)\./i,
    fault: 'looks like an Azure key without azurekms://',
  },
  {
    pattern: /^[\w-]+\.codesigning\.azure\./i,
    fault: 'looks like an Azure Artifact Signing profile without azuresigning://',
  },
];

function remoteStoreOf(key: string): Store | undefined {
  return REMOTE_STORES.find(({ spelling }) => spelling.test(key.trim()));
}

/** What is wrong with a value that names no remote store, unless it may be a local key. */
function misspelling(key: string): string | undefined {
  if (key.includes('-----BEGIN ') || existsSync(key)) return undefined;
  const text = key.trim();
  if (!text) return 'is empty';
  if (WRONG_SCHEMES.some((pattern) => pattern.test(text))) {
    return `starts with ${text.slice(0, text.indexOf(':'))}: which is not a key store`;
  }
  return NEAR_MISSES.find(({ pattern }) => pattern.test(text))?.fault;
}

function refuseMisspelling(key: string, label: string): void {
  const fault = misspelling(key);
  if (!fault) return;
  const examples = REMOTE_STORES.map(({ example }) => example).join(', ');
  const message = `${label} ${fault}. Use ${examples}, or the path of a key file.`;
  throw new PacksealError('key-name-invalid', message);
}

/** Whether the private key itself would be read: from a file, or from the value as text. */
export function isLocalKey(key: string): boolean {
  return !remoteStoreOf(key) && !misspelling(key);
}

/** The store that `key` names, which is not loaded. A near miss is refused. */
export function storeNameOf(key: string, label: string): StoreName {
  const store = remoteStoreOf(key);
  if (store) return store.name;
  refuseMisspelling(key, label);
  return 'local';
}

/** Opens the store that `key` names, and loads no other. */
export async function openStore(key: string, options: StoreOptions): Promise<Signer> {
  const store = remoteStoreOf(key);
  if (store) return (await store.load()).openSigner(key.trim(), options);
  refuseMisspelling(key, options.label);
  return openLocalKey(key, options);
}
