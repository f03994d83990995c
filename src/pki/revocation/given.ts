// Applies the CRLs that the user gave to one certificate.
import { failure, hasErrors, warning } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import type { Certificate } from '../certificates/certificate.ts';
import { named } from '../certificates/usage.ts';
import { isCrlSignerPath } from '../paths/path-rules.ts';
import type { TrustContext } from '../paths/query.ts';
import { type Crl, readCrl } from './crl.ts';
import { CrlFindings } from './crl-findings.ts';
import { speaksOf } from './crl-scope.ts';
import type { Link } from './links.ts';
import { revocationProblem } from './status.ts';

/** The CRL of a CRL's signer may have a signer of its own, and there it ends. */
const MAX_DELEGATIONS = 2;

const NOT_AUTHENTIC = 'it is not signed by that issuer with a key that may sign CRLs';

export interface CrlVerdict {
  /** Revocations, and CRLs that pose as the issuer's. */
  problems: Problem[];
  /** The CRLs that are authentic and speak of the certificate. */
  authentic: Crl[];
  /** Whether they would list the certificate if it had been revoked by the judged time. */
  isComplete: boolean;
  /** Why they are not complete, if there are any. */
  doubt: Problem | undefined;
}

/** The CRL signers whose own standing is being judged. */
type Pending = readonly Certificate[];

function cannotClear(certificate: Certificate, reason: string): string {
  return (
    `The ${option('crl')} of "${certificate.issuer}" cannot clear ${named(certificate)}: ` +
    `${reason}. Download the issuer's current, complete CRL.`
  );
}

/**
 * A CA may have its CRLs signed with another key, or by another party (RFC 5280 6.3.3 f). That
 * signer needs a valid certificate from a CA of this very path, and must not be revoked itself.
 */
function isDelegate(
  signer: Certificate,
  { above }: Link,
  context: TrustContext,
  pending: Pending,
): boolean {
  const issuerIndex = above.findIndex((authority) => signer.isIssuedBy(authority));
  if (issuerIndex < 0 || pending.length >= MAX_DELEGATIONS) return false;
  const link = { certificate: signer, above: above.slice(issuerIndex), isAnchor: false };
  if (!isCrlSignerPath([signer, ...link.above], context)) return false;
  const { problems, isComplete, doubt } = applyGivenCrls(link, context, [...pending, signer]);
  if (hasErrors(problems) || doubt?.severity === 'error') return false;
  return isComplete || context.revocation !== 'required';
}

function isAuthentic(crl: Crl, link: Link, context: TrustContext, pending: Pending): boolean {
  const { certificate, above } = link;
  // Above an anchor there may be no key to check with. The user chose the CRL, so it is believed.
  if (above.length === 0) return true;
  if (above.some((authority) => crl.isSignedBy(authority))) return true;
  // A CRL signer vouches for itself only where its own certificate names it as the CRL issuer.
  const isIndirect = crl.issuer.key !== certificate.fields.issuer.key;
  if (isIndirect && pending.includes(certificate) && crl.isSignedBy(certificate)) return true;
  return context.pool
    .filter((signer) => !pending.includes(signer) && crl.isSignedBy(signer))
    .some((signer) => isDelegate(signer, link, context, pending));
}

/** A CRL that is not authentic fails the certificate if it lists it, or if it is all there is. */
function checkImpostors(impostors: Crl[], certificate: Certificate, isAlone: boolean): Problem[] {
  const matters = (crl: Crl): boolean => {
    if (crl.revocationOf(certificate)) return true;
    return isAlone && !crl.isFromOtherKeyThan(certificate);
  };
  if (!impostors.some(matters)) return [];
  return [failure('revocation-unknown', cannotClear(certificate, NOT_AUTHENTIC))];
}

/** With no issuer's key at hand, a CRL that names another key of the issuer can only revoke. */
function isForOtherKey(crl: Crl, { certificate, above }: Link): boolean {
  return (
    above.length === 0 && crl.isFromOtherKeyThan(certificate) && !crl.revocationOf(certificate)
  );
}

function doubtOf(findings: CrlFindings, certificate: Certificate): Problem | undefined {
  const flaw = findings.shortfall();
  if (!flaw) return undefined;
  const problemOf = flaw.isGrave ? failure : warning;
  return problemOf('revocation-unknown', cannotClear(certificate, flaw.reason));
}

export function applyGivenCrls(
  link: Link,
  context: TrustContext,
  pending: Pending = [],
): CrlVerdict {
  const { certificate } = link;
  const { at, ledger } = context;
  const relevant = context.crls.map(readCrl).filter((crl) => speaksOf(crl.scope, certificate));
  const authentic = relevant.filter((crl) => {
    return !isForOtherKey(crl, link) && isAuthentic(crl, link, context, pending);
  });
  const impostors = relevant.filter((crl) => !authentic.includes(crl));
  const findings = new CrlFindings(authentic, certificate, at);

  for (const crl of relevant) {
    const reason = authentic.includes(crl) ? findings.flawOf(crl)?.reason : NOT_AUTHENTIC;
    if (reason === undefined || crl.revocationOf(certificate)) ledger?.settle(crl.der);
    else ledger?.passOver(crl.der, reason);
  }
  const revocations = findings.revocations().map((revocation) => {
    return revocationProblem(certificate, revocation, at, option('crl'));
  });
  return {
    problems: [...revocations, ...checkImpostors(impostors, certificate, authentic.length === 0)],
    authentic,
    isComplete: findings.isComplete(),
    doubt: doubtOf(findings, certificate),
  };
}
