import { setImmediate as nextTurn } from 'node:timers/promises';
import type { HashName } from '../core/algorithms.ts';
import { checkLimit, type Limits } from '../core/limits.ts';
import type { Problem } from '../core/report.ts';
import type { Archive, Changes, Digests, Sink } from './archive.ts';
import { Digester } from './digests/digester.ts';
import { DiskFile } from './files/disk-file.ts';
import type { OutputFile } from './files/output-file.ts';

/** An archive in which some files have the content of files on disk, of any size. */
export class ReplacedFiles implements Archive {
  readonly names: readonly string[];
  readonly ordered: boolean;
  readonly warnings: readonly Problem[];
  readonly faults: readonly Problem[];
  readonly #base: Archive;
  readonly #limits: Limits;
  readonly #files = new Map<string, DiskFile>();

  /** `paths` maps names that `base` has to their new content. The caller keeps `base` open. */
  constructor(base: Archive, paths: ReadonlyMap<string, string>, limits: Limits) {
    this.names = base.names;
    this.ordered = base.ordered;
    this.warnings = base.warnings;
    this.faults = base.faults;
    this.#base = base;
    this.#limits = limits;
    for (const [name, path] of paths) {
      if (!base.has(name)) throw new Error(`no file ${name} to replace`);
      this.#files.set(name, DiskFile.at(path));
    }
  }

  has(name: string): boolean {
    return this.#base.has(name);
  }

  read(name: string): Buffer {
    const file = this.#files.get(name);
    if (!file) return this.#base.read(name);
    checkLimit(this.#limits, 'xmlSize', file.size, `The size of ${name}`, name);
    return file.read();
  }

  stream(name: string, sink: Sink): void {
    const file = this.#files.get(name);
    if (!file) this.#base.stream(name, sink);
    else for (const chunk of file.chunks()) sink(chunk);
  }

  async digests(hashes: Iterable<HashName>): Promise<Digests> {
    const wanted = [...hashes];
    return this.#withOwnDigests(await this.#base.digests(wanted), wanted);
  }

  copyTo(output: OutputFile, changes: Changes): Promise<void> {
    const hashes = [...(changes.hashes ?? [])];
    const { append = () => [] } = changes;
    return this.#base.copyTo(output, {
      ...changes,
      hashes,
      replace: new Map([...this.#files, ...(changes.replace ?? [])]),
      append: async (digests) => append(await this.#withOwnDigests(digests, hashes)),
    });
  }

  async #withOwnDigests(base: Digests, hashes: readonly HashName[]): Promise<Digests> {
    const own = new Map<string, string[]>();
    for (const [name, file] of this.#files) {
      const digester = new Digester(hashes, file.size);
      for (const chunk of file.chunks()) {
        digester.update(chunk);
        await nextTurn();
      }
      own.set(name, digester.finish());
    }
    return {
      of(name, hash) {
        if (!own.has(name)) return base.of(name, hash);
        const digest = own.get(name)?.[hashes.indexOf(hash)];
        if (digest === undefined) throw new Error(`${hash} digests were not asked for`);
        return digest;
      },
    };
  }

  assertUnchanged(): void {
    this.#base.assertUnchanged();
    for (const file of this.#files.values()) file.assertUnchanged();
  }

  [Symbol.dispose](): void {
    // The base is the caller's, and no other file stays open between calls.
  }
}
