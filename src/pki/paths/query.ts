// The question that path validation and revocation answer together.
import type { Certificate } from '../certificates/certificate.ts';
import type { Purpose } from '../certificates/usage.ts';
import type { CrlLedger } from '../revocation/ledger.ts';

export interface PathRules {
  at: Date;
  /** Demanded of the signer, and of each CA that limits its purposes. */
  purpose?: Purpose;
  allowLegacy: boolean;
  /** Whether the signature has a timestamp that is not trusted, which changes a remedy. */
  hasUntrustedTimestamp?: boolean;
}

/**
 * All three apply the CRLs at hand. `online` also asks the addresses in each certificate.
 * `required` asks nobody, and needs the user's CRLs to clear each certificate below the anchor.
 */
export type RevocationMode = 'offline' | 'online' | 'required';

export interface TrustContext extends PathRules {
  /** Possible issuers, in any order. They come from the package, so none of them is trusted. */
  pool: readonly Certificate[];
  anchors: readonly Certificate[];
  /** The default is `offline`. */
  revocation?: RevocationMode;
  /** DER, from the user. */
  crls: readonly Uint8Array[];
  /** Is told what became of each of `crls`. */
  ledger?: CrlLedger;
  /** DER, from the package. These can revoke, and nothing else. */
  embeddedCrls: readonly Uint8Array[];
  embeddedOcsp: readonly Uint8Array[];
}

export interface TrustQuery extends TrustContext {
  certificate: Certificate;
}

/** Whether there is any revocation data to apply, ask for or demand. */
export function concernsRevocation(context: TrustContext): boolean {
  const { crls, embeddedCrls, embeddedOcsp, revocation = 'offline' } = context;
  return revocation !== 'offline' || crls.length + embeddedCrls.length + embeddedOcsp.length > 0;
}
