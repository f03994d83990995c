// What CRLs and OCSP responses say about a certificate, and what that means at a given time.
import { CRLReasons, id_ce_invalidityDate, InvalidityDate } from '@peculiar/asn1-x509';
import { isoSeconds } from '../../core/clock.ts';
import { failure, warning } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import type { Certificate } from '../certificates/certificate.ts';
import type { ExtensionList } from '../certificates/extension-list.ts';
import { CLOCK_SKEW_MS, named } from '../certificates/usage.ts';

/** How long a statement with no nextUpdate counts as current, where one must be current. */
const UNDATED_LIFE_MS = 60 * 60_000;

/** The reasons that cast no doubt on earlier signatures. */
const ORDERLY_REASONS = ['affiliationChanged', 'superseded', 'cessationOfOperation'];

export interface Revocation {
  /** The revocation date, or the invalidity date if that is earlier. */
  since: Date;
  /** As RFC 5280 5.3.1 names it. */
  reason: string;
}

export interface Period {
  thisUpdate: Date;
  nextUpdate: Date | undefined;
}

export function revocationOf(
  date: Date,
  reason: CRLReasons | undefined,
  extensions: ExtensionList,
): Revocation {
  const invalidSince = extensions.get(id_ce_invalidityDate, InvalidityDate)?.value ?? date;
  const names: Partial<Record<number, string>> = CRLReasons;
  return {
    since: invalidSince < date ? invalidSince : date,
    reason: names[reason ?? CRLReasons.unspecified] ?? 'unspecified',
  };
}

/** Why a statement is too old to speak for `at`, or is dated in the future. Else undefined. */
export function staleness({ thisUpdate, nextUpdate }: Period, at: Date): string | undefined {
  if (thisUpdate.getTime() > Math.max(Date.now(), at.getTime()) + CLOCK_SKEW_MS) {
    return `it is dated ${isoSeconds(thisUpdate)}, in the future`;
  }
  if (!nextUpdate || at.getTime() <= nextUpdate.getTime() + CLOCK_SKEW_MS) return undefined;
  return `it went out of date on ${isoSeconds(nextUpdate)}`;
}

/** Gives a short life to a statement that names no end, which would otherwise never go stale. */
export function withEnd({ thisUpdate, nextUpdate }: Period): Period {
  return { thisUpdate, nextUpdate: nextUpdate ?? new Date(thisUpdate.getTime() + UNDATED_LIFE_MS) };
}

/**
 * A key is stolen before anyone reports it. So only an orderly revocation spares a signature that
 * is known to be older.
 */
export function revocationProblem(
  certificate: Certificate,
  { since, reason }: Revocation,
  at: Date,
  source: string,
): Problem {
  const fact =
    `The certificate ${named(certificate)} was revoked on ${isoSeconds(since)} (${reason}), ` +
    `according to ${source}.`;
  const isLater = at < since;
  if (isLater && ORDERLY_REASONS.includes(reason)) {
    const message = `${fact} The signature is judged at ${isoSeconds(at)}, so it stands.`;
    return warning('certificate-revoked-later', message);
  }
  const reach = isLater ? ' That reason puts earlier signatures in doubt too.' : '';
  const message = `${fact}${reach} Have the package signed with another certificate.`;
  return failure('certificate-revoked', message);
}
