import {
  type BigIntStats,
  type Dirent,
  existsSync,
  readdirSync,
  realpathSync,
  statSync,
} from 'node:fs';
import { join, relative, sep } from 'node:path';
import { fileError, PacksealError, warning } from '../../core/errors.ts';
import { checkLimit } from '../../core/limits.ts';
import { within } from '../../core/paths.ts';
import type { Problem } from '../../core/report.ts';
import type { ArchiveOptions } from '../archive.ts';
import { stampOf } from '../files/input-file.ts';
import { reasonByContent, reasonByPath } from './leave-out.ts';
import { checkName, decodeName } from '../zip/names.ts';

export interface FolderOptions extends ArchiveOptions {
  /** Whether this is a working folder to pack, from which secrets and leftovers are left out. */
  tidy?: boolean;
  /** Where the package may be written. It must not be packed into itself. */
  outputs?: readonly string[];
}

/** A file, or an empty folder, whose name ends in `/`. */
export interface FolderEntry {
  name: string;
  path: string;
  size: number;
  executable: boolean;
  stamp: string;
}

function refuse(name: string, what: string): PacksealError {
  return new PacksealError(
    'bad-folder-entry',
    `${name} ${what}. Replace it with an ordinary file, or leave it out with --exclude.`,
    { file: name },
  );
}

class Walk {
  readonly entries: FolderEntry[] = [];
  readonly warnings: Problem[] = [];
  readonly #root: string;
  readonly #options: FolderOptions;
  readonly #outputs: BigIntStats[];
  #visited = 0;
  #size = 0;

  constructor(root: string, options: FolderOptions) {
    this.#root = realpathSync(root);
    this.#options = options;
    this.#outputs = (options.outputs ?? [])
      .filter(existsSync)
      .map((path) => statSync(path, { bigint: true }));
    this.#folder('', [this.#root]);
  }

  /** `trail` holds the real paths from the root down to this folder. */
  #folder(prefix: string, trail: readonly string[]): void {
    const folder = trail.at(-1) ?? '';
    const children = readdirSync(folder, { withFileTypes: true, encoding: 'buffer' });
    if (children.length === 0 && prefix)
      this.entries.push({ name: prefix, path: folder, size: 0, executable: true, stamp: '' });
    for (const child of children) {
      const base = decodeName(child.name);
      this.#child(prefix + base, join(folder, base), child, trail);
    }
  }

  #child(name: string, place: string, kind: Dirent<Buffer>, trail: readonly string[]): void {
    const { limits, excluded, tidy } = this.#options;
    const isLink = kind.isSymbolicLink();
    const choice = excluded?.(kind.isDirectory() ? `${name}/` : name);
    const careful = tidy && choice === undefined;
    if (choice)
      return void this.warnings.push(
        warning('left-out', `${name} was left out by --exclude.`, name),
      );
    if (careful && this.#leftOut(name, reasonByPath(name))) return;
    checkName(name);
    checkLimit(limits, 'entries', ++this.#visited, 'The number of entries');

    const path = isLink ? this.#follow(name, place) : place;
    if (careful && isLink && this.#leftOut(name, this.#reasonByTarget(path))) return;
    const stats = statSync(path, { bigint: true });
    if (stats.isDirectory()) {
      if (trail.includes(path)) throw refuse(name, 'is a link to a folder that contains it');
      this.#folder(`${name}/`, [...trail, path]);
      return;
    }
    if (!stats.isFile()) throw refuse(name, 'is a device, a pipe or a socket');
    const size = Number(stats.size);
    if (this.#outputs.some(({ ino, dev }) => stats.ino === ino && stats.dev === dev)) {
      return void this.warnings.push(
        warning('left-out', `${name} was left out: it is the output itself.`, name),
      );
    }
    if (careful && this.#leftOut(name, reasonByContent(name, path, size))) return;
    checkLimit(limits, 'size', (this.#size += size), 'The uncompressed size in bytes');
    this.entries.push({
      name,
      path,
      size,
      executable: (stats.mode & 0o100n) !== 0n,
      stamp: stampOf(stats),
    });
  }

  #follow(name: string, link: string): string {
    if (!statSync(link, { throwIfNoEntry: false })) throw refuse(name, 'is a link to nothing');
    const target = realpathSync(link);
    if (within(this.#root, target) === undefined)
      throw refuse(name, 'is a link that leaves the folder');
    return target;
  }

  #reasonByTarget(target: string): string | undefined {
    const segments = relative(this.#root, target).split(sep);
    return segments
      .map((_, index) => reasonByPath(segments.slice(0, index + 1).join('/')))
      .find(Boolean);
  }

  #leftOut(name: string, reason: string | undefined): boolean {
    if (reason)
      this.warnings.push(
        warning(
          'left-out',
          `${name} was left out: it is ${reason}. To pack it anyway, add --exclude '!${name}'.`,
          name,
        ),
      );
    return reason !== undefined;
  }
}

/** Lists a folder's files, sorted by the bytes of their names. Links inside the folder are followed. */
export function walkFolder(
  root: string,
  options: FolderOptions,
): { entries: FolderEntry[]; warnings: Problem[] } {
  try {
    const { entries, warnings } = new Walk(root, options);
    const keyed = entries.map((entry) => ({
      entry,
      key: Buffer.from(entry.name).toString('latin1'),
    }));
    return {
      entries: keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ entry }) => entry),
      warnings,
    };
  } catch (error) {
    throw fileError('read', (error as NodeJS.ErrnoException).path ?? root, error);
  }
}
