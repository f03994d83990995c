// Has yauzl read the records of a ZIP's directory, from bytes that are already in memory.
import { type Entry, fromRandomAccessReader, RandomAccessReader, type ZipFile } from 'yauzl';
import { clauseOf } from '../../core/errors.ts';
import { endRecords } from './end-records.ts';
import { checkName } from './names.ts';
import { corrupt } from './zip-errors.ts';
import { CENTRAL, endOfFields, FLAG, MARKER } from './zip-records.ts';

export interface DirectoryRecord {
  entry: Entry;
  /** Where the record starts and ends in the directory. */
  start: number;
  end: number;
}

/** Zeros between the directory and the end record, where yauzl looks for a ZIP64 locator. */
const GAP = Buffer.alloc(20);

/** Answers at once, and so yauzl does too. Its own reader waits for the event loop each time. */
class MemoryReader extends RandomAccessReader {
  readonly #bytes: Buffer;

  constructor(bytes: Buffer) {
    super();
    this.#bytes = bytes;
  }

  override read(
    target: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null) => void,
  ): void {
    this.#bytes.copy(target, offset, position, position + length);
    done(null);
  }
}

/**
 * Yields up to `count` records. yauzl is shown a copy of the directory under a plain end record,
 * because it refuses padding that other readers accept, at the end of the file and of extra fields.
 */
export function* directoryRecords(directory: Buffer, count: number): Generator<DirectoryRecord> {
  const end = endRecords({ count, size: directory.length + GAP.length, offset: 0 });
  const copy = Buffer.concat([directory, GAP, end]);
  const nextEntry = entryReader(copy);
  let start = 0;
  for (let index = 0; index < count && start < directory.length; index++) {
    const end = endOfRecord(directory, start);
    // Of a record with nothing in it, yauzl would tell only later.
    if (end === start + CENTRAL.name) checkName('');
    makeReadable(copy, start);
    yield { entry: nextEntry(), start, end };
    start = end;
  }
}

function entryReader(bytes: Buffer): () => Entry {
  let zip: ZipFile | undefined;
  let answer: Entry | Error | undefined;
  const options = { lazyEntries: true, decodeStrings: false, validateEntrySizes: false };
  fromRandomAccessReader(new MemoryReader(bytes), bytes.length, options, (error, opened) => {
    if (error) throw corrupt(`its directory is malformed (${clauseOf(error)})`);
    zip = opened;
    zip.on('entry', (entry: Entry) => (answer = entry));
    zip.on('error', (failure: Error) => (answer = failure));
  });
  return () => {
    zip?.readEntry();
    const entry = answer;
    answer = undefined;
    if (!entry) throw new Error('yauzl did not answer at once');
    if (entry instanceof Error) throw corrupt(`its directory is malformed (${clauseOf(entry)})`);
    return entry;
  };
}

/** yauzl does not know the directory's size, so each record is held within it here. */
function endOfRecord(directory: Buffer, start: number): number {
  const nameStart = start + CENTRAL.name;
  if (nameStart > directory.length || directory.readUInt32LE(start) !== MARKER.central) {
    throw corrupt('its directory is malformed');
  }
  const end =
    nameStart +
    directory.readUInt16LE(start + CENTRAL.nameLength) +
    directory.readUInt16LE(start + CENTRAL.extraLength) +
    directory.readUInt16LE(start + CENTRAL.commentLength);
  if (end > directory.length) throw corrupt('its directory is cut short');
  return end;
}

/** Takes from a record of the copy what yauzl would stop at, before our checks have seen it. */
function makeReadable(copy: Buffer, start: number): void {
  const extraStart = start + CENTRAL.name + copy.readUInt16LE(start + CENTRAL.nameLength);
  const extraEnd = extraStart + copy.readUInt16LE(start + CENTRAL.extraLength);
  const padding = endOfFields(copy, extraStart, extraEnd);
  if (padding < extraEnd) copy.fill(0, padding, extraEnd);

  // As plain encryption it is refused too, and then with the name of the entry.
  const flags = copy.readUInt16LE(start + CENTRAL.flags);
  if (flags & FLAG.strongEncryption) {
    copy.writeUInt16LE((flags & ~FLAG.strongEncryption) | FLAG.encrypted, start + CENTRAL.flags);
  }
}
