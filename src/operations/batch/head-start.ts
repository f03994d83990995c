import { expectScan } from '../../archive/digests/helpers.ts';

/** A hint that some of these may be the paths of packages that are about to be opened. */
export function expectPackages(paths: readonly string[]): void {
  for (const path of paths) expectScan(path);
}
