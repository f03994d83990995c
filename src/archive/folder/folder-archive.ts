import { setImmediate as nextTurn } from 'node:timers/promises';
import type { HashName } from '../../core/algorithms.ts';
import { asBuffer } from '../../core/bytes.ts';
import { sourceDate } from '../../core/clock.ts';
import { checkLimit } from '../../core/limits.ts';
import type { Problem } from '../../core/report.ts';
import type { Archive, Changes, Digests, NewFiles, Sink } from '../archive.ts';
import type { DiskFile } from '../files/disk-file.ts';
import type { OutputFile } from '../files/output-file.ts';
import { packedSecretWarnings } from '../secrets/warnings.ts';
import { checkNameSet } from '../zip/names.ts';
import { type Content, FILE_MODE, inMemory, madeEntry, type NewEntry } from '../zip/new-entries.ts';
import { LARGEST_BUFFERED, pack } from '../zip/packer.ts';
import { finishZip, type Listed } from '../zip/zip-writer.ts';
import { levelFor } from './compression.ts';
import { FolderPass } from './folder-pass.ts';
import { type FolderEntry, type FolderOptions, walkFolder } from './folder-walk.ts';
import { stalePackageWarnings } from './studio-project.ts';

/** A folder as an Archive. */
export class FolderArchive implements Archive {
  readonly names: string[];
  readonly ordered = false;
  readonly warnings: Problem[];
  readonly faults = [];
  readonly #options: FolderOptions;
  readonly #entries: FolderEntry[];
  readonly #files = new Map<string, DiskFile>();
  /** For each hash, the digests that passes have computed, by name. */
  readonly #digests = new Map<HashName, Map<string, string>>();
  #searched = false;

  constructor(root: string, options: FolderOptions) {
    const { entries, warnings } = walkFolder(root, options);
    this.#options = options;
    this.#entries = entries;
    for (const { name, file } of entries) {
      if (file) this.#files.set(name, file);
    }
    this.names = [...this.#files.keys()];
    const unchosen = (name: string): boolean => options.excluded?.(name) === undefined;
    this.warnings = [
      ...warnings,
      ...checkNameSet(this.names),
      ...(options.forWriting ? stalePackageWarnings(this.names, unchosen) : []),
    ];
  }

  has(name: string): boolean {
    return this.#files.has(name);
  }

  read(name: string): Buffer {
    const file = this.#file(name);
    checkLimit(this.#options.limits, 'xmlSize', file.size, `The size of ${name}`, name);
    return file.read();
  }

  stream(name: string, sink: Sink): void {
    for (const chunk of this.#file(name).chunks()) sink(chunk);
  }

  async digests(hashes: Iterable<HashName>): Promise<Digests> {
    const missing = this.#missing(hashes);
    if (missing.length === 0) return this.#known();
    const pass = this.#startPass(missing);
    for (const [name, file] of this.#files) {
      const chunks = pass.watch(name, file).chunks()[Symbol.iterator]();
      while (!chunks.next().done) await nextTurn();
    }
    return this.#finishPass(pass);
  }

  async copyTo(output: OutputFile, changes: Changes): Promise<void> {
    const { limits } = this.#options;
    const add = (files: NewFiles = []): Promise<Listed[]> => {
      const entries = Array.from(files, ([name, bytes]) => madeEntry(name, bytes, limits));
      return pack(entries, output);
    };

    const first = await add(changes.prepend);
    const pass = this.#startPass(this.#missing(changes.hashes ?? []));
    const packed = await pack(this.#entriesToPack(changes, pass), output);
    const digests = this.#finishPass(pass);
    const last = await add(await changes.append?.(digests));
    finishZip(output, [...first, ...packed, ...last], limits);
  }

  assertUnchanged(): void {
    for (const file of this.#files.values()) file.assertUnchanged();
  }

  [Symbol.dispose](): void {
    // No file stays open between calls.
  }

  #file(name: string): DiskFile {
    const file = this.#files.get(name);
    if (!file) throw new Error(`no file ${name}`);
    return file;
  }

  *#entriesToPack({ remove, replace }: Changes, pass: FolderPass): Generator<NewEntry> {
    const time = sourceDate() ?? new Date(0);
    for (const entry of this.#entries) {
      const { name, file } = entry;
      if (remove?.has(name)) continue;
      const replacement = replace?.get(name);
      const source = replacement ?? file ?? Buffer.alloc(0);
      const watched = !replacement && file ? pass.watch(name, file) : undefined;
      yield { name, mode: modeOf(entry), time, ...prepared(name, source, watched) };
    }
  }

  /** A copy digests only what it copies, so a hash may be known for some of the files alone. */
  #missing(hashes: Iterable<HashName>): HashName[] {
    return [...new Set(hashes)].filter(
      (hash) => this.#digests.get(hash)?.size !== this.#files.size,
    );
  }

  #startPass(hashes: readonly HashName[]): FolderPass {
    const { meter, findSecrets = false } = this.#options;
    meter?.expect([...this.#files.values()].reduce((sum, file) => sum + file.size, 0));
    return new FolderPass(hashes, findSecrets && !this.#searched, meter);
  }

  #finishPass(pass: FolderPass): Digests {
    const { excluded, onWarning } = this.#options;
    for (const [hash, digests] of pass.digests) this.#digests.set(hash, digests);
    for (const problem of packedSecretWarnings(pass.secrets, excluded)) onWarning?.(problem);
    this.#searched = true;
    return this.#known();
  }

  #known(): Digests {
    const tables = new Map(this.#digests);
    return {
      of(name, hash) {
        const digest = tables.get(hash)?.get(name);
        if (digest === undefined) throw new Error(`no ${hash} digest of ${name} was asked for`);
        return digest;
      },
    };
  }
}

/** `watched` is the source as a pass reads it. A small file is read here, once and for all. */
function prepared(
  name: string,
  source: Uint8Array | DiskFile,
  watched: Content | undefined,
): Pick<NewEntry, 'content' | 'level'> {
  if (source instanceof Uint8Array) {
    const bytes = asBuffer(source);
    const level = levelFor(name, {
      size: bytes.length,
      read: (start, length) => bytes.subarray(start, start + length),
    });
    return { content: inMemory(bytes), level };
  }
  const content = watched ?? source;
  if (source.size <= LARGEST_BUFFERED) return prepared(name, content.read(), undefined);
  return { content, level: levelFor(name, source) };
}

/** Only the owner's execute bit is kept, so that a checkout's umask does not change the package. */
function modeOf({ file, executable }: FolderEntry): number {
  if (!file) return 0o040755;
  return executable ? 0o100755 : FILE_MODE;
}
