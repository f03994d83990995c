import { constants, crc32, deflateRawSync } from 'node:zlib';
import { sourceDate } from '../../core/clock.ts';
import { checkLimit, type Limits } from '../../core/limits.ts';
import type { OutputFile } from '../files/output-file.ts';
import { centralRecord, endRecords, localHeader, type NewEntry } from './zip-headers.ts';
import { DEFLATED, STORED } from './zip-records.ts';

export const FILE_MODE = 0o100644;

/** A ZIP being written: entries go to the output as they come, and their directory when it is finished. It must stay within the limits that it will be read under. */
export class ZipWriter {
  readonly #output: OutputFile;
  readonly #limits: Limits;
  readonly #comment: Uint8Array;
  readonly #records: Buffer[] = [];

  constructor(output: OutputFile, limits: Limits, comment: Uint8Array = new Uint8Array()) {
    this.#output = output;
    this.#limits = limits;
    this.#comment = comment;
  }

  /** Lists an entry whose bytes are, or will be, in the output. */
  list(record: Buffer): void {
    this.#records.push(record);
  }

  /** Writes a new file and returns its directory record, for the caller to list. */
  write(name: string, content: Uint8Array): Buffer {
    checkLimit(this.#limits, 'xmlSize', content.length, `The size that ${name} would have`, name);
    // What is added is mostly digests, which a slower level hardly shrinks.
    const stored =
      content.length === 0 ? content : deflateRawSync(content, { level: constants.Z_BEST_SPEED });
    const entry: NewEntry = {
      name,
      method: content.length === 0 ? STORED : DEFLATED,
      time: sourceDate() ?? new Date(),
      mode: FILE_MODE,
      crc: crc32(content),
      compressedSize: stored.length,
      size: content.length,
    };
    const record = centralRecord(entry, this.#output.size);
    this.#output.append(Buffer.concat([localHeader(entry), stored]));
    return record;
  }

  add(files: Iterable<readonly [name: string, content: Uint8Array]>): this {
    for (const [name, content] of files) this.list(this.write(name, content));
    return this;
  }

  finish(): void {
    checkLimit(
      this.#limits,
      'entries',
      this.#records.length,
      'The number of entries that the package would have',
    );
    const directory = Buffer.concat(this.#records);
    const end = endRecords(
      this.#records.length,
      directory.length,
      this.#output.size,
      this.#comment,
    );
    this.#output.append(directory);
    this.#output.append(end);
  }
}
