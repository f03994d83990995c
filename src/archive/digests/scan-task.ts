// The work of a scan, as each thread sees it. Threads share memory, and take their batches from
// one counter.
import { HASH_BYTES, type HashName } from '../../core/algorithms.ts';
import { asBuffer } from '../../core/bytes.ts';
import type { OpenFile } from '../files/input-file.ts';
import { SECRETS, SecretSearch } from '../secrets/secrets.ts';
import { label } from '../zip/entry-checks.ts';
import { EntryReader, type Reading } from '../zip/entry-reader.ts';
import { entryLookUp, type EntryTable } from '../zip/entry-table.ts';
import { ODDITIES } from '../zip/oddities.ts';
import type { StatedEntry } from '../zip/zip-records.ts';
import { Digester } from './digester.ts';

/** Adjacent entries, from index `first` to `last`, and their bytes in the input. */
export interface Batch {
  first: number;
  last: number;
  start: number;
  end: number;
  /** How far its bytes move on their way to the output. Undefined if it is not copied. */
  shift: number | undefined;
  /** About how much work it is, in uncompressed bytes. */
  cost: number;
}

/** What is done with the content of each entry. */
export interface Inspection {
  hashes: HashName[];
  findSecrets: boolean;
}

export interface ScanTask {
  input: OpenFile;
  output: OpenFile | undefined;
  /** Undefined if the entries are known to be sound, and are only copied. */
  inspection: Inspection | undefined;
  entries: EntryTable;
  batches: Batch[];
  /** For each hash, the entries' digests in base64, side by side. */
  digests: Uint8Array[];
  /** For each entry, what was found, as its place in `ODDITIES` or `SECRETS`. Otherwise -1. */
  oddities: Int8Array;
  secrets: Int8Array;
  /** One `STATE` for each batch. */
  states: Int32Array;
  /** Indexed by `COUNTER`. */
  counters: Int32Array;
}

export const STATE = { open: 0, done: 1, failed: 2 } as const;
export const COUNTER = { nextBatch: 0, kibibytesRead: 1 } as const;

const KIBIBYTE = 1024;

/** How many characters a digest has in base64. */
export function digestLength(hash: HashName): number {
  return Math.ceil(HASH_BYTES[hash] / 3) * 4;
}

/** An entry that is being read, and what its content goes to. */
interface Examined {
  reading: Reading;
  digester: Digester;
  search: SecretSearch | undefined;
}

/** One thread's tools for a task. */
export class Scanner implements Disposable {
  readonly #task: ScanTask;
  readonly #reader: EntryReader;
  readonly #entryAt: (index: number) => StatedEntry;
  readonly #tables: Buffer[];
  /** The position in the input up to which progress has been told. */
  #counted = 0;

  constructor(task: ScanTask) {
    this.#task = task;
    this.#reader = new EntryReader(task.input);
    this.#entryAt = entryLookUp(task.entries);
    this.#tables = task.digests.map(asBuffer);
  }

  /** The index of a batch that no other thread has. Past the last, there is none left. */
  claim(): number {
    return Atomics.add(this.#task.counters, COUNTER.nextBatch, 1);
  }

  /** Works through a batch. Yields now and then, so that the caller can let other work run. */
  *run(batch: Batch): Generator<void> {
    const { output, inspection } = this.#task;
    const { start, end, shift } = batch;
    const copy = output && shift !== undefined ? { output, shift } : undefined;
    this.#reader.window.moveTo(start, end, copy);
    this.#counted = start;
    if (inspection) yield* this.#inspect(batch, inspection);
    else yield* this.#passOver(batch);
    this.#countProgress();
  }

  finish(index: number, state: number): void {
    Atomics.store(this.#task.states, index, state);
    Atomics.notify(this.#task.states, index);
  }

  *#inspect({ first, last }: Batch, inspection: Inspection): Generator<void> {
    const digests: string[][] = [];
    for (let index = first; index <= last; index++) {
      const { reading, digester, search } = this.#start(index, inspection);
      if (!reading.isAtEnd) reading.readPiece();
      while (!reading.isAtEnd) {
        this.#countProgress();
        yield;
        reading.readPiece();
      }
      const oddity = reading.finish();
      if (oddity) this.#task.oddities[index] = ODDITIES.indexOf(oddity);
      if (search?.found) this.#task.secrets[index] = SECRETS.indexOf(search.found);
      digests.push(digester.finish());
    }
    this.#storeDigests(first, inspection.hashes, digests);
  }

  #start(index: number, { hashes, findSecrets }: Inspection): Examined {
    const entry = this.#entryAt(index);
    const digester = new Digester(hashes, entry.size);
    const search = findSecrets ? new SecretSearch(label(entry), entry.size) : undefined;
    const reading = this.#reader.start(entry, (chunk) => {
      digester.update(chunk);
      search?.update(chunk);
    });
    return { reading, digester, search };
  }

  /** `digests` has a row for each entry from `first` on, and a column for each hash. */
  #storeDigests(first: number, hashes: readonly HashName[], digests: readonly string[][]): void {
    hashes.forEach((hash, column) => {
      const text = digests.map((row) => row[column]).join('');
      this.#tables[column]?.write(text, first * digestLength(hash), 'latin1');
    });
  }

  /** The window copies whatever it reads. */
  *#passOver({ end }: Batch): Generator<void> {
    const { window } = this.#reader;
    while (window.position < end) {
      window.takeSome(end - window.position);
      this.#countProgress();
      yield;
    }
  }

  #countProgress(): void {
    const kibibytes = Math.floor((this.#reader.window.position - this.#counted) / KIBIBYTE);
    Atomics.add(this.#task.counters, COUNTER.kibibytesRead, kibibytes);
    this.#counted += kibibytes * KIBIBYTE;
  }

  [Symbol.dispose](): void {
    this.#reader[Symbol.dispose]();
  }
}

/** About how many bytes of the input all threads have read. */
export function bytesRead(task: ScanTask): number {
  return Atomics.load(task.counters, COUNTER.kibibytesRead) * KIBIBYTE;
}
