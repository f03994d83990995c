// The three ways in which a part is digested (rules M6.28 and M6.29).
import { createHash } from 'node:crypto';
import type { Digests } from '../../archive/archive.ts';
import type { HashName } from '../../core/algorithms.ts';
import { readXmlStream } from '../../xml/stream.ts';
import type { Canonicalization } from '../../xmldsig/algorithms.ts';
import { Canonicalizer } from '../../xmldsig/c14n.ts';
import type { OpcPackage } from './package/package.ts';
import type { Selector } from './package/relationships.ts';
import { fileOf } from './part-names.ts';

/** How a part is signed: as bytes, canonicalized, or by some of its relationships. */
export interface PartUse {
  /** In the package's own spelling. */
  part: string;
  canonicalization?: Canonicalization;
  selector?: Selector;
}

function digestText(text: string, hash: HashName): string {
  return createHash(hash).update(text).digest('base64');
}

/** A part of any size is canonicalized as it is inflated, with no tree. */
function canonicalDigest(
  pkg: OpcPackage,
  part: string,
  method: Canonicalization,
  hash: HashName,
): string {
  const running = createHash(hash);
  const writer = new Canonicalizer(method, (text) => running.update(text));
  readXmlStream(fileOf(part), pkg.limits, writer, (sink) => pkg.parts.stream(part, sink));
  writer.flush();
  return running.digest('base64');
}

/** `digests` are those of the archive's entries. */
export function digestOf(pkg: OpcPackage, use: PartUse, hash: HashName, digests: Digests): string {
  const { part, canonicalization, selector } = use;
  if (selector) return digestText(pkg.relationshipsIn(part).transformed(selector), hash);
  if (!canonicalization) return pkg.parts.digest(part, hash, digests);
  const key = `${hash} ${String(canonicalization.comments)} ${part}`;
  return pkg.parts.remember(key, () => canonicalDigest(pkg, part, canonicalization, hash));
}

/** The digest that LibreOffice makes of some relationships, where it is not the standard one. */
export function libreOfficeDigestOf(
  pkg: OpcPackage,
  { part, selector }: PartUse,
  hash: HashName,
): string | undefined {
  if (!selector) return undefined;
  const relationships = pkg.relationshipsIn(part);
  const { strayMarkup } = relationships;
  if (!strayMarkup) return undefined;
  return digestText(relationships.transformed(selector, strayMarkup), hash);
}
