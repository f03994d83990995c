import { HASH_BYTES, type HashName } from '../../core/algorithms.ts';
import { failure, warning } from '../../core/errors.ts';
import { checkLimit } from '../../core/limits.ts';
import type { Problem } from '../../core/report.ts';
import { listSome } from '../../core/text.ts';
import type { Archive, ArchiveOptions, Changes, Digests } from '../archive.ts';
import { type Directory, readDirectory, type ZipEntry } from './directory.ts';
import type { InputFile } from '../files/input-file.ts';
import { DiskFile } from '../files/disk-file.ts';
import { checkNameSet } from './names.ts';
import { type OutputFile, writeAt } from '../files/output-file.ts';
import { scan, type ScanPlan } from '../digests/scan.ts';
import { SpanReader } from './span-reader.ts';
import { relocate } from './zip-headers.ts';
import { CENTRAL_SIZE, LOCAL_SIZE, parseCentral } from './zip-records.ts';
import { ZipWriter } from './zip-writer.ts';

export function backslashFaults(entries: readonly ZipEntry[]): Problem[] {
  const names = entries
    .filter((entry) => entry.backslashed)
    .map((entry) => entry.name.replaceAll('/', '\\'));
  if (names.length === 0) return [];
  const message = `Names with backslashes (${listSome(names, 3)}) unpack differently on each system. Signing with packseal stores them with slashes.`;
  return [failure('backslash-names', message)];
}

/** A ZIP file as an Archive. The caller keeps `file` open. */
export class ZipArchive implements Archive {
  readonly names: string[];
  readonly ordered = true;
  readonly warnings: Problem[];
  readonly faults: Problem[];
  readonly #file: InputFile;
  readonly #options: ArchiveOptions;
  readonly #directory: Directory;
  readonly #excluded: Set<ZipEntry>;
  readonly #files = new Map<string, ZipEntry>();
  readonly #wanted = new Set<HashName>();
  readonly #digests = new Map<HashName, Buffer | undefined>();
  #checked = false;
  #reader: SpanReader | undefined;

  constructor(file: InputFile, options: ArchiveOptions) {
    this.#file = file;
    this.#options = options;
    this.#directory = readDirectory(file, options.limits);
    const { entries } = this.#directory;
    this.#excluded = new Set(entries.filter((entry) => options.excluded?.(entry.name)));
    const kept = entries.filter((entry) => !this.#excluded.has(entry));
    for (const entry of kept) if (!entry.name.endsWith('/')) this.#files.set(entry.name, entry);
    this.names = [...this.#files.keys()];
    this.warnings = checkNameSet(kept.map((entry) => entry.name));
    this.faults = backslashFaults(kept);
    if (this.#excluded.size > 0) {
      this.warnings.push(
        warning(
          'left-out',
          `Left out by --exclude: ${listSome([...this.#excluded].map((entry) => entry.name))}.`,
        ),
      );
    }
  }

  has(name: string): boolean {
    return this.#files.has(name);
  }

  #entry(name: string): ZipEntry {
    const entry = this.#files.get(name);
    if (!entry) throw new Error(`no entry ${name}`);
    return entry;
  }

  read(name: string): Buffer {
    const { size } = this.#entry(name);
    checkLimit(this.#options.limits, 'xmlSize', size, `The size of ${name}`, name);
    const content = Buffer.allocUnsafe(size);
    let at = 0;
    this.stream(name, (chunk) => (at += chunk.copy(content, at)));
    return content;
  }

  stream(name: string, sink: (chunk: Buffer) => void): void {
    const { start, end, record } = this.#entry(name);
    this.#reader ??= new SpanReader(this.#file);
    this.#reader.open(start, end);
    const steps = this.#reader.entry(parseCentral(this.#directory.bytes, record), end, sink);
    while (!steps.next().done);
  }

  want(hash: HashName): void {
    this.#wanted.add(hash);
  }

  async #scan(needed: Iterable<HashName>, copy?: ScanPlan['copy']): Promise<void> {
    const missing = [...new Set([...this.#wanted, ...needed])].filter(
      (hash) => !this.#digests.has(hash),
    );
    const hashes = this.#checked && missing.length === 0 ? undefined : missing;
    if (!hashes && !copy) return;
    const tables = await scan({
      input: this.#file,
      directory: this.#directory,
      hashes,
      copy,
      meter: this.#options.meter,
    });
    missing.forEach((hash, index) => this.#digests.set(hash, tables[index]));
    this.#checked = true;
  }

  digestAll(hashes: Iterable<HashName>): Promise<void> {
    return this.#scan(hashes);
  }

  digest(name: string, hash: HashName): string {
    const table = this.#digests.get(hash);
    if (!table) throw new Error(`${hash} digests were not computed`);
    const at = this.#entry(name).index * HASH_BYTES[hash];
    return table.toString('base64', at, at + HASH_BYTES[hash]);
  }

  /** A copy of an entry's directory record, for its new position. */
  #movedRecord(entry: ZipEntry, position: number, directory: Buffer): Buffer {
    const record = directory.subarray(
      entry.record,
      entry.record + parseCentral(directory, entry.record).length,
    );
    if (entry.backslashed) record.write(entry.name, CENTRAL_SIZE);
    return position === entry.start ? record : relocate(record, position);
  }

  async rewrite(
    output: OutputFile,
    changes: Changes,
    hashes: Iterable<HashName> = [],
  ): Promise<ZipWriter> {
    const writer = new ZipWriter(output, this.#options.limits, this.#directory.comment).add(
      changes.prepend ?? [],
    );
    const directory = Buffer.from(this.#directory.bytes);
    const records: (Buffer | undefined)[] = [];
    const renamed: [name: string, position: number][] = [];
    const targets = this.#directory.inFileOrder.map((entry) => {
      if (this.#excluded.has(entry) || changes.remove?.has(entry.name)) return undefined;
      const given = changes.replace?.get(entry.name);
      const content = given instanceof DiskFile ? given.read() : given;
      if (content) return void (records[entry.index] = writer.write(entry.name, content));
      const position = output.reserve(entry.end - entry.start);
      records[entry.index] = this.#movedRecord(entry, position, directory);
      if (entry.backslashed) renamed.push([entry.name, position + LOCAL_SIZE]);
      return position;
    });
    for (const { index } of this.#directory.entries)
      if (records[index]) writer.list(records[index]);

    const settle = renamed.length > 0 ? (): void => undefined : output.settle.bind(output);
    await this.#scan(hashes, { output, targets, settle });
    for (const [name, position] of renamed) writeAt(output, Buffer.from(name), position);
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
    this.#file.assertUnchanged();
  }

  [Symbol.dispose](): void {
    this.#reader?.[Symbol.dispose]();
  }
}
