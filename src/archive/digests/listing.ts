// A thread that was started ahead has time to read a ZIP's directory, while the main one still
// loads code and certificates. Whatever goes wrong there, the main thread reads it itself.
import type { Worker } from 'node:worker_threads';
import type { Listing } from '../zip/directory.ts';
import { expectScan, LONGEST_WAIT_MS } from './helpers.ts';

const listings = new Map<string, Promise<Listing | undefined>>();

/** Starts the threads for a package that is about to be opened, and has the first one list it. */
export function listAhead(path: string): void {
  const [worker] = expectScan(path);
  if (worker) listings.set(path, ask(worker, path));
}

function ask(worker: Worker, path: string): Promise<Listing | undefined> {
  worker.postMessage(path);
  return new Promise((resolve) => {
    worker.once('message', resolve);
    worker.once('exit', () => resolve(undefined));
  });
}

/** What a thread has made of the directory at this path, if one was asked. */
export async function takeListing(path: string): Promise<Listing | undefined> {
  const listing = listings.get(path);
  if (!listing) return undefined;
  listings.delete(path);
  // The timer also keeps the process alive, which a thread does not.
  let timer: NodeJS.Timeout | undefined;
  const tooLate = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), LONGEST_WAIT_MS);
  });
  return Promise.race([listing, tooLate]).finally(() => clearTimeout(timer));
}
