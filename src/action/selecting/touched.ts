// Relates the changes that GitHub lists to local files. When in doubt, a change counts.
import { existsSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DETACHED_SUFFIX } from '../../core/paths.ts';
import { matcher } from '../../operations/inputs/glob.ts';
import { placeOf, placesOf, type Place } from '../checkout.ts';
import type { Change } from '../github/changes.ts';
import { workspace } from '../runner.ts';

/**
 * Plain XML signatures and ClickOnce manifests, which can cover any file in or under their folder.
 */
const COVERS_ITS_FOLDER = /\.(xml|application|vsto|xbap|manifest)$/i;

/** Windows and macOS take names in another letter case or composition for the same file. */
function folded(path: string): string {
  return path.normalize().toLowerCase();
}

function isAtOrUnder(path: string, folder: string): boolean {
  return folder === '' || folded(`${path}/`).startsWith(folded(`${folder}/`));
}

/** Whether a change is to this path, to a file in it, or to a submodule or link above it. */
function isRelated(change: Change, path: string): boolean {
  return isAtOrUnder(change.path, path) || isAtOrUnder(path, change.path);
}

function affects(change: Change, { root, path, certain }: Place): boolean {
  if (isRelated(change, path)) return true;
  if (certain || existsSync(join(root, change.path))) return false;
  // With no .git folder to go by, the checkout may be in any folder on the way.
  const names = path.split('/');
  return names.some((_, start) => isRelated(change, names.slice(start).join('/')));
}

/** The workspace, and the checkouts in it that hold any of these paths. */
export function rootsOf(paths: readonly string[]): string[] {
  const roots = paths.flatMap((path) => placeOf(path)?.root ?? []);
  return [...new Set([workspace(), ...roots])];
}

/** The places of all that a package's verdict rests on. Undefined stands for "outside". */
function partsOf(file: string): (Place | undefined)[] {
  const signature = file + DETACHED_SUFFIX;
  const parts = [file, signature];
  if (COVERS_ITS_FOLDER.test(file) || existsSync(signature)) parts.push(dirname(file));
  return parts.flatMap(placesOf);
}

/** The packages whose verdict the changes can alter. */
export function touchedAmong(packages: string[], changes: readonly Change[]): string[] {
  // A package is listed under one of its names only, and a changed link may be another.
  const changedFiles = rootsOf(packages)
    .flatMap((root) => changes.map(({ path }) => join(root, path)))
    .filter((path) => existsSync(path))
    .map((path) => realpathSync(path));
  const changed = new Set(changedFiles);
  const isAffected = (place: Place | undefined): boolean =>
    !place || changes.some((change) => affects(change, place));
  return packages.filter(
    (file) => changed.has(realpathSync(file)) || partsOf(file).some(isAffected),
  );
}

/** Tests whether a change is to a part of one of these packages. */
export function isPartOf(packages: string[]): (change: Change) => boolean {
  const places = packages.flatMap(partsOf).filter((place) => place !== undefined);
  return (change) => places.some((place) => affects(change, place));
}

/** Tests whether the patterns name a changed file, or a folder above it. */
export function isNamedBy(patterns: string[]): (change: Change) => boolean {
  const matches = matcher(patterns);
  const roots = rootsOf(patterns);
  return ({ path }) => {
    const names = path.split('/');
    const upwards = names.map((_, last) => names.slice(0, last + 1).join('/'));
    return roots.some((root) => upwards.some((name) => matches(join(root, name))));
  };
}

/** Whether the changes touch a file, or a link on the way to it. */
export function isTouched(file: string, changes: readonly Change[]): boolean {
  const places = placesOf(file).filter((place) => place !== undefined);
  return places.some((place) => changes.some((change) => affects(change, place)));
}
