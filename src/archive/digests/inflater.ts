import { constants, createInflateRaw } from 'node:zlib';
import { corrupt } from '../zip/zip-errors.ts';

/**
 * The native side of a zlib stream. Node has no public way to inflate piece by piece on the calling thread, to reuse
 * the output buffer, or to reuse one context for many entries. minizlib and pngjs use the same members.
 */
interface NativeStream {
  _writeState: Uint32Array;
  _handle: {
    onerror: (message: string, errno: number) => void;
    writeSync(
      flush: number,
      input: Buffer,
      at: number,
      length: number,
      output: Buffer,
      to: number,
      room: number,
    ): void;
    reset(): void;
    close(): void;
  };
}

/** Small enough to be hashed while it is still in the processor's cache. */
const OUTPUT_SIZE = 1 << 18;

/** Inflates one entry after another in flat memory. */
export class Inflater implements Disposable {
  /** Whether the current entry's deflate stream has reached its own end. */
  ended = false;
  readonly #stream = createInflateRaw({ chunkSize: 64 }) as unknown as NativeStream;
  readonly #output = Buffer.allocUnsafeSlow(OUTPUT_SIZE);
  #errno = 0;

  constructor() {
    this.#stream._handle.onerror = (_, errno) => (this.#errno = errno);
  }

  reset(): void {
    this.#stream._handle.reset();
    this.ended = false;
  }

  /** Inflates `input` into `sink`, which must not keep the chunks. Returns how much it used: less only at the end. */
  push(input: Buffer, sink: (chunk: Buffer) => void, name: () => string): number {
    const state = this.#stream._writeState;
    let left = input.length;
    for (let room = 0; room === 0;) {
      this.#call(constants.Z_SYNC_FLUSH, input, left);
      if (this.#errno !== 0) throw corrupt(`the compressed data of ${name()} is not valid`, name());
      room = state[0] ?? 0;
      left = state[1] ?? 0;
      if (room < OUTPUT_SIZE) sink(this.#output.subarray(0, OUTPUT_SIZE - room));
    }
    // Asked to finish with no input, zlib complains unless the stream has ended, and its state is none the worse.
    if (left === 0) this.#call(constants.Z_FINISH, input, 0);
    this.ended = this.#errno === 0;
    return input.length - left;
  }

  #call(flush: number, input: Buffer, left: number): void {
    this.#errno = 0;
    this.#stream._handle.writeSync(
      flush,
      input,
      input.length - left,
      left,
      this.#output,
      0,
      OUTPUT_SIZE,
    );
  }

  [Symbol.dispose](): void {
    this.#stream._handle.close();
  }
}
