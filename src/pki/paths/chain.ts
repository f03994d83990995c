// Finding issuers. path-rules.ts judges what is found.
import { distinct, type Certificate } from '../certificates/certificate.ts';
import { sameKey } from '../certificates/keys.ts';

const MAX_PATH_LENGTH = 16;
const MAX_STEPS = 1024;
const MAX_SIGNATURE_CHECKS = 128;

// RFC 4158 5.2: a name and key that appear twice are a loop, even in two certificates.
function loops(path: readonly Certificate[], next: Certificate): boolean {
  return path.some(
    (seen) =>
      seen.fields.subject.key === next.fields.subject.key &&
      sameKey(seen.publicKey, next.publicKey),
  );
}

/** Those named as the issuer of `child`, likeliest first: by key identifier, then valid at `at`, then the latest to expire. */
function candidates(child: Certificate, pool: readonly Certificate[], at: Date): Certificate[] {
  const { issuer, authorityKeyId } = child.fields;
  const rank = ({ subjectKeyId, notBefore, notAfter }: Certificate): number =>
    (authorityKeyId && subjectKeyId && !subjectKeyId.equals(authorityKeyId) ? 2 : 0) +
    (notBefore <= at && at <= notAfter ? 0 : 1);
  return pool
    .filter((candidate) => candidate.fields.subject.key === issuer.key)
    .sort((a, b) => rank(a) - rank(b) || b.notAfter.getTime() - a.notAfter.getTime());
}

/** `leaf`, then its issuers as far as `pool` goes. Strangers are dropped. */
export function orderChain(leaf: Certificate, pool: readonly Certificate[]): Certificate[] {
  const chain = [leaf];
  const now = new Date();
  for (let top = leaf; chain.length < MAX_PATH_LENGTH && !top.selfSigned;) {
    const issuer = candidates(top, pool, now).find(
      (next) => !loops(chain, next) && top.isIssuedBy(next),
    );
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
  readonly #links = new Map<string, boolean>();
  #steps = 0;

  constructor(pool: readonly Certificate[], anchors: readonly Certificate[], at: Date) {
    this.#anchors = distinct(anchors);
    this.#pool = distinct(pool).filter((certificate) => !this.#isAnchor(certificate));
    this.#at = at;
  }

  /** Each path that extends `path` to an anchor, with every name and signature checked. */
  *paths(path: [Certificate, ...Certificate[]]): Generator<Certificate[]> {
    const top = path.at(-1) ?? path[0];
    if (this.#isAnchor(top)) {
      yield path;
      return;
    }
    const onward = path.length < MAX_PATH_LENGTH - 1 ? candidates(top, this.#pool, this.#at) : [];
    for (const next of [
      ...candidates(top, this.#anchors, this.#at),
      ...onward.filter((item) => !loops(path, item)),
    ]) {
      this.exhausted ||= ++this.#steps > MAX_STEPS || this.#links.size >= MAX_SIGNATURE_CHECKS;
      if (this.exhausted) return;
      if (this.#issued(next, top)) yield* this.paths([...path, next]);
    }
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
