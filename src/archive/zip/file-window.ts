import { type OpenFile, readInto } from '../files/input-file.ts';
import { writeAt } from '../files/output-file.ts';

/** Where bytes are copied: to their position in the input plus `shift`. */
export interface CopyTarget {
  output: OpenFile;
  shift: number;
}

/** How much is read at a time. It is more than any local header can take. */
const WINDOW = 1 << 19;

/** Reads a span of a file in large pieces, and can copy the very bytes that it reads. */
export class FileWindow {
  readonly #input: OpenFile;
  /** The bytes that are read but not yet used lie between `#from` and `#to`. */
  readonly #bytes = Buffer.allocUnsafeSlow(WINDOW);
  #from = 0;
  #to = 0;
  /** The part of the span that is not yet read. */
  #next = 0;
  #end = 0;
  #copy: CopyTarget | undefined;

  constructor(input: OpenFile) {
    this.#input = input;
  }

  /** The position in the file of the first byte that has not been used. */
  get position(): number {
    return this.#next - this.#held;
  }

  get #held(): number {
    return this.#to - this.#from;
  }

  moveTo(start: number, end: number, copy?: CopyTarget): void {
    this.#from = 0;
    this.#to = 0;
    this.#next = start;
    this.#end = end;
    this.#copy = copy;
  }

  /** The next bytes, which the span must have. They are valid until the next call. */
  peek(length: number): Buffer {
    if (this.#held < length) this.#refill();
    return this.#bytes.subarray(this.#from, this.#from + length);
  }

  take(length: number): Buffer {
    const bytes = this.peek(length);
    this.#from += length;
    return bytes;
  }

  /** Takes `length` bytes, or as many of them as fit. */
  takeSome(length: number): Buffer {
    return this.take(Math.min(length, WINDOW));
  }

  #refill(): void {
    const kept = this.#bytes.copy(this.#bytes, 0, this.#from, this.#to);
    const fresh = this.#bytes.subarray(kept, Math.min(WINDOW, kept + this.#end - this.#next));
    readInto(this.#input, fresh, this.#next);
    if (this.#copy) writeAt(this.#copy.output, fresh, this.#next + this.#copy.shift);
    this.#next += fresh.length;
    this.#from = 0;
    this.#to = kept + fresh.length;
  }
}
