// Decides whether a timestamp may set the time at which a signature is judged.
import type { SigningHash } from '../../core/algorithms.ts';
import { isoSeconds } from '../../core/clock.ts';
import { asWarning, clauseOf, failure, warning } from '../../core/errors.ts';
import type { Problem, TimestampSummary } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import type { Certificate } from '../certificates/certificate.ts';
import { CLOCK_SKEW_MS } from '../certificates/usage.ts';
import { ON_DEMAND } from '../on-demand.ts';
import { checkHashStrength, checkKeyStrength } from '../paths/path-rules.ts';
import type { TrustContext } from '../paths/query.ts';
import { judgeCertificate } from '../paths/trust.ts';
import type { Token } from './timestamp-token.ts';

type Inherited = 'anchors' | 'pool' | 'allowLegacy' | 'crls' | 'ledger' | 'revocation';

export interface TimestampRules extends Pick<TrustContext, Inherited> {
  /** A token from after this time is not believed. */
  now: Date;
  /** Whether Authenticode's older PKCS#7 countersignature may stand in for an RFC 3161 token. */
  authenticode?: boolean;
}

export interface TimestampVerdict {
  /** Absent when the token is not intact. */
  summary?: TimestampSummary;
  /** Present only when the token is trusted. */
  time?: Date;
  problems: Problem[];
}

interface Standing {
  trusted: boolean;
  problems: Problem[];
}

function summaryOf({ time, authority }: Token, trusted: boolean): TimestampSummary {
  return { time: time.toISOString(), authority: authority?.subject ?? 'unknown', trusted };
}

/** Gets a token over `data` from the first of the servers that gives a sound one. */
export async function obtainTimestamp(
  data: Uint8Array,
  hash: SigningHash,
  urls: readonly string[],
): Promise<{ token: Uint8Array; summary: TimestampSummary }> {
  const { fetchToken } = await ON_DEMAND.timestampClient();
  const { der, opened } = await fetchToken(data, hash, urls);
  // Whether to trust it is the verifier's choice.
  return { token: der, summary: summaryOf(opened, false) };
}

/** `reason` is one or more whole sentences. */
function distrusted({ time }: Token, reason: string): Standing {
  const message = `The timestamp of ${isoSeconds(time)} does not set the judged time. ${reason}`;
  return { trusted: false, problems: [warning('timestamp-untrusted', message)] };
}

/** What speaks against a token whoever its authority is, in whole sentences. */
function ownFault(token: Token, authority: Certificate, rules: TimestampRules): string | undefined {
  const { now, allowLegacy } = rules;
  if (token.defect) return `It breaks RFC 3161: ${token.defect}. Sign again with another server.`;
  if (token.time.getTime() > now.getTime() + CLOCK_SKEW_MS) {
    return `It is later than ${isoSeconds(now)}. Check the clock and ${option('at')}.`;
  }
  const [weakness] = [
    ...token.hashes.flatMap((hash) => checkHashStrength(hash, allowLegacy, 'It uses')),
    ...checkKeyStrength(authority, allowLegacy),
  ];
  return weakness?.message;
}

/** The authority is judged at the token's own time, so that a token outlives its certificate. */
async function judgeToken(token: Token, rules: TimestampRules): Promise<Standing> {
  const { authority } = token;
  if (!authority) {
    const remedy = `Add that to ${option('trust-timestamp')}.`;
    return distrusted(token, `It lacks its authority's certificate. ${remedy}`);
  }
  if (rules.anchors.length === 0) return { trusted: false, problems: [] };
  const fault = ownFault(token, authority, rules);
  if (fault) return distrusted(token, fault);

  const { trusted, problems } = await judgeCertificate({
    ...rules,
    certificate: authority,
    pool: [...token.certificates, ...rules.pool],
    at: token.time,
    purpose: 'timestamping',
    embeddedCrls: token.crls,
    embeddedOcsp: [],
  });
  if (trusted) return { trusted, problems: problems.map(asWarning) };
  return distrusted(token, problems.map(({ message }) => message).join(' '));
}

/** A token that is broken or for other data is an error. An untrusted one is at most a warning. */
export async function checkTimestamp(
  der: Uint8Array,
  data: Uint8Array,
  rules: TimestampRules,
): Promise<TimestampVerdict> {
  const { anchors, pool, authenticode } = rules;
  const { openToken } = await ON_DEMAND.timestampToken();
  let token: Token;
  try {
    token = openToken({ token: der, data, authenticode }, [...anchors, ...pool]);
  } catch (error) {
    const message =
      `The signature's timestamp is broken: ${clauseOf(error)}. ` +
      'Have the package signed again.';
    return { problems: [failure('timestamp-invalid', message)] };
  }
  const { trusted, problems } = await judgeToken(token, rules);
  const summary = summaryOf(token, trusted);
  return trusted ? { summary, time: token.time, problems } : { summary, problems };
}
