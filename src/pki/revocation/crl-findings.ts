// What a set of authentic CRLs says about one certificate (RFC 5280 6.3.3).
import type { Certificate } from '../certificates/certificate.ts';
import { ALL_REASONS } from '../certificates/distribution-points.ts';
import { hashStrength } from '../certificates/keys.ts';
import type { Crl } from './crl.ts';
import { reasonsCovered } from './crl-scope.ts';
import { type Revocation, staleness, withEnd } from './status.ts';

/** Why absence from a CRL does not clear a certificate. */
export interface Flaw {
  /** A clause about the CRL. */
  reason: string;
  /** A grave flaw fails the certificate, unless another CRL clears it. Any other only warns. */
  isGrave: boolean;
}

const SOME_REASONS: Flaw = {
  reason: 'it lists only some reasons for revocation',
  isGrave: true,
};

function graveFlawOf(crl: Crl, all: readonly Crl[], at: Date): string | undefined {
  if (crl.unknownCritical) return `it has the unknown critical extension ${crl.unknownCritical}`;
  if (crl.isDelta && !all.some((base) => crl.updates(base))) {
    return 'it is a delta CRL, without the complete CRL that it adds to';
  }
  return staleness(crl, at);
}

function slightFlawOf(crl: Crl, certificate: Certificate, at: Date): string | undefined {
  if (crl.mayHaveDropped(certificate)) {
    return 'it is dated after the certificate expired, when a CA may forget a revocation';
  }
  if (staleness(withEnd(crl), at)) return 'it does not say until when it is current';
  if (hashStrength(crl.signed.scheme?.hash) === 'forbidden') return 'its signature is too weak';
  return undefined;
}

export class CrlFindings {
  readonly #crls: readonly Crl[];
  readonly #certificate: Certificate;
  readonly #at: Date;

  constructor(crls: readonly Crl[], certificate: Certificate, at: Date) {
    this.#crls = crls;
    this.#certificate = certificate;
    this.#at = at;
  }

  /** Any CRL revokes, however old or partial it is. Only a hold can be undone, by its own delta. */
  revocations(): Revocation[] {
    return this.#crls.flatMap((crl) => {
      const revocation = crl.revocationOf(this.#certificate);
      const isLifted = revocation?.reason === 'certificateHold' && this.#liftsHoldOf(crl);
      return revocation && !isLifted ? [revocation] : [];
    });
  }

  /** Undefined if the CRL counts towards clearing the certificate. */
  flawOf(crl: Crl): Flaw | undefined {
    if (reasonsCovered(crl.scope, this.#certificate) === 0) {
      return { reason: 'it is for other certificates of that issuer', isGrave: false };
    }
    const grave = graveFlawOf(crl, this.#crls, this.#at);
    if (grave) return { reason: grave, isGrave: true };
    const slight = slightFlawOf(crl, this.#certificate, this.#at);
    return slight === undefined ? undefined : { reason: slight, isGrave: false };
  }

  /** Whether the flawless complete CRLs together cover every reason for revocation. */
  isComplete(): boolean {
    return this.#reasonsOf((crl) => !this.flawOf(crl)) === ALL_REASONS;
  }

  /** Why the CRLs are not complete. Undefined if they are, or if there are none. */
  shortfall(): Flaw | undefined {
    if (this.#crls.length === 0 || this.isComplete()) return undefined;
    const flaws = this.#crls.flatMap((crl) => this.flawOf(crl) ?? []);
    const slight = flaws.filter(({ isGrave }) => !isGrave);
    const nearlyCovered = this.#reasonsOf((crl) => !this.flawOf(crl)?.isGrave);
    if (nearlyCovered === ALL_REASONS) return slight[0];
    const grave = flaws.find(({ isGrave }) => isGrave);
    return grave ?? (nearlyCovered === 0 ? slight[0] : SOME_REASONS);
  }

  #reasonsOf(counts: (crl: Crl) => boolean): number {
    return this.#crls
      .filter((crl) => !crl.isDelta && counts(crl))
      .reduce((reasons, crl) => reasons | reasonsCovered(crl.scope, this.#certificate), 0);
  }

  #liftsHoldOf(base: Crl): boolean {
    return this.#crls.some((delta) => {
      return delta.updates(base) && !this.flawOf(delta) && delta.releases(this.#certificate);
    });
  }
}
