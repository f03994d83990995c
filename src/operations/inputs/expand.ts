// From a list of paths and patterns to the paths that it names.
import { findGlob } from './find.ts';
import { inclusionsOf } from './glob.ts';
import { GLOB_SYNTAX, isGlob, noInput, type Purpose } from './syntax.ts';

function isNegation(input: string): boolean {
  return input.startsWith('!') && isGlob(input);
}

function expand(input: string, purpose: Purpose): string[] {
  if (isGlob(input)) {
    const found = findGlob(input, purpose === 'read');
    if (found.length === 0) throw noInput(input);
    return found;
  }
  const isNamedLikeGlob = GLOB_SYNTAX.test(input);
  if (isNamedLikeGlob && purpose === 'read') return [input, ...findGlob(input, true)];
  return [input];
}

/** In the order given. A file that several patterns find is listed several times. */
export function expandPatterns(given: readonly string[], purpose: Purpose): string[] {
  return inclusionsOf(given, isNegation).flatMap(({ pattern, isTakenAway }) =>
    expand(pattern, purpose).filter((path) => !isTakenAway(path)),
  );
}
