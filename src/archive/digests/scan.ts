// One pass over a ZIP's entries that checks, digests and copies them, on as many cores as repay their start-up.
import { availableParallelism } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Worker } from 'node:worker_threads';
import { HASH_BYTES, type HashName } from '../../core/algorithms.ts';
import type { Meter } from '../archive.ts';
import type { Directory } from '../zip/directory.ts';
import type { OpenFile } from '../files/input-file.ts';
import {
  asBuffer,
  type Batch,
  claimBatch,
  COUNTER,
  finishBatch,
  runBatch,
  type ScanTask,
  STATE,
} from './scan-task.ts';
import { SpanReader } from '../zip/span-reader.ts';

export interface ScanPlan {
  input: OpenFile;
  directory: Directory;
  /** Absent when the entries are known to be sound and need only be copied. */
  hashes: HashName[] | undefined;
  copy?: {
    output: OpenFile;
    /** Each entry's position in the output, by index; none for an entry that is left out. */
    targets: readonly (number | undefined)[];
    /** Told how far the output is complete. */
    settle(position: number): void;
  };
  meter: Meter | undefined;
}

/** Work is counted in uncompressed bytes, and each entry costs about as much as this many. */
const ENTRY_COST = 4096;
const BATCH_COST = 1 << 20;
const COST_PER_THREAD = 20 << 20;
const MOST_HELPERS = 7;
/** How long the main thread works before it lets signals, timers and other packages have a turn. */
const TURN_MS = 20;

let busyHelpers = 0;

function planBatches({ directory, copy }: ScanPlan): { batches: Batch[]; cost: number } {
  const batches: Batch[] = [];
  let [cost, costAtStart] = [0, 0];
  for (const { index, start, end, size } of directory.inFileOrder) {
    const target = copy?.targets[index];
    const shift = target === undefined ? undefined : target - start;
    const batch = batches.at(-1);
    if (batch && batch.shift === shift && cost - costAtStart < BATCH_COST) {
      batch.last = index;
      batch.end = end;
    } else {
      batches.push({ first: index, last: index, start, end, shift });
      costAtStart = cost;
    }
    cost += size + ENTRY_COST;
  }
  return { batches, cost };
}

function createTask({ input, directory, hashes, copy }: ScanPlan, batches: Batch[]): ScanTask {
  const entries = directory.inFileOrder;
  const plain = ({ fd, path }: OpenFile): OpenFile => ({ fd, path });
  return {
    input: plain(input),
    output: copy && plain(copy.output),
    check: hashes !== undefined,
    hashes: hashes ?? [],
    batches,
    directory: directory.bytes,
    records: new Float64Array(entries.map((entry) => entry.record)),
    ends: new Float64Array(entries.map((entry) => entry.end)),
    digests: (hashes ?? []).map(
      (hash) => new Uint8Array(new SharedArrayBuffer(entries.length * HASH_BYTES[hash])),
    ),
    states: new Int32Array(new SharedArrayBuffer(batches.length * 4)),
    counters: new Int32Array(new SharedArrayBuffer(8)),
  };
}

/** The threads beside the main one. One that cannot start takes no batch, so the scan is only slower without it. */
class Helpers {
  readonly #workers: Worker[] = [];
  #alive = 0;

  constructor(task: ScanTask, cost: number) {
    const free = Math.min(availableParallelism() - 1, MOST_HELPERS) - busyHelpers;
    const count = Math.min(free, Math.floor(cost / COST_PER_THREAD), task.batches.length - 1);
    for (; this.#alive < count; this.#alive++, busyHelpers++) {
      const options = {
        workerData: task,
        execArgv: [],
        resourceLimits: { maxYoungGenerationSizeMb: 4 },
      };
      const threads = process.getBuiltinModule('node:worker_threads');
      const worker = new threads.Worker(new URL('./scan-worker.cjs', import.meta.url), options);
      worker.on('error', () => undefined).on('exit', () => this.#alive--);
      this.#workers.push(worker);
    }
  }

  get gone(): boolean {
    return this.#alive === 0;
  }

  /** After a failure, waits until no thread can still use the files. */
  async release(failed: boolean): Promise<void> {
    busyHelpers -= this.#workers.length;
    for (const worker of this.#workers) {
      if (failed) await worker.terminate();
      else worker.unref();
    }
  }
}

/** The main thread's share: it takes batches like any helper, and follows the completed ones in order. */
function* lead(task: ScanTask, plan: ScanPlan, helpers: Helpers): Generator<void> {
  using reader = new SpanReader(task.input);
  function* run(index: number, batch: Batch): Generator<void> {
    yield* runBatch(task, batch, reader);
    finishBatch(task, index, STATE.done);
  }
  for (const [index, batch] of task.batches.entries()) {
    for (let state; (state = Atomics.load(task.states, index)) !== STATE.done; yield) {
      const claimed = state === STATE.failed ? index : claimBatch(task);
      const next = task.batches[claimed];
      if (next) yield* run(claimed, next);
      else if (helpers.gone) yield* run(index, batch);
      else Atomics.wait(task.states, index, STATE.open, TURN_MS);
    }
    if (batch.shift !== undefined) plan.copy?.settle(batch.end + batch.shift);
    yield;
  }
}

/** Resolves to one table of digests for each hash, in the order of the file. */
export async function scan(plan: ScanPlan): Promise<Buffer[]> {
  const { batches, cost } = planBatches(plan);
  const task = createTask(plan, batches);
  const total = batches.at(-1)?.end ?? 0;
  plan.meter?.expect(total);
  const helpers = new Helpers(task, task.check ? cost : 0);
  let [reported, failed] = [0, true];
  try {
    const steps = lead(task, plan, helpers);
    for (let done = false; !done;) {
      await nextTurn();
      const until = Date.now() + TURN_MS;
      do done = steps.next().done ?? false;
      while (!done && Date.now() < until);
      const read = done
        ? total
        : Math.min(total, Atomics.load(task.counters, COUNTER.kibibytesRead) * 1024);
      plan.meter?.advance(read - reported);
      reported = read;
    }
    failed = false;
  } finally {
    await helpers.release(failed);
  }
  return task.digests.map(asBuffer);
}
