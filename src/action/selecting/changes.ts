import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { PacksealError, warning } from '../../core/errors.ts';
import { isFile } from '../../core/paths.ts';
import type { Problem } from '../../core/report.ts';
import { expandInputs } from '../../operations/inputs/inputs.ts';
import { matcher } from '../../operations/inputs/glob.ts';
import type { VerifyOptions } from '../../operations/options/options.ts';
import { blobId, placeOf, placesOf, type Place } from '../checkout.ts';
import type { Change } from '../github/pull-request.ts';
import { checksOutBase, workspace } from '../runner.ts';

const isAtOrUnder = (path: string, folder: string): boolean =>
  !folder || `${path}/`.startsWith(`${folder}/`);

/** A change counts when it is in a folder package, or to a submodule or link above it. When in doubt, it counts. */
function affects(change: Change, { root, path, certain }: Place): boolean {
  const isRelated = (name: string): boolean =>
    isAtOrUnder(change.path, name) || isAtOrUnder(name, change.path);
  if (certain || isRelated(path)) return isRelated(path);
  // With no .git folder to go by, the checkout may be in any folder on the way.
  const names = path.split('/');
  return (
    names.some((_, start) => isRelated(names.slice(start).join('/'))) &&
    !existsSync(join(root, change.path))
  );
}

/** The workspace, and the checkouts in it that hold any of these paths. */
function rootsOf(paths: string[]): string[] {
  return [...new Set([workspace(), ...paths.flatMap((path) => placeOf(path)?.root ?? [])])];
}

/** A plain XML signature may be in a file of its own, and may then sign anything in or under its folder. */
function partsOf(file: string): string[] {
  const signature = `${file}.sig.xml`;
  return [
    file,
    signature,
    ...(/\.xml$/i.test(file) || existsSync(signature) ? [dirname(file)] : []),
  ];
}

/** The packages whose verdict the changes can alter. */
export function touchedAmong(packages: string[], changes: readonly Change[]): string[] {
  // A package is listed under one of its names only, and a changed link may be another.
  const changedFiles = rootsOf(packages).flatMap((root) =>
    changes.map(({ path }) => join(root, path)),
  );
  const linked = new Set(
    changedFiles.filter((path) => existsSync(path)).map((path) => realpathSync(path)),
  );
  return packages.filter((file) => {
    const places = partsOf(file).flatMap(placesOf);
    return (
      linked.has(realpathSync(file)) ||
      places.some((place) => !place || changes.some((change) => affects(change, place)))
    );
  });
}

/** Whether a pattern, which is relative to the working folder, names a changed file or a folder above it. */
function isNamedBy(patterns: string[]): (change: Change) => boolean {
  const matches = matcher(patterns.map((pattern) => pattern.replace(/\/$/, '')));
  const roots = rootsOf(patterns);
  return ({ path }) => {
    const names = path.split('/');
    const files = roots.flatMap((root) =>
      names.map((_, last) => join(root, ...names.slice(0, last + 1))),
    );
    return files.some((file) => matches(file) || matches(relative('.', file)));
  };
}

/** Like `expandInputs`, but a pattern may match nothing when the pull request removes what it matched. */
export async function expandSurvivors(
  patterns: string[],
  changes: readonly Change[],
): Promise<string[]> {
  const removed = changes.filter((change) => change.removed);
  const alive: string[] = [];
  for (const pattern of patterns) {
    const mayBeGone = !pattern.startsWith('!') && removed.some(isNamedBy([pattern]));
    if (mayBeGone && (await expandInputs([pattern], 'read').catch(noMatch)).length === 0) continue;
    alive.push(pattern);
  }
  return alive.length < patterns.length && alive.every((pattern) => pattern.startsWith('!'))
    ? []
    : expandInputs(alive, 'read');
}

function noMatch(error: unknown): string[] {
  if (error instanceof PacksealError && error.code === 'no-input') return [];
  throw error;
}

/** A changed package that is missing here, or is the base branch's version, must not pass unseen. */
export async function refuseStaleCheckout(
  patterns: string[],
  packages: string[],
  changes: readonly Change[],
): Promise<void> {
  const roots = rootsOf([...patterns, ...packages]);
  const isNamed = isNamedBy(patterns);
  const isCurrent = async ({ path, removed, blob }: Change): Promise<boolean> => {
    const copies = roots.map((root) => join(root, path)).filter((copy) => existsSync(copy));
    if (!checksOutBase()) return removed || copies.length > 0;
    const blobs = await Promise.all(copies.filter(isFile).map(blobId));
    return removed ? blobs.length === 0 : blobs.includes(blob ?? '');
  };
  for (const change of changes.filter(isNamed)) {
    if (await isCurrent(change)) continue;
    const message = `The pull request changes ${change.path}, but the workspace does not hold that version. Run on pull_request, after a checkout that includes it.`;
    throw new PacksealError('checkout-stale', message);
  }
}

/** The files, other than packages, that verdicts rest on. */
export function trustFiles(options: VerifyOptions): string[] {
  const { trust, trustAuthor, trustDistributor, trustTimestamp, crl, sameAuthorAs, hmacKey } =
    options;
  const all = [
    trust,
    trustAuthor,
    trustDistributor,
    trustTimestamp,
    crl,
    sameAuthorAs,
    hmacKey,
  ].flat();
  return all.filter((item) => typeof item === 'string');
}

/** The files that stand in for what signatures refer to, or do not carry. */
export function outsideFiles({ resolve, cert }: VerifyOptions): string[] {
  const pairs = [resolve ?? []].flat();
  const targets = pairs.flatMap((pair) =>
    [...pair.matchAll(/=/g)].map(({ index }) => pair.slice(index + 1)),
  );
  return [...targets, ...[cert].flat().filter((item) => typeof item === 'string')];
}

/** Those of `files` that the pull request changes. A second checkout, such as that of the base branch, is not its own. */
export function changedAmong(
  files: string[],
  packages: string[],
  changes: readonly Change[],
): string[] {
  const roots = rootsOf(packages);
  const isChanged = (place: Place | undefined): boolean =>
    !!place &&
    roots.includes(place.root) &&
    changes.some((change) => affects(change, { ...place, certain: true }));
  return files.filter((file) => placesOf(file).some(isChanged));
}

export function trustFileChanged(file: string): Problem {
  const message = `This pull request changes ${file}, which its packages are judged by, so it can vouch for itself. Take trust anchors from a variable or from the base branch.`;
  return warning('trust-file-changed', message);
}
