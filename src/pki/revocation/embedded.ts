// The CRLs and OCSP responses in a signature. Anyone can remove or replace them, so they are read
// for revocations alone, however old they are.
import { clauseOf, warning } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import type { Certificate } from '../certificates/certificate.ts';
import { named } from '../certificates/usage.ts';
import type { TrustContext } from '../paths/query.ts';
import { type Crl, readCrl } from './crl.ts';
import { speaksOf } from './crl-scope.ts';
import type { Link } from './links.ts';
import { answerFor, type OcspResponse, readOcspResponse, responderOf } from './ocsp.ts';
import { type Revocation, revocationProblem } from './status.ts';

/** Of each kind, in one signature. Leaving the rest out gives no more than deleting them would. */
const MAX_COUNT = 32;
const MAX_BYTES = 4 * 2 ** 20;

type Kind = 'CRL' | 'OCSP response';

/** An item's claim that a certificate is revoked. */
interface Claim {
  kind: Kind;
  revocation: Revocation;
  isAuthentic: boolean;
}

function ignored(kind: Kind, reason: string): Problem {
  const message =
    `An embedded ${kind} is ignored: ${reason}. To check revocation, pass ${option('crl')} or ` +
    `${option('revocation', 'online')}.`;
  return warning('revocation-data-ignored', message);
}

export class EmbeddedData {
  /** A warning for each item that could not be read. */
  readonly problems: Problem[] = [];
  readonly #crls: Crl[];
  readonly #responses: OcspResponse[];
  readonly #at: Date;

  constructor({ embeddedCrls, embeddedOcsp, at }: TrustContext) {
    this.#crls = this.#readAll('CRL', embeddedCrls, readCrl);
    this.#responses = this.#readAll('OCSP response', embeddedOcsp, readOcspResponse);
    this.#at = at;
  }

  /** Without the issuer's key, nothing that is embedded can be believed. */
  applyTo({ certificate, above: [issuer] }: Link): Problem[] {
    if (!issuer) return [];
    const claims = [...this.#ofCrls(certificate, issuer), ...this.#ofOcsp(certificate, issuer)];
    return claims.map(({ kind, revocation, isAuthentic }) => {
      const source = `an embedded ${kind}`;
      if (isAuthentic) return revocationProblem(certificate, revocation, this.#at, source);
      const reason = `it calls ${named(certificate)} revoked, but the issuer did not sign it`;
      return ignored(kind, reason);
    });
  }

  *#ofCrls(certificate: Certificate, issuer: Certificate): Generator<Claim> {
    for (const crl of this.#crls) {
      const revocation = speaksOf(crl.scope, certificate) && crl.revocationOf(certificate);
      if (revocation) yield { kind: 'CRL', revocation, isAuthentic: crl.isSignedBy(issuer) };
    }
  }

  *#ofOcsp(certificate: Certificate, issuer: Certificate): Generator<Claim> {
    for (const response of this.#responses) {
      const status = answerFor(response, certificate, issuer)?.status;
      if (typeof status !== 'object') continue;
      const isAuthentic = responderOf(response, issuer, response.producedAt) !== undefined;
      yield { kind: 'OCSP response', revocation: status, isAuthentic };
    }
  }

  #readAll<T>(kind: Kind, list: readonly Uint8Array[], read: (der: Uint8Array) => T): T[] {
    const items: T[] = [];
    let bytes = 0;
    for (const [index, der] of list.entries()) {
      bytes += der.length;
      if (index >= MAX_COUNT || bytes > MAX_BYTES) {
        this.problems.push(ignored(kind, 'the signature holds too much of them'));
        break;
      }
      try {
        items.push(read(der));
      } catch (error) {
        this.problems.push(ignored(kind, clauseOf(error)));
      }
    }
    return items;
  }
}
