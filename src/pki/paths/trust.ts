import { failure, hasErrors } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import type { Certificate } from '../certificates/certificate.ts';
import { orderChain, PathSearch } from './chain.ts';
import { checkPath, type PathRules } from './path-rules.ts';
import { named } from '../certificates/usage.ts';

export type { Purpose } from '../certificates/usage.ts';

/** How many paths are judged before giving up. */
const MAX_PATHS = 32;

export interface TrustQuery extends PathRules {
  certificate: Certificate;
  /** Possible issuers, in any order. They come from the package, so none of them is trusted. */
  pool: readonly Certificate[];
  anchors: readonly Certificate[];
  /** DER, from the user. */
  crls: readonly Uint8Array[];
  /** DER, from the package. They can revoke, and nothing else. */
  embeddedCrls: readonly Uint8Array[];
  embeddedOcsp: readonly Uint8Array[];
  online: boolean;
}

export interface Judgement {
  trusted: boolean;
  /** From the certificate to an anchor, or as far as the pool goes if no anchor is reached. */
  path: Certificate[];
  problems: Problem[];
}

function noPath({ certificate, pool, anchors }: TrustQuery, exhausted: boolean): Judgement {
  const path = orderChain(certificate, pool);
  const top = path.at(-1) ?? certificate;
  let reason = `its chain ends at the issuer "${top.issuer}", which is neither an anchor nor in the signature`;
  if (top.selfSigned)
    reason = top === certificate ? 'it is self-signed' : `its root ${named(top)} is not an anchor`;
  if (anchors.some((anchor) => anchor.fields.subject.key === top.fields.issuer.key)) {
    reason = `an anchor is named "${top.issuer}", but its key did not sign this chain`;
  }
  if (exhausted) reason = 'the signature carries too many possible issuers to search';
  const message = `${named(certificate)} is not trusted: ${reason}. If you trust this signer, get its certificate or its root from a source other than the package, and give it as an anchor.`;
  return { trusted: false, path, problems: [failure('untrusted-chain', message)] };
}

async function judgePath(path: Certificate[], query: TrustQuery): Promise<Judgement> {
  const problems = checkPath(path, query);
  // Addresses are followed only in a chain that is otherwise trusted.
  const online = query.online && !hasErrors(problems);
  if (online || query.crls.length + query.embeddedCrls.length + query.embeddedOcsp.length > 0) {
    const { checkRevocation } = await import('../revocation/revocation.ts');
    problems.push(...(await checkRevocation(path, { ...query, online })));
  }
  return { trusted: !hasErrors(problems), path, problems };
}

/** Looks for a valid, unrevoked path to an anchor. Failing that, reports the path with the fewest problems. */
export async function judgeCertificate(query: TrustQuery): Promise<Judgement> {
  const search = new PathSearch(query.pool, query.anchors, query.at);
  const refused: Judgement[] = [];
  for (const path of search.paths([query.certificate])) {
    const judgement = await judgePath(path, query);
    if (judgement.trusted) return judgement;
    if (refused.push(judgement) === MAX_PATHS) break;
  }
  return (
    refused.sort((a, b) => a.problems.length - b.problems.length)[0] ??
    noPath(query, search.exhausted)
  );
}
