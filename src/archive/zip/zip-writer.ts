import { constants } from 'node:zlib';
import { asBuffer } from '../../core/bytes.ts';
import { sourceDate } from '../../core/clock.ts';
import { checkLimit, type Limits } from '../../core/limits.ts';
import type { NewFiles } from '../archive.ts';
import type { OutputFile } from '../files/output-file.ts';
import { endRecords } from './end-records.ts';
import { type Content, type Listed, type NewEntry, pack } from './packer.ts';

export const FILE_MODE = 0o100644;

/** On JavaScript, it takes two thirds of the time of zlib's default, for 3% more bytes. */
export const CONTENT_LEVEL = 4;

/**
 * A ZIP that is being written: entries go to the output as they come, and their directory at the
 * end. It must stay within the limits that it will be read under.
 */
export class ZipWriter {
  readonly #output: OutputFile;
  readonly #limits: Limits;
  #listed: Listed[] = [];

  constructor(output: OutputFile, limits: Limits) {
    this.#output = output;
    this.#limits = limits;
  }

  /** Lists entries whose bytes are, or will be, in the output. */
  list(entries: readonly Listed[]): void {
    this.#listed = this.#listed.concat(entries);
  }

  /** Writes and lists files that packseal made. */
  async add(files: NewFiles = []): Promise<void> {
    const entries = Array.from(files, ([name, bytes]) => madeEntry(name, bytes, this.#limits));
    this.list(await pack(entries, this.#output));
  }

  finish(comment?: Uint8Array): void {
    const count = this.#listed.length;
    checkLimit(this.#limits, 'entries', count, 'The number of entries that the package would have');
    const size = this.#listed.reduce((sum, entry) => sum + entry.size, 0);
    checkLimit(this.#limits, 'size', size, 'The uncompressed size that the package would have');

    const directory = Buffer.concat(this.#listed.map(({ record }) => record));
    const end = endRecords({ count, size: directory.length, offset: this.#output.size }, comment);
    this.#output.append(directory);
    this.#output.append(end);
  }
}

/** An entry for a file that packseal made, such as a signature, and must be able to read. */
export function madeEntry(name: string, bytes: Uint8Array, limits: Limits): NewEntry {
  checkLimit(limits, 'xmlSize', bytes.length, `The size that ${name} would have`, name);
  return {
    name,
    mode: FILE_MODE,
    time: sourceDate() ?? new Date(),
    // Such a file is mostly digests, which a slower level hardly shrinks.
    level: constants.Z_BEST_SPEED,
    content: inMemory(bytes),
  };
}

export function inMemory(bytes: Uint8Array): Content {
  const buffer = asBuffer(bytes);
  return { size: buffer.length, read: () => buffer, chunks: () => [buffer] };
}
