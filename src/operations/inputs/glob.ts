// Matches paths against a list of patterns. The paths need not exist.
import { existsSync, realpathSync } from 'node:fs';
import { isFolder } from '../../core/paths.ts';
import {
  absolute,
  alternativesOf,
  compile,
  currentSite,
  folded,
  rooted,
  type Rooted,
  type Site,
  slashed,
  withoutLastSlash,
  withParents,
} from './pattern.ts';

type Test = (path: string) => boolean;

/**
 * Cuts off the start of an absolute path or pattern that names the working folder, perhaps through
 * a link. That part is a plain path whatever characters it has. No link below it is followed, since
 * a pull request could add one to make a `!` pattern take every package away.
 */
function splitAtWorkingFolder(text: string, site: Site): { start: string; rest: string } {
  const cwd = folded(site.cwd, site.platform);
  const isWorkingFolder = (folder: string): boolean =>
    folded(folder, site.platform) === cwd ||
    (existsSync(folder) && folded(realpathSync(folder), site.platform) === cwd);

  const isAbsolute = /^([a-z]:)?\//i.test(text);
  const folder = isAbsolute ? withParents(text).findLast(isWorkingFolder) : undefined;
  if (folder === undefined) return { start: '', rest: text };
  return { start: `${folder}/`, rest: text.slice(folder.length + 1) };
}

/** The searches that together make up a pattern, which has no `!` and no last slash. */
export function searchesOf(pattern: string, site: Site): Rooted[] {
  const { start, rest } = splitAtWorkingFolder(slashed(pattern, site.platform), site);
  return alternativesOf(rest, site.platform)
    .map(rooted)
    .map(({ base, glob }) => ({ base: start + base, glob }));
}

/** One spelling for a path, whether it was given as relative or as absolute. */
function normalized(path: string, site: Site): string {
  const { rest } = splitAtWorkingFolder(absolute(path, site), site);
  return folded(absolute(rest, site), site.platform);
}

function testOfSearch({ base, glob }: Rooted, site: Site): Test {
  const root = normalized(base, site);
  if (glob === '') return (path) => path === root;
  const folder = root.endsWith('/') ? root : `${root}/`;
  const matches = compile(glob, site.platform);
  return (path) => path.startsWith(folder) && matches(path.slice(folder.length));
}

/** Tests normalized paths. A pattern also matches the file that is named exactly like it. */
function testOf(pattern: string, site: Site): Test {
  const trimmed = withoutLastSlash(slashed(pattern, site.platform));
  const searches = [{ base: trimmed, glob: '' }, ...searchesOf(trimmed, site)];
  const tests = searches.map((search) => testOfSearch(search, site));
  return (path) => tests.some((test) => test(path));
}

/** A `!` pattern takes away what it matches, and all that is in a folder that it matches. */
function testOfNegation(negation: string, site: Site): Test {
  const pattern = slashed(negation.slice(1).trimStart(), site.platform);
  if (pattern === '') return () => false;
  const matches = testOf(pattern, site);
  const foldersOnly = pattern.endsWith('/');
  return (path) => {
    if (withParents(path).slice(1).some(matches)) return true;
    return matches(path) && (!foldersOnly || isFolder(path));
  };
}

/** A pattern that finds paths, and the test for those of them that `!` patterns take away. */
export interface Inclusion {
  pattern: string;
  isTakenAway: Test;
}

/**
 * Reads a list of patterns. A `!` pattern holds wherever it stands in the list, except against a
 * later pattern that brings back a part of it, as in `out/**`, `!out/debug`, `out/debug/keep.wgt`.
 */
export function inclusionsOf(
  patterns: readonly string[],
  isNegation: (pattern: string) => boolean,
  site: Site = currentSite(),
): Inclusion[] {
  const listed = patterns.map((pattern, position) => ({ pattern, position }));
  const included = listed.filter(({ pattern }) => !isNegation(pattern));
  const negations = listed
    .filter(({ pattern }) => isNegation(pattern))
    .map(({ pattern, position }) => ({ position, matches: testOfNegation(pattern, site) }));
  const first = included[0]?.position ?? 0;

  return included.map(({ pattern, position }) => {
    const binding = negations.filter((negation) => {
      const standsBetween = first < negation.position && negation.position < position;
      return !(standsBetween && negation.matches(normalized(pattern, site)));
    });
    const isTakenAway: Test = (path) =>
      binding.some(({ matches }) => matches(normalized(path, site)));
    return { pattern, isTakenAway };
  });
}

/**
 * Whether a list of patterns names a path. Each pattern and each path may be relative or absolute.
 */
export function matcher(patterns: readonly string[], site: Site = currentSite()): Test {
  const isNegation = (pattern: string): boolean => pattern.startsWith('!');
  const inclusions = inclusionsOf(patterns.filter(Boolean), isNegation, site).map(
    ({ pattern, isTakenAway }) => ({ matches: testOf(pattern, site), isTakenAway }),
  );
  return (path) => {
    const name = normalized(path, site);
    return inclusions.some(({ matches, isTakenAway }) => matches(name) && !isTakenAway(path));
  };
}
