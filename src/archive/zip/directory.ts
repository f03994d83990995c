import { checkLimit, type Limits } from '../../core/limits.ts';
import { checkHeader, checkMode } from './entry-checks.ts';
import { ambiguous, corrupt, unsupported } from './zip-errors.ts';
import * as zip from './zip-records.ts';

/** The end of an archive, at the least. */
export interface ByteSource {
  size: number;
  read(position: number, length: number): Buffer;
}

export interface ZipEntry {
  name: string;
  /** Whether the stored name has backslashes where `name` has slashes. */
  backslashed: boolean;
  size: number;
  /** The entry's place in the order of the file, which the directory need not share. */
  index: number;
  /** From its local header to the next one, or to the directory. */
  start: number;
  end: number;
  /** Where its record is in `Directory.bytes`. */
  record: number;
}

export interface Directory {
  /** In shared memory, for the threads that scan. */
  bytes: Buffer;
  entries: ZipEntry[];
  inFileOrder: ZipEntry[];
  comment: Buffer;
}

interface End {
  count: number;
  size: number;
  offset: number;
  /** Where the end records begin. */
  position: number;
}

const END_SIZE = 22;
const LOCATOR_SIZE = 20;
const END64_SIZE = 56;
/** Far more than any real record needs; it keeps a false directory size from being allocated. */
export const RECORD_ALLOWANCE = 1024;

const splitArchive = (): Error => unsupported('The archive is split into several files');
const dataInFront = (): Error =>
  ambiguous('there is data in front of its first entry or its directory');

function readEnd64(source: ByteSource, narrow: End): End {
  const locator = source.read(Math.max(0, narrow.position - LOCATOR_SIZE), LOCATOR_SIZE);
  if (narrow.position < LOCATOR_SIZE + END64_SIZE || locator.readUInt32LE(0) !== zip.LOCATOR64)
    return narrow;
  const position = narrow.position - LOCATOR_SIZE - END64_SIZE;
  const record = source.read(position, END64_SIZE);
  if (
    record.length < END64_SIZE ||
    record.readUInt32LE(0) !== zip.END64 ||
    zip.readUInt64(record, 4) !== END64_SIZE - 12
  )
    throw corrupt('its ZIP64 end record is malformed');
  if (zip.readUInt64(locator, 8) !== position) throw dataInFront();
  if (zip.readUInt64(record, 16) !== 0 || zip.readUInt64(record, 24) !== zip.readUInt64(record, 32))
    throw splitArchive();
  const wide = {
    count: zip.readUInt64(record, 32),
    size: zip.readUInt64(record, 40),
    offset: zip.readUInt64(record, 48),
    position,
  };
  const agrees = (key: keyof End, max: number): boolean =>
    narrow[key] === max || narrow[key] === wide[key];
  if (!agrees('count', zip.MAX16) || !agrees('size', zip.MAX32) || !agrees('offset', zip.MAX32))
    throw ambiguous('its two end records disagree');
  return wide;
}

function readEnd(source: ByteSource): End & { comment: Buffer } {
  const tail = source.read(Math.max(0, source.size - END_SIZE - zip.MAX16), END_SIZE + zip.MAX16);
  const at = tail.lastIndexOf('PK\x05\x06', undefined, 'latin1');
  if (at < 0 || at + END_SIZE > tail.length)
    throw corrupt('it has no end record, so it was probably cut short');
  const commentEnd = at + END_SIZE + tail.readUInt16LE(at + 20);
  const comment = tail.subarray(at + END_SIZE, commentEnd);
  // Writers that work in blocks add zeros, and download scripts a line break. No reader takes those for anything.
  if (commentEnd > tail.length || /[^\0\r\n ]/.test(tail.toString('latin1', commentEnd)))
    throw ambiguous('its end record is not at the end of the file');
  const count = tail.readUInt16LE(at + 10);
  if (![0, zip.MAX32].includes(tail.readUInt32LE(at + 4)) || tail.readUInt16LE(at + 8) !== count)
    throw splitArchive();
  const position = source.size - tail.length + at;
  return {
    ...readEnd64(source, {
      count,
      size: tail.readUInt32LE(at + 12),
      offset: tail.readUInt32LE(at + 16),
      position,
    }),
    comment,
  };
}

/** Gives each entry its span. The spans tile the file, so once each is checked, nothing can hide between them. */
function tile(entries: ZipEntry[], directoryOffset: number): ZipEntry[] {
  const ordered = entries.toSorted((a, b) => a.start - b.start);
  ordered.forEach((entry, index) => {
    const next = ordered[index + 1];
    const end = next?.start ?? directoryOffset;
    if (entry.end > end)
      throw ambiguous(`${entry.name} overlaps ${next?.name ?? 'the directory'}`, entry.name);
    entry.index = index;
    entry.end = end;
  });
  if ((ordered[0]?.start ?? directoryOffset) !== 0) throw dataInFront();
  return ordered;
}

/** Reads and checks the central directory, within the limits. No entry's content is touched. */
export function readDirectory(source: ByteSource, limits: Limits): Directory {
  const end = readEnd(source);
  checkLimit(limits, 'entries', end.count, 'The number of entries');
  if (end.offset + end.size < end.position) throw dataInFront();
  if (end.offset + end.size > end.position)
    throw corrupt('its directory is not where the end record says');
  checkLimit(
    limits,
    'entries',
    Math.floor(end.size / RECORD_ALLOWANCE),
    'The size of the directory, in entries of 1 KiB,',
  );
  const bytes = Buffer.from(new SharedArrayBuffer(end.size));
  source.read(end.offset, end.size).copy(bytes);

  const entries: ZipEntry[] = [];
  let total = 0;
  let at = 0;
  while (at < bytes.length && entries.length < end.count) {
    const record = zip.parseCentral(bytes, at);
    const name = checkHeader(record);
    checkMode(record, name);
    const least = record.offset + zip.LOCAL_SIZE + record.rawName.length + record.compressedSize;
    entries.push({
      name,
      backslashed: record.rawName.includes(0x5c),
      size: record.size,
      index: 0,
      start: record.offset,
      end: least,
      record: at,
    });
    total += record.size;
    at += record.length;
  }
  if (at !== bytes.length || entries.length !== end.count)
    throw ambiguous('its directory does not hold the stated number of entries');
  checkLimit(limits, 'size', total, 'The uncompressed size in bytes');
  return { bytes, entries, inFileOrder: tile(entries, end.offset), comment: end.comment };
}
