/**
 * The parts of pki/ that a plain sign or verify does not need. Each is loaded when its kind of data
 * is first met, since its schemas, ciphers and HTTP client would otherwise slow every start.
 */
export const ON_DEMAND = {
  pkcs7: () => import('./encoding/cms.ts'),
  pkcs12: () => import('./material/pkcs12.ts'),
  revocationFiles: () => import('./revocation/files.ts'),
  revocation: () => import('./revocation/revocation.ts'),
  timestampToken: () => import('./timestamps/timestamp-token.ts'),
  timestampClient: () => import('./timestamps/timestamp-client.ts'),
};
