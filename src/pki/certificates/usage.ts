// What one certificate may be used for, and when.
import { isoSeconds } from '../../core/clock.ts';
import { failure } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import type { Certificate } from './certificate.ts';
import { KEY_PURPOSE, KEY_USAGE } from './extensions.ts';

export type Purpose = 'code-signing' | 'timestamping';

/** How far two clocks may differ. */
export const CLOCK_SKEW_MS = 5 * 60_000;

/** How a message names a certificate. */
export function named({ subject, serialNumber }: Certificate): string {
  return subject ? `"${subject}"` : `the certificate numbered ${serialNumber}`;
}

/** RFC 5280 4.2.1.3: with no key usage extension, every use is allowed. */
export function allowsUsage({ fields }: Certificate, bits: number): boolean {
  return fields.keyUsage === undefined || (fields.keyUsage & bits) !== 0;
}

/** RFC 5280 4.2.1.12: with no extended key usage, every purpose is permitted. */
export function permitsPurpose({ fields: { purposes } }: Certificate, purpose: Purpose): boolean {
  if (!purposes) return true;
  return purposes.includes(KEY_PURPOSE[purpose]) || purposes.includes(KEY_PURPOSE.any);
}

/**
 * RFC 3161 2.3: timestamping is the sole purpose. The RFC also wants the extension to be critical,
 * but Microsoft's authorities have left that out, and the mark changes nothing for a verifier that
 * reads the extension anyway.
 */
function isTimestamper({ fields }: Certificate): boolean {
  return fields.purposes?.join() === KEY_PURPOSE.timestamping;
}

/** Whether the extended key usage lets this certificate itself sign for `purpose`. */
export function allowsPurpose(certificate: Certificate, purpose: Purpose): boolean {
  if (purpose === 'timestamping') return isTimestamper(certificate);
  return permitsPurpose(certificate, purpose);
}

export function checkSigningUsage(certificate: Certificate): Problem[] {
  if (allowsUsage(certificate, KEY_USAGE.digitalSignature | KEY_USAGE.nonRepudiation)) return [];
  const message =
    `The key usage of ${named(certificate)} does not allow signing. ` +
    'Sign with a certificate that has digitalSignature.';
  return [failure('certificate-not-for-signing', message)];
}

/** RFC 5280 4.1.2.5: both ends of the validity are included, to the second. */
export function checkValidity(
  certificate: Certificate,
  at: Date,
  remedyIfExpired: string,
): Problem[] {
  const { notBefore, notAfter } = certificate;
  const subject = `The certificate ${named(certificate)}`;
  if (at < notBefore) {
    const message =
      `${subject} is not valid until ${isoSeconds(notBefore)}, and the time is ` +
      `${isoSeconds(at)}. Check the clock, or wait.`;
    return [failure('certificate-not-yet-valid', message)];
  }
  if (at.getTime() < notAfter.getTime() + 1000) return [];
  const message = `${subject} expired on ${isoSeconds(notAfter)}. ${remedyIfExpired}`;
  return [failure('certificate-expired', message)];
}

/** Whether it is no CA's. */
export function isLeaf({ isCa }: Certificate): boolean {
  return !isCa;
}

export function isCurrentAt({ notBefore, notAfter }: Certificate, at: Date): boolean {
  return notBefore <= at && at <= notAfter;
}
