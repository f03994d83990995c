// RFC 3161 timestamps: getting one, and deciding whether one may set the judged time.
import type { SigningHash } from '../../core/algorithms.ts';
import { isoSeconds } from '../../core/clock.ts';
import { asWarning, clauseOf, failure, warning } from '../../core/errors.ts';
import type { Problem, TimestampSummary } from '../../core/report.ts';
import type { Certificate } from '../certificates/certificate.ts';
import { describeKey, keyStrength } from '../certificates/keys.ts';
import { checkStrength } from '../paths/path-rules.ts';
import { hashStrength } from '../encoding/signed.ts';
import { CLOCK_SKEW_MS } from '../revocation/status.ts';
import { openToken, type Token } from './timestamp-token.ts';
import { judgeCertificate, type TrustQuery } from '../paths/trust.ts';

export interface TimestampRules extends Pick<
  TrustQuery,
  'anchors' | 'pool' | 'allowLegacy' | 'crls' | 'online'
> {
  /** A token from after this time is not believed. */
  now: Date;
}

export interface TimestampVerdict {
  /** Absent when the token is not intact. */
  summary?: TimestampSummary;
  /** Present only when the token is trusted. */
  time?: Date;
  problems: Problem[];
}

/** The DER TimeStampToken over `data`, from the first server that gives a sound one. Throws ServiceError if none does. */
export async function requestTimestamp(
  data: Uint8Array,
  hash: SigningHash,
  urls: readonly string[],
): Promise<Uint8Array> {
  const { fetchToken } = await import('./timestamp-client.ts');
  return fetchToken(data, hash, urls);
}

function ownFault(
  token: Token,
  { publicKey }: Certificate,
  { now, allowLegacy }: TimestampRules,
): string | undefined {
  if (token.defect) return `It breaks RFC 3161: ${token.defect}. Sign again with another server.`;
  if (token.time.getTime() > now.getTime() + CLOCK_SKEW_MS)
    return `It is later than ${isoSeconds(now)}. Check the clock and --at.`;
  return [
    ...token.hashes.flatMap((hash) =>
      checkStrength(hashStrength(hash), allowLegacy, `It uses ${String(hash).toUpperCase()}`),
    ),
    ...checkStrength(keyStrength(publicKey), allowLegacy, `Its key is ${describeKey(publicKey)}`),
  ][0]?.message;
}

/** The authority is judged at the token's own time, so that a token outlives the authority's certificate too. */
async function judgeToken(
  token: Token,
  rules: TimestampRules,
): Promise<{ trusted: boolean; problems: Problem[] }> {
  const distrust = (reason: string): { trusted: boolean; problems: Problem[] } => ({
    trusted: false,
    problems: [
      warning(
        'timestamp-untrusted',
        `The timestamp of ${isoSeconds(token.time)} does not set the judged time. ${reason}`,
      ),
    ],
  });
  if (!token.authority)
    return distrust("It lacks its authority's certificate. Add that to --trust-timestamp.");
  if (rules.anchors.length === 0) return { trusted: false, problems: [] };
  const fault = ownFault(token, token.authority, rules);
  if (fault) return distrust(fault);
  const { trusted, problems } = await judgeCertificate({
    ...rules,
    certificate: token.authority,
    pool: [...token.certificates, ...rules.pool],
    at: token.time,
    purpose: 'timestamping',
    embeddedCrls: token.crls,
    embeddedOcsp: [],
  });
  return trusted
    ? { trusted, problems: problems.map(asWarning) }
    : distrust(problems.map(({ message }) => message).join(' '));
}

/** A token that is not intact, or not over `data`, is an error. One that is only untrusted is at most a warning. */
export async function checkTimestamp(
  der: Uint8Array,
  data: Uint8Array,
  rules: TimestampRules,
): Promise<TimestampVerdict> {
  let token: Token;
  try {
    token = openToken(der, data, [...rules.anchors, ...rules.pool]);
  } catch (error) {
    const message = `The signature's timestamp is broken: ${clauseOf(error)}. Have the package signed again.`;
    return { problems: [failure('timestamp-invalid', message)] };
  }
  const { trusted, problems } = await judgeToken(token, rules);
  const summary = {
    time: token.time.toISOString(),
    authority: token.authority?.subject ?? 'unknown',
    trusted,
  };
  return { summary, ...(trusted && { time: token.time }), problems };
}
