import { checkLimit, type Limits } from '../../core/limits.ts';
import type { OutputFile } from '../files/output-file.ts';
import { endRecords } from './end-records.ts';

/** One or more entries that have their place in the output. */
export interface Listed {
  /** Their part of the directory. */
  records: Buffer;
  count: number;
  /** Of their content, uncompressed. */
  size: number;
}

/**
 * Ends a ZIP whose entries are in the output, with their directory. It must stay within the limits
 * that it will be read under.
 */
export function finishZip(
  output: OutputFile,
  listed: readonly Listed[],
  limits: Limits,
  comment?: Uint8Array,
): void {
  const count = listed.reduce((sum, part) => sum + part.count, 0);
  checkLimit(limits, 'entries', count, 'The number of entries that the package would have');
  const size = listed.reduce((sum, part) => sum + part.size, 0);
  checkLimit(limits, 'size', size, 'The uncompressed size that the package would have');

  const directory = Buffer.concat(listed.map(({ records }) => records));
  const end = endRecords({ count, size: directory.length, offset: output.size }, comment);
  output.append(directory);
  output.append(end);
}
