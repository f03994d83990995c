// Inflating on the calling thread. Node's public API does that only for a whole entry at once, and
// with a new context and new memory each time, so zlib's native handle is used where it is there.
import { constants, createInflateRaw, type InflateRaw, inflateRawSync } from 'node:zlib';
import { PacksealError } from '../../core/errors.ts';
import type { Sink } from '../archive.ts';

/** How a piece of compressed data went. */
export type Inflated =
  /** The stream goes on in the next piece. */
  | 'unfinished'
  /** The stream ended with the last byte of the piece. */
  | 'ended'
  /** The stream ended, and the piece holds more. */
  | 'ended-early'
  | 'invalid'
  | 'too-long';

/** Inflates one entry after another. */
export interface Inflater extends Disposable {
  /** Starts on an entry that is said to inflate to `size` bytes. */
  reset(size: number): void;
  /** Takes the entry's next piece, which is its last if `isLast`. */
  push(piece: Buffer, isLast: boolean, sink: Sink): Inflated;
}

export function createInflater(): Inflater {
  return NativeInflater.create() ?? new WholeEntryInflater();
}

export function canInflateInPieces(): boolean {
  using inflater = NativeInflater.create();
  return inflater !== undefined;
}

/** The members of a zlib stream that are not public. minizlib and pngjs use the same ones. */
interface Internals {
  /** After a write, the room that is left in the output, and the bytes left of the input. */
  _writeState: Uint32Array;
  _handle: {
    onerror: (message: string, errno: number) => void;
    writeSync(
      flush: number,
      input: Buffer,
      inputStart: number,
      inputLength: number,
      output: Buffer,
      outputStart: number,
      outputLength: number,
    ): void;
    reset(): void;
    close(): void;
  };
}

function hasInternals(stream: InflateRaw): stream is InflateRaw & Internals {
  const { _handle: handle, _writeState: state } = stream as Partial<Internals>;
  const methods = ['writeSync', 'reset', 'close'] as const;
  return (
    state instanceof Uint32Array && methods.every((name) => typeof handle?.[name] === 'function')
  );
}

/** Small enough that a chunk is hashed while it is still in the processor's cache. */
const CHUNK_SIZE = 1 << 18;

/** Works in flat memory, with one context and one buffer for all entries. */
export class NativeInflater implements Inflater {
  /** How many bytes of the last piece lay behind the end of the stream. */
  unused = 0;
  readonly #stream: Internals;
  readonly #output = Buffer.allocUnsafeSlow(CHUNK_SIZE);
  #errno: number = constants.Z_OK;

  private constructor(stream: Internals) {
    this.#stream = stream;
    stream._handle.onerror = (_message, errno) => {
      this.#errno = errno;
    };
  }

  /** Undefined if this Node has no such handle. */
  static create(): NativeInflater | undefined {
    const stream = createInflateRaw({ chunkSize: constants.Z_MIN_CHUNK });
    return hasInternals(stream) ? new NativeInflater(stream) : undefined;
  }

  reset(): void {
    this.#stream._handle.reset();
  }

  push(piece: Buffer, isLast: boolean, sink: Sink): Inflated {
    const flush = isLast ? constants.Z_FINISH : constants.Z_SYNC_FLUSH;
    this.unused = piece.length;
    let produced: number;
    do {
      const errno = this.#write(flush, piece);
      if (errno === constants.Z_BUF_ERROR) return 'unfinished';
      if (errno !== constants.Z_OK) return 'invalid';
      produced = CHUNK_SIZE - (this.#stream._writeState[0] ?? 0);
      this.unused = this.#stream._writeState[1] ?? 0;
      if (produced > 0) sink(this.#output.subarray(0, produced));
    } while (produced === CHUNK_SIZE);

    if (this.unused > 0) return 'ended-early';
    if (isLast) return 'ended';
    // The handle does not say whether the stream has ended. Asked to finish with no more input,
    // zlib complains unless it has, and the complaint does its state no harm.
    return this.#write(constants.Z_FINISH, piece) === constants.Z_OK ? 'ended' : 'unfinished';
  }

  /** Gives zlib the unused end of the piece, and returns its error number. */
  #write(flush: number, piece: Buffer): number {
    const { unused } = this;
    this.#errno = constants.Z_OK;
    const start = piece.length - unused;
    this.#stream._handle.writeSync(flush, piece, start, unused, this.#output, 0, CHUNK_SIZE);
    return this.#errno;
  }

  [Symbol.dispose](): void {
    this.#stream._handle.close();
  }
}

const LARGEST_WHOLE_ENTRY = 2 ** 31 - 1;

/** Uses the public API alone, at the price of holding each entry in memory. */
class WholeEntryInflater implements Inflater {
  #pieces: Buffer[] = [];
  #held = 0;
  #size = 0;

  reset(size: number): void {
    this.#pieces = [];
    this.#held = 0;
    this.#size = size;
  }

  push(piece: Buffer, isLast: boolean, sink: Sink): Inflated {
    this.#held += piece.length;
    if (Math.max(this.#held, this.#size) > LARGEST_WHOLE_ENTRY) {
      const message =
        `Node ${process.version} cannot inflate an entry of 2 GiB or more for packseal. ` +
        'Use Node 20, 22 or 24.';
      throw new PacksealError('limit-exceeded', message);
    }
    this.#pieces.push(Buffer.from(piece));
    return isLast ? this.#inflate(Buffer.concat(this.#pieces.splice(0)), sink) : 'unfinished';
  }

  #inflate(compressed: Buffer, sink: Sink): Inflated {
    let result: { buffer: Buffer; engine: InflateRaw };
    try {
      const options = { info: true, maxOutputLength: this.#size + 1 };
      result = inflateRawSync(compressed, options) as unknown as typeof result;
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'ERR_BUFFER_TOO_LARGE') return 'too-long';
      return code === 'Z_BUF_ERROR' ? 'unfinished' : 'invalid';
    }
    for (let start = 0; start < result.buffer.length; start += CHUNK_SIZE) {
      sink(result.buffer.subarray(start, start + CHUNK_SIZE));
    }
    return result.engine.bytesWritten < compressed.length ? 'ended-early' : 'ended';
  }

  [Symbol.dispose](): void {
    this.#pieces = [];
  }
}
