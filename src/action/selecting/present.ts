// The packages that `changed-only` chooses from. There may rightly be none.
import { extname, resolve } from 'node:path';
import { PacksealError } from '../../core/errors.ts';
import { expandInputs } from '../../operations/inputs/inputs.ts';
import { isGlob } from '../../operations/inputs/syntax.ts';
import type { Change } from '../github/changes.ts';
import { log } from '../results/log.ts';
import { isNamedBy } from './touched.ts';

/** A file of one of these kinds is a package, whatever extension a pattern has. */
const USUAL_EXTENSIONS = ['.wgt', '.tpk', '.vsix'];

function isNegation(pattern: string): boolean {
  return pattern.startsWith('!');
}

async function matchesOf(patterns: string[]): Promise<string[]> {
  if (patterns.every(isNegation)) return [];
  try {
    return await expandInputs(patterns, 'read');
  } catch (error) {
    if (error instanceof PacksealError && error.code === 'no-input') return [];
    throw error;
  }
}

/** A package that the step would miss. It tells a misspelt glob from a repository with none yet. */
async function strayPackage(
  idle: string,
  patterns: string[],
  chosen: string[],
  changes: readonly Change[],
): Promise<string | undefined> {
  const extensions = new Set([extname(idle), ...USUAL_EXTENSIONS].filter(Boolean));
  const anywhere = `**/*{${[...extensions].join(',')}}`;
  const known = new Set(chosen.map((path) => resolve(path)));
  const present = await matchesOf([anywhere, '!**/node_modules']);
  const stray = present.find((path) => !known.has(resolve(path)));
  if (stray) return stray;
  const isCovered = isNamedBy(patterns);
  return changes.filter(isNamedBy([anywhere])).find((change) => !isCovered(change))?.path;
}

/**
 * Like `expandInputs`, but a pattern may match nothing if the changes remove what it matched, or if
 * it is a glob and the repository has no such package yet.
 */
export async function presentPackages(
  patterns: string[],
  changes: readonly Change[],
): Promise<string[]> {
  const idle: string[] = [];
  for (const pattern of patterns.filter((item) => !isNegation(item))) {
    if ((await matchesOf([pattern])).length === 0) idle.push(pattern);
  }
  const alive = patterns.filter((pattern) => !idle.includes(pattern));
  const packages = alive.every(isNegation) ? [] : await expandInputs(alive, 'read');

  const removed = changes.filter((change) => change.removed);
  for (const pattern of idle.filter((item) => !removed.some(isNamedBy([item])))) {
    const nothing = `Nothing matches ${pattern} in ${process.cwd()}`;
    if (!isGlob(pattern)) throw new PacksealError('no-input', `${nothing}. Check the path.`);
    const stray = await strayPackage(pattern, patterns, packages, changes);
    if (stray) {
      const message = `${nothing}, though the repository has ${stray}. Correct the input files.`;
      throw new PacksealError('no-input', message);
    }
    log(`${nothing} yet.`);
  }
  return packages;
}
