// What there is to say about a ZIP that can be read, from its directory alone.
import { failure } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { listSome } from '../../core/text.ts';
import type { ZipEntry } from './directory.ts';
import { checkNameSet } from './names.ts';
import { commentWarnings, oddityWarnings } from './oddities.ts';

/** Throws if names clash. */
export function containerWarnings(entries: readonly ZipEntry[], comment: Buffer): Problem[] {
  return [
    ...checkNameSet(entries.map(({ name }) => name)),
    ...oddityWarnings(entries),
    ...commentWarnings(comment),
  ];
}

/** A copy sets the flag that these names lack, so they matter only in a package that is read. */
export function unmarkedNameWarnings(entries: readonly ZipEntry[]): Problem[] {
  const unmarked = entries.filter((entry) => entry.unmarked);
  return oddityWarnings(unmarked.map(({ name }) => ({ name, oddity: 'unmarked' })));
}

export function backslashFaults(entries: readonly ZipEntry[]): Problem[] {
  const names = entries
    .filter((entry) => entry.backslashed)
    .map((entry) => entry.name.replaceAll('/', '\\'));
  if (names.length === 0) return [];
  const message =
    `Names with backslashes (${listSome(names, 3)}) unpack differently on each system. ` +
    'Signing with packseal stores them with slashes.';
  return [failure('backslash-names', message)];
}
