import { createHash } from 'node:crypto';
import { type BigIntStats, closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs';
import type { HashName } from '../../core/algorithms.ts';
import { fileError, PacksealError } from '../../core/errors.ts';

export function changedMidway(path: string): PacksealError {
  const message =
    `${path} changed while it was being read. ` +
    'Let the step that writes it finish, then try again.';
  return new PacksealError('input-changed', message);
}

/**
 * A text that changes when the file is written to or replaced. The ctime is no part of it, because
 * that also moves when another hard link to the file goes.
 */
export function stampOf(stats: BigIntStats | undefined): string {
  return stats ? `${stats.ino}:${stats.size}:${stats.mtimeNs}` : '';
}

export function assertStamp(path: string, stamp: string): void {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  if (stampOf(stats) !== stamp) throw changedMidway(path);
}

/** What a thread needs in order to use an open file. */
export interface OpenFile {
  fd: number;
  path: string;
}

/** Fills `target` from a position in a file. */
export function readInto({ fd, path }: OpenFile, target: Uint8Array, position: number): void {
  for (let done = 0; done < target.length;) {
    let count: number;
    try {
      count = readSync(fd, target, done, target.length - done, position + done);
    } catch (error) {
      throw fileError('read', path, error);
    }
    if (count === 0) throw changedMidway(path);
    done += count;
  }
}

const CHUNK = 1 << 20;

/** A file open for reading, which knows whether it has changed since. */
export class InputFile implements OpenFile, Disposable {
  readonly path: string;
  readonly fd: number;
  readonly size: number;
  readonly stamp: string;

  constructor(path: string) {
    this.path = path;
    try {
      this.fd = openSync(path, 'r');
    } catch (error) {
      throw fileError('read', path, error);
    }
    const stats = fstatSync(this.fd, { bigint: true });
    this.size = Number(stats.size);
    this.stamp = stampOf(stats);
  }

  /** Up to `length` bytes; fewer only at the end of the file. */
  read(position = 0, length = this.size): Buffer {
    const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, this.size - position)));
    readInto(this, bytes, position);
    return bytes;
  }

  *chunks(): Generator<Buffer> {
    for (let position = 0; position < this.size; position += CHUNK) {
      yield this.read(position, CHUNK);
    }
  }

  digest(hash: HashName): Buffer {
    const running = createHash(hash);
    for (const chunk of this.chunks()) running.update(chunk);
    return running.digest();
  }

  assertUnchanged(): void {
    assertStamp(this.path, this.stamp);
  }

  [Symbol.dispose](): void {
    closeSync(this.fd);
  }
}

/** A file's size, and its SHA-256 in lower-case hex. */
export function fingerprintOf(path: string): { size: number; sha256: string } {
  using file = new InputFile(path);
  return { size: file.size, sha256: file.digest('sha256').toString('hex') };
}
