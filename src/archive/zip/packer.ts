// Has yazl write the entries of a folder, and files of any size that replace those of a package.
//
// yazl keeps the content of all its entries until its archive ends, and searches them from the
// first each time that it writes one. So it is given a batch at a time, and the batches are joined.
import { PassThrough, Readable } from 'node:stream';
import { type Options, ZipFile } from 'yazl';
import { DEFAULT_LIMITS } from '../../core/limits.ts';
import { readInto } from '../files/input-file.ts';
import { type OutputFile, writeAt } from '../files/output-file.ts';
import { type Directory, readDirectory, type ZipEntry } from './directory.ts';
import { movedRecord } from './moved-record.ts';
import type { NewEntry } from './new-entries.ts';
import { CENTRAL, FLAG, LOCAL, MAX32 } from './zip-records.ts';
import type { Listed } from './zip-writer.ts';

/** A larger file is streamed, in flat memory. For a smaller one that would be slower. */
export const LARGEST_BUFFERED = 1 << 20;
/** All the entries of a batch are compressed at once, each with a context of 256 KiB. */
const BATCH_ENTRIES = 32;
/** To keep the cores busy, this many batches are compressed while one is written. */
const BATCHES_AHEAD = 2;
/** A batch waits when it has this much ready to be written. */
const BYTES_AHEAD = 4 << 20;

/** Appends the entries to the output, and returns their directory records. */
export async function pack(entries: Iterable<NewEntry>, output: OutputFile): Promise<Listed[]> {
  const listed: Listed[] = [];
  const started: Batch[] = [];
  async function writeAllBut(count: number): Promise<void> {
    while (started.length > count) {
      listed.push(...(await (started[0] as Batch).writeTo(output)));
      started.shift();
    }
  }
  try {
    for (const group of groupsOf(entries)) {
      started.push(new Batch(group));
      await writeAllBut(BATCHES_AHEAD);
    }
    await writeAllBut(0);
  } finally {
    for (const batch of started) batch.stop();
  }
  return listed;
}

function isStreamed({ content }: NewEntry): boolean {
  return content.size > LARGEST_BUFFERED;
}

/** A streamed entry fills its group, and so is always the last in it. */
function* groupsOf(entries: Iterable<NewEntry>): Generator<NewEntry[]> {
  let group: NewEntry[] = [];
  let size = 0;
  for (const entry of entries) {
    group.push(entry);
    size += entry.content.size;
    if (group.length < BATCH_ENTRIES && size <= LARGEST_BUFFERED) continue;
    yield group;
    group = [];
    size = 0;
  }
  if (group.length > 0) yield group;
}

/** A few entries as a ZIP of their own, which is compressed from the moment that it is made. */
class Batch {
  readonly #entries: readonly NewEntry[];
  readonly #zip = new ZipFile();
  readonly #ready = new PassThrough({ highWaterMark: BYTES_AHEAD / 2 });
  #source: Readable | undefined;

  constructor(entries: readonly NewEntry[]) {
    this.#entries = entries;
    // A failure stays in the stream until it is this batch's turn to be written.
    this.#ready.on('error', () => undefined);
    this.#zip.on('error', (error: Error) => this.#ready.destroy(error));
    this.#zip.outputStream.pipe(this.#ready);
    for (const entry of entries) {
      if (isStreamed(entry)) this.#addStreamed(entry);
      else this.#addBuffered(entry);
    }
    this.#zip.end();
  }

