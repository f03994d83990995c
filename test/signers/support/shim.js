import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, scratch, scratchFile } from '../../support/paths.js';
import { SOFTHSM } from '../../support/softhsm.js';

let library;

/**
 * Puts token-shim.cpp before SoftHSM2. `uri()` redirects a key's URI to it, and `calls()` lists
 * what it has seen.
 */
export function shim(habit = '') {
  if (!library) {
    library = join(scratch(), 'shim.so');
    const source = join(import.meta.dirname, 'token-shim.cpp');
    execFileSync('g++', [
      '-shared',
      '-fPIC',
      `-I${root}/node_modules/pkcs11js/includes`,
      source,
      '-ldl',
      '-o',
      library,
    ]);
  }
  const log = scratchFile('calls.log', '');
  return {
    env: { SHIM_TARGET: SOFTHSM, SHIM_LOG: log, SHIM_HABIT: habit },
    uri: (key) => key.replace(SOFTHSM, library),
    calls: () => readFileSync(log, 'utf8').split('\n').slice(0, -1),
  };
}
