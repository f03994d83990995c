// What CRLs and OCSP responses say about a certificate, and what that means at a given time.
import { isoSeconds } from '../../core/clock.ts';
import { failure, warning } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import type { Certificate } from '../certificates/certificate.ts';
import type { Extensions } from '../certificates/extensions.ts';
import { named } from '../certificates/usage.ts';

/** How far two clocks may differ. */
export const CLOCK_SKEW_MS = 5 * 60_000;

export const INVALIDITY_DATE = '2.5.29.24';

/** RFC 5280 5.3.1, by value. */
const REASONS = [
  'unspecified',
  'keyCompromise',
  'cACompromise',
  'affiliationChanged',
  'superseded',
  'cessationOfOperation',
  'certificateHold',
  undefined,
  'removeFromCRL',
  'privilegeWithdrawn',
  'aACompromise',
];

/** The reasons that cast no doubt on earlier signatures. */
const ORDERLY_REASONS = ['affiliationChanged', 'superseded', 'cessationOfOperation'];

export interface Revocation {
  /** The revocation date, or the invalidity date if that is earlier. */
  since: Date;
  reason: string;
}

export interface Period {
  thisUpdate: Date;
  nextUpdate: Date | undefined;
}

export function revocationOf(
  date: Date,
  reasonCode: number | undefined,
  extensions: Extensions,
): Revocation {
  const invalid = extensions.get(INVALIDITY_DATE)?.time;
  return {
    since: invalid && invalid < date ? invalid : date,
    reason: REASONS[reasonCode ?? 0] ?? 'unspecified',
  };
}

/** Why a statement is too old to speak for `at`, or is dated in the future. Undefined if it is current. */
export function staleness({ thisUpdate, nextUpdate }: Period, at: Date): string | undefined {
  if (thisUpdate.getTime() > Math.max(Date.now(), at.getTime()) + CLOCK_SKEW_MS) {
    return `it is dated ${isoSeconds(thisUpdate)}, in the future`;
  }
  const expired = nextUpdate && nextUpdate.getTime() + CLOCK_SKEW_MS < at.getTime();
  return expired ? `it went out of date on ${isoSeconds(nextUpdate)}` : undefined;
}

/** A key is stolen before anyone reports it, so only an orderly revocation spares a signature known to be older. */
export function revocationProblem(
  certificate: Certificate,
  { since, reason }: Revocation,
  at: Date,
  source: string,
): Problem {
  const fact = `The certificate ${named(certificate)} was revoked on ${isoSeconds(since)} (${reason}), according to ${source}`;
  if (at < since && ORDERLY_REASONS.includes(reason)) {
    return warning(
      'certificate-revoked-later',
      `${fact}. The signature is judged at ${isoSeconds(at)}, so it stands.`,
    );
  }
  const reach = at < since ? ' That reason puts earlier signatures in doubt too.' : '';
  return failure(
    'certificate-revoked',
    `${fact}.${reach} Have the package signed with another certificate.`,
  );
}
