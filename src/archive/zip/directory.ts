// A ZIP's directory, read and checked. No entry's content is touched.
import { checkLimit, type Limits } from '../../core/limits.ts';
import { type DirectoryRecord, visitRecords } from './directory-records.ts';
import { type ByteSource, type End, readEnd } from './end-records.ts';
import { checkHeader, checkMode } from './entry-checks.ts';
import { decodeName } from './names.ts';
import { type Oddity, oddityOfRecord } from './oddities.ts';
import { ambiguous, corrupt, dataInFront } from './zip-errors.ts';
import { CENTRAL, FLAG, LOCAL, MAX32, type Sums, zip64FieldOf } from './zip-records.ts';

export interface ZipEntry extends Sums {
  /** With slashes, where the stored name has the backslashes of old PowerShell. */
  name: string;
  backslashed: boolean;
  /** Whether the name goes beyond ASCII without the flag that says it is UTF-8. */
  unmarked: boolean;
  oddity: Oddity | undefined;
  flags: number;
  method: number;
  mode: number;
  /** The entry's place in the order of the file, which the directory need not share. */
  index: number;
  /** Its bytes in the file, from its local header to the next one or to the directory. */
  start: number;
  end: number;
  /** Its record in `Directory.bytes`. */
  recordStart: number;
  recordEnd: number;
}

export interface Directory {
  /** In shared memory, for the threads that scan. */
  bytes: Buffer;
  /** Where it starts in the file, which is where the last entry ends. */
  offset: number;
  entries: ZipEntry[];
  inFileOrder: ZipEntry[];
  comment: Buffer;
}

/** A directory as another thread has read it. */
export type Listing = Pick<Directory, 'offset' | 'entries' | 'inFileOrder'> & { bytes: Uint8Array };

/** Far more than any real record needs. It keeps a false directory size from being allocated. */
export const RECORD_ALLOWANCE = 1024;

const WIDENED_FIELDS = [CENTRAL.size, CENTRAL.compressedSize, CENTRAL.offset];

/** A `listing` spares the work on the records, if it was made of the very bytes that are here. */
export function readDirectory(source: ByteSource, limits: Limits, listing?: Listing): Directory {
  const end = readEnd(source);
  checkPlace(end, limits);
  const { offset, comment } = end;
  const bytes = Buffer.from(new SharedArrayBuffer(end.size));
  source.read(offset, end.size).copy(bytes);

  const known = listing?.offset === offset && bytes.equals(listing.bytes) ? listing : undefined;
  const entries = known?.entries ?? readEntries(bytes, end.count);
  if (entries.length !== end.count || (entries.at(-1)?.recordEnd ?? 0) !== end.size) {
    throw ambiguous('its directory does not hold the stated number of entries');
  }
  const total = entries.reduce((sum, entry) => sum + entry.size, 0);
  checkLimit(limits, 'size', total, 'The uncompressed size in bytes');

  const inFileOrder = known?.inFileOrder ?? tile(entries, offset);
  return { bytes, offset, entries, inFileOrder, comment };
}

function readEntries(directory: Buffer, count: number): ZipEntry[] {
  const entries: ZipEntry[] = [];
  visitRecords(directory, count, (record) => entries.push(checkedEntry(record, directory)));
  return entries;
}

/** The directory must lie right before the end records, and be within the limits. */
function checkPlace({ count, size, offset, position }: End, limits: Limits): void {
  checkLimit(limits, 'entries', count, 'The number of entries');
  if (offset + size < position) throw dataInFront();
  if (offset + size > position) throw corrupt('its directory is not where the end record says');
  const allowances = Math.floor(size / RECORD_ALLOWANCE);
  checkLimit(limits, 'entries', allowances, 'The size of the directory, in entries of 1 KiB,');
}

/** Its `index` and `end` are provisional until the entries are tiled. */
function checkedEntry(record: DirectoryRecord, directory: Buffer): ZipEntry {
  const { entry } = record;
  const { fileNameRaw: rawName, extraFields } = entry;
  const flags = entry.generalPurposeBitFlag;
  const method = entry.compressionMethod;
  const size = entry.uncompressedSize;
  const mode = entry.externalFileAttributes >>> 16;
  const start = entry.relativeOffsetOfLocalHeader;

  // yauzl takes the first of two ZIP64 fields, and does without one.
  const widened = widenedCount(record, directory);
  if (widened > 0) zip64FieldOf(extraFields, widened, rawName);
  const storedName = decodeName(rawName);
  const name = checkHeader(storedName, { rawName, extraFields, flags, method, size });
  checkMode(name, mode, size);
  return {
    name,
    backslashed: name !== storedName,
    unmarked: rawName.length !== name.length && !(flags & FLAG.utf8),
    oddity: oddityOfRecord(record, directory, name, widened),
    flags,
    method,
    mode,
    crc: entry.crc32,
    compressedSize: entry.compressedSize,
    size,
    index: 0,
    start,
    end: start + LOCAL.name + rawName.length + entry.compressedSize,
    recordStart: record.start,
    recordEnd: record.end,
  };
}

/** How many of its values a record defers to a ZIP64 field. */
function widenedCount({ entry, start }: DirectoryRecord, directory: Buffer): number {
  const values = [entry.uncompressedSize, entry.compressedSize, entry.relativeOffsetOfLocalHeader];
  // With no extra field, yauzl's values are those of the record.
  if (entry.extraFieldLength === 0 && !values.includes(MAX32)) return 0;
  return WIDENED_FIELDS.filter((field) => directory.readUInt32LE(start + field) === MAX32).length;
}

/**
 * Stretches each entry to the start of the next, and returns them in the order of the file.
 * Their spans then cover the file, so once each is checked, nothing can hide between them.
 */
function tile(entries: readonly ZipEntry[], directoryOffset: number): ZipEntry[] {
  const ordered = entries.toSorted((a, b) => a.start - b.start);
  ordered.forEach((entry, index) => {
    const next = ordered[index + 1];
    const end = next?.start ?? directoryOffset;
    if (entry.end > end) {
      throw ambiguous(`${entry.name} overlaps ${next?.name ?? 'the directory'}`, entry.name);
    }
    entry.index = index;
    entry.end = end;
  });
  const firstStart = ordered[0]?.start ?? directoryOffset;
  if (firstStart !== 0) throw dataInFront();
  return ordered;
}
