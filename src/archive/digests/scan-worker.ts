// A thread that helps with a scan. It reports no errors: the main thread repeats a failed batch and meets them itself.
import { workerData } from 'node:worker_threads';
import {
  type Batch,
  claimBatch,
  finishBatch,
  runBatch,
  type ScanTask,
  STATE,
} from './scan-task.ts';
import { SpanReader } from '../zip/span-reader.ts';

const task = workerData as ScanTask;
const reader = new SpanReader(task.input);

function succeeds(batch: Batch): boolean {
  try {
    const steps = runBatch(task, batch, reader);
    while (!steps.next().done);
    return true;
  } catch {
    return false;
  }
}

for (let going = true; going;) {
  const index = claimBatch(task);
  const batch = task.batches[index];
  if (!batch) break;
  going = succeeds(batch);
  finishBatch(task, index, going ? STATE.done : STATE.failed);
}
