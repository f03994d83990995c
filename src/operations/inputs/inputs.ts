// From paths and globs to the list of packages.
import { existsSync, realpathSync } from 'node:fs';
import { PacksealError, usage } from '../../core/errors.ts';
import type { Inputs } from '../options/options.ts';
import { many } from '../options/validate.ts';

/**
 * A check must miss nothing, or a pull request could hide a package from it. So to read, a glob also finds hidden
 * names, and a file that is named like a glob stands for all that the glob finds too.
 */
export type Purpose = 'read' | 'write';

const GLOB_SYNTAX = /[*?[{]|^!/;

/** A path that exists is taken as it stands, whatever characters it has. */
export function isGlob(input: string): boolean {
  return GLOB_SYNTAX.test(input) && !existsSync(input);
}

function noInput(input: string): PacksealError {
  return new PacksealError(
    'no-input',
    `Nothing matches ${input} in ${process.cwd()}. Check the path, and the step that builds it.`,
  );
}

async function expand(input: string, purpose: Purpose): Promise<string[]> {
  // Not repeated in a message, since it is a key that was meant for --key.
  if (/pin-value=/i.test(input)) throw usage('An input is a PKCS#11 URI. Give that with --key.');
  if (!GLOB_SYNTAX.test(input) || (purpose === 'write' && !isGlob(input))) return [input];
  const found = (await import('./glob.ts')).findGlob(input, purpose === 'read');
  if (!isGlob(input)) return [input, ...found];
  if (found.length === 0) throw noInput(input);
  return found;
}

/** In the order given, each package once. A path that does not exist is kept, to fail as its own package. */
export async function listInputs(inputs: Inputs, purpose: Purpose): Promise<string[]> {
  const given = many(inputs);
  if (given.length === 0 || given.includes(''))
    throw usage('Name at least one package, folder or glob.');
  const negations = given.filter((input) => input.startsWith('!') && isGlob(input));
  const dropped =
    negations.length > 0
      ? (await import('./glob.ts')).matcher(negations.map((input) => input.slice(1)))
      : undefined;
  const byIdentity = new Map<string, string>();
  for (const input of given.filter((item) => !negations.includes(item))) {
    for (const path of await expand(input, purpose)) {
      const identity = existsSync(path) && !path.startsWith('/dev/') ? realpathSync(path) : path;
      if (!byIdentity.has(identity) && !dropped?.(path)) byIdentity.set(identity, path);
    }
  }
  if (byIdentity.size === 0) throw noInput(given.join(' '));
  return [...byIdentity.values()];
}

/** Like `listInputs`, but every path must exist. */
export async function expandInputs(inputs: Inputs, purpose: Purpose): Promise<string[]> {
  const paths = await listInputs(inputs, purpose);
  const missing = paths.find((path) => !existsSync(path));
  if (missing !== undefined) throw noInput(missing);
  return paths;
}

/** Deals the sorted paths out in turn, so that every job of a matrix gets the same share whatever the order given. */
export function takeShard(paths: readonly string[], shard?: string): string[] {
  if (shard === undefined) return [...paths];
  const [index = 0, count = 0] =
    /^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(shard)?.slice(1).map(Number) ?? [];
  if (index < 1 || index > count)
    throw usage(`--shard cannot be "${shard}". Write I/N with I from 1 to N, such as 1/4.`);
  return paths.toSorted().filter((_, position) => position % count === index - 1);
}
