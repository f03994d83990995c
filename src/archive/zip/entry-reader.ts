import { crc32 } from 'node:zlib';
import type { Sink } from '../archive.ts';
import { createInflater, type Inflated } from '../digests/inflater.ts';
import type { OpenFile } from '../files/input-file.ts';
import {
  checkContent,
  checkLocalHeader,
  DESCRIPTOR_FORMS,
  hasDescriptor,
  isDescriptor,
  label,
  wrongSize,
} from './entry-checks.ts';
import { FileWindow } from './file-window.ts';
import {
  EndMarkerWatch,
  type Oddity,
  oddityOfDescriptor,
  oddityOfLocalHeader,
} from './oddities.ts';
import { ambiguous, corrupt } from './zip-errors.ts';
import {
  DEFLATED,
  LOCAL,
  type LocalHeader,
  localLength,
  MARKER,
  parseLocal,
  type StatedEntry,
} from './zip-records.ts';

/** Reads the entries of a ZIP file, and holds every byte of each against the directory. */
export class EntryReader implements Disposable {
  readonly window: FileWindow;
  readonly #inflater = createInflater();

  constructor(input: OpenFile) {
    this.window = new FileWindow(input);
  }

  /**
   * Reads the entry at the window's position into `sink`. Yields between the pieces of a long one,
   * so that the caller can let other work run, and returns what is odd about it.
   */
  *read(entry: StatedEntry, sink: Sink): Generator<void, Oddity | undefined> {
    const header = this.#takeHeader(entry);
    const local = parseLocal(header);
    checkLocalHeader(local, entry);
    const oddHeader = oddityOfLocalHeader(local, header);
    const watch = EndMarkerWatch.isNeededFor(local) ? new EndMarkerWatch() : undefined;

    let size = 0;
    let crc = 0;
    const accept: Sink = (chunk) => {
      size += chunk.length;
      if (size > entry.size) throw wrongSize(entry);
      crc = crc32(chunk, crc);
      watch?.update(chunk);
      sink(chunk);
    };
    // Some writers mark an empty file as deflated and store no stream for it.
    const deflated = entry.method === DEFLATED && entry.compressedSize > 0;
    if (deflated) this.#inflater.reset(entry.size);
    for (let left = entry.compressedSize; left > 0;) {
      const piece = this.window.takeSome(left);
      left -= piece.length;
      const isLast = left === 0;
      if (deflated) checkInflated(this.#inflater.push(piece, isLast, accept), isLast, entry);
      else accept(piece);
      if (!isLast) yield;
    }
    checkContent(entry, size, crc);

    const trailerLength = this.#takeTrailer(local, entry);
    return oddHeader ?? watch?.oddity ?? oddityOfDescriptor(local, trailerLength, entry);
  }

  #takeHeader(entry: StatedEntry): Buffer {
    const fixed = this.window.peek(LOCAL.name);
    if (fixed.readUInt32LE(0) !== MARKER.local) {
      throw corrupt(`${label(entry)} is not where the directory says`, label(entry));
    }
    const length = localLength(fixed);
    if (entry.start + length + entry.compressedSize > entry.end) {
      throw ambiguous(`${label(entry)} overlaps what follows it`, label(entry));
    }
    return this.window.take(length);
  }

  /** Between the content and the next entry there is only the announced descriptor, or nothing. */
  #takeTrailer(local: LocalHeader, entry: StatedEntry): number {
    const length = entry.end - this.window.position;
    const fits = hasDescriptor(local)
      ? DESCRIPTOR_FORMS.has(length) && isDescriptor(this.window.take(length), entry)
      : length === 0;
    if (fits) return length;
    const name = label(entry);
    const what = `what follows ${name} is an unlisted entry, stray data or a wrong data descriptor`;
    throw ambiguous(what, name);
  }

  [Symbol.dispose](): void {
    this.#inflater[Symbol.dispose]();
  }
}

/** The deflate stream must end exactly where the entry's compressed data does. */
function checkInflated(outcome: Inflated, isLast: boolean, entry: StatedEntry): void {
  if (outcome === (isLast ? 'ended' : 'unfinished')) return;
  const name = label(entry);
  switch (outcome) {
    case 'invalid':
      throw corrupt(`the compressed data of ${name} is not valid`, name);
    case 'unfinished':
      throw corrupt(`the compressed data of ${name} is cut short`, name);
    case 'too-long':
      throw wrongSize(entry);
    case 'ended':
    case 'ended-early':
      throw ambiguous(`data hides behind the content of ${name}`, name);
  }
}
