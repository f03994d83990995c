// Keeps track of the user's CRLs over one package, so that none of them is ignored in silence.
import { warning } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';

export interface NamedCrl {
  der: Uint8Array;
  /** Such as `--crl issuer.crl`. One file may hold several CRLs. */
  label: string;
  /** The name of the CRL's issuer. */
  issuer: string;
}

export class CrlLedger {
  readonly #open: Map<Uint8Array, NamedCrl & { reason: string }>;

  constructor(crls: readonly NamedCrl[]) {
    const reason = 'no certificate that was judged is from that issuer';
    this.#open = new Map(crls.map((crl) => [crl.der, { ...crl, reason }]));
  }

  /** The CRL was applied to a certificate, or a problem already says why it could not be. */
  settle(der: Uint8Array): void {
    this.#open.delete(der);
  }

  /** The CRL could not be applied to one certificate. It may yet be applied to another. */
  passOver(der: Uint8Array, reason: string): void {
    const crl = this.#open.get(der);
    if (crl) crl.reason = reason;
  }

  /** One warning for each file with a CRL that was never applied. */
  warnings(): Problem[] {
    const open = [...this.#open.values()];
    return open.flatMap(({ der, label, issuer, reason }) => {
      const ofFile = open.filter((other) => other.label === label);
      if (ofFile[0]?.der !== der) return [];
      const more = ofFile.length > 1 ? ` Nor were ${ofFile.length - 1} more of its CRLs.` : '';
      const message =
        `${label} holds a CRL of "${issuer}" that was not applied: ${reason}.${more} ` +
        "Give the current CRL of each certificate's issuer, and no other.";
      return [warning('crl-not-applied', message)];
    });
  }
}
