// Whether one intact signature is trusted.
import { asWarning, failure, hasErrors, problemOf } from '../../core/errors.ts';
import type { Problem, TimestampSummary } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import type { Examined } from '../../formats/format.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { sameKey } from '../../pki/certificates/keys.ts';
import type { TrustContext } from '../../pki/paths/query.ts';
import type { CrlLedger } from '../../pki/revocation/ledger.ts';
import { checkTimestamp } from '../../pki/timestamps/timestamp.ts';
import type { SignatureCheck } from '../../xmldsig/signature-check.ts';
import type { Policy } from './policy.ts';
import { authorChange } from './same-author.ts';
import {
  earlierRevocations,
  judgeChain,
  judgePinnedKey,
  judgeWithEarlier,
  type KeyTrust,
} from './trust-key.ts';

export interface Trust extends KeyTrust {
  timestamp?: TimestampSummary;
}

interface Timing {
  /** The time at which the signer is judged. */
  at: Date;
  summary?: TimestampSummary;
  problems: Problem[];
}

/**
 * The earliest trusted timestamp sets the judged time. A time that the signer states never does.
 */
async function readTimestamps(
  { timestamps, material }: SignatureCheck,
  policy: Policy,
  ledger: CrlLedger,
): Promise<Timing> {
  const { now, allowLegacy, revocation } = policy;
  const crls = policy.crls.map(({ der }) => der);
  const certificates = { anchors: policy.timestampAnchors, pool: material.certificates };
  const rules = { ...certificates, now, allowLegacy, revocation, crls, ledger };
  const timing: Timing = { at: now, problems: [] };
  for (const { token, data, authenticode } of timestamps) {
    const verdict = await checkTimestamp(token, data, { ...rules, authenticode });
    timing.problems.push(...verdict.problems);
    timing.summary ??= verdict.summary;
    if (verdict.time && verdict.time < timing.at) {
      timing.at = verdict.time;
      timing.summary = verdict.summary;
    }
  }
  return timing;
}

function legacyProblems(check: SignatureCheck, allowLegacy: boolean): Problem[] {
  const { file } = check;
  const legacy = check.legacy();
  if (legacy.length === 0) return [];
  const wayOut = allowLegacy ? '' : `, or accept it with ${option('allow-legacy')}`;
  const message =
    `${file} uses ${legacy.join(' and ')}, no longer held to be safe. ` +
    `Have it signed again${wayOut}.`;
  const problem = failure('legacy-algorithm', message, file);
  return [allowLegacy ? asWarning(problem) : problem];
}

function noAnchor({ check: { file, signers }, role }: Examined): Problem {
  const [signer] = signers;
  const cause = signer
    ? `nothing says that ${signer.subject} is to be trusted as its ${role}`
    : 'was made with a bare key that is not pinned';
  const anchor = signer ? "the root or the signer's certificate" : 'that public key';
  const message =
    `${file} is intact, but ${cause}, and anyone can make an intact signature. ` +
    `Add ${option('trust')} with ${anchor}, or use ${option('integrity-only')}.`;
  return failure('no-trust-anchor', message, file);
}

/** A signer is trusted as the author of an earlier release, by a pinned key, or by its chain. */
async function judgeSigner(
  examined: Examined,
  policy: Policy,
  context: TrustContext,
): Promise<KeyTrust> {
  const { check, role } = examined;
  const { file, key } = check;
  const earlier = role === 'author' ? policy.sameAuthor : undefined;
  const change = earlier && authorChange(earlier, key);
  if (change) return { problems: [{ ...problemOf(change), file }] };
  // Only the holder of the user's own secret can have made an HMAC that verifies.
  if (key === 'hmac') return { problems: [] };

  const signer = { file, key, signers: check.signers };
  if (earlier) {
    const revocations = await earlierRevocations(signer, earlier, context);
    if (revocations.length > 0) return { problems: revocations };
    if (!earlier.chained) return judgeWithEarlier(signer, earlier, context);
  }
  const isPinned = key && policy.anchors[role].keys.some((pinned) => sameKey(pinned, key));
  if (isPinned) return judgePinnedKey(signer, context);

  const judgement = await judgeChain(signer, context);
  if (!judgement) return { problems: [noAnchor(examined)] };
  return hasErrors(judgement.problems) ? { problems: judgement.problems } : judgement;
}

/**
 * `given` are certificates from the user, which may complete a chain but are no anchors. `ledger`
 * is the package's, and is told which of the user's CRLs were applied.
 */
export async function judgeSignature(
  examined: Examined,
  given: readonly Certificate[],
  policy: Policy,
  ledger: CrlLedger,
): Promise<Trust> {
  const { check, role, purpose } = examined;
  const { allowLegacy, revocation } = policy;
  const { at, summary, problems } = await readTimestamps(check, policy, ledger);
  if (policy.integrityOnly) {
    const broken = problems.filter(({ severity }) => severity === 'error').map(asWarning);
    return { timestamp: summary, problems: [...broken, ...legacyProblems(check, true)] };
  }

  const signer = await judgeSigner(examined, policy, {
    at,
    purpose,
    allowLegacy,
    hasUntrustedTimestamp: summary?.trusted === false,
    anchors: policy.anchors[role].certificates,
    pool: [...check.material.certificates, ...given],
    revocation,
    crls: policy.crls.map(({ der }) => der),
    ledger,
    embeddedCrls: check.material.crls,
    embeddedOcsp: check.material.ocsp,
  });
  return {
    path: signer.path,
    timestamp: summary,
    problems: [...signer.problems, ...problems, ...legacyProblems(check, allowLegacy)],
  };
}
