// The work of a scan, as each thread sees it. Threads share memory, and take batches from one counter.
import { HASH_BYTES, type HashName } from '../../core/algorithms.ts';
import { Digester } from './digester.ts';
import type { OpenFile } from '../files/input-file.ts';
import type { SpanReader } from '../zip/span-reader.ts';
import { parseCentral } from '../zip/zip-records.ts';

/** Adjacent entries, from index `first` up to `last`, and their bytes in the input. */
export interface Batch {
  first: number;
  last: number;
  start: number;
  end: number;
  /** Added to a position in the input, it gives the position in the output. Absent if the batch is not copied. */
  shift: number | undefined;
}

export interface ScanTask {
  input: OpenFile;
  output: OpenFile | undefined;
  /** Whether to inflate, check and digest. Otherwise the bytes are only copied. */
  check: boolean;
  hashes: HashName[];
  batches: Batch[];
  directory: Uint8Array;
  /** For each entry, where its directory record is, and where its bytes end. */
  records: Float64Array;
  ends: Float64Array;
  /** For each hash, the entries' digests side by side. */
  digests: Uint8Array[];
  /** One `STATE` for each batch. */
  states: Int32Array;
  /** Indexed by `COUNTER`. */
  counters: Int32Array;
}

export const STATE = { open: 0, done: 1, failed: 2 } as const;
export const COUNTER = { nextBatch: 0, kibibytesRead: 1 } as const;

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

function* checkEntries(task: ScanTask, batch: Batch, reader: SpanReader): Generator<void> {
  const directory = asBuffer(task.directory);
  const tables = task.digests.map(asBuffer);
  for (let index = batch.first; index <= batch.last; index++) {
    const central = parseCentral(directory, task.records[index] ?? 0);
    const digester = new Digester(task.hashes, central.size);
    yield* reader.entry(central, task.ends[index] ?? 0, (chunk) => digester.update(chunk));
    const digests = digester.finish();
    task.hashes.forEach((hash, at) =>
      tables[at]?.write(digests[at] ?? '', index * HASH_BYTES[hash], 'base64'),
    );
  }
}

function* copyBytes(batch: Batch, reader: SpanReader): Generator<void> {
  while (reader.position < batch.end) {
    reader.piece(batch.end - reader.position);
    yield;
  }
}

/** Works through one batch. Yields now and then, so that the caller can stop or let other work run. */
export function* runBatch(task: ScanTask, batch: Batch, reader: SpanReader): Generator<void> {
  const { output } = task;
  reader.open(
    batch.start,
    batch.end,
    output && batch.shift !== undefined ? { output, shift: batch.shift } : undefined,
  );
  const steps = task.check ? checkEntries(task, batch, reader) : copyBytes(batch, reader);
  for (let counted = batch.start, done = false; !done;) {
    done = steps.next().done ?? false;
    const kibibytes = (reader.position - counted) >> 10;
    Atomics.add(task.counters, COUNTER.kibibytesRead, kibibytes);
    counted += kibibytes << 10;
    yield;
  }
}

export function claimBatch(task: ScanTask): number {
  return Atomics.add(task.counters, COUNTER.nextBatch, 1);
}

export function finishBatch(task: ScanTask, index: number, state: number): void {
  Atomics.store(task.states, index, state);
  Atomics.notify(task.states, index);
}
