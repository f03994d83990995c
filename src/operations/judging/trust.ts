// Whether one intact signature is trusted.
import { asWarning, failure, hasErrors, problemOf, warning } from '../../core/errors.ts';
import type { Problem, TimestampSummary } from '../../core/report.ts';
import type { Examined } from '../../formats/format.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { orderChain } from '../../pki/paths/chain.ts';
import { sameKey } from '../../pki/certificates/keys.ts';
import { type Judgement, judgeCertificate, type TrustQuery } from '../../pki/paths/trust.ts';
import type { SignatureCheck } from '../../xmldsig/signature-check.ts';
import type { Policy } from './policy.ts';
import { authorChange, earlierCertificates, type EarlierRelease } from './same-author.ts';

export interface Trust {
  /** It is trusted if none of these is an error. */
  problems: Problem[];
  path?: Certificate[];
  timestamp?: TimestampSummary;
}

/** The earliest trusted timestamp sets the judged time. A time that the signer merely states never does. */
async function readTimestamps(
  { check }: Examined,
  policy: Policy,
): Promise<{ at: Date; summary?: TimestampSummary; problems: Problem[] }> {
  const result: Awaited<ReturnType<typeof readTimestamps>> = { at: policy.now, problems: [] };
  for (const { token, data } of check.timestamps) {
    const { checkTimestamp } = await import('../../pki/timestamps/timestamp.ts');
    const { time, summary, problems } = await checkTimestamp(token, data, {
      ...policy,
      anchors: policy.timestampAnchors,
      pool: check.material.certificates,
    });
    result.problems.push(...problems);
    const earlier = time && time < result.at;
    if (earlier) result.at = time;
    if (earlier || !result.summary) result.summary = summary;
  }
  return result;
}

function legacyProblems({ check }: Examined, { allowLegacy }: Policy): Problem[] {
  const legacy = check.legacy();
  if (legacy.length === 0) return [];
  const uses = `${check.file} uses ${legacy.join(' and ')}, no longer held to be safe.`;
  const problem = failure(
    'legacy-algorithm',
    `${uses} Have it signed again${allowLegacy ? '' : ', or accept it with --allow-legacy'}.`,
    check.file,
  );
  return [allowLegacy ? asWarning(problem) : problem];
}

type Query = Omit<TrustQuery, 'certificate' | 'anchors'>;

/** A signature's key, and the certificates that are known for it. */
type SigningKey = Pick<SignatureCheck, 'file' | 'key' | 'signers'>;

function isRevocation({ code, severity }: Problem): boolean {
  return code === 'certificate-revoked' && severity === 'error';
}

/** Several certificates may be for the signing key. One that is trusted will do, unless another is revoked. */
async function judgeChain(
  { key, signers }: SigningKey,
  anchors: readonly Certificate[],
  query: Query,
): Promise<Judgement | undefined> {
  if (anchors.length === 0) return undefined;
  const pinned =
    signers.length === 0 && key && key !== 'hmac'
      ? anchors.filter((anchor) => sameKey(anchor.publicKey, key))
      : [];
  const judgements: Judgement[] = [];
  for (const certificate of [...signers, ...pinned])
    judgements.push(await judgeCertificate({ ...query, anchors, certificate }));
  return (
    judgements.find(({ problems }) => problems.some(isRevocation)) ??
    judgements.find(({ trusted }) => trusted) ??
    judgements[0]
  );
}

/** Trust in the key itself needs no chain. Revocation still counts, and online it fails closed without a chain. */
async function judgeKnownKey(
  check: SigningKey,
  anchors: readonly Certificate[],
  query: Query,
): Promise<Trust> {
  const judgement = await judgeChain(check, anchors, query);
  if (judgement?.trusted) return judgement;
  const problems =
    judgement?.problems.filter(
      ({ code }) => code === 'certificate-revoked' || code === 'revocation-unknown',
    ) ?? [];
  if (hasErrors(problems)) return { problems };
  if (query.online) {
    const message = `The key of ${check.file} is known, but without a trusted chain nobody can be asked whether it is revoked. Add its root with --trust, or drop --revocation online.`;
    return { problems: [failure('revocation-unknown', message, check.file)] };
  }
  for (const certificate of check.signers) {
    const { checkRevocation } = await import('../../pki/revocation/revocation.ts');
    problems.push(
      ...(await checkRevocation(orderChain(certificate, query.pool), {
        ...query,
        anchors,
        certificate,
      })),
    );
    if (query.at <= certificate.notAfter) continue;
    problems.push(
      warning(
        'certificate-expired',
        `The key of ${check.file} is known, but its certificate has expired. Renew it on the same key.`,
        check.file,
      ),
    );
  }
  return { problems };
}

