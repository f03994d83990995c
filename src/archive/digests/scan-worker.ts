// A thread that helps with a scan. It reports no errors: the main thread repeats a batch that
// failed, and so meets them itself.
import { parentPort } from 'node:worker_threads';
import { Scanner, type ScanTask, STATE } from './scan-task.ts';

/** Takes all the steps of a piece of work at once. */
function complete(steps: Generator<void>): void {
  let step = steps.next();
  while (!step.done) step = steps.next();
}

function help(task: ScanTask): void {
  const scanner = new Scanner(task);
  for (;;) {
    const index = scanner.claim();
    const batch = task.batches[index];
    if (!batch) return;
    try {
      complete(scanner.run(batch));
      scanner.finish(index, STATE.done);
    } catch {
      scanner.finish(index, STATE.failed);
      return;
    }
  }
}

parentPort?.once('message', help);