  /** Writes the entries without their directory, and returns its records for their new place. */
  async writeTo(output: OutputFile): Promise<Listed[]> {
    const start = output.size;
    for await (const chunk of this.#ready) output.append(chunk as Buffer);
    const directory = readBack(output, start);
    output.truncate(start + directory.offset);
    return directory.entries.map((entry, index) => {
      const record = Buffer.from(directory.bytes.subarray(entry.recordStart, entry.recordEnd));
      const position = start + entry.start;
      restoreName(this.#entries[index]?.name ?? entry.name, entry, record, output, position);
      moveSumsToHeader(entry, record, output, position);
      return { records: movedRecord(record, entry, position), count: 1, size: entry.size };
    });
  }

  /** Closes the file that is being streamed. */
  stop(): void {
    this.#source?.destroy();
  }

  #addBuffered(entry: NewEntry): void {
    const { name, mode, time, content } = entry;
    if (name.endsWith('/')) {
      const options = { mode, mtime: new DateInUtc(time), forceDosTimestamp: true };
      this.#zip.addEmptyDirectory(withoutDrive(name), options);
    } else {
      this.#zip.addBuffer(content.read(), withoutDrive(name), optionsOf(entry));
    }
  }

  #addStreamed(entry: NewEntry): void {
    const { name, content } = entry;
    const source = Readable.from(content.chunks(), { objectMode: false });
    source.on('error', (error) => this.#ready.destroy(error));
    this.#zip.addReadStream(source, withoutDrive(name), {
      ...optionsOf(entry),
      size: content.size,
    });
    this.#source = source;
  }
}

function optionsOf({ mode, time, level, content }: NewEntry): Partial<Options> {
  let compressionLevel = content.size === 0 ? 0 : level;
  // Sizes this large stay in a data descriptor, which Java refuses for a stored entry.
  if (content.size >= MAX32) compressionLevel ||= 1;
  return { mode, mtime: new DateInUtc(time), forceDosTimestamp: true, compressionLevel };
}

/** yazl writes local time. This date gives it UTC, so that the bytes do not depend on the zone. */
class DateInUtc extends Date {
  override getFullYear = (): number => this.getUTCFullYear();
  override getMonth = (): number => this.getUTCMonth();
  override getDate = (): number => this.getUTCDate();
  override getHours = (): number => this.getUTCHours();
  override getMinutes = (): number => this.getUTCMinutes();
  override getSeconds = (): number => this.getUTCSeconds();
  /** yazl compares it with the local start of 1980 and end of 2107, which the format spans. */
  override valueOf = (): number => this.getTime() + this.getTimezoneOffset() * 60_000;
}

/** The directory of the ZIP that lies in the output from `start` on. */
function readBack(output: OutputFile, start: number): Directory {
  const size = output.size - start;
  const read = (position: number, length: number): Buffer => {
    const bytes = Buffer.allocUnsafe(Math.min(length, size - position));
    readInto(output, bytes, start + position);
    return bytes;
  };
  return readDirectory({ size, read }, { ...DEFAULT_LIMITS, size: Infinity });
}

/** yazl takes a name such as `a:b.txt` for an absolute path, so it gets one of the same length. */
function withoutDrive(name: string): string {
  return name.replace(/^([A-Za-z]):/, '$1_');
}

function restoreName(
  name: string,
  entry: ZipEntry,
  record: Buffer,
  output: OutputFile,
  position: number,
): void {
  if (name === entry.name) return;
  record.write(name, CENTRAL.name);
  writeAt(output, Buffer.from(name), position + LOCAL.name);
}

const DESCRIPTOR_LENGTH = 16;

/**
 * yazl puts the sums of a streamed entry behind it, because it cannot go back. Java's stream reader
 * refuses a stored entry of that form, so they are moved. The entry must be the last one written.
 */
function moveSumsToHeader(
  entry: ZipEntry,
  record: Buffer,
  output: OutputFile,
  position: number,
): void {
  if (!(entry.flags & FLAG.descriptor) || Math.max(entry.size, entry.compressedSize) >= MAX32)
    return;
  record.writeUInt16LE(entry.flags & ~FLAG.descriptor, CENTRAL.flags);
  // From the flags to the size, both kinds of header have the same fields.
  writeAt(output, record.subarray(CENTRAL.flags, CENTRAL.nameLength), position + LOCAL.flags);
  output.truncate(output.size - DESCRIPTOR_LENGTH);
}
