// What one glob means. Finding files, matching paths and excluding entries all read it from here.
import { posix, win32 } from 'node:path';
import { braceExpand, Minimatch, type MinimatchOptions, unescape } from 'minimatch';

/** Where patterns are read. Tests pass another platform than the one that they run on. */
export interface Site {
  platform: NodeJS.Platform;
  /** The folder that relative patterns and paths start from. */
  cwd: string;
}

export function currentSite(): Site {
  return { platform: process.platform, cwd: process.cwd() };
}

/**
 * On Windows a backslash separates names. Elsewhere it escapes a wildcard, or is part of a name.
 */
export function slashed(text: string, platform: NodeJS.Platform): string {
  return platform === 'win32' ? text.replaceAll('\\', '/') : text;
}

/** The form in which two names are the same: Windows takes no notice of letter case. */
export function folded(text: string, platform: NodeJS.Platform): string {
  return platform === 'win32' ? slashed(text, platform).toLowerCase() : text;
}

/** The absolute form of a path, with slashes. Links are not followed. */
export function absolute(path: string, { platform, cwd }: Site): string {
  const paths = platform === 'win32' ? win32 : posix;
  return slashed(paths.resolve(cwd, path), platform);
}

/** Braces, `!` and `#` have been dealt with by the time that a library sees a pattern. */
export function globOptions(
  glob: string,
  platform: NodeJS.Platform,
): Pick<MinimatchOptions, 'nobrace' | 'noext' | 'nocase'> {
  return { nobrace: true, noext: !glob.includes('!('), nocase: platform === 'win32' };
}

/** Tests a relative path with slashes against a pattern with no braces. Wildcards match dots. */
export function compile(glob: string, platform: NodeJS.Platform): (path: string) => boolean {
  const compiled = new Minimatch(glob, {
    ...globOptions(glob, platform),
    dot: true,
    nonegate: true,
    nocomment: true,
    platform: 'linux',
  });
  return (path) => compiled.match(path);
}

/** `@(wgt|tpk)` or `(wgt|tpk)`. Parentheses with no bar inside are ordinary characters. */
const CHOICE_IN_PARENTHESES = /[@+]?(?<!!)\(([^()/]*\|[^()/]*)\)/g;

/** `**.wgt`, which GitHub's path filters also read as `**` followed by `*.wgt`. */
const GLOBSTAR_WITH_SUFFIX = /(?<=^|\/)\*\*(?=\.)/g;

/**
 * The patterns without braces that together mean `pattern`. Square brackets stand both for one of
 * their characters and for themselves, so that `app [beta]/*.wgt` finds what it seems to.
 */
export function alternativesOf(pattern: string, platform: NodeJS.Platform): string[] {
  const withBraces = slashed(pattern, platform)
    .replace(GLOBSTAR_WITH_SUFFIX, '**/*')
    .replace(CHOICE_IN_PARENTHESES, (_, choices: string) => `{${choices.replaceAll('|', ',')}}`);
  const alternatives = braceExpand(withBraces).flatMap((alternative) => [
    alternative,
    alternative.replace(/(?<!\\)\[/g, '\\['),
  ]);
  return [...new Set(alternatives)];
}

/** A pattern with no braces, cut before its first name that has a wildcard. */
export interface Rooted {
  /** A plain path, as it was written. It is empty for the working folder. */
  base: string;
  /** What must match below `base`. It is empty if the pattern has no wildcard. */
  glob: string;
}

const WILDCARD = /(?<!\\)([*?[]|!\()/;

export function rooted(alternative: string): Rooted {
  const names = alternative.split('/');
  const firstWild = names.findIndex((name) => WILDCARD.test(name));
  if (firstWild < 0) return { base: unescape(alternative), glob: '' };
  const plain = names.slice(0, firstWild).map((name) => `${unescape(name)}/`);
  return { base: plain.join(''), glob: names.slice(firstWild).join('/') };
}

/** A path and the folders above it, nearest first, as far as its text names them. */
export function withParents(path: string): string[] {
  const names = path.split('/');
  return names.map((_, dropped) => names.slice(0, names.length - dropped).join('/'));
}

export function withoutLastSlash(pattern: string): string {
  return pattern.replace(/(?<=.)\/+$/s, '');
}
