// The ways in which a signing key is trusted: by a chain, by a pin, or from an earlier release.
import type { KeyObject } from 'node:crypto';
import { failure, hasErrors, warning, withoutRepeats } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { sameKey } from '../../pki/certificates/keys.ts';
import type { TrustContext } from '../../pki/paths/query.ts';
import { type Judgement, judgeCertificate, judgeUnanchored } from '../../pki/paths/trust.ts';
import { earlierCertificates, type EarlierRelease } from './same-author.ts';

/** The key that made the signature in `file`, and the certificates that it comes with. */
export interface SigningKey {
  file: string;
  key: KeyObject | undefined;
  signers: Certificate[];
}

export interface KeyTrust {
  /** The key is trusted if none of these is an error. */
  problems: Problem[];
  /** The validated chain, if there is one. */
  path?: Certificate[];
}

function isRevocation({ code, severity }: Problem): boolean {
  return code === 'certificate-revoked' && severity === 'error';
}

function isAboutRevocation({ code }: Problem): boolean {
  return code === 'certificate-revoked' || code === 'revocation-unknown';
}

function certificatesFor({ key }: SigningKey, among: readonly Certificate[]): Certificate[] {
  return key ? among.filter(({ publicKey }) => sameKey(publicKey, key)) : [];
}

/**
 * Several certificates may be for the signing key. One that is trusted will do, unless another is
 * revoked. Undefined if there is no anchor, or no certificate to judge.
 */
export async function judgeChain(
  signer: SigningKey,
  context: TrustContext,
): Promise<Judgement | undefined> {
  if (context.anchors.length === 0) return undefined;
  const isBare = signer.signers.length === 0;
  const certificates = isBare ? certificatesFor(signer, context.anchors) : signer.signers;
  const judgements: Judgement[] = [];
  for (const certificate of certificates) {
    judgements.push(await judgeCertificate({ ...context, certificate }));
  }
  return (
    judgements.find(({ problems }) => problems.some(isRevocation)) ??
    judgements.find(({ trusted }) => trusted) ??
    judgements[0]
  );
}

/** Whoever holds a key can make up a certificate for it, so one without a chain clears nothing. */
function cannotBeCleared({ file }: SigningKey, mode: string): Problem {
  const message =
    `The key of ${file} is known, but without a trusted chain nothing can show that it is not ` +
    `revoked. Add its root with ${option('trust')}, or drop ${option('revocation', mode)}.`;
  return failure('revocation-unknown', message, file);
}

function checkNotExpired({ file, signers }: SigningKey, at: Date): Problem[] {
  if (signers.every(({ notAfter }) => at <= notAfter)) return [];
  const message =
    `The key of ${file} is known, but its certificate has expired. ` + 'Renew it on the same key.';
  return [warning('certificate-expired', message, file)];
}

/** Trust in the key itself needs no chain. Revocation still counts, as far as it can be told. */
async function judgeKnownKey(signer: SigningKey, context: TrustContext): Promise<KeyTrust> {
  const judgement = await judgeChain(signer, context);
  if (judgement?.trusted) return judgement;
  const problems = judgement?.problems.filter(isAboutRevocation) ?? [];
  if (hasErrors(problems)) return { problems };

  for (const certificate of signer.signers) {
    problems.push(...(await judgeUnanchored(certificate, context)));
  }
  const { revocation = 'offline', at } = context;
  if (revocation !== 'offline' && !hasErrors(problems)) {
    problems.push(cannotBeCleared(signer, revocation));
  }
  return { problems: withoutRepeats([...problems, ...checkNotExpired(signer, at)]) };
}

/**
 * Whoever holds a key can wrap it in a new certificate. So the revocation of any other certificate
 * that is `known` for it counts. `where` says where those come from.
 */
async function otherRevocations(
  signer: SigningKey,
  known: readonly Certificate[],
  where: string,
  context: TrustContext,
): Promise<Problem[]> {
  const others = known.filter(({ der }) => !signer.signers.some((own) => own.der.equals(der)));
  if (others.length === 0) return [];
  // Only a revocation is reported from here, so the ledger must not take a CRL as dealt with.
  const unrecorded = { ...context, ledger: undefined };
  const { problems } = await judgeKnownKey({ ...signer, signers: others }, unrecorded);
  return problems.filter(isRevocation).map((problem) => ({
    ...problem,
    message: `${signer.file} has the key of a certificate ${where}. ${problem.message}`,
  }));
}

export async function judgePinnedKey(signer: SigningKey, context: TrustContext): Promise<KeyTrust> {
  const known = certificatesFor(signer, [...context.anchors, ...context.pool]);
  const revocations = await otherRevocations(signer, known, 'that you gave', context);
  return revocations.length > 0 ? { problems: revocations } : judgeKnownKey(signer, context);
}

/** Adds what the earlier release carries to what the package does. */
function withEarlier(context: TrustContext, earlier: EarlierRelease): TrustContext {
  // Only a root of the earlier release can end a path, so that no CA below it escapes the check
  // for revocation.
  const roots = earlier.certificates.filter(({ selfSigned }) => selfSigned);
  return {
    ...context,
    anchors: [...context.anchors, ...roots],
    pool: [...context.pool, ...earlier.certificates],
    embeddedCrls: [...context.embeddedCrls, ...earlier.crls],
    embeddedOcsp: [...context.embeddedOcsp, ...earlier.ocsp],
  };
}

/** The revocations of the certificates that an earlier release has for this key. */
export function earlierRevocations(
  signer: SigningKey,
  earlier: EarlierRelease,
  context: TrustContext,
): Promise<Problem[]> {
  const known = earlierCertificates(earlier, signer.key);
  return otherRevocations(signer, known, `in ${earlier.path}`, withEarlier(context, earlier));
}

/** Judges a key that is known to have signed an earlier release. */
export function judgeWithEarlier(
  signer: SigningKey,
  earlier: EarlierRelease,
  context: TrustContext,
): Promise<KeyTrust> {
  const widened = withEarlier(context, earlier);
  // Anyone can add a root to a copy of the earlier release, so its roots may revoke but not clear.
  const mustBeCleared = context.revocation === 'required';
  return judgePinnedKey(signer, mustBeCleared ? { ...widened, anchors: context.anchors } : widened);
}
