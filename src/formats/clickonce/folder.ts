// The files of a publish folder. Every name comes from a manifest, so none may lead out of it.
import { createHash } from 'node:crypto';
import { existsSync, lstatSync, readdirSync, realpathSync } from 'node:fs';
import { join, posix } from 'node:path';
import { changedMidway, InputFile } from '../../archive/files/input-file.ts';
import type { HashName } from '../../core/algorithms.ts';
import { ContentError, fileError } from '../../core/errors.ts';
import { checkLimit, type Limits } from '../../core/limits.ts';
import { isFile, isFolder, within } from '../../core/paths.ts';
import { hasScheme } from '../file-references.ts';

/** What a manifest records of a file. */
export interface Measure {
  size: number;
  /** In base64. */
  digest: string;
}

export function measure(content: Iterable<Uint8Array>, hash: HashName): Measure {
  const running = createHash(hash);
  let size = 0;
  for (const chunk of content) {
    running.update(chunk);
    size += chunk.length;
  }
  return { size, digest: running.digest('base64') };
}

/** A path from the root, a drive, or an address such as `https://…`. */
function isAbsolute(target: string): boolean {
  return target.startsWith('/') || hasScheme(target);
}

function outside(target: string, lister: string): ContentError {
  const message =
    `${lister} lists ${target}, which lies outside its folder, and nothing there is read. ` +
    'Publish the application into one folder, with relative paths.';
  return new ContentError('reference-outside', message, { file: lister });
}

function loosely(name: string): string {
  return name.normalize().toLowerCase();
}

/** Names lead from the folder of the manifest that the user gave, with slashes. */
export class PublishFolder {
  readonly path: string;
  readonly #limits: Limits;
  readonly #replaced: ReadonlyMap<string, string>;
  /** What each file was like when it was first read, by its path. */
  readonly #stamps: Map<string, string>;
  readonly #children = new Map<string, Map<string, string[]>>();
  readonly #measures = new Map<string, Measure>();
  #bytesMeasured = 0;

  constructor(
    path: string,
    limits: Limits,
    replaced: ReadonlyMap<string, string> = new Map(),
    stamps = new Map<string, string>(),
  ) {
    this.path = path;
    this.#limits = limits;
    this.#replaced = replaced;
    this.#stamps = stamps;
  }

  /** The same folder, in which each named file has the content of another file on disk. */
  replacing(paths: ReadonlyMap<string, string>): PublishFolder {
    return new PublishFolder(this.path, this.#limits, paths, this.#stamps);
  }

  isReplaced(name: string): boolean {
    return this.#replaced.has(name);
  }

  /**
   * The name on disk of the file that the manifest `lister` means by `target`, if there is one.
   * Manifests are made on Windows, so letter case counts only between two names that both fit.
   */
  locate(target: string, lister: string): string | undefined {
    const wanted = posix.join(posix.dirname(lister), target);
    if (isAbsolute(target) || wanted.split('/')[0] === '..') throw outside(target, lister);
    let name = '';
    for (const part of wanted.split('/')) {
      const found = this.#childLike(name, part);
      if (found === undefined) return undefined;
      name = posix.join(name, found);
      if (this.#leadsOutside(name)) throw outside(target, lister);
    }
    return isFile(join(this.path, name)) ? name : undefined;
  }

  #childLike(folder: string, wanted: string): string | undefined {
    const alike = this.#childrenByLooseName(folder).get(loosely(wanted));
    return alike?.includes(wanted) ? wanted : alike?.[0];
  }

  #leadsOutside(name: string): boolean {
    const path = join(this.path, name);
    const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
    if (!isLink || !existsSync(path)) return false;
    return within(realpathSync(this.path), realpathSync(path)) === undefined;
  }

  /** The names directly in a folder. Empty if it is no folder. */
  childrenOf(folder: string): string[] {
    const path = join(this.path, folder);
    try {
      return isFolder(path) ? readdirSync(path) : [];
    } catch (error) {
      throw fileError('read', path, error);
    }
  }

  #childrenByLooseName(folder: string): Map<string, string[]> {
    const known = this.#children.get(folder);
    if (known) return known;
    const children = new Map<string, string[]>();
    for (const child of this.childrenOf(folder)) {
      children.set(loosely(child), [...(children.get(loosely(child)) ?? []), child]);
    }
    this.#children.set(folder, children);
    return children;
  }

  #open(name: string): InputFile {
    const file = new InputFile(this.#replaced.get(name) ?? join(this.path, name));
    if (!this.#stamps.has(file.path)) this.#stamps.set(file.path, file.stamp);
    return file;
  }

  *chunks(name: string): Generator<Buffer> {
    using file = this.#open(name);
    yield* file.chunks();
  }

  /** The whole of one small file, within the limit for XML. */
  read(name: string): Buffer {
    using file = this.#open(name);
    checkLimit(this.#limits, 'xmlSize', file.size, `The size of ${name}`, name);
    return file.read();
  }

  /** Reads a file once, however often it is listed. */
  measure(name: string, hash: HashName): Measure {
    const key = `${hash} ${name}`;
    const known = this.#measures.get(key);
    if (known) return known;
    using file = this.#open(name);
    this.count(file.size);
    const measured = measure(file.chunks(), hash);
    this.#measures.set(key, measured);
    return measured;
  }

  /** Holds the size of one more listed file to the limit for all of them. */
  count(size: number): void {
    this.#bytesMeasured += size;
    checkLimit(this.#limits, 'size', this.#bytesMeasured, 'The size of the listed files');
  }

  assertUnchanged(): void {
    for (const [path, stamp] of this.#stamps) {
      using file = new InputFile(path);
      if (file.stamp !== stamp) throw changedMidway(path);
    }
  }
}
