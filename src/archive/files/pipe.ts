import { closeSync, open, openSync, read } from 'node:fs';
import { tmpdir } from 'node:os';
import { setTimeout as delay } from 'node:timers/promises';
import { fileError } from '../../core/errors.ts';
import { checkLimit, type Limits } from '../../core/limits.ts';
import { withCallback } from './callback.ts';
import { writeAt } from './output-file.ts';
import { removeTemporary, temporaryPath } from './temporary.ts';

const STANDARD_INPUT = 0;
/** How much is held at a time. It is more than any header of a ZIP entry can take. */
const WINDOW = 1 << 19;

/**
 * Input that can be read only once. It remembers what it has read until it is told to forget, so
 * that it can still be saved whole after a look at its start.
 */
export class Pipe implements Disposable {
  readonly name: string;
  /** How many bytes have been used. */
  position = 0;
  readonly #fd: number;
  readonly #limits: Limits;
  /** The bytes that are read but not yet used lie in the window, between `#from` and `#to`. */
  readonly #window = Buffer.allocUnsafeSlow(WINDOW);
  #from = 0;
  #to = 0;
  #ended = false;
  #remembered: Buffer[] | undefined = [];
  #savedCopy: string | undefined;

  private constructor(fd: number, name: string, limits: Limits) {
    this.#fd = fd;
    this.name = name;
    this.#limits = limits;
  }

  static async open(path: string, limits: Limits): Promise<Pipe> {
    if (path === '-') return new Pipe(STANDARD_INPUT, 'standard input', limits);
    try {
      return new Pipe(await withCallback<number>((done) => open(path, 'r', done)), path, limits);
    } catch (error) {
      throw fileError('read', path, error);
    }
  }

  /** All that is at hand: `least` bytes or more, unless it ends. Valid until the next call. */
  async peek(least: number): Promise<Buffer> {
    while (this.#to - this.#from < least && !this.#ended) await this.#fill();
    return this.#window.subarray(this.#from, this.#to);
  }

  skip(length: number): void {
    this.#from += length;
    this.position += length;
  }

  /** What is left, in chunks that are each valid until the next. */
  async *rest(): AsyncGenerator<Buffer> {
    for (let chunk = await this.peek(1); chunk.length > 0; chunk = await this.peek(1)) {
      yield chunk;
      this.skip(chunk.length);
    }
  }

  forget(): void {
    this.#remembered = undefined;
  }

  /**
   * Writes the whole input, from its first byte, to a private temporary file, and returns the path.
   * The file goes when the pipe is disposed of.
   */
  async saveAll(): Promise<string> {
    const path = temporaryPath(tmpdir());
    this.#savedCopy = path;
    const start = Buffer.concat(this.#remembered ?? []);
    this.forget();
    this.skip(this.#to - this.#from);
    try {
      const copy = { path, fd: openSync(path, 'wx', 0o600) };
      try {
        writeAt(copy, start, 0);
        for await (const chunk of this.rest()) writeAt(copy, chunk, this.position);
      } finally {
        closeSync(copy.fd);
      }
    } catch (error) {
      throw fileError('write', path, error);
    }
    return path;
  }

  /** Moves the unused bytes to the front of the window, and reads more behind them. */
  async #fill(): Promise<void> {
    this.#to = this.#window.copy(this.#window, 0, this.#from, this.#to);
    this.#from = 0;
    const fresh = await this.#readInto(this.#window.subarray(this.#to));
    this.#remembered?.push(Buffer.from(fresh));
    this.#to += fresh.length;
    this.#ended = fresh.length === 0;

    // What is remembered stays in memory, so the lower limit holds for it.
    const limit = this.#remembered ? 'xmlSize' : 'size';
    const total = this.position + this.#to;
    checkLimit(this.#limits, limit, total, `The number of bytes read from ${this.name}`);
  }

  /** Returns the part of `room` that was filled, which is empty only at the end of the input. */
  async #readInto(room: Buffer): Promise<Buffer> {
    for (;;) {
      try {
        const bytesRead = await withCallback<number>((done) => read(this.#fd, room, done));
        return room.subarray(0, bytesRead);
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        // Windows reports the end of a pipe as an error.
        if (code === 'EOF') return room.subarray(0, 0);
        // A parent process can leave the pipe non-blocking, and then there is nothing to read yet.
        if (code !== 'EAGAIN') throw fileError('read', this.name, error);
        await delay(2);
      }
    }
  }

  [Symbol.dispose](): void {
    if (this.#fd !== STANDARD_INPUT) closeSync(this.#fd);
    if (this.#savedCopy) removeTemporary(this.#savedCopy);
  }
}
