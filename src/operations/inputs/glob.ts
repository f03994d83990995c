// Finds what a glob names. Glob packages pass over names with a line break, and a check must miss no package.
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { basename, posix, sep } from 'node:path';
import picomatch from 'picomatch';
import { fileError } from '../../core/errors.ts';
import { isFolder } from '../../core/paths.ts';

const slashed = (path: string): string => path.replaceAll(sep, '/').replace(/^(\.\/)+/, '');

export function compileGlobs(globs: readonly string[], dot = true): (name: string) => boolean {
  return picomatch([...globs], { dot, flags: 's' });
}

/** Whether a name matches the globs, or equals one of them. Those that start with `!` take names away. */
export function matcher(patterns: readonly string[]): (name: string) => boolean {
  const test = (globs: string[]): ((name: string) => boolean) => {
    const matches = compileGlobs(globs.filter(Boolean));
    return (name) => globs.includes(name) || matches(name);
  };
  const included = test(patterns.filter((pattern) => !pattern.startsWith('!')).map(slashed));
  const excluded = test(
    patterns
      .filter((pattern) => pattern.startsWith('!'))
      .map((pattern) => slashed(pattern.slice(1))),
  );
  return (name) => included(slashed(name)) && !excluded(slashed(name));
}

/** Git's own data, or a second checkout that a workflow keeps in a hidden folder. */
function isOtherRepository(path: string): boolean {
  return basename(path) === '.git' || (basename(path).startsWith('.') && isFolder(`${path}/.git`));
}

/**
 * Finds files, or folders if the pattern ends in a slash, sorted. With `hidden`, wildcards also match names that start
 * with a dot, unless the pattern ends in a bare `*`, which would take every `.gitkeep` for a package.
 */
export function findGlob(pattern: string, hidden: boolean): string[] {
  const { base, glob } = picomatch.scan(slashed(pattern).replace(/\/+$/, ''), { unescape: true });
  if (!glob) return existsSync(base) ? [base] : [];
  const matches = compileGlobs([glob], hidden && !/(^|\/)\*+$/.test(glob));
  const deepest = glob.includes('**') ? Infinity : glob.split('/').length;
  const found: string[] = [];
  const walk = (inner: string, trail: readonly string[]): void => {
    const folder = posix.join(base, inner, '.');
    const real = realpathSync(folder);
    for (const name of trail.includes(real) ? [] : readdirSync(folder)) {
      const [child, path] = [posix.join(inner, name), posix.join(folder, name)];
      const enterable = isFolder(path);
      if (enterable === pattern.endsWith('/') && matches(child)) found.push(path);
      if (enterable && trail.length + 1 < deepest && !isOtherRepository(path))
        walk(child, [...trail, real]);
    }
  };
  try {
    if (isFolder(base || '.')) walk('', []);
  } catch (error) {
    throw fileError('read', (error as NodeJS.ErrnoException).path ?? base, error);
  }
  return found.sort();
}
