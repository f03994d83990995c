import { statSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { HashName } from '../../core/algorithms.ts';
import { sourceDate } from '../../core/clock.ts';
import { checkLimit } from '../../core/limits.ts';
import type { Problem } from '../../core/report.ts';
import type { Archive, Changes, Digests } from '../archive.ts';
import { Digester } from '../digests/digester.ts';
import { type FolderEntry, type FolderOptions, walkFolder } from './folder-walk.ts';
import { changedMidway, InputFile, stampOf } from '../files/input-file.ts';
import { DiskFile } from '../files/disk-file.ts';
import { checkNameSet } from '../zip/names.ts';
import type { OutputFile } from '../files/output-file.ts';
import { Packer } from './packer.ts';
import { FILE_MODE, ZipWriter } from '../zip/zip-writer.ts';

function* chunksOf(entry: FolderEntry): Generator<Buffer> {
  using file = new InputFile(entry.path);
  if (file.stamp !== entry.stamp) throw changedMidway(entry.path);
  yield* file.chunks();
}

/** Only the owner's execute bit is kept, so that a checkout's umask does not change the package. */
function modeOf({ name, executable }: FolderEntry): number {
  if (name.endsWith('/')) return 0o040755;
  return executable ? 0o100755 : FILE_MODE;
}

/** A folder as an Archive. */
export class FolderArchive implements Archive {
  readonly names: string[];
  readonly ordered = false;
  readonly warnings: Problem[];
  readonly faults = [];
  readonly #options: FolderOptions;
  readonly #entries: FolderEntry[];
  readonly #files: Map<string, FolderEntry>;
  readonly #wanted = new Set<HashName>();
  readonly #digests = new Map<HashName, Map<string, string | undefined>>();

  constructor(root: string, options: FolderOptions) {
    const { entries, warnings } = walkFolder(root, options);
    this.#options = options;
    this.#entries = entries;
    this.#files = new Map(
      entries.filter(({ name }) => !name.endsWith('/')).map((entry) => [entry.name, entry]),
    );
    this.names = [...this.#files.keys()];
    this.warnings = [...warnings, ...checkNameSet(this.names)];
  }

  has(name: string): boolean {
    return this.#files.has(name);
  }

  #entry(name: string): FolderEntry {
    const entry = this.#files.get(name);
    if (!entry) throw new Error(`no file ${name}`);
    return entry;
  }

  read(name: string): Buffer {
    const entry = this.#entry(name);
    checkLimit(this.#options.limits, 'xmlSize', entry.size, `The size of ${name}`, name);
    return Buffer.concat([...chunksOf(entry)]);
  }

  stream(name: string, sink: (chunk: Buffer) => void): void {
    for (const chunk of chunksOf(this.#entry(name))) sink(chunk);
  }

  want(hash: HashName): void {
    this.#wanted.add(hash);
  }

  /** Starts a pass over the files. Its result reads one file, and digests what it reads. */
  #pass(hashes: readonly HashName[]): (entry: FolderEntry) => Generator<Buffer> {
    const { meter } = this.#options;
    meter?.expect(this.#entries.reduce((sum, entry) => sum + entry.size, 0));
    for (const hash of hashes) this.#digests.set(hash, new Map());
    const tables = hashes.map((hash) => this.#digests.get(hash));
    return function* (entry) {
      const digester = new Digester(hashes, entry.size);
      for (const chunk of entry.size === 0 ? [Buffer.alloc(0)] : chunksOf(entry)) {
        digester.update(chunk);
        meter?.advance(chunk.length);
        yield chunk;
      }
      digester.finish().forEach((digest, index) => tables[index]?.set(entry.name, digest));
    };
  }

  #missing(hashes: Iterable<HashName>): HashName[] {
    return [...new Set([...this.#wanted, ...hashes])].filter((hash) => !this.#digests.has(hash));
  }

  async digestAll(hashes: Iterable<HashName>): Promise<void> {
    const missing = this.#missing(hashes);
    if (missing.length === 0) return;
    const read = this.#pass(missing);
    for (const entry of this.#files.values())
      for (const steps = read(entry); !steps.next().done;) await nextTurn();
  }

  digest(name: string, hash: HashName): string {
    const digest = this.#digests.get(hash)?.get(name);
    if (digest === undefined) throw new Error(`the ${hash} digest of ${name} was not computed`);
    return digest;
  }

  async rewrite(
    output: OutputFile,
    changes: Changes,
    hashes: Iterable<HashName> = [],
  ): Promise<ZipWriter> {
    const writer = new ZipWriter(output, this.#options.limits).add(changes.prepend ?? []);
    const packer = new Packer(output, writer);
    const read = this.#pass(this.#missing(hashes));
    const time = sourceDate() ?? new Date(0);
    for (const entry of this.#entries) {
      if (changes.remove?.has(entry.name)) continue;
      const given = changes.replace?.get(entry.name);
      const content = given instanceof DiskFile ? given.read() : given;
      await packer.add(
        { name: entry.name, time, mode: modeOf(entry), size: content?.length ?? entry.size },
        content ? [content] : read(entry),
      );
    }
    await packer.drain();
    return writer;
  }

  async digests(hashes: Iterable<HashName>): Promise<Digests> {
    await this.digestAll(hashes);
    return { of: (name, hash) => this.digest(name, hash) };
  }

  async copyTo(output: OutputFile, changes: Changes): Promise<void> {
    const writer = await this.rewrite(output, changes, changes.hashes);
    const digests: Digests = { of: (name, hash) => this.digest(name, hash) };
    writer.add((await changes.append?.(digests)) ?? []).finish();
  }

  assertUnchanged(): void {
    for (const { path, stamp } of this.#files.values()) {
      if (stampOf(statSync(path, { bigint: true, throwIfNoEntry: false })) !== stamp)
        throw changedMidway(path);
    }
  }

  [Symbol.dispose](): void {
    // No file stays open between calls.
  }
}
