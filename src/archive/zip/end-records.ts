// The records at the end of a ZIP, which say where its directory is (APPNOTE 6.3, 4.3.14 to 16).
import { ambiguous, corrupt, dataInFront, unsupported } from './zip-errors.ts';
import { MADE_ON_UNIX, MARKER, MAX16, MAX32, readUInt64, ZIP64_VERSION } from './zip-records.ts';

/** Bytes that can be read at any position. Of a ZIP, those from the directory on will do. */
export interface ByteSource {
  size: number;
  read(position: number, length: number): Buffer;
}

/** How many entries the directory has, its size in bytes, and where it starts. */
export interface DirectoryPlace {
  count: number;
  size: number;
  offset: number;
}

export interface End extends DirectoryPlace {
  /** Where the end records begin. */
  position: number;
  comment: Buffer;
}

/** Where the fields of each record are, and how long it is. */
const END = { disks: 4, countHere: 8, count: 10, size: 12, offset: 16, comment: 20, length: 22 };
const END64 = {
  rest: 4,
  madeBy: 12,
  versionNeeded: 14,
  disks: 16,
  countHere: 24,
  count: 32,
  size: 40,
  offset: 48,
  length: 56,
};
const LOCATOR = { position: 8, diskCount: 16, length: 20 };

/** What a ZIP64 end record states as its length, which leaves out the marker and that field. */
const END64_REST = END64.length - END64.madeBy;

/** An end record with the longest comment starts this far from the end of the file. */
export const LONGEST_END = END.length + MAX16;
export const END_MARKER = 'PK\x05\x06';

/** Writers that work in blocks add zeros, and download scripts a line break. Readers skip both. */
const PADDING = /^[\0\r\n ]*$/;

const splitArchive = (): Error => unsupported('The archive is split into several files');

/** Reads the end records, and throws unless every reader would find the same directory. */
export function readEnd(source: ByteSource): End {
  const narrow = readNarrowEnd(source);
  return readWideEnd(source, narrow) ?? narrow;
}

function readNarrowEnd(source: ByteSource): End {
  const tail = source.read(Math.max(0, source.size - LONGEST_END), LONGEST_END);
  const at = tail.lastIndexOf(END_MARKER, undefined, 'latin1');
  if (at < 0 || at + END.length > tail.length) {
    throw corrupt('it has no end record, so it was probably cut short');
  }
  const record = tail.subarray(at);
  const commentEnd = END.length + record.readUInt16LE(END.comment);
  if (commentEnd > record.length || !PADDING.test(record.toString('latin1', commentEnd))) {
    throw ambiguous('its end record is not at the end of the file');
  }
  const count = record.readUInt16LE(END.count);
  const disks = record.readUInt32LE(END.disks);
  const oneDisk = disks === 0 || disks === MAX32;
  if (!oneDisk || record.readUInt16LE(END.countHere) !== count) throw splitArchive();
  return {
    count,
    size: record.readUInt32LE(END.size),
    offset: record.readUInt32LE(END.offset),
    position: source.size - record.length,
    comment: record.subarray(END.length, commentEnd),
  };
}

/** Undefined if no ZIP64 end record comes before the narrow one. */
function readWideEnd(source: ByteSource, narrow: End): End | undefined {
  const position = narrow.position - LOCATOR.length - END64.length;
  if (position < 0) return undefined;
  const record = source.read(position, END64.length + LOCATOR.length);
  const locator = record.subarray(END64.length);
  if (locator.readUInt32LE(0) !== MARKER.locator64) return undefined;

  if (record.readUInt32LE(0) !== MARKER.end64 || readUInt64(record, END64.rest) !== END64_REST) {
    throw corrupt('its ZIP64 end record is malformed');
  }
  if (readUInt64(locator, LOCATOR.position) !== position) throw dataInFront();
  const count = readUInt64(record, END64.count);
  if (readUInt64(record, END64.disks) !== 0 || readUInt64(record, END64.countHere) !== count) {
    throw splitArchive();
  }
  const size = readUInt64(record, END64.size);
  const offset = readUInt64(record, END64.offset);
  const agree =
    [count, MAX16].includes(narrow.count) &&
    [size, MAX32].includes(narrow.size) &&
    [offset, MAX32].includes(narrow.offset);
  if (!agree) throw ambiguous('its two end records disagree');
  return { count, size, offset, position, comment: narrow.comment };
}

/** The records that end an archive, with the ZIP64 ones in front if a value needs them. */
export function endRecords(place: DirectoryPlace, comment: Uint8Array = Buffer.alloc(0)): Buffer {
  const { count, size, offset } = place;
  const end = Buffer.alloc(END.length);
  end.writeUInt32LE(MARKER.end, 0);
  end.writeUInt16LE(Math.min(count, MAX16), END.countHere);
  end.writeUInt16LE(Math.min(count, MAX16), END.count);
  end.writeUInt32LE(Math.min(size, MAX32), END.size);
  end.writeUInt32LE(Math.min(offset, MAX32), END.offset);
  end.writeUInt16LE(comment.length, END.comment);
  const fits = count < MAX16 && size < MAX32 && offset < MAX32;
  return Buffer.concat(fits ? [end, comment] : [wideEndRecords(place), end, comment]);
}

function wideEndRecords({ count, size, offset }: DirectoryPlace): Buffer {
  const record = Buffer.alloc(END64.length);
  record.writeUInt32LE(MARKER.end64, 0);
  record.writeBigUInt64LE(BigInt(END64_REST), END64.rest);
  record.writeUInt16LE(MADE_ON_UNIX | ZIP64_VERSION, END64.madeBy);
  record.writeUInt16LE(ZIP64_VERSION, END64.versionNeeded);
  record.writeBigUInt64LE(BigInt(count), END64.countHere);
  record.writeBigUInt64LE(BigInt(count), END64.count);
  record.writeBigUInt64LE(BigInt(size), END64.size);
  record.writeBigUInt64LE(BigInt(offset), END64.offset);

  const locator = Buffer.alloc(LOCATOR.length);
  locator.writeUInt32LE(MARKER.locator64, 0);
  locator.writeBigUInt64LE(BigInt(offset + size), LOCATOR.position);
  locator.writeUInt32LE(1, LOCATOR.diskCount);
  return Buffer.concat([record, locator]);
}
