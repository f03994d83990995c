// The references of the package Object's Manifest: their rules, and their digests.
import { createHash } from 'node:crypto';
import type { HashName } from '../../core/algorithms.ts';
import { failure, problemOf } from '../../core/errors.ts';
import { readXmlStream } from '../../xml/stream.ts';
import { attribute, select, type XmlElement } from '../../xml/tree.ts';
import type { Canonicalization } from '../../xmldsig/algorithms.ts';
import { Canonicalizer } from '../../xmldsig/c14n.ts';
import { canonicalizationOf } from '../../xmldsig/profile.ts';
import { parseManifest, type Reference, type Step } from '../../xmldsig/signature.ts';
import type { SignatureCheck } from '../../xmldsig/signature-check.ts';
import { decodeOnce, hasScheme } from '../file-references.ts';
import { brokenRule } from './locate.ts';
import type { OpcPackage } from './package.ts';
import { partNameFault, sourceOf } from './part-names.ts';
import type { Selector } from './relationships.ts';
import { RELATIONSHIP_TRANSFORM, SIGNATURE_NS } from './vocabulary.ts';

/** How a part is signed: as bytes, canonicalized, or by some of its relationships. */
export interface PartUse {
  /** In the package's own spelling. */
  part: string;
  canonicalization?: Canonicalization;
  selector?: Selector;
}

export interface PartClaim extends PartUse {
  hash: HashName;
  digest: string;
}

/** M6.9, M6.10, M6.18 and M6.22: `/part?ContentType=type`. */
function splitUri(uri: string, file: string): { name: string; type: string } {
  if (hasScheme(uri) || /^\/\/|(^|\/)\.\.(\/|$)/.test(uri))
    throw brokenRule('M6.9', file, `refers to ${uri}, which is outside the package`);
  const [, name = '', query] = /^([^?]*)(?:\?(.*))?$/s.exec(uri) ?? [];
  if (uri.includes('#') || partNameFault(name.replace(/\P{ASCII}/gu, 'x')))
    throw brokenRule('M6.18', file, `refers to "${uri}", which is not a part name`);
  if (!query?.startsWith('ContentType=') || query === 'ContentType=')
    throw brokenRule('M6.10', file, `refers to ${name} without its content type`);
  return { name, type: query.slice('ContentType='.length) };
}

function selectorOf({ element }: Step): Selector {
  const values = (local: string, name: string): Set<string> =>
    new Set(select(element, SIGNATURE_NS, local).flatMap((child) => attribute(child, name) ?? []));
  return {
    ids: values('RelationshipReference', 'SourceId'),
    types: values('RelationshipsGroupReference', 'SourceType'),
  };
}

/** M6.12, M6.13, M6.19, M6.25, M6.26 and M6.35. */
function readTransforms(
  { transforms }: Reference,
  name: string,
  check: SignatureCheck,
): Omit<PartUse, 'part'> {
  const { file, profile } = check;
  const [selection, second] = transforms.filter(
    ({ algorithm }) => algorithm === RELATIONSHIP_TRANSFORM,
  );
  const methods = transforms
    .filter(({ algorithm }) => algorithm !== RELATIONSHIP_TRANSFORM)
    .map((step) => canonicalizationOf(step, profile, file));
  if (second)
    throw brokenRule('M6.35', file, `has more than one relationships transform for ${name}`);
  if (selection && selection === transforms.at(-1))
    throw brokenRule(
      'M6.13',
      file,
      `has no canonicalization after the relationships transform of ${name}`,
    );
  if (selection && sourceOf(name) === undefined)
    throw brokenRule(
      'M6.25',
      file,
      `applies the relationships transform to ${name}, which holds no relationships`,
    );
  if (selection) return { selector: selectorOf(selection) };
  return {
    canonicalization: methods[0] && {
      version: '1.0',
      comments: methods.every((method) => method.comments),
    },
  };
}

function readClaim(
  pkg: OpcPackage,
  reference: Reference,
  check: SignatureCheck,
): PartClaim | undefined {
  const { name, type } = splitUri(reference.uri ?? '', check.file);
  const use = reference.transforms.length > 0 ? readTransforms(reference, name, check) : undefined;
  const hash = check.hashOf(reference);
  const part = pkg.parts.find(name);
  const file = (part ?? name).slice(1);
  if (!part)
    return void check.problems.push(
      failure(
        'file-missing',
        `${file} was signed, but is not in the package. Restore it, or sign the package again.`,
        file,
      ),
    );
  // M6.11: compared with case.
  const actual = pkg.types.intendedTypeOf(part);
  if (actual !== type && actual !== decodeOnce(type)) {
    const message = `${file} was signed as ${type}, but its content type is now ${actual ?? 'missing'}. Restore it, or sign the package again.`;
    check.problems.push(failure('content-type-mismatch', message, file));
  }
  return { part, hash, digest: reference.digest, ...use };
}

export function readClaims(
  pkg: OpcPackage,
  manifest: XmlElement,
  check: SignatureCheck,
): PartClaim[] {
  const claims = parseManifest(manifest, check.file).flatMap(
    (reference) => check.attempt(() => readClaim(pkg, reference, check)) ?? [],
  );
  const selected = new Set<string>();
  for (const { part, selector } of claims) {
    if (!selector || selected.size < selected.add(part).size) continue;
    check.problems.push(
      problemOf(
        brokenRule('M6.35', check.file, `has more than one relationships transform for ${part}`),
      ),
    );
  }
  return claims;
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
  readXmlStream(part.slice(1), pkg.limits, writer, (sink) => pkg.parts.stream(part, sink));
  writer.flush();
  return running.digest('base64');
}

/** Whether a digest is the one that LibreOffice makes of these relationships, where that is not the standard one. */
export function isLibreOfficeDigest(
  pkg: OpcPackage,
  { part, selector, hash, digest }: PartClaim,
): boolean {
  const relationships = selector && pkg.relationshipsIn(part);
  if (!selector || !relationships?.strayMarkup) return false;
  return (
    createHash(hash)
      .update(relationships.transformed(selector, relationships.strayMarkup))
      .digest('base64') === digest
  );
}

/** M6.28 and M6.29. Needs the archive's digests for this hash. */
export function digestOf(
  pkg: OpcPackage,
  { part, canonicalization, selector }: PartUse,
  hash: HashName,
): string {
  if (selector)
    return createHash(hash)
      .update(pkg.relationshipsIn(part).transformed(selector))
      .digest('base64');
  if (!canonicalization) return pkg.parts.digest(part, hash);
  return pkg.parts.remember(`${hash} ${String(canonicalization.comments)} ${part}`, () =>
    canonicalDigest(pkg, part, canonicalization, hash),
  );
}
