// The threads that help the main one with a scan. One that cannot start takes no batch, which only
// costs time.
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
import type { ScanTask } from './scan-task.ts';

const MOST_HELPERS = 7;
/** A ZIP of this size has, as a rule, enough work for one more thread. */
const PACKED_BYTES_PER_THREAD = 12 << 20;
/** A thread that was started ahead ends if no scan has come for it by then. */
export const LONGEST_WAIT_MS = 3000;

/** Threads that were started ahead, and wait for a task. */
const waiting = new Set<Worker>();
/** The threads of all the scans that run at the moment. */
let busyHelpers = 0;

function freeCores(): number {
  return Math.min(availableParallelism() - 1, MOST_HELPERS) - busyHelpers;
}

function startThread(): Worker {
  // Most packages are too small for a thread, so the module is not imported up front.
  const threads = process.getBuiltinModule('node:worker_threads');
  const worker = new threads.Worker(new URL('./scan-worker.js', import.meta.url), {
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: 4 },
  });
  worker.on('error', () => undefined);
  // During a scan, the main thread's own share of it keeps the process alive.
  worker.unref();
  return worker;
}

/**
 * A hint that this input is about to be opened. A thread takes about 50 ms to start, so that is
 * done while code, keys and certificates load. Returns the threads that it has started.
 */
export function expectScan(path: string): Worker[] {
  const wanted = Math.min(Math.floor(sizeOf(path) / PACKED_BYTES_PER_THREAD), freeCores());
  const started: Worker[] = [];
  while (waiting.size < wanted) started.push(startWaiting());
  return started;
}

function startWaiting(): Worker {
  const worker = startThread();
  waiting.add(worker);
  worker.on('exit', () => waiting.delete(worker));
  const giveUp = setTimeout(() => {
    if (waiting.delete(worker)) void worker.terminate();
  }, LONGEST_WAIT_MS);
  giveUp.unref();
  return worker;
}

function sizeOf(path: string): number {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() ? stats.size : 0;
  } catch {
    // Opening it will say what is wrong.
    return 0;
  }
}

/** The threads of one scan. */
export class Helpers {
  readonly #workers: Worker[] = [];
  #alive = 0;

  /** Gives the task to as many of the `wanted` threads as there are free cores. */
  constructor(task: ScanTask, wanted: number) {
    const count = Math.min(wanted, freeCores());
    while (this.#workers.length < count) this.#employ(task);
  }

  get gone(): boolean {
    return this.#alive === 0;
  }

  #employ(task: ScanTask): void {
    const [worker = startThread()] = waiting;
    waiting.delete(worker);
    worker.on('exit', () => this.#alive--);
    worker.postMessage(task);
    this.#workers.push(worker);
    this.#alive++;
    busyHelpers++;
  }

  /** For a scan that is complete. The threads end by themselves, and nothing waits for that. */
  release(): void {
    busyHelpers -= this.#workers.length;
  }

  /** For a scan that failed. Waits until no thread can still use the files. */
  async stop(): Promise<void> {
    busyHelpers -= this.#workers.length;
    for (const worker of this.#workers) await worker.terminate();
  }
}
