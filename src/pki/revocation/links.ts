// The certificates whose revocation matters for a path, each with its issuer.
import type { Certificate } from '../certificates/certificate.ts';
import { isAcceptable, keyStrength } from '../certificates/keys.ts';
import { orderChain } from '../paths/chain.ts';
import type { TrustContext } from '../paths/query.ts';

export interface Link {
  certificate: Certificate;
  /** Its issuer, and then the rest of the path. Empty if the issuer is not at hand. */
  above: Certificate[];
  /** Whether it is at the top of the path or beyond, where it is trusted as it stands. */
  isAnchor: boolean;
}

function anchorLink(certificate: Certificate, { anchors, pool }: TrustContext): Link {
  const issuer = [...anchors, ...pool].find((candidate) => {
    const isSound = isAcceptable(keyStrength(candidate.publicKey), true);
    return certificate.isIssuedBy(candidate) && isSound;
  });
  return { certificate, above: issuer ? [issuer] : [], isAnchor: true };
}

/**
 * The links of a path from the top down. An anchor under another anchor, as in a file that holds a
 * whole chain, falls with any of those above it. Nobody can revoke a self-signed anchor.
 */
export function linksOf(path: readonly Certificate[], context: TrustContext): Link[] {
  const top = path.at(-1);
  if (!top) return [];
  const ofPath = path.slice(0, -1).map((certificate, index) => {
    return { certificate, above: path.slice(index + 1), isAnchor: false };
  });
  const ofAnchors = orderChain(top, context.anchors)
    .filter((anchor) => !anchor.selfSigned)
    .map((anchor) => anchorLink(anchor, context));
  return [...ofPath, ...ofAnchors].reverse();
}
