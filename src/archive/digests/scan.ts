// One pass over a ZIP's entries that checks, digests and copies them, on as many cores as repay
// the start of a thread.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Meter } from '../archive.ts';
import type { OpenFile } from '../files/input-file.ts';
import type { ZipEntry } from '../zip/directory.ts';
import type { EntryTable } from '../zip/entry-table.ts';
import { Helpers } from './helpers.ts';
import {
  type Batch,
  bytesRead,
  COUNTER,
  digestLength,
  type Inspection,
  Scanner,
  type ScanTask,
  STATE,
} from './scan-task.ts';

export interface Copy {
  output: OpenFile;
  /** Each entry's position in the output, by index. One that is left out has none. */
  targets: readonly (number | undefined)[];
  /** Told how far the output is complete. */
  settle?(position: number): void;
}

export interface ScanPlan {
  input: OpenFile;
  /** In the order of the file. */
  entries: readonly ZipEntry[];
  table: EntryTable;
  inspection: Inspection | undefined;
  copy: Copy | undefined;
  meter: Meter | undefined;
}

export type ScanResult = Pick<ScanTask, 'digests' | 'oddities' | 'secrets'>;

/** Work is counted in uncompressed bytes, and each entry costs about as much as this many. */
const ENTRY_COST = 4096;
const BATCH_COST = 1 << 20;
const COST_PER_THREAD = 20 << 20;
/** How long the main thread works before it lets signals, timers and other packages have a turn. */
const TURN_MS = 20;

/** Other threads have started when this returns, so the caller can work beside them. */
export async function scan(plan: ScanPlan): Promise<ScanResult> {
  const task = createTask(plan);
  const helpers = new Helpers(task, helpersWanted(task));
  try {
    await inTurns(lead(task, plan.copy, helpers), task, plan.meter);
  } catch (error) {
    await helpers.stop();
    throw error;
  }
  helpers.release();
  return task;
}

function createTask(plan: ScanPlan): ScanTask {
  const { entries, inspection, copy } = plan;
  const batches = planBatches(entries, copy);
  const hashes = inspection?.hashes ?? [];
  const sharedBytes = (length: number): SharedArrayBuffer => new SharedArrayBuffer(length);
  const sharedNumbers = (count: number): Int32Array => {
    return new Int32Array(sharedBytes(count * Int32Array.BYTES_PER_ELEMENT));
  };
  return {
    input: forThreads(plan.input),
    output: copy && forThreads(copy.output),
    inspection,
    entries: plan.table,
    batches,
    digests: hashes.map((hash) => new Uint8Array(sharedBytes(entries.length * digestLength(hash)))),
    oddities: new Int8Array(sharedBytes(entries.length)).fill(-1),
    secrets: new Int8Array(sharedBytes(entries.length)).fill(-1),
    states: sharedNumbers(batches.length),
    counters: sharedNumbers(Object.keys(COUNTER).length),
  };
}

function forThreads({ fd, path }: OpenFile): OpenFile {
  return { fd, path };
}

/** A batch ends when it is full, and where the entries after it move by another distance. */
function planBatches(entries: readonly ZipEntry[], copy: Copy | undefined): Batch[] {
  const batches: Batch[] = [];
  for (const { index, start, end, size } of entries) {
    const cost = size + ENTRY_COST;
    const target = copy?.targets[index];
    const shift = target === undefined ? undefined : target - start;
    const batch = batches.at(-1);
    if (batch && batch.shift === shift && batch.cost < BATCH_COST) {
      batch.last = index;
      batch.end = end;
      batch.cost += cost;
    } else {
      batches.push({ first: index, last: index, start, end, shift, cost });
    }
  }
  return batches;
}

function helpersWanted({ inspection, batches }: ScanTask): number {
  if (!inspection) return 0;
  const cost = batches.reduce((sum, batch) => sum + batch.cost, 0);
  return Math.min(Math.floor(cost / COST_PER_THREAD), batches.length - 1);
}

/** The main thread's share: it takes batches like a helper, and sees all of them done in order. */
function* lead(task: ScanTask, copy: Copy | undefined, helpers: Helpers): Generator<void> {
  using scanner = new Scanner(task);
  const stateOf = (index: number): number => Atomics.load(task.states, index);

  /** The batch to work on while the one at `awaited` is not done. Undefined if there is none. */
  function nextFor(awaited: number): number | undefined {
    if (stateOf(awaited) === STATE.failed) return awaited;
    const claimed = scanner.claim();
    if (claimed < task.batches.length) return claimed;
    return helpers.gone ? awaited : undefined;
  }

  for (const [awaited, { end, shift }] of task.batches.entries()) {
    while (stateOf(awaited) !== STATE.done) {
      const index = nextFor(awaited);
      if (index === undefined) {
        Atomics.wait(task.states, awaited, STATE.open, TURN_MS);
      } else {
        yield* scanner.run(task.batches[index] as Batch);
        scanner.finish(index, STATE.done);
      }
      yield;
    }
    if (shift !== undefined) copy?.settle?.(end + shift);
    yield;
  }
}

/** Takes the steps a few at a time, and tells the meter after each turn. */
async function inTurns(
  steps: Generator<void>,
  task: ScanTask,
  meter: Meter | undefined,
): Promise<void> {
  const total = task.batches.at(-1)?.end ?? 0;
  meter?.expect(total);
  let told = 0;
  for (let done = false; !done;) {
    await nextTurn();
    done = takeTurn(steps);
    const read = done ? total : Math.min(total, bytesRead(task));
    meter?.advance(read - told);
    told = read;
  }
}

/** Returns whether the work is done. */
function takeTurn(steps: Generator<void>): boolean {
  const until = Date.now() + TURN_MS;
  do {
    if (steps.next().done) return true;
  } while (Date.now() < until);
  return false;
}
