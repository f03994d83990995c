// Finds on the disk what a pattern names.
import { type Dirent, existsSync, readdirSync, realpathSync } from 'node:fs';
import { basename, dirname, join, posix, resolve } from 'node:path';
// The package's main entry has a copy of minimatch built in, which would then load twice.
import { globSync } from 'glob/raw';
import { fileError } from '../../core/errors.ts';
import { isFolder } from '../../core/paths.ts';
import { searchesOf } from './glob.ts';
import {
  currentSite,
  globOptions,
  type Rooted,
  type Site,
  slashed,
  withoutLastSlash,
} from './pattern.ts';

/** Git's own data, or a second checkout that a workflow keeps in a hidden folder. */
function isOtherRepository(folder: string): boolean {
  const name = basename(folder);
  return name === '.git' || (name.startsWith('.') && isFolder(join(folder, '.git')));
}

/** Reads folders for one search, and shows as empty those that the search must stay out of. */
class FolderReader {
  /** glob takes a folder that it cannot read for an empty one, but a check must miss no package. */
  failure: Error | undefined;
  readonly #root: string;
  readonly #realPaths = new Map<string, string>();

  constructor(base: string) {
    this.#root = resolve(base);
  }

  read(folder: string): Dirent[] {
    try {
      if (!isFolder(folder)) return [];
      if (folder !== this.#root && isOtherRepository(folder)) return [];
      if (this.#closesLoop(folder)) return [];
      return readdirSync(folder, { withFileTypes: true });
    } catch (error) {
      this.failure ??= fileError('read', folder, error);
      return [];
    }
  }

  /** Whether links have led back to a folder that the search is already inside. */
  #closesLoop(folder: string): boolean {
    const realPath = this.#realPathOf(folder);
    for (let above = folder; above.length > this.#root.length;) {
      above = dirname(above);
      if (this.#realPathOf(above) === realPath) return true;
    }
    return false;
  }

  #realPathOf(folder: string): string {
    const realPath = this.#realPaths.get(folder) ?? realpathSync(folder);
    this.#realPaths.set(folder, realPath);
    return realPath;
  }
}

/** A pattern that ends in a bare `*` would take every `.gitkeep` for a package. */
const ENDS_IN_BARE_STAR = /(^|\/)\*+$/;

function search({ base, glob }: Rooted, hidden: boolean, site: Site): string[] {
  if (glob === '') return existsSync(base) ? [base] : [];
  const reader = new FolderReader(base);
  const found = globSync(glob, {
    ...globOptions(glob, site.platform),
    cwd: resolve(base),
    dot: hidden && !ENDS_IN_BARE_STAR.test(glob),
    follow: true,
    posix: true,
    fs: { readdirSync: (folder: string) => reader.read(folder) },
  });
  if (reader.failure) throw reader.failure;
  // A network path on Windows must keep both of its first slashes.
  const start = base.startsWith('//') ? '/' : '';
  return found.filter((name) => name !== '.').map((name) => start + posix.join(base, name));
}

/**
 * Finds files, or folders if the pattern ends in a slash, sorted. With `hidden`, wildcards also
 * match names that start with a dot. Links are followed, but never round a loop.
 */
export function findGlob(pattern: string, hidden: boolean, site: Site = currentSite()): string[] {
  const text = slashed(pattern, site.platform).replace(/^(\.\/)+/, '');
  const wantsFolders = text.endsWith('/');
  const found = searchesOf(withoutLastSlash(text), site)
    .flatMap((rooted) => search(rooted, hidden, site))
    .filter((path) => isFolder(path) === wantsFolders);
  return [...new Set(found)].sort();
}
