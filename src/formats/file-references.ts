// References from a widget's signature to the files of its package.
import type { Archive } from '../archive/archive.ts';
import type { HashName } from '../core/algorithms.ts';
import { ContentError, failure } from '../core/errors.ts';
import type { Problem } from '../core/report.ts';
import { notAllowed } from '../xmldsig/profile.ts';
import type { Reference } from '../xmldsig/signature.ts';
import type { SignatureCheck } from '../xmldsig/signature-check.ts';
import type { Examined } from './format.ts';

/** A digest that a file must have. It outlives the tree that it was read from. */
export interface FileClaim {
  name: string;
  hash: HashName;
  digest: string;
}

export function encodeSegments(name: string): string {
  return encodeURIComponent(name).replaceAll('%2F', '/');
}

/** Once, with `+` as a plus. Older tools write names raw, so a `%` that starts no escape stands for itself. */
export function decodeOnce(uri: string): string {
  try {
    return uri.includes('%') ? decodeURIComponent(uri) : uri;
  } catch {
    return uri;
  }
}

export function hasScheme(uri: string): boolean {
  return /^[A-Za-z][A-Za-z0-9+.-]*:/.test(uri);
}

function badReference(file: string, why: string): ContentError {
  return new ContentError(
    'bad-reference',
    `${file} has a Reference ${why}. Sign the package again.`,
    { file },
  );
}

function outsideReference(file: string, uri: string): ContentError {
  const message = `${file} refers to ${uri}, which is outside the package. Nothing is fetched; have the package signed again.`;
  return new ContentError('reference-outside', message, { file });
}

export function claimOf(reference: Reference, check: SignatureCheck): FileClaim {
  const { uri, transforms } = reference;
  if (!uri) throw badReference(check.file, uri === undefined ? 'with no URI' : 'with an empty URI');
  const name = decodeOnce(uri);
  if (hasScheme(uri) || /^\/|(^|\/)\.\.(\/|$)/.test(name)) throw outsideReference(check.file, uri);
  if (transforms[0]) throw notAllowed(transforms[0].algorithm, check.profile, check.file);
  return { name, hash: check.hashOf(reference), digest: reference.digest };
}

export function notCovered(name: string, signature: string): Problem {
  return failure(
    'file-not-covered',
    `${name} is not covered by ${signature}. Remove it, or sign the package again.`,
    name,
  );
}

function loosely(name: string): string {
  return name.replace(/^\.\//, '').normalize().toLowerCase();
}

/** Every claim names a file, exactly, and every file for which `mustCover` holds has a claim. */
export function checkCoverage(
  examined: Examined,
  claims: readonly FileClaim[],
  names: readonly string[],
  mustCover: (name: string) => boolean,
): void {
  const { problems, file } = examined.check;
  const unmatched = new Set(claims.map((claim) => claim.name));
  for (const name of names) {
    if (unmatched.delete(name)) examined.covered.push(name);
    else if (mustCover(name)) examined.uncovered.push(name);
  }
  const near = new Map(examined.uncovered.map((name) => [loosely(name), name]));
  for (const name of unmatched) {
    const twin = near.get(loosely(name));
    const detail =
      twin === undefined
        ? 'is not in the package'
        : `the package spells it ${twin}, and names must match exactly`;
    problems.push(
      failure(
        'file-missing',
        `${name} was signed, but ${detail}. Restore it, or sign the package again.`,
        name,
      ),
    );
  }
  for (const name of examined.uncovered) problems.push(notCovered(name, file));
}

/** Compares each claim on a file that exists with that file's digest. */
export async function checkDigests(
  archive: Archive,
  items: readonly { check: SignatureCheck; claims: readonly FileClaim[] }[],
): Promise<void> {
  const hashes = new Set<HashName>();
  for (const { claims } of items) for (const { hash } of claims) hashes.add(hash);
  await archive.digestAll(hashes);
  for (const { check, claims } of items) {
    for (const claim of claims)
      if (archive.has(claim.name))
        check.compare(claim, archive.digest(claim.name, claim.hash), claim.name);
  }
}
