// Lists the files of a folder that go into its package.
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
import { option } from '../../core/spelling.ts';
import type { ArchiveOptions } from '../archive.ts';
import { DiskFile } from '../files/disk-file.ts';
import { LARGEST_SECRET_FILE, secretInFile } from '../secrets/secrets.ts';
import { checkName, decodeName } from '../zip/names.ts';
import { reasonByPath, reasonByVariables } from './leave-out.ts';
import { type ProjectExclusions, projectExclusions } from './studio-project.ts';

export interface FolderOptions extends ArchiveOptions {
  /** Where the package may be written. It must not be packed into itself. */
  outputs?: readonly string[];
}

export interface FolderEntry {
  name: string;
  /** Undefined for an empty folder, whose name ends in `/`. */
  file: DiskFile | undefined;
  executable: boolean;
}

export interface Listing {
  entries: FolderEntry[];
  warnings: Problem[];
}

/** The entries are sorted by the bytes of their names. Links inside the folder are followed. */
export function walkFolder(root: string, options: FolderOptions): Listing {
  try {
    const { entries, warnings } = new Walk(root, options);
    return { entries: sortedByBytes(entries), warnings };
  } catch (error) {
    throw fileError('read', (error as NodeJS.ErrnoException).path ?? root, error);
  }
}

function sortedByBytes(entries: readonly FolderEntry[]): FolderEntry[] {
  return entries
    .map((entry) => ({ entry, bytes: Buffer.from(entry.name).toString('latin1') }))
    .sort((a, b) => (a.bytes < b.bytes ? -1 : 1))
    .map(({ entry }) => entry);
}

const OWNER_MAY_EXECUTE = 0o100n;

/** Something that was found in a folder. */
interface Child {
  name: string;
  path: string;
  kind: Dirent<Buffer>;
  /** The real paths from the root down to the folder that it is in. */
  trail: readonly string[];
}

class Walk implements Listing {
  readonly entries: FolderEntry[] = [];
  readonly warnings: Problem[] = [];
  readonly #root: string;
  readonly #options: FolderOptions;
  readonly #outputs: BigIntStats[];
  readonly #excludedByProject: ProjectExclusions | undefined;
  #visited = 0;
  #size = 0;

  constructor(root: string, options: FolderOptions) {
    const { outputs = [], forWriting, limits } = options;
    this.#root = realpathSync(root);
    this.#options = options;
    this.#outputs = outputs.filter(existsSync).map((path) => statSync(path, { bigint: true }));
    this.#excludedByProject = forWriting ? projectExclusions(this.#root, limits) : undefined;
    this.#visitFolder('', this.#root, []);
  }

  #visitFolder(prefix: string, folder: string, above: readonly string[]): void {
    const kinds = readdirSync(folder, { withFileTypes: true, encoding: 'buffer' });
    if (kinds.length === 0 && prefix) {
      this.entries.push({ name: prefix, file: undefined, executable: true });
    }
    const trail = [...above, folder];
    for (const kind of kinds) {
      const base = decodeName(kind.name);
      const name = prefix + base;
      const leftOut = this.#visit({ name, path: join(folder, base), kind, trail });
      if (leftOut) this.warnings.push(warning('left-out', leftOut, name));
    }
  }

  /**
   * Lists a child, or else returns the message that says why not. The user's patterns decide first,
   * and only what they do not name is left out for other reasons.
   */
  #visit(child: Child): string | undefined {
    const { limits, excluded, forWriting } = this.#options;
    const { name, kind, trail } = child;
    const marked = kind.isDirectory() ? `${name}/` : name;
    const choice = excluded?.(marked);
    if (choice) return `${name} was left out by ${option('exclude')}.`;

    const tidying = forWriting === true && choice === undefined;
    const byName = tidying ? (reasonByPath(name) ?? this.#reasonByProject(marked)) : undefined;
    if (byName) return leftOutAs(name, byName);
    checkName(name);
    this.#visited++;
    checkLimit(limits, 'entries', this.#visited, 'The number of entries');

    const path = kind.isSymbolicLink() ? this.#follow(child) : child.path;
    const byTarget = tidying && path !== child.path ? this.#reasonByTarget(path) : undefined;
    if (byTarget) return leftOutAs(name, byTarget);

    const stats = statSync(path, { bigint: true });
    if (stats.isFile()) return this.#visitFile(name, path, stats, tidying);
    if (!stats.isDirectory()) throw refuse(name, 'is a device, a pipe or a socket');
    if (trail.includes(path)) throw refuse(name, 'is a link to a folder that contains it');
    this.#visitFolder(`${name}/`, path, trail);
    return undefined;
  }

  #visitFile(name: string, path: string, stats: BigIntStats, tidying: boolean): string | undefined {
    if (this.#outputs.some(({ ino, dev }) => stats.ino === ino && stats.dev === dev)) {
      return `${name} was left out: it is the output itself.`;
    }
    const file = new DiskFile(path, stats);
    const byContent = tidying ? reasonByContent(name, file) : undefined;
    if (byContent) return leftOutAs(name, byContent);

    this.#size += file.size;
    checkLimit(this.#options.limits, 'size', this.#size, 'The uncompressed size in bytes');
    this.entries.push({ name, file, executable: (stats.mode & OWNER_MAY_EXECUTE) !== 0n });
    return undefined;
  }

  #follow({ name, path }: Child): string {
    if (!statSync(path, { throwIfNoEntry: false })) throw refuse(name, 'is a link to nothing');
    const target = realpathSync(path);
    if (within(this.#root, target) === undefined) {
      throw refuse(name, 'is a link that leaves the folder');
    }
    return target;
  }

  #reasonByProject(name: string): string | undefined {
    const projectFile = this.#excludedByProject?.(name);
    return projectFile && `excluded by ${projectFile}`;
  }

  /** A link is left out if its target is, or any folder on the way to that. */
  #reasonByTarget(target: string): string | undefined {
    const segments = relative(this.#root, target).split(sep);
    const paths = segments.map((_, index) => segments.slice(0, index + 1).join('/'));
    return paths.map(reasonByPath).find(Boolean);
  }
}

function leftOutAs(name: string, reason: string): string {
  const remedy = `To pack it anyway, add ${option('exclude', `'!${name}'`)}.`;
  return `${name} was left out: it is ${reason}. ${remedy}`;
}

/** A file of the app that merely holds a secret is packed, and draws a warning then. */
function reasonByContent(name: string, file: DiskFile): string | undefined {
  if (file.size > LARGEST_SECRET_FILE) return undefined;
  const content = file.read();
  const finding = secretInFile(name, content);
  if (finding?.isWholeFile) return `a file with ${finding.secret}`;
  return reasonByVariables(name, content);
}

function refuse(name: string, what: string): PacksealError {
  const message =
    `${name} ${what}. ` +
    `Replace it with an ordinary file, or leave it out with ${option('exclude')}.`;
  return new PacksealError('bad-folder-entry', message, { file: name });
}
