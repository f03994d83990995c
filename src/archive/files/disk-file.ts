import { type BigIntStats, statSync } from 'node:fs';
import { fileError } from '../../core/errors.ts';
import type { NewEntry } from '../zip/new-entries.ts';
import { pack } from '../zip/packer.ts';
import type { Listed } from '../zip/zip-writer.ts';
import { assertStamp, changedMidway, InputFile, stampOf } from './input-file.ts';
import type { OutputFile } from './output-file.ts';

/** A file as it was when it was listed. It is open only while it is read, and must not change. */
export class DiskFile {
  readonly path: string;
  readonly size: number;
  readonly #stamp: string;

  constructor(path: string, stats: BigIntStats) {
    this.path = path;
    this.size = Number(stats.size);
    this.#stamp = stampOf(stats);
  }

  static at(path: string): DiskFile {
    try {
      return new DiskFile(path, statSync(path, { bigint: true }));
    } catch (error) {
      throw fileError('read', path, error);
    }
  }

  #open(): InputFile {
    const file = new InputFile(this.path);
    if (file.stamp === this.#stamp) return file;
    file[Symbol.dispose]();
    throw changedMidway(this.path);
  }

  read(position?: number, length?: number): Buffer {
    using file = this.#open();
    return file.read(position, length);
  }

  *chunks(): Generator<Buffer> {
    using file = this.#open();
    yield* file.chunks();
  }

  /** Appends it to a ZIP. The splice calls this, so that it need not load yazl. */
  packInto(output: OutputFile, entry: Omit<NewEntry, 'content'>): Promise<Listed[]> {
    return pack([{ ...entry, content: this }], output);
  }

  assertUnchanged(): void {
    assertStamp(this.path, this.#stamp);
  }
}
