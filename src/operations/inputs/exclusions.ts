// Patterns for the files inside a package, as `exclude` and `inner` take them.
import {
  alternativesOf,
  compile,
  folded,
  slashed,
  withoutLastSlash,
  withParents,
} from './pattern.ts';

/** Tests the name of an entry, which ends in a slash if it is a folder. */
type Test = (name: string) => boolean;

/** A pattern with no slash inside matches at any depth. Any other starts at the package's root. */
function anchored(pattern: string): string {
  return pattern.includes('/') ? pattern.replace(/^\.?\//, '') : `**/${pattern}`;
}

/**
 * A pattern takes all that is in a folder that it matches. With a last slash it matches no file.
 */
function testOf(given: string, platform: NodeJS.Platform): Test {
  const pattern = slashed(given, platform);
  const globs = alternativesOf(anchored(withoutLastSlash(pattern)), platform);
  const tests = globs.map((glob) => compile(glob, platform));
  const matches: Test = (path) => tests.some((test) => test(path));
  const foldersOnly = pattern.endsWith('/');

  return (name) => {
    if (folded(name, platform) === folded(pattern, platform)) return true;
    if (withParents(name).slice(1).some(matches)) return true;
    return !foldersOnly && matches(name);
  };
}

/**
 * The last pattern that matches a file decides: true, or false if it starts with `!`. The answer is
 * undefined if none matches, which lets `!` keep in a file that would be left out as a secret.
 */
export function exclusions(
  patterns: readonly string[],
  platform: NodeJS.Platform = process.platform,
): (name: string) => boolean | undefined {
  const decide = decider(patterns, platform);
  return (name) => decide([name]);
}

/** The same for a file that goes by several names. */
export function decider(
  patterns: readonly string[],
  platform: NodeJS.Platform = process.platform,
): (names: readonly string[]) => boolean | undefined {
  const rules = patterns.filter(Boolean).map((pattern) => ({
    chooses: !pattern.startsWith('!'),
    matches: testOf(pattern.replace(/^!\s*/, ''), platform),
  }));
  return (names) => rules.findLast(({ matches }) => names.some(matches))?.chooses;
}
