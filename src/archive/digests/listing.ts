// A thread that was started ahead has time to read a ZIP's directory, while the main one still
// loads code and certificates. Whatever goes wrong there, the main thread reads it itself.
import type { Worker } from 'node:worker_threads';
import type { Listing } from '../zip/directory.ts';
import { expectScan } from './helpers.ts';

const listings = new Map<string, Promise<Listing | undefined>>();

/** Starts the threads for a package that is about to be opened, and has the first one list it. */
export function listAhead(path: string): void {
  const [worker] = expectScan(path);
  if (worker) listings.set(path, ask(worker, path));
}

async function ask(worker: Worker, path: string): Promise<Listing | undefined> {
  worker.ref();
  worker.postMessage(path);
  const listing = await new Promise<Listing | undefined>((resolve) => {
    worker.once('message', resolve);
    worker.once('exit', () => resolve(undefined));
  });
  worker.unref();
  return listing;
}

/** What a thread has made of the directory at this path, if one was asked. */
export async function takeListing(path: string): Promise<Listing | undefined> {
  const listing = listings.get(path);
  listings.delete(path);
  return listing;
}
