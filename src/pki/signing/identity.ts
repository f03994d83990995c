import type { SignatureAlgorithm, SigningHash } from '../../core/algorithms.ts';
import type { Problem } from '../../core/report.ts';
import type { Certificate } from '../certificates/certificate.ts';

/** A key together with its certificates, checked and ready to sign. */
export interface Identity extends AsyncDisposable {
  certificate: Certificate;
  /** `certificate`, then its issuers in order, with no strangers. */
  chain: Certificate[];
  keyType: SignatureAlgorithm['keyType'];
  /** The hashes that may be used, the key's natural one first. The user or store may fix one. */
  hashes: [SigningHash, ...SigningHash[]];
  /**
   * The store replaces the key and its certificate every few days. A signature then needs a
   * timestamp to outlive them, and the key cannot stand for one author from release to release.
   */
  shortLived: boolean;
  warnings: Problem[];
  /** The same warnings for a format that takes no timestamp, so none of them advises one. */
  warningsWithoutTimestamp: Problem[];
  /** Signs the bytes, and checks the result against `certificate`. Calls may overlap. */
  sign(data: Uint8Array, hash: SigningHash): Promise<Uint8Array>;
}
