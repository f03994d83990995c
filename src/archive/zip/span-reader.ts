import { crc32 } from 'node:zlib';
import { checkContent, checkLocalHeader, isDescriptor, label } from './entry-checks.ts';
import { Inflater } from '../digests/inflater.ts';
import { type OpenFile, readInto } from '../files/input-file.ts';
import { writeAt } from '../files/output-file.ts';
import { ambiguous, corrupt } from './zip-errors.ts';
import * as zip from './zip-records.ts';

/** Larger than any local header. */
const WINDOW = 1 << 19;

/** Reads runs of adjacent entries in large pieces, and can copy the very bytes that it reads to another file. */
export class SpanReader implements Disposable {
  readonly #input: OpenFile;
  readonly #window = Buffer.allocUnsafeSlow(WINDOW);
  readonly #inflater = new Inflater();
  #copy: { output: OpenFile; shift: number } | undefined;
  /** The unread bytes are window[from, to); `position` in the file comes after them. */
  #from = 0;
  #to = 0;
  #position = 0;
  #end = 0;

  constructor(input: OpenFile) {
    this.#input = input;
  }

  /** Starts on the bytes from `start` to `end`. Each is copied, if asked, to its position plus `shift`. */
  open(start: number, end: number, copy?: { output: OpenFile; shift: number }): void {
    this.#from = this.#to = 0;
    this.#position = start;
    this.#end = end;
    this.#copy = copy;
  }

  #refill(): void {
    const kept = this.#window.copy(this.#window, 0, this.#from, this.#to);
    const fresh = this.#window.subarray(kept, Math.min(WINDOW, kept + this.#end - this.#position));
    readInto(this.#input, fresh, this.#position);
    if (this.#copy) writeAt(this.#copy.output, fresh, this.#position + this.#copy.shift);
    this.#position += fresh.length;
    this.#from = 0;
    this.#to = kept + fresh.length;
  }

  #peek(length: number): Buffer {
    if (this.#to - this.#from < length) this.#refill();
    return this.#window.subarray(this.#from, this.#from + length);
  }

  #take(length: number): Buffer {
    const bytes = this.#peek(length);
    this.#from += length;
    return bytes;
  }

  /** The next piece of at most `most` bytes. */
  piece(most: number): Buffer {
    return this.#take(Math.min(most, this.#to - this.#from || WINDOW));
  }

  /** Reads the next entry, which ends at `end`, into `sink`, and checks it. Yields after each full piece of a long one. */
  *entry(central: zip.CentralRecord, end: number, sink: (chunk: Buffer) => void): Generator<void> {
    const name = (): string => label(central);
    const fixed = this.#peek(zip.LOCAL_SIZE);
    if (fixed.readUInt32LE(0) !== zip.LOCAL)
      throw corrupt(`${name()} is not where the directory says`, name());
    const trailer = end - central.offset - zip.localLength(fixed) - central.compressedSize;
    if (trailer < 0) throw ambiguous(`${name()} overlaps what follows it`, name());
    const local = zip.parseLocal(this.#take(zip.localLength(fixed)));
    checkLocalHeader(local, central);

    let [size, crc] = [0, 0];
    const accept = (chunk: Buffer): void => {
      size += chunk.length;
      if (size > central.size) checkContent(central, size, crc);
      crc = crc32(chunk, crc);
      sink(chunk);
    };
    // Some writers mark an empty file as deflated and store no stream for it.
    const deflated = central.method === zip.DEFLATED && central.compressedSize > 0;
    if (deflated) this.#inflater.reset();
    for (let left = central.compressedSize; left > 0;) {
      const piece = this.piece(left);
      left -= piece.length;
      if (!deflated) accept(piece);
      else if (this.#inflater.push(piece, accept, name) < piece.length)
        throw ambiguous(`data hides behind the content of ${name()}`, name());
      if (left > 0) yield;
    }
    if (deflated && !this.#inflater.ended)
      throw corrupt(`the compressed data of ${name()} is cut short`, name());
    checkContent(central, size, crc);

    const fits =
      local.flags & zip.DESCRIPTOR_FLAG
        ? trailer <= 24 && isDescriptor(this.#take(trailer), central)
        : trailer === 0;
    if (!fits)
      throw ambiguous(
        `what follows ${name()} is an unlisted entry, stray data or a wrong data descriptor`,
        name(),
      );
  }

  /** The position of the first byte that has not been used. */
  get position(): number {
    return this.#position - (this.#to - this.#from);
  }

  [Symbol.dispose](): void {
    this.#inflater[Symbol.dispose]();
  }
}
