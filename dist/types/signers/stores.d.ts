import type { Signer, StoreOptions } from './signer.js';
export type StoreName = 'aws' | 'gcp' | 'azure-key-vault' | 'azure-signing' | 'vault' | 'pkcs11' | 'local';
/** Whether the private key itself would be read: from a file, or from the value as text. */
export declare function isLocalKey(key: string): boolean;
/** The store that `key` names, which is not loaded. A near miss is refused. */
export declare function storeNameOf(key: string, label: string): StoreName;
/** Opens the store that `key` names, and loads no other. */
export declare function openStore(key: string, options: StoreOptions): Promise<Signer>;
