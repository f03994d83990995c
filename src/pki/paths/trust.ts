// Decides whether a certificate is trusted: it finds paths, validates them and checks revocation.
import { failure, hasErrors } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import type { Certificate } from '../certificates/certificate.ts';
import { named } from '../certificates/usage.ts';
import { ON_DEMAND } from '../on-demand.ts';
import { orderChain, PathSearch } from './chain.ts';
import { checkPath } from './path-rules.ts';
import { concernsRevocation, type TrustContext, type TrustQuery } from './query.ts';

export type { Purpose } from '../certificates/usage.ts';

/** How many paths are judged before giving up. */
const MAX_PATHS = 32;

export interface Judgement {
  trusted: boolean;
  /** From the certificate to an anchor, or as far as the pool goes if no anchor is reached. */
  path: Certificate[];
  problems: Problem[];
}

/** Why a chain that ends at `top` reaches no anchor. */
function whyUnanchored(top: Certificate, { certificate, anchors }: TrustQuery): string {
  if (!top.fields.signed.signature) {
    return `the signature on ${named(top)} declares unused bits, so only pinning can trust it`;
  }
  if (anchors.some(({ fields }) => fields.subject.key === top.fields.issuer.key)) {
    return `an anchor is named "${top.issuer}", but its key did not sign this chain`;
  }
  if (!top.selfSigned) {
    const end = `its chain ends at the issuer "${top.issuer}"`;
    return `${end}, which is neither an anchor nor in the signature`;
  }
  return top === certificate ? 'it is self-signed' : `its root ${named(top)} is not an anchor`;
}

function noPath(query: TrustQuery, { exhausted }: PathSearch): Judgement {
  const { certificate, pool } = query;
  const path = orderChain(certificate, pool);
  const reason = exhausted
    ? 'the signature carries too many possible issuers to search'
    : whyUnanchored(path.at(-1) ?? certificate, query);
  const message =
    `${named(certificate)} is not trusted: ${reason}. If you trust this signer, get its ` +
    'certificate or its root from a source other than the package, and give it as an anchor.';
  return { trusted: false, path, problems: [failure('untrusted-chain', message)] };
}

async function judgePath(path: Certificate[], query: TrustQuery): Promise<Judgement> {
  const problems = checkPath(path, query);
  // Addresses are followed, and CRLs demanded, only for a path that is otherwise trusted.
  const revocation = hasErrors(problems) ? 'offline' : query.revocation;
  const context = { ...query, revocation };
  if (concernsRevocation(context)) {
    const { checkRevocation } = await ON_DEMAND.revocation();
    problems.push(...(await checkRevocation(path, context)));
  }
  return { trusted: !hasErrors(problems), path, problems };
}

/** Looks for a valid, unrevoked path to an anchor. Failing that, gives the least faulty path. */
export async function judgeCertificate(query: TrustQuery): Promise<Judgement> {
  const search = new PathSearch(query.pool, query.anchors, query.at);
  const refused: Judgement[] = [];
  for (const path of search.pathsFrom(query.certificate)) {
    const judgement = await judgePath(path, query);
    if (judgement.trusted) return judgement;
    refused.push(judgement);
    if (refused.length === MAX_PATHS) break;
  }
  const [leastFaulty] = refused.sort((a, b) => a.problems.length - b.problems.length);
  return leastFaulty ?? noPath(query, search);
}

/** What can be told of the revocation of a certificate whose key is trusted without a path. */
export async function judgeUnanchored(
  certificate: Certificate,
  context: TrustContext,
): Promise<Problem[]> {
  if (!concernsRevocation(context)) return [];
  const { checkUnanchoredRevocation } = await ON_DEMAND.revocation();
  const chain = orderChain(certificate, [...context.pool, ...context.anchors]);
  return checkUnanchoredRevocation(chain, context);
}
