// Has yauzl read the records of a ZIP's directory, from bytes that are already in memory.
import { type Entry, fromRandomAccessReader, RandomAccessReader, type ZipFile } from 'yauzl';
import { viewOf } from '../../core/bytes.ts';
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
  /** The disk that the entry starts on, which yauzl does not read. */
  disk: number;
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
    // For so few bytes, a loop is quicker than `copy`.
    const bytes = this.#bytes;
    for (let at = 0; at < length; at++) target[offset + at] = bytes[position + at] ?? 0;
    done(null);
  }
}

/**
 * Visits up to `count` records. yauzl is shown a copy of the directory under a plain end record,
 * because it refuses padding that other readers accept, at the end of the file and of extra fields.
 */
export function visitRecords(
  directory: Buffer,
  count: number,
  visit: (record: DirectoryRecord) => void,
): void {
  const end = endRecords({ count, size: directory.length + GAP.length, offset: 0 });
  const copy = Buffer.concat([directory, GAP, end]);
  const nextEntry = entryReader(copy);
  const view = viewOf(copy.subarray(0, directory.length));
  let start = 0;
  for (let index = 0; index < count && start < directory.length; index++) {
    const end = prepareRecord(copy, view, start);
    visit({ entry: nextEntry(), start, end, disk: view.getUint16(start + CENTRAL.disk, true) });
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

/**
 * Holds a record within the directory, whose size yauzl does not know, and takes from it what yauzl
 * would stop at before our checks have seen it. Returns where it ends.
 */
function prepareRecord(copy: Buffer, directory: DataView, start: number): number {
  const nameStart = start + CENTRAL.name;
  if (nameStart > directory.byteLength || directory.getUint32(start, true) !== MARKER.central) {
    throw corrupt('its directory is malformed');
  }
  const extraStart = nameStart + directory.getUint16(start + CENTRAL.nameLength, true);
  const extraEnd = extraStart + directory.getUint16(start + CENTRAL.extraLength, true);
  const end = extraEnd + directory.getUint16(start + CENTRAL.commentLength, true);
  if (end > directory.byteLength) throw corrupt('its directory is cut short');
  // Of a record with nothing in it, yauzl would tell only later.
  if (end === nameStart) checkName('');

  const padding = endOfFields(copy, extraStart, extraEnd);
  if (padding < extraEnd) copy.fill(0, padding, extraEnd);

  // As plain encryption it is refused too, and then with the name of the entry.
  const flags = directory.getUint16(start + CENTRAL.flags, true);
  if (flags & FLAG.strongEncryption) {
    copy.writeUInt16LE((flags & ~FLAG.strongEncryption) | FLAG.encrypted, start + CENTRAL.flags);
  }
  return end;
}
