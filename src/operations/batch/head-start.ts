import { listAhead } from '../../archive/digests/listing.ts';

/** A hint that some of these may be the paths of packages that are about to be opened. */
export function expectPackages(paths: readonly string[]): void {
  try {
    for (const path of paths) listAhead(path);
  } catch {
    // If no thread may be started, the operation will say so.
  }
}