/** Judges a key by what the earlier release carries, besides what the package does. */
function judgeWithEarlier(
  signer: SigningKey,
  anchors: readonly Certificate[],
  earlier: EarlierRelease,
  query: Query,
): Promise<Trust> {
  // Only a root of the earlier release can end a path, so that no CA below it escapes the check
  // for revocation.
  const roots = earlier.certificates.filter(({ selfSigned }) => selfSigned);
  return judgeKnownKey(signer, [...anchors, ...roots], {
    ...query,
    pool: [...query.pool, ...earlier.certificates],
    embeddedCrls: [...query.embeddedCrls, ...earlier.crls],
    embeddedOcsp: [...query.embeddedOcsp, ...earlier.ocsp],
  });
}

/** Whoever holds a key can wrap it in a new certificate, so the revocation of an old one counts. */
async function earlierRevocations(
  { file, key, signers }: SigningKey,
  anchors: readonly Certificate[],
  earlier: EarlierRelease,
  query: Query,
): Promise<Problem[]> {
  const replaced = earlierCertificates(earlier, key).filter(
    ({ der }) => !signers.some((signer) => signer.der.equals(der)),
  );
  if (replaced.length === 0) return [];
  const signer = { file, key, signers: replaced };
  const { problems } = await judgeWithEarlier(signer, anchors, earlier, query);
  return problems.filter(isRevocation).map((problem) => ({
    ...problem,
    message: `${file} has the key of a certificate in ${earlier.path}. ${problem.message}`,
  }));
}

async function judgeSigner(
  examined: Examined,
  given: readonly Certificate[],
  policy: Policy,
  at: Date,
): Promise<Trust> {
  const { check } = examined;
  const { file, key, signers, material } = check;
  const anchors = policy.anchors[examined.role];
  const earlier = examined.role === 'author' ? policy.sameAuthor : undefined;
  const change = earlier && authorChange(earlier, key);
  if (change) return { problems: [{ ...problemOf(change), file }] };
  // Only the holder of the user's own secret can have made an HMAC that verifies.
  if (key === 'hmac') return { problems: [] };

  const { allowLegacy, crls, online } = policy;
  const pool = [...material.certificates, ...given];
  const query: Query = {
    allowLegacy,
    crls,
    online,
    at,
    pool,
    purpose: examined.purpose,
    embeddedCrls: material.crls,
    embeddedOcsp: material.ocsp,
  };
  if (earlier) {
    const revocations = await earlierRevocations(check, anchors.certificates, earlier, query);
    if (revocations.length > 0) return { problems: revocations };
    if (!earlier.chained) return judgeWithEarlier(check, anchors.certificates, earlier, query);
  }
  if (key && anchors.keys.some((pinned) => sameKey(pinned, key)))
    return judgeKnownKey(check, anchors.certificates, query);
  const judgement = await judgeChain(check, anchors.certificates, query);
  if (judgement?.trusted) return judgement;
  if (judgement && hasErrors(judgement.problems)) return { problems: judgement.problems };
  const message = signers[0]
    ? `${file} is intact, but nothing says that ${signers[0].subject} is to be trusted as its ${examined.role}, and anyone can make an intact signature. Add --trust with the root or the signer's certificate, or use --integrity-only.`
    : `${file} is intact, but was made with a bare key that is not pinned, and anyone can make an intact signature. Add --trust with that public key, or use --integrity-only.`;
  return { problems: [failure('no-trust-anchor', message, file)] };
}

/** `given` are the certificates of `--cert`, which may complete a chain but are no anchors. */
export async function judgeSignature(
  examined: Examined,
  given: readonly Certificate[],
  policy: Policy,
): Promise<Trust> {
  const { at, summary, problems } = await readTimestamps(examined, policy);
  if (policy.integrityOnly) {
    const notes = [
      ...problems.filter(({ severity }) => severity === 'error'),
      ...legacyProblems(examined, { ...policy, allowLegacy: true }),
    ];
    return { timestamp: summary, problems: notes.map(asWarning) };
  }
  const signer = await judgeSigner(examined, given, policy, at);
  return {
    path: signer.path,
    timestamp: summary,
    problems: [...signer.problems, ...problems, ...legacyProblems(examined, policy)],
  };
}
