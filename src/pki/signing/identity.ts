import type { SignatureAlgorithm, SigningHash } from '../../core/algorithms.ts';
import type { Problem } from '../../core/report.ts';
import type { Certificate } from '../certificates/certificate.ts';

/** A key together with its certificates, checked and ready to sign. */
export interface Identity extends AsyncDisposable {
  certificate: Certificate;
  /** `certificate`, then its issuers in order, with no strangers. */
  chain: Certificate[];
  keyType: SignatureAlgorithm['keyType'];
  /** The hashes that may be used, never empty, the key's natural one first. Only one if the user or the store fixes it. */
  hashes: [SigningHash, ...SigningHash[]];
  warnings: Problem[];
  /** Signs the bytes, and checks the result against `certificate` before returning it. May be called concurrently. */
  sign(data: Uint8Array, hash: SigningHash): Promise<Uint8Array>;
}
