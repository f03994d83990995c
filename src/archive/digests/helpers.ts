import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
import type { ScanTask } from './scan-task.ts';

const MOST_HELPERS = 7;

/** The threads of all the scans that run at the moment. */
let busyHelpers = 0;

/** The threads beside the main one. One that cannot start takes no batch, which only costs time. */
export class Helpers {
  readonly #workers: Worker[] = [];
  #alive = 0;

  /** Starts as many of the `wanted` threads as there are free cores. */
  constructor(task: ScanTask, wanted: number) {
    const free = Math.min(availableParallelism() - 1, MOST_HELPERS) - busyHelpers;
    const count = Math.min(wanted, free);
    while (this.#workers.length < count) this.#start(task);
  }

  get gone(): boolean {
    return this.#alive === 0;
  }

  #start(task: ScanTask): void {
    // Most packages are too small for a thread, so the module is not imported up front.
    const threads = process.getBuiltinModule('node:worker_threads');
    const worker = new threads.Worker(new URL('./scan-worker.js', import.meta.url), {
      workerData: task,
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: 4 },
    });
    worker.on('error', () => undefined);
    worker.on('exit', () => this.#alive--);
    this.#workers.push(worker);
    this.#alive++;
    busyHelpers++;
  }

  /** For a scan that is complete. The threads end by themselves, and nothing waits for that. */
  release(): void {
    busyHelpers -= this.#workers.length;
    for (const worker of this.#workers) worker.unref();
  }

  /** For a scan that failed. Waits until no thread can still use the files. */
  async stop(): Promise<void> {
    busyHelpers -= this.#workers.length;
    for (const worker of this.#workers) await worker.terminate();
  }
}
