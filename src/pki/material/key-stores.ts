/**
 * The kinds of file that hold keys and certificates under a password. Each reader is loaded only
 * for such a file, because no other run needs its ciphers and schemas.
 */
export const KEY_STORES = {
  pkcs12: () => import('./pkcs12.ts'),
};
