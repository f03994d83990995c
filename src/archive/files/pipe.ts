import { closeSync, open, openSync, read } from 'node:fs';
import { tmpdir } from 'node:os';
import { setTimeout as delay } from 'node:timers/promises';
import { promisify } from 'node:util';
import { fileError } from '../../core/errors.ts';
import { checkLimit, type Limits } from '../../core/limits.ts';
import { writeAt } from './output-file.ts';
import { removeTemporary, temporaryPath } from './temporary.ts';

const readSome = promisify(read);

/** Larger than any local header. */
const WINDOW = 1 << 19;

/** Input that can be read only once. It remembers what it has read until told to forget, so it can still be saved. */
export class Pipe implements Disposable {
  readonly name: string;
  /** How many bytes have been used. */
  position = 0;
  readonly #fd: number;
  readonly #limits: Limits;
  readonly #window = Buffer.allocUnsafeSlow(WINDOW);
  #from = 0;
  #to = 0;
  #ended = false;
  #remembered: Buffer[] | undefined = [];

  private constructor(fd: number, name: string, limits: Limits) {
    this.#fd = fd;
    this.name = name;
    this.#limits = limits;
  }

  static async open(path: string, limits: Limits): Promise<Pipe> {
    if (path === '-') return new Pipe(0, 'standard input', limits);
    try {
      return new Pipe(await promisify(open)(path, 'r'), path, limits);
    } catch (error) {
      throw fileError('read', path, error);
    }
  }

  async #fill(): Promise<void> {
    this.#to = this.#window.copy(this.#window, 0, this.#from, this.#to);
    this.#from = 0;
    try {
      const { bytesRead } = await readSome(
        this.#fd,
        this.#window,
        this.#to,
        WINDOW - this.#to,
        null,
      );
      this.#remembered?.push(Buffer.from(this.#window.subarray(this.#to, this.#to + bytesRead)));
      this.#to += bytesRead;
      this.#ended = bytesRead === 0;
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // A parent process can leave the pipe non-blocking, and Windows reports the end of one as an error.
      if (code === 'EAGAIN') await delay(2);
      else if (code === 'EOF') this.#ended = true;
      else throw fileError('read', this.name, error);
    }
    checkLimit(
      this.#limits,
      this.#remembered ? 'xmlSize' : 'size',
      this.position + this.#to,
      `The number of bytes read from ${this.name}`,
    );
  }

  /** All that is at hand: at least `least` bytes, unless the input ends first. Valid until the next call. */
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
    for (let chunk; (chunk = await this.peek(1)).length > 0;) {
      yield chunk;
      this.skip(chunk.length);
    }
  }

  forget(): void {
    this.#remembered = undefined;
  }

  /** Writes the whole input, from its first byte, to a private temporary file, and returns the path. */
  async saveAll(): Promise<string> {
    const path = temporaryPath(tmpdir());
    const start = Buffer.concat(this.#remembered ?? []);
    this.forget();
    this.skip(this.#to - this.#from);
    try {
      const fd = openSync(path, 'wx', 0o600);
      try {
        writeAt({ fd, path }, start, 0);
        for await (const chunk of this.rest()) writeAt({ fd, path }, chunk, this.position);
      } finally {
        closeSync(fd);
      }
      return path;
    } catch (error) {
      removeTemporary(path);
      throw fileError('write', path, error);
    }
  }

  [Symbol.dispose](): void {
    if (this.#fd !== 0) closeSync(this.#fd);
  }
}
