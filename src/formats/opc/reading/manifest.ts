// The references of the package Object's Manifest, and their rules.
import type { HashName } from '../../../core/algorithms.ts';
import { failure, problemOf, warning } from '../../../core/errors.ts';
import { listSome } from '../../../core/text.ts';
import { attribute, select, type XmlElement } from '../../../xml/tree.ts';
import { canonicalizationOf } from '../../../xmldsig/profile.ts';
import { parseManifest, type Reference, type Step } from '../../../xmldsig/signature.ts';
import type { SignatureCheck } from '../../../xmldsig/signature-check.ts';
import { decodeOnce, hasScheme } from '../../file-references.ts';
import { dotnetSpelling } from '../dotnet/content-type.ts';
import type { OpcPackage } from '../package/package.ts';
import type { Selector } from '../package/relationships.ts';
import type { PartUse } from '../part-digests.ts';
import { fileOf, partNameFault, sourceOf } from '../part-names.ts';
import { CONTENT_TYPE, RELATIONSHIP_TRANSFORM, SIGNATURE_NS } from '../vocabulary.ts';
import { brokenRule } from './rules.ts';

/** What a signature says of one part. */
export interface PartClaim extends PartUse {
  /** The name and the content type, as they were signed. */
  name: string;
  type: string;
  hash: HashName;
  digest: string;
}

export interface Manifest {
  /** Those on parts that exist. */
  claims: PartClaim[];
  /** The parts that were signed as signatures, whether or not they are still there. */
  countersigned: ReadonlySet<string>;
}

const TYPE_QUERY = 'ContentType=';

/** A URI has the form `/part?ContentType=type` (rules M6.9, M6.10, M6.18 and M6.22). */
function splitUri(uri: string, file: string): Pick<PartClaim, 'name' | 'type'> {
  if (hasScheme(uri) || /^\/\/|(^|\/)\.\.(\/|$)/.test(uri)) {
    throw brokenRule('M6.9', file, `refers to ${uri}, which is outside the package`);
  }
  const [, name = '', query = ''] = /^([^?]*)(?:\?(.*))?$/s.exec(uri) ?? [];
  // Some signers leave letters beyond ASCII unescaped, which is unambiguous.
  if (partNameFault(name.replace(/\P{ASCII}/gu, 'x'))) {
    throw brokenRule('M6.18', file, `refers to "${uri}", which is not a part name`);
  }
  if (!query.startsWith(TYPE_QUERY) || query === TYPE_QUERY) {
    throw brokenRule('M6.10', file, `refers to ${name} without its content type`);
  }
  return { name, type: query.slice(TYPE_QUERY.length) };
}

function selectorOf({ element }: Step): Selector {
  const values = (local: string, name: string): Set<string> => {
    const children = select(element, SIGNATURE_NS, local);
    return new Set(children.flatMap((child) => attribute(child, name) ?? []));
  };
  return {
    ids: values('RelationshipReference', 'SourceId'),
    types: values('RelationshipsGroupReference', 'SourceType'),
  };
}

function selectedTwice(file: string, part: string): Error {
  return brokenRule('M6.35', file, `has more than one relationships transform for ${part}`);
}

/** Only canonicalization is allowed, after one relationships transform at the most. */
function readTransforms(
  { transforms }: Reference,
  name: string,
  { file, profile }: SignatureCheck,
): Omit<PartUse, 'part'> {
  if (transforms.length === 0) return {};
  const isSelection = (step: Step): boolean => step.algorithm === RELATIONSHIP_TRANSFORM;
  const methods = transforms
    .filter((step) => !isSelection(step))
    .map((step) => canonicalizationOf(step, profile, file));
  const [selection, second] = transforms.filter(isSelection);
  if (!selection) {
    const comments = methods.every((method) => method.comments);
    return { canonicalization: { version: '1.0', comments } };
  }
  if (second) throw selectedTwice(file, name);
  if (selection === transforms.at(-1)) {
    const what = `has no canonicalization after the relationships transform of ${name}`;
    throw brokenRule('M6.13', file, what);
  }
  if (sourceOf(name) === undefined) {
    const what = `applies the relationships transform to ${name}, which holds no relationships`;
    throw brokenRule('M6.25', file, what);
  }
  return { selector: selectorOf(selection) };
}

function readClaim(pkg: OpcPackage, reference: Reference, check: SignatureCheck): PartClaim {
  const { name, type } = splitUri(reference.uri ?? '', check.file);
  const use = readTransforms(reference, name, check);
  const hash = check.hashOf(reference);
  const part = pkg.parts.find(name) ?? name;
  return { part, name, type, hash, digest: reference.digest, ...use };
}

const RESTORE = 'Restore it, or sign the package again.';

function checkPresence(pkg: OpcPackage, { part }: PartClaim, check: SignatureCheck): boolean {
  if (pkg.parts.find(part)) return true;
  const message = `${fileOf(part)} was signed, but is not in the package. ${RESTORE}`;
  check.problems.push(failure('file-missing', message, fileOf(part)));
  return false;
}

/** Types are compared with their case (rule M6.11). */
function checkType(pkg: OpcPackage, { part, type }: PartClaim, check: SignatureCheck): void {
  const actual = pkg.types.typeOf(part);
  if (actual === type) return;
  const spellings = actual === undefined ? [] : [actual, dotnetSpelling(actual)];
  if (spellings.includes(type) || spellings.includes(decodeOnce(type))) return;
  const message =
    `${fileOf(part)} was signed as ${type}, ` +
    `but its content type is now ${actual ?? 'missing'}. ${RESTORE}`;
  check.problems.push(failure('content-type-mismatch', message, fileOf(part)));
}

function checkSelectedOnce(claims: readonly PartClaim[], check: SignatureCheck): void {
  const selected = new Set<string>();
  for (const { part, selector } of claims) {
    if (!selector) continue;
    if (selected.has(part)) check.problems.push(problemOf(selectedTwice(check.file, part)));
    selected.add(part);
  }
}

/** To Open Packaging it is the same part, but whatever unpacks the ZIP gets another file. */
function checkSpelling(claims: readonly PartClaim[], check: SignatureCheck): void {
  const renamed = claims.filter(({ name, part }) => name !== part);
  const [first] = renamed;
  if (!first) return;
  const pairs = renamed.map(({ name, part }) => `${fileOf(name)} as ${fileOf(part)}`);
  const message =
    `The package spells signed names another way than ${check.file} does: ${listSome(pairs)}. ` +
    'Restore the names, or sign the package again.';
  check.problems.push(warning('part-renamed', message, fileOf(first.part)));
}

function isOnASignature({ type }: PartClaim): boolean {
  return decodeOnce(type).toLowerCase() === CONTENT_TYPE.signature;
}

export function readManifest(
  pkg: OpcPackage,
  manifest: XmlElement,
  check: SignatureCheck,
): Manifest {
  const all = parseManifest(manifest, check.file).flatMap((reference) => {
    return check.attempt(() => readClaim(pkg, reference, check)) ?? [];
  });
  const claims = all.filter((claim) => checkPresence(pkg, claim, check));
  for (const claim of claims) checkType(pkg, claim, check);
  checkSelectedOnce(claims, check);
  checkSpelling(claims, check);
  const countersigned = new Set(all.filter(isOnASignature).map(({ part }) => part));
  return { claims, countersigned };
}
