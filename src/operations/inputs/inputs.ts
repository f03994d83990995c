// From paths and globs to the list of packages.
import { existsSync, realpathSync } from 'node:fs';
import { PacksealError, usage } from '../../core/errors.ts';
import { option } from '../../core/spelling.ts';
import type { Inputs } from '../options/options.ts';
import { many } from '../options/validate.ts';
import { findGlob } from './find.ts';
import { inclusionsOf } from './glob.ts';

/**
 * A check must miss nothing, or a pull request could hide a package from it. So to read, a glob
 * also finds hidden names, and a file that is named like a glob stands for all that the glob finds
 * too.
 */
export type Purpose = 'read' | 'write';

const GLOB_SYNTAX = /[*?[{]|^!/;

/** A path that exists is taken as it stands, whatever characters it has. */
export function isGlob(input: string): boolean {
  return GLOB_SYNTAX.test(input) && !existsSync(input);
}

function isNegation(input: string): boolean {
  return input.startsWith('!') && isGlob(input);
}

function noInput(input: string): PacksealError {
  return new PacksealError(
    'no-input',
    `Nothing matches ${input} in ${process.cwd()}. Check the path, and the step that builds it.`,
  );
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

function checkGiven(given: readonly string[]): void {
  if (given.length === 0 || given.includes('')) {
    throw usage('Name at least one package, folder or glob.');
  }
  // The input is not repeated in the message, since it holds a PIN.
  if (given.some((input) => /pin-value=/i.test(input))) {
    throw usage(`An input is a PKCS#11 URI. Give that with ${option('key')}.`);
  }
}

/** The same for every path that leads to one file. A device such as /dev/stdin has no real path. */
function identityOf(path: string): string {
  return existsSync(path) && !path.startsWith('/dev/') ? realpathSync(path) : path;
}

/** Each package once, in the order given. A path that does not exist stays, to fail by itself. */
export function listInputs(inputs: Inputs, purpose: Purpose): Promise<string[]> {
  const given = many(inputs);
  checkGiven(given);
  const byIdentity = new Map<string, string>();
  for (const { pattern, isTakenAway } of inclusionsOf(given, isNegation)) {
    for (const path of expand(pattern, purpose)) {
      const identity = identityOf(path);
      if (!byIdentity.has(identity) && !isTakenAway(path)) byIdentity.set(identity, path);
    }
  }
  if (byIdentity.size === 0) throw noInput(given.join(' '));
  return Promise.resolve([...byIdentity.values()]);
}

/** Like `listInputs`, but every path must exist. */
export async function expandInputs(inputs: Inputs, purpose: Purpose): Promise<string[]> {
  const paths = await listInputs(inputs, purpose);
  const missing = paths.find((path) => !existsSync(path));
  if (missing !== undefined) throw noInput(missing);
  return paths;
}

function parseShard(shard: string): { index: number; count: number } {
  const numbers = /^\s*(?<index>\d+)\s*\/\s*(?<count>\d+)\s*$/.exec(shard)?.groups;
  const index = Number(numbers?.index);
  const count = Number(numbers?.count);
  if (index >= 1 && index <= count) return { index, count };
  throw usage(
    `${option('shard')} cannot be "${shard}". Write I/N with I from 1 to N, such as 1/4.`,
  );
}

/** Deals the sorted paths out in turn, so that a job gets the same share whatever their order. */
export function takeShard(paths: readonly string[], shard?: string): string[] {
  if (shard === undefined) return [...paths];
  const { index, count } = parseShard(shard);
  return paths.toSorted().filter((_, position) => position % count === index - 1);
}
