import { createHash } from 'node:crypto';
import {
  closeSync,
  fchmodSync,
  fdatasync,
  ftruncateSync,
  openSync,
  realpathSync,
  renameSync,
  statSync,
  writeSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { fileError, PacksealError } from '../../core/errors.ts';
import { option } from '../../core/spelling.ts';
import { withCallback } from './callback.ts';
import { type OpenFile, readInto } from './input-file.ts';
import { keepFolders, makeFolders, removeUnusedFolders } from './new-folders.ts';
import { removeTemporary, temporaryPath } from './temporary.ts';

export function writeAt({ fd, path }: OpenFile, bytes: Uint8Array, position: number): void {
  try {
    let done = 0;
    while (done < bytes.length) {
      done += writeSync(fd, bytes, done, bytes.length - done, position + done);
    }
  } catch (error) {
    throw fileError('write', path, error);
  }
}

const HASH_CHUNK = 1 << 18;
const FLUSH_EVERY = 8 << 20;

/** A file that appears whole or not at all: it is written under a temporary name, then renamed. */
export class OutputFile implements OpenFile, AsyncDisposable {
  readonly path: string;
  readonly fd: number;
  /** The position after the last byte that is written or reserved. */
  size = 0;
  readonly #target: string;
  readonly #temporary: string;
  readonly #durable: boolean;
  readonly #sha256 = createHash('sha256');
  readonly #buffer = Buffer.allocUnsafeSlow(HASH_CHUNK);
  #hashed = 0;
  #flushed = 0;
  #flushing: Promise<void> | undefined;
  #flushError: unknown;
  #open = true;

  /** `durable` is for replacing the only copy: the content reaches the disk before the rename. */
  constructor(path: string, durable: boolean) {
    this.path = path;
    this.#durable = durable;
    try {
      const existing = statSync(path, { throwIfNoEntry: false });
      if (existing && !existing.isFile()) throw notAnOrdinaryFile(path);
      this.#target = existing ? realpathSync(path) : path;
      makeFolders(dirname(this.#target));
      this.#temporary = temporaryPath(dirname(this.#target));
      this.fd = openSync(this.#temporary, 'wx+');
      if (existing) fchmodSync(this.fd, existing.mode & 0o777);
    } catch (error) {
      throw fileError('write', path, error);
    }
  }

  append(bytes: Uint8Array): void {
    writeAt(this, bytes, this.reserve(bytes.length));
  }

  /** Leaves room for bytes that are written later, and returns their position. */
  reserve(length: number): number {
    const position = this.size;
    this.size += length;
    return position;
  }

  /** Takes back the bytes from `position` on, which must not be settled. */
  truncate(position: number): void {
    try {
      ftruncateSync(this.fd, position);
    } catch (error) {
      throw fileError('write', this.path, error);
    }
    this.size = position;
  }

  /** Declares all before `position` final, so that it is hashed and flushed beside other work. */
  settle(position: number): void {
    while (this.#hashed < position) {
      const chunk = this.#buffer.subarray(0, Math.min(HASH_CHUNK, position - this.#hashed));
      readInto(this, chunk, this.#hashed);
      this.#sha256.update(chunk);
      this.#hashed += chunk.length;
    }
    if (!this.#flushing && position - this.#flushed >= FLUSH_EVERY) this.#startFlush(position);
  }

  /** Puts the file in place, unless `lastCheck` throws. Returns its SHA-256 in hex. */
  async commit(lastCheck: () => void): Promise<string> {
    this.settle(this.size);
    await this.#flushing;
    this.#startFlush(this.size);
    await this.#flushing;
    if (this.#flushError) throw fileError('write', this.path, this.#flushError);
    lastCheck();
    try {
      this.#close();
      renameSync(this.#temporary, this.#target);
    } catch (error) {
      throw fileError('write', this.path, error);
    }
    keepFolders(dirname(this.#target));
    return this.#sha256.digest('hex');
  }

  #startFlush(position: number): void {
    if (!this.#durable) return;
    this.#flushed = position;
    this.#flushing = this.#flush();
  }

  /** Nobody waits for it at first, so a failure is kept for `commit`. */
  async #flush(): Promise<void> {
    try {
      await withCallback((done) => fdatasync(this.fd, done));
    } catch (error) {
      this.#flushError = error;
    }
    this.#flushing = undefined;
  }

  #close(): void {
    if (!this.#open) return;
    this.#open = false;
    closeSync(this.fd);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#flushing;
    this.#close();
    removeTemporary(this.#temporary);
    removeUnusedFolders(dirname(this.#target));
  }
}

function notAnOrdinaryFile(path: string): PacksealError {
  const message =
    `Cannot write ${path}: it is not an ordinary file. ` + `Choose another ${option('output')}.`;
  return new PacksealError('write-failed', message);
}
