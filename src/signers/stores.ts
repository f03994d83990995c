import { existsSync } from 'node:fs';
import { PacksealError } from '../core/errors.ts';
import { openSigner as openLocalKey } from './local.ts';
import type { Signer, StoreOptions } from './signer.ts';

interface Store {
  spelling: RegExp;
  load(): Promise<{ openSigner: (key: string, options: StoreOptions) => Signer | Promise<Signer> }>;
}

const REMOTE_STORES: Store[] = [
  { spelling: /^(awskms:|arn:)/i, load: () => import('./aws-kms/signer.ts') },
  {
    spelling: /^(gcpkms:|(\/\/cloudkms[^/]*\/)?projects\/[^/]+\/locations\/)/i,
    load: () => import('./gcp-kms/signer.ts'),
  },
  { spelling: /^pkcs11:/i, load: () => import('./pkcs11/signer.ts') },
];

/** Values that are meant for a store but fit none. They may hold a PIN, so no more than the scheme is shown. */
const NEAR_MISSES: [RegExp, (scheme: string) => string][] = [
  [/^[a-z][\w+.-]{1,15}:/i, (scheme) => `starts with ${scheme} which is not a key store`],
  [
    /\b(pin-value|pin-source|module-path|token|object)=[^=]/i,
    () => 'looks like a PKCS#11 URI without pkcs11:',
  ],
  [
    /^(alias\/|mrk-|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$)/,
    () => 'looks like an AWS KMS key without awskms:///',
  ],
  [
    /\/(keyRings|cryptoKeys)\//i,
    () => 'looks like a Google Cloud KMS key, but does not start with projects/',
  ],
];

const storeOf = (key: string): Store | undefined =>
  REMOTE_STORES.find(({ spelling }) => spelling.test(key.trim()));

function misspelling(key: string): string | undefined {
  if (key.includes('-----BEGIN ') || existsSync(key)) return undefined;
  if (!key.trim()) return 'is empty';
  for (const [pattern, describe] of NEAR_MISSES) {
    const match = pattern.exec(key.trim());
    if (match) return describe(match[0]);
  }
  return undefined;
}

/** Whether the private key itself would be read: from a file, or from the value as PEM or base64. */
export function isLocalKey(key: string): boolean {
  return !storeOf(key) && !misspelling(key);
}

/** Opens the store that `key` names, and loads no other. */
export async function openStore(key: string, options: StoreOptions): Promise<Signer> {
  const store = storeOf(key);
  if (store) return (await store.load()).openSigner(key.trim(), options);
  const fault = misspelling(key);
  if (fault) {
    throw new PacksealError(
      'key-name-invalid',
      `${options.label} ${fault}. Use awskms:///alias/NAME, gcpkms://projects/…/cryptoKeyVersions/N, pkcs11:token=T;object=O?module-path=LIB, or the path of a key file.`,
    );
  }
  return openLocalKey(key, options);
}
