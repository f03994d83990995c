// From paths and globs to the list of packages.
import { existsSync, realpathSync } from 'node:fs';
import { usage } from '../../core/errors.ts';
import { option } from '../../core/spelling.ts';
import type { Inputs } from '../options/options.ts';
import { PARTS } from '../options/parts.ts';
import { many } from '../options/validate.ts';
import { GLOB_SYNTAX, noInput, type Purpose } from './syntax.ts';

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

async function pathsOf(given: string[], purpose: Purpose): Promise<string[]> {
  if (!given.some((input) => GLOB_SYNTAX.test(input))) return given;
  const { expandPatterns } = await PARTS.patterns();
  return expandPatterns(given, purpose);
}

/** Each package once, in the order given. A path that does not exist stays, to fail by itself. */
export async function listInputs(inputs: Inputs, purpose: Purpose): Promise<string[]> {
  const given = many(inputs);
  checkGiven(given);
  const byIdentity = new Map<string, string>();
  for (const path of await pathsOf(given, purpose)) {
    const identity = identityOf(path);
    if (!byIdentity.has(identity)) byIdentity.set(identity, path);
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
