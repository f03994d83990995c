import { expectScan } from '../../archive/digests/helpers.ts';

/**
 * A hint that these inputs are about to be opened. If the first is large, the threads that will
 * help with it start now, and are ready by the time that code, keys and certificates have loaded.
 */
export function expectPackages([first]: readonly string[], detached: boolean | undefined): void {
  if (first !== undefined && !detached) expectScan(first);
}
