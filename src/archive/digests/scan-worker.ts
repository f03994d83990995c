// A thread that helps with a scan. It reports no errors: the main thread repeats a batch that
// failed, and so meets them itself.
import { parentPort } from 'node:worker_threads';
import { DEFAULT_LIMITS } from '../../core/limits.ts';
import { InputFile } from '../files/input-file.ts';
import { type Listing, readDirectory } from '../zip/directory.ts';
import { Scanner, type ScanTask, STATE } from './scan-task.ts';

/** Takes all the steps of a piece of work at once. */
function complete(steps: Generator<void>): void {
  let step = steps.next();
  while (!step.done) step = steps.next();
}

/** With more entries, handing them to the main thread takes longer than it saves. */
const LISTING_LIMITS = { ...DEFAULT_LIMITS, entries: 5000 };

function list(path: string): Listing | undefined {
  try {
    using file = new InputFile(path);
    return readDirectory(file, LISTING_LIMITS);
  } catch {
    return undefined;
  }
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

/** The thread may first be asked to list a path. It ends with its task. */
function serve(request: string | ScanTask): void {
  if (typeof request === 'string') {
    parentPort?.postMessage(list(request));
    parentPort?.once('message', serve);
  } else {
    help(request);
  }
}

parentPort?.once('message', serve);
