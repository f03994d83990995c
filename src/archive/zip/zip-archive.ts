import type { HashName } from '../../core/algorithms.ts';
import { asBuffer } from '../../core/bytes.ts';
import { warning } from '../../core/errors.ts';
import { checkLimit } from '../../core/limits.ts';
import type { Problem } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import { listSome } from '../../core/text.ts';
import type { Archive, ArchiveOptions, Changes, Digests, NewFiles, Sink } from '../archive.ts';
import { type Copy, scan, type ScanResult } from '../digests/scan.ts';
import { digestLength } from '../digests/scan-task.ts';
import type { InputFile } from '../files/input-file.ts';
import type { OutputFile } from '../files/output-file.ts';
import { SECRETS } from '../secrets/secrets.ts';
import { packedSecretWarnings } from '../secrets/warnings.ts';
import { backslashFaults, containerWarnings, unmarkedNameWarnings } from './container-problems.ts';
import { type Directory, type Listing, readDirectory, type ZipEntry } from './directory.ts';
import { EntryReader } from './entry-reader.ts';
import { entryLookUp, type EntryTable, tabulate } from './entry-table.ts';
import { madeEntry } from './new-entries.ts';
import { ODDITIES, oddityWarnings } from './oddities.ts';
import { splice } from './splice.ts';
import { writeEntry } from './spliced-entry.ts';
import { finishZip, type Listed } from './zip-writer.ts';

/** A ZIP file as an Archive. The caller keeps `file` open. */
export class ZipArchive implements Archive {
  readonly names: string[];
  readonly ordered = true;
  readonly warnings: Problem[];
  readonly faults: Problem[];
  readonly #file: InputFile;
  readonly #options: ArchiveOptions;
  readonly #directory: Directory;
  readonly #table: EntryTable;
  readonly #excluded = new Set<ZipEntry>();
  readonly #files = new Map<string, ZipEntry>();
  /** For each hash that a pass has computed, the digests side by side in the order of the file. */
  readonly #digestTables = new Map<HashName, string>();
  #inspected = false;
  #reader: EntryReader | undefined;

  constructor(file: InputFile, options: ArchiveOptions, listing?: Listing) {
    this.#file = file;
    this.#options = options;
    this.#directory = readDirectory(file, options.limits, listing);
    this.#table = tabulate(this.#directory);

    const { entries, comment } = this.#directory;
    const kept: ZipEntry[] = [];
    for (const entry of entries) {
      if (options.excluded?.(entry.name)) {
        this.#excluded.add(entry);
        continue;
      }
      kept.push(entry);
      if (!entry.name.endsWith('/')) this.#files.set(entry.name, entry);
    }
    this.names = [...this.#files.keys()];
    this.warnings = [
      ...containerWarnings(kept, comment),
      ...(options.forWriting ? [] : unmarkedNameWarnings(kept)),
      ...exclusionWarnings([...this.#excluded]),
    ];
    this.faults = backslashFaults(kept);
  }

  has(name: string): boolean {
    return this.#files.has(name);
  }

  read(name: string): Buffer {
    const { size } = this.#entry(name);
    checkLimit(this.#options.limits, 'xmlSize', size, `The size of ${name}`, name);
    const content = Buffer.allocUnsafe(size);
    let filled = 0;
    this.stream(name, (chunk) => {
      filled += chunk.copy(content, filled);
    });
    return content;
  }

  stream(name: string, sink: Sink): void {
    const entry = entryLookUp(this.#table)(this.#entry(name).index);
    this.#reader ??= new EntryReader(this.#file);
    this.#reader.read(entry, sink);
  }

  digests(hashes: Iterable<HashName>): Promise<Digests> {
    return this.#pass(hashes, undefined);
  }

  async copyTo(output: OutputFile, changes: Changes): Promise<void> {
    const { limits } = this.#options;
    const { remove, replace } = changes;
    const directory = this.#directory;
    const keeps = (entry: ZipEntry): boolean => {
      return !this.#excluded.has(entry) && !remove?.has(entry.name);
    };
    const add = (files: NewFiles = []): Listed[] => {
      return Array.from(files, ([name, bytes]) =>
        writeEntry(madeEntry(name, bytes, limits), output),
      );
    };

    const first = add(changes.prepend);
    const spliced = await splice({ directory, keeps, replace, limits }, output);
    const digests = await this.#pass(changes.hashes ?? [], spliced.copy);
    spliced.mendHeaders();
    const last = add(await changes.append?.(digests));
    finishZip(output, [...first, ...spliced.listed, ...last], limits, directory.comment);
  }

  assertUnchanged(): void {
    this.#file.assertUnchanged();
  }

  [Symbol.dispose](): void {
    this.#reader?.[Symbol.dispose]();
  }

  #entry(name: string): ZipEntry {
    const entry = this.#files.get(name);
    if (!entry) throw new Error(`no entry ${name}`);
    return entry;
  }

  /** Does as much of a pass as earlier ones have left to do. */
  async #pass(wanted: Iterable<HashName>, copy: Copy | undefined): Promise<Digests> {
    const hashes = [...new Set(wanted)].filter((hash) => !this.#digestTables.has(hash));
    const mustInspect = !this.#inspected || hashes.length > 0;
    if (mustInspect || copy) {
      const findSecrets = !this.#inspected && this.#options.findSecrets === true;
      const result = await scan({
        input: this.#file,
        entries: this.#directory.inFileOrder,
        table: this.#table,
        inspection: mustInspect ? { hashes, findSecrets } : undefined,
        copy,
        meter: this.#options.meter,
      });
      this.#remember(hashes, result);
    }
    return { of: (name, hash) => this.#digestOf(name, hash) };
  }

  #remember(hashes: readonly HashName[], result: ScanResult): void {
    result.digests.forEach((table, index) => {
      this.#digestTables.set(hashes[index] as HashName, asBuffer(table).toString('latin1'));
    });
    if (!this.#inspected) this.#tellFindings(result);
    this.#inspected = true;
  }

  #tellFindings({ oddities, secrets }: ScanResult): void {
    const { excluded, onWarning } = this.#options;
    const findings = this.#directory.entries
      .filter(({ index }) => oddities[index] !== -1 || secrets[index] !== -1)
      .filter((entry) => !this.#excluded.has(entry))
      .map((entry) => {
        const oddity = ODDITIES[oddities[entry.index] ?? -1];
        return {
          name: entry.name,
          // What the directory shows too is already among the warnings.
          oddity: oddity === entry.oddity ? undefined : oddity,
          secret: SECRETS[secrets[entry.index] ?? -1],
        };
      });
    const warnings = [...oddityWarnings(findings), ...packedSecretWarnings(findings, excluded)];
    for (const problem of warnings) onWarning?.(problem);
  }

  #digestOf(name: string, hash: HashName): string {
    const table = this.#digestTables.get(hash);
    if (table === undefined) throw new Error(`${hash} digests were not asked for`);
    const length = digestLength(hash);
    const start = this.#entry(name).index * length;
    return table.slice(start, start + length);
  }
}

function exclusionWarnings(excluded: readonly ZipEntry[]): Problem[] {
  if (excluded.length === 0) return [];
  const names = listSome(excluded.map(({ name }) => name));
  return [warning('left-out', `Left out by ${option('exclude')}: ${names}.`)];
}
