/**
 * The kinds of file that hold keys and certificates under a password. Each reader is loaded only
 * for such a file, because its ciphers and schemas take longer to load than all the rest of pki/.
 */
export const KEY_STORES = {
  pkcs12: () => import('./pkcs12.ts'),
};
