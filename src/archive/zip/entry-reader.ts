import { crc32 } from 'node:zlib';
import { viewOf } from '../../core/bytes.ts';
import type { Sink } from '../archive.ts';
import { createInflater, type Inflated, type Inflater } from '../digests/inflater.ts';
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

  /** Starts on the entry at the window's position. Its content will go to `sink`. */
  start(entry: StatedEntry, sink: Sink): Reading {
    return new Reading(entry, this.window, this.#inflater, sink);
  }

  /** Reads the whole of an entry, wherever it is. */
  read(entry: StatedEntry, sink: Sink): void {
    this.window.moveTo(entry.start, entry.end);
    const reading = this.start(entry, sink);
    while (!reading.isAtEnd) reading.readPiece();
    reading.finish();
  }

  [Symbol.dispose](): void {
    this.#inflater[Symbol.dispose]();
  }
}

/** One entry, which is read piece by piece so that other work can run in between. */
export class Reading {
  readonly #entry: StatedEntry;
  readonly #window: FileWindow;
  /** Undefined if the content is stored as it is. */
  readonly #inflater: Inflater | undefined;
  readonly #sink: Sink;
  readonly #local: LocalHeader;
  readonly #oddHeader: Oddity | undefined;
  readonly #watch: EndMarkerWatch | undefined;
  /** How many compressed bytes are still to come. */
  #left: number;
  #size = 0;
  #crc = 0;

  constructor(entry: StatedEntry, window: FileWindow, inflater: Inflater, sink: Sink) {
    const header = takeHeader(window, entry);
    const local = parseLocal(header);
    checkLocalHeader(local, entry);
    this.#entry = entry;
    this.#window = window;
    this.#sink = sink;
    this.#local = local;
    this.#oddHeader = oddityOfLocalHeader(local, header);
    this.#watch = EndMarkerWatch.isNeededFor(local) ? new EndMarkerWatch() : undefined;
    this.#left = entry.compressedSize;
    this.#inflater = entry.method === DEFLATED ? inflater : undefined;
    this.#inflater?.reset(entry.size);
  }

  /** An empty file may be so from the start: some writers store no deflate stream for it. */
  get isAtEnd(): boolean {
    return this.#left === 0;
  }

  readPiece(): void {
    const piece = this.#window.takeSome(this.#left);
    this.#left -= piece.length;
    if (this.#inflater) {
      const outcome = this.#inflater.push(piece, this.isAtEnd, (chunk) => this.#accept(chunk));
      checkInflated(outcome, this.isAtEnd, this.#entry);
    } else {
      this.#accept(piece);
    }
  }

  /** Checks what was read and what follows it. Returns what is odd about the entry. */
  finish(): Oddity | undefined {
    const entry = this.#entry;
    checkContent(entry, this.#size, this.#crc);
    const length = takeTrailer(this.#window, this.#local, entry);
    return this.#oddHeader ?? this.#watch?.oddity ?? oddityOfDescriptor(this.#local, length, entry);
  }

  #accept(chunk: Buffer): void {
    this.#size += chunk.length;
    if (this.#size > this.#entry.size) throw wrongSize(this.#entry);
    this.#crc = crc32(chunk, this.#crc);
    this.#watch?.update(chunk);
    this.#sink(chunk);
  }
}

function takeHeader(window: FileWindow, entry: StatedEntry): Buffer {
  const fixed = viewOf(window.peek(LOCAL.name));
  if (fixed.getUint32(0, true) !== MARKER.local) {
    throw corrupt(`${label(entry)} is not where the directory says`, label(entry));
  }
  const length = localLength(fixed);
  if (entry.start + length + entry.compressedSize > entry.end) {
    throw ambiguous(`${label(entry)} overlaps what follows it`, label(entry));
  }
  return window.take(length);
}

/** Between the content and the next entry there is only the announced descriptor, or nothing. */
function takeTrailer(window: FileWindow, local: LocalHeader, entry: StatedEntry): number {
  const length = entry.end - window.position;
  const fits = hasDescriptor(local)
    ? DESCRIPTOR_FORMS.has(length) && isDescriptor(window.take(length), entry)
    : length === 0;
  if (fits) return length;
  const name = label(entry);
  const what = `what follows ${name} is an unlisted entry, stray data or a wrong data descriptor`;
  throw ambiguous(what, name);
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
