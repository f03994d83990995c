// Chooses among several certificates for one key, as a renewal or a token leaves them.
import { isoSeconds } from '../../core/clock.ts';
import { warning } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { listSome } from '../../core/text.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { allowsPurpose, checkSigningUsage, isCurrentAt } from '../../pki/certificates/usage.ts';

/** Yubico's arc of object identifiers, 1.3.6.1.4.1.41482, which its attestations use. */
const YUBICO_ARC = Buffer.from('2b0601040182c40a', 'hex');

const isCurrent = (certificate: Certificate): boolean => isCurrentAt(certificate, new Date());

function maySignCode(certificate: Certificate): boolean {
  return checkSigningUsage(certificate).length === 0 && allowsPurpose(certificate, 'code-signing');
}

const isIssued = (certificate: Certificate): boolean => !certificate.selfSigned;

function namesCodeSigning(certificate: Certificate): boolean {
  return certificate.fields.purposes !== undefined && allowsPurpose(certificate, 'code-signing');
}

/** A token's statement that it made the key. It is for the same key, but names no signer. */
export function isAttestation(certificate: Certificate): boolean {
  if (namesCodeSigning(certificate)) return false;
  return (
    /CN=[^,]*\battestation\b/i.test(certificate.subject) || certificate.der.includes(YUBICO_ARC)
  );
}

/** What makes one certificate better than another, the weightiest first. */
const MERITS = [isCurrent, maySignCode, isIssued, namesCodeSigning];

function compare(a: Certificate, b: Certificate): number {
  const deciding = MERITS.find((merit) => merit(a) !== merit(b));
  if (deciding) return deciding(a) ? -1 : 1;
  return b.notAfter.getTime() - a.notAfter.getTime();
}

/** The best comes first. Among equals, that is the one that lasts longest. */
export function ranked(certificates: readonly Certificate[]): Certificate[] {
  return certificates.toSorted(compare);
}

function describe({ subject, issuer, selfSigned, notAfter }: Certificate): string {
  const origin = selfSigned ? 'self-signed' : `from "${issuer}"`;
  return `"${subject}" (${origin}, until ${isoSeconds(notAfter)})`;
}

/**
 * Warns if the user may have meant another certificate than the chosen one: another that would do
 * as well, or one that lost only for its dates.
 */
export function checkChoice(
  chosen: Certificate,
  candidates: readonly Certificate[],
  certLabel: string,
): Problem[] {
  const isSecondBest = !isIssued(chosen) || !maySignCode(chosen);
  const rivals = candidates
    .filter((other) => other !== chosen && maySignCode(other))
    .filter((other) => isCurrent(other) || (isSecondBest && isIssued(other)));
  if (rivals.length === 0) return [];
  const message =
    `Several certificates fit the key. ${describe(chosen)} was chosen over ` +
    `${listSome(rivals.map(describe), 3)}. Give only the right one in ${certLabel}, ` +
    'or remove the others from the key store.';
  return [warning('certificate-ambiguous', message)];
}
