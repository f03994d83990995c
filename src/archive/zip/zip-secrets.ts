// The search for secrets in a ZIP that is signed as one file, so that no pass reads its entries.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { PacksealError } from '../../core/errors.ts';
import type { ArchiveOptions } from '../archive.ts';
import type { InputFile } from '../files/input-file.ts';
import { LARGEST_SECRET_FILE, SecretSearch } from '../secrets/secrets.ts';
import { packedSecretWarnings } from '../secrets/warnings.ts';
import { readDirectory } from './directory.ts';
import { EntryReader } from './entry-reader.ts';
import { entryLookUp, tabulate } from './entry-table.ts';

const ENTRIES_PER_TURN = 256;

/**
 * Looks only at entries that are small enough to be a key file. Any bytes can be signed as a file,
 * so where the ZIP cannot be read, the search just ends.
 */
export async function warnOfSecrets(file: InputFile, options: ArchiveOptions): Promise<void> {
  try {
    await search(file, options);
  } catch (error) {
    if (!(error instanceof PacksealError)) throw error;
  }
}

async function search(file: InputFile, options: ArchiveOptions): Promise<void> {
  const directory = readDirectory(file, options.limits);
  const entryAt = entryLookUp(tabulate(directory));
  using reader = new EntryReader(file);
  for (const { name, size, index } of directory.inFileOrder) {
    if (index % ENTRIES_PER_TURN === 0) await nextTurn();
    if (size > LARGEST_SECRET_FILE) continue;
    const search = new SecretSearch(name, size);
    reader.read(entryAt(index), (chunk) => search.update(chunk));
    const warnings = packedSecretWarnings([{ name, secret: search.found }], options.excluded);
    for (const warning of warnings) options.onWarning?.(warning);
  }
}
