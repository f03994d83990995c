// The folders that are made for outputs, so that an output that is discarded leaves none behind.
import { mkdirSync, rmdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

/** Several outputs may share one, and any of them may be the last to leave it. */
const made = new Set<string>();

export function makeFolders(folder: string): void {
  const topmost = mkdirSync(resolve(folder), { recursive: true });
  if (topmost === undefined) return;
  for (let path = resolve(folder); path !== dirname(path); path = dirname(path)) {
    made.add(path);
    // On Windows the path that Node returns has a prefix for long names.
    if (topmost.endsWith(path)) break;
  }
}

/** An output now lies in `folder`, so it and those above it are the user's. */
export function keepFolders(folder: string): void {
  let path = resolve(folder);
  while (made.delete(path)) path = dirname(path);
}

/** Removes `folder` and those above it, as far as they were made here and are empty. */
export function removeUnusedFolders(folder: string): void {
  for (let path = resolve(folder); made.has(path); path = dirname(path)) {
    try {
      rmdirSync(path);
    } catch {
      return;
    }
    made.delete(path);
  }
}
