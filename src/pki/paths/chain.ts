// Finding issuers. What is found is judged in path-rules.ts.
import { type Certificate, distinct } from '../certificates/certificate.ts';
import { sameKey } from '../certificates/keys.ts';
import { isCurrentAt } from '../certificates/usage.ts';

const MAX_PATH_LENGTH = 16;
const MAX_STEPS = 1024;
const MAX_SIGNATURE_CHECKS = 128;

/** RFC 4158 5.2: a name and key that appear twice are a loop, even in two certificates. */
function loops(path: readonly Certificate[], next: Certificate): boolean {
  return path.some(({ fields, publicKey }) => {
    return fields.subject.key === next.fields.subject.key && sameKey(publicKey, next.publicKey);
  });
}

/**
 * Those named as the issuer of `child`, likeliest first: by key identifier, then those valid at
 * `at`, then the latest to expire.
 */
function candidates(child: Certificate, pool: readonly Certificate[], at: Date): Certificate[] {
  const { issuer, authorityKeyId } = child.fields;
  const hasOtherKey = ({ subjectKeyId }: Certificate): boolean => {
    return authorityKeyId !== undefined && subjectKeyId?.equals(authorityKeyId) === false;
  };
  const isOutOfDate = (certificate: Certificate): boolean => !isCurrentAt(certificate, at);
  const byLikelihood = (a: Certificate, b: Certificate): number =>
    Number(hasOtherKey(a)) - Number(hasOtherKey(b)) ||
    Number(isOutOfDate(a)) - Number(isOutOfDate(b)) ||
    b.notAfter.getTime() - a.notAfter.getTime();
  return pool.filter(({ fields }) => fields.subject.key === issuer.key).sort(byLikelihood);
}

/** `leaf`, then its issuers as far as `pool` goes. Strangers are dropped. */
export function orderChain(leaf: Certificate, pool: readonly Certificate[]): Certificate[] {
  const chain = [leaf];
  const now = new Date();
  let top = leaf;
  while (chain.length < MAX_PATH_LENGTH && !top.selfSigned) {
    const issuer = candidates(top, pool, now).find((next) => {
      return !loops(chain, next) && top.isIssuedBy(next);
    });
    if (!issuer) break;
    chain.push(issuer);
    top = issuer;
  }
  return chain;
}

/** A depth-first search for paths to an anchor, whose work is bounded whatever the pool holds. */
export class PathSearch {
  /** Whether the search stopped before it had tried everything. */
  exhausted = false;
  readonly #anchors: Certificate[];
  readonly #pool: Certificate[];
  readonly #at: Date;
  /** The result of each signature check, by the fingerprints of the issuer and the child. */
  readonly #links = new Map<string, boolean>();
  #steps = 0;

  constructor(pool: readonly Certificate[], anchors: readonly Certificate[], at: Date) {
    this.#anchors = distinct(anchors);
    this.#pool = distinct(pool).filter((certificate) => !this.#isAnchor(certificate));
    this.#at = at;
  }

  /** Each path from `top` to an anchor, after `below`, with every name and signature checked. */
  *pathsFrom(top: Certificate, below: Certificate[] = []): Generator<Certificate[]> {
    const path = [...below, top];
    if (this.#isAnchor(top)) {
      yield path;
      return;
    }
    for (const next of this.#possibleIssuers(top, path)) {
      if (!this.#takeStep()) return;
      if (this.#issued(next, top)) yield* this.pathsFrom(next, path);
    }
  }

  /** Anchors come first, and the last place in a path is kept for one. */
  #possibleIssuers(top: Certificate, path: Certificate[]): Certificate[] {
    const anchors = candidates(top, this.#anchors, this.#at);
    if (path.length >= MAX_PATH_LENGTH - 1) return anchors;
    const others = candidates(top, this.#pool, this.#at).filter((next) => !loops(path, next));
    return [...anchors, ...others];
  }

  /** Counts one step, and tells whether the search may still take it. */
  #takeStep(): boolean {
    this.#steps++;
    if (this.#steps > MAX_STEPS || this.#links.size >= MAX_SIGNATURE_CHECKS) this.exhausted = true;
    return !this.exhausted;
  }

  #isAnchor({ fingerprint }: Certificate): boolean {
    return this.#anchors.some((anchor) => anchor.fingerprint === fingerprint);
  }

  #issued(issuer: Certificate, child: Certificate): boolean {
    const link = issuer.fingerprint + child.fingerprint;
    const issued = this.#links.get(link) ?? child.isIssuedBy(issuer);
    this.#links.set(link, issued);
    return issued;
  }
}
