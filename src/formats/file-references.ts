// References from a signature to the files of its package.
import type { Archive, Digests } from '../archive/archive.ts';
import type { HashName } from '../core/algorithms.ts';
import { ContentError, failure } from '../core/errors.ts';
import type { Problem } from '../core/report.ts';
import { notAllowed } from '../xmldsig/profile.ts';
import type { Reference } from '../xmldsig/signature.ts';
import type { SignatureCheck } from '../xmldsig/signature-check.ts';
import type { SignatureWriter } from '../xmldsig/writer.ts';
import type { Examined } from './format.ts';

/** A digest that a file must have. It outlives the tree that it was read from. */
export interface FileClaim {
  name: string;
  hash: HashName;
  digest: string;
}

/** A signature with every check done but those of its files' digests, which remain as claims. */
export interface Claiming extends Examined {
  claims: FileClaim[];
}

const NEEDS_NO_ESCAPE = /^[\w./-]*$/;
const ABSOLUTE_OR_UPWARD = /^\/|(^|\/)\.\.(\/|$)/;

/** Percent-encodes a path, and keeps its slashes. */
export function encodeSegments(name: string): string {
  if (NEEDS_NO_ESCAPE.test(name)) return name;
  return encodeURIComponent(name).replaceAll('%2F', '/');
}

/** One Reference element for each file. `encode` makes a name's URI. */
export function fileReferences(
  writer: SignatureWriter,
  digests: Digests,
  names: readonly string[],
  encode: (name: string) => string,
): string {
  const { hash } = writer.style;
  return names.map((name) => writer.reference(encode(name), digests.of(name, hash))).join('');
}

/**
 * Decodes a URI once, with `+` as a plus. Older tools write names raw, so a URI with a `%` that
 * starts no escape stands for itself.
 */
export function decodeOnce(uri: string): string {
  if (!uri.includes('%')) return uri;
  try {
    return decodeURIComponent(uri);
  } catch {
    return uri;
  }
}

export function hasScheme(uri: string): boolean {
  return /^[A-Za-z][A-Za-z0-9+.-]*:/.test(uri);
}

function badReference(file: string, fault: string): ContentError {
  const message = `${file} has a Reference ${fault}. Sign the package again.`;
  return new ContentError('bad-reference', message, { file });
}

function outsideReference(file: string, uri: string): ContentError {
  const message =
    `${file} refers to ${uri}, which is outside the package. ` +
    'Nothing is fetched; have the package signed again.';
  return new ContentError('reference-outside', message, { file });
}

/** Reads a reference to a file, which must lie inside the package and take no transform. */
export function claimOf(reference: Reference, check: SignatureCheck): FileClaim {
  const { uri, transforms, digest } = reference;
  if (uri === undefined) throw badReference(check.file, 'with no URI');
  if (uri === '') throw badReference(check.file, 'with an empty URI');
  const name = decodeOnce(uri);
  if (hasScheme(uri) || ABSOLUTE_OR_UPWARD.test(name)) throw outsideReference(check.file, uri);
  if (transforms[0]) throw notAllowed(transforms[0].algorithm, check.profile, check.file);
  return { name, hash: check.hashOf(reference), digest };
}

export function notCovered(name: string, signature: string): Problem {
  const message = `${name} is not covered by ${signature}. Remove it, or sign the package again.`;
  return failure('file-not-covered', message, name);
}

/** `lookalike` is an uncovered file that the signer may have meant. */
function missing(name: string, lookalike: string | undefined): Problem {
  const detail =
    lookalike === undefined
      ? 'is not in the package'
      : `the package spells it ${lookalike}, and names must match exactly`;
  const message = `${name} was signed, but ${detail}. Restore it, or sign the package again.`;
  return failure('file-missing', message, name);
}

/** Names that a person would take for the same have the same loose form. */
function looseForm(name: string): string {
  return name.replace(/^\.\//, '').normalize().toLowerCase();
}

/** Every claim must name a file exactly, and every file that `mustCover` picks must have one. */
export function checkCoverage(
  { check, claims, covered, uncovered }: Claiming,
  names: readonly string[],
  mustCover: (name: string) => boolean,
): void {
  const unmatched = new Set(claims.map((claim) => claim.name));
  for (const name of names) {
    if (unmatched.delete(name)) covered.push(name);
    else if (mustCover(name)) uncovered.push(name);
  }
  const lookalikes = new Map(uncovered.map((name) => [looseForm(name), name]));
  for (const name of unmatched) check.problems.push(missing(name, lookalikes.get(looseForm(name))));
  for (const name of uncovered) check.problems.push(notCovered(name, check.file));
}

/** Compares each claim with its file's digest. `checkCoverage` reports the files that are gone. */
export async function checkDigests(
  archive: Archive,
  signatures: readonly Claiming[],
): Promise<void> {
  const hashes = new Set<HashName>();
  for (const { claims } of signatures) {
    for (const { hash } of claims) hashes.add(hash);
  }
  const digests = await archive.digests(hashes);
  for (const { check, claims } of signatures) {
    for (const claim of claims) {
      if (!archive.has(claim.name)) continue;
      check.compare(claim, digests.of(claim.name, claim.hash), claim.name);
    }
  }
}
