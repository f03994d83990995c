// Weighs the three sources of revocation data: the user's CRLs, what the signature embeds, and the
// addresses in each certificate. Any of them can revoke, and none can undo what another says.
import { failure, hasErrors, warning, withoutRepeats } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import type { Certificate } from '../certificates/certificate.ts';
import { named } from '../certificates/usage.ts';
import type { TrustContext } from '../paths/query.ts';
import { readCrl } from './crl.ts';
import { CrlFindings } from './crl-findings.ts';
import { speaksOf } from './crl-scope.ts';
import { EmbeddedData } from './embedded.ts';
import { applyGivenCrls, type CrlVerdict } from './given.ts';
import { type Link, linksOf } from './links.ts';
import { checkOnline } from './online.ts';

function uncovered(certificate: Certificate): string {
  return (
    `Whether ${named(certificate)} is revoked is unknown: no ${option('crl')} covers it. ` +
    `Add the current CRL of its issuer, "${certificate.issuer}".`
  );
}

/**
 * An anchor is looked up only if it names an address, and is the signer or under another anchor.
 */
function isLookedUp(link: Link, isSigner: boolean, { anchors }: TrustContext): boolean {
  if (!link.isAnchor) return true;
  const { ocspUrls, crlPoints } = link.certificate.fields;
  const hasAddress = ocspUrls.length > 0 || crlPoints.length > 0;
  return hasAddress && (isSigner || link.above.some((issuer) => anchors.includes(issuer)));
}

function lookUp(link: Link, { authentic }: CrlVerdict, context: TrustContext): Promise<Problem[]> {
  const { certificate, above } = link;
  const clearedByCrl = new CrlFindings(authentic, certificate, new Date()).isComplete();
  return checkOnline(certificate, above[0], { ...context, clearedByCrl });
}

/** What is left open about a certificate that is not looked up. */
function doubtsOf(link: Link, verdict: CrlVerdict, context: TrustContext): Problem[] {
  const { doubt, authentic, isComplete, problems } = verdict;
  const mustBeCleared = context.revocation === 'required' && !link.isAnchor;
  if (doubt) {
    for (const crl of authentic) context.ledger?.settle(crl.der);
    return [mustBeCleared ? { ...doubt, severity: 'error' } : doubt];
  }
  if (!mustBeCleared || isComplete || hasErrors(problems)) return [];
  return [failure('revocation-unknown', uncovered(link.certificate))];
}

/**
 * Whether the user has cause to think that the signer was checked, although no CRL speaks of it.
 * That is so with the CRLs of its CAs alone, and when CRLs are required but the signer is pinned.
 */
function seemsChecked(signer: Link, hasCaCrls: boolean, context: TrustContext): boolean {
  if (context.purpose === 'timestamping') return false;
  return context.revocation === 'required' ? signer.isAnchor : hasCaCrls;
}

/** `path` runs from the signer to an anchor. Nothing is asked online below a failed certificate. */
export async function checkRevocation(
  path: readonly Certificate[],
  context: TrustContext,
): Promise<Problem[]> {
  const { revocation } = context;
  const embedded = new EmbeddedData(context);
  const problems = [...embedded.problems];
  let hasCaCrls = false;
  for (const link of linksOf(path, context)) {
    const isSigner = link.certificate === path[0];
    const verdict = applyGivenCrls(link, context);
    problems.push(...verdict.problems, ...embedded.applyTo(link));
    if (revocation === 'online' && !hasErrors(problems) && isLookedUp(link, isSigner, context)) {
      problems.push(...(await lookUp(link, verdict, context)));
      continue;
    }
    problems.push(...doubtsOf(link, verdict, context));
    if (verdict.authentic.length > 0) {
      hasCaCrls = true;
    } else if (isSigner && !hasErrors(problems) && seemsChecked(link, hasCaCrls, context)) {
      problems.push(warning('revocation-unknown', uncovered(link.certificate)));
    }
  }
  return withoutRepeats(problems);
}

/**
 * For the chain of a key that is trusted without reaching an anchor. Whoever holds the key could
 * have made the chain up. So it gets no CRL signers and no look-ups, and a CRL can revoke its top
 * but not clear it.
 */
export async function checkUnanchoredRevocation(
  chain: readonly Certificate[],
  context: TrustContext,
): Promise<Problem[]> {
  const problems = await checkRevocation(chain, { ...context, pool: [], revocation: 'offline' });
  const top = chain.at(-1);
  if (!top || top.selfSigned || hasErrors(problems)) return problems;
  const isPinned = context.anchors.some(({ der }) => der.equals(top.der));
  const isSpokenOf = context.crls.some((der) => speaksOf(readCrl(der).scope, top));
  if (isPinned || !isSpokenOf) return problems;
  const message =
    `The ${option('crl')} of "${top.issuer}" cannot clear ${named(top)}: nothing shows that this ` +
    `issuer signed it. Add the issuer's certificate with ${option('trust')} or ${option('cert')}.`;
  return [...problems, warning('revocation-unknown', message)];
}
