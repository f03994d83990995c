// Tells a glob from a path, without loading the libraries that match one.
import { existsSync } from 'node:fs';
import { PacksealError } from '../../core/errors.ts';

/**
 * A check must miss nothing, or a pull request could hide a package from it. So to read, a glob
 * also finds hidden names, and a file that is named like a glob stands for all that the glob finds
 * too.
 */
export type Purpose = 'read' | 'write';

export const GLOB_SYNTAX = /[*?[{]|^!|!\(|\([^()/|]*\|/;

/** A path that exists is taken as it stands, whatever characters it has. */
export function isGlob(input: string): boolean {
  return GLOB_SYNTAX.test(input) && !existsSync(input);
}

export function noInput(input: string): PacksealError {
  return new PacksealError(
    'no-input',
    `Nothing matches ${input} in ${process.cwd()}. Check the path, and the step that builds it.`,
  );
}
