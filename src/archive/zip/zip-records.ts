// The layout of a ZIP's records (APPNOTE 6.3, section 4.3), where yauzl and yazl do not cover it.
import { viewOf } from '../../core/bytes.ts';
import { corrupt } from './zip-errors.ts';

/** The four bytes that start each kind of record. */
export const MARKER = {
  local: 0x04034b50,
  descriptor: 0x08074b50,
  central: 0x02014b50,
  end: 0x06054b50,
  end64: 0x06064b50,
  locator64: 0x07064b50,
} as const;

/** Where the fields of a local header are. The name and the extra fields follow them. */
export const LOCAL = {
  versionNeeded: 4,
  flags: 6,
  method: 8,
  time: 10,
  date: 12,
  crc: 14,
  compressedSize: 18,
  size: 22,
  nameLength: 26,
  extraLength: 28,
  name: 30,
} as const;

/** Where the fields of a directory record are. The name, extra fields and comment follow them. */
export const CENTRAL = {
  madeBy: 4,
  versionNeeded: 6,
  flags: 8,
  compressedSize: 20,
  size: 24,
  nameLength: 28,
  extraLength: 30,
  commentLength: 32,
  disk: 34,
  /** The upper half of the external attributes. */
  mode: 40,
  offset: 42,
  name: 46,
} as const;

/** A field that holds its largest value says that the true one is in a ZIP64 field or record. */
export const MAX16 = 0xffff;
export const MAX32 = 0xffffffff;
export const ZIP64_VERSION = 45;
/** The high byte of the version that made an entry or an archive. */
export const MADE_ON_UNIX = 0x0300;

export const STORED = 0;
export const DEFLATED = 8;

export const FLAG = {
  encrypted: 0x1,
  /** The sizes and the CRC follow the content, in a data descriptor. */
  descriptor: 0x8,
  patch: 0x20,
  strongEncryption: 0x40,
  utf8: 0x800,
  maskedHeader: 0x2000,
} as const;
export const ENCRYPTION_FLAGS = FLAG.encrypted | FLAG.strongEncryption | FLAG.maskedHeader;

export const ZIP64_FIELD = 0x0001;
export const UNICODE_PATH_FIELD = 0x7075;

/** The kind of file in a Unix mode. */
export const KIND = { mask: 0o170000, file: 0o100000, folder: 0o040000, link: 0o120000 } as const;

/** What a header says of an entry's content. */
export interface Sums {
  crc: number;
  compressedSize: number;
  size: number;
}

/** What a local header and a directory record both state. */
export interface Header extends Sums {
  flags: number;
  method: number;
  rawName: Buffer;
}

/** An entry as the directory states it, and its bytes in the file. */
export interface StatedEntry extends Header {
  start: number;
  end: number;
}

export interface LocalHeader extends Header {
  versionNeeded: number;
  extraFields: readonly ExtraField[];
}

export interface ExtraField {
  id: number;
  data: Buffer;
}

export const FIELD_HEAD_SIZE = 4;
const NO_FIELDS: readonly ExtraField[] = [];

export function readUInt64(bytes: Buffer, at: number): number {
  return bytes.readUInt32LE(at) + bytes.readUInt32LE(at + 4) * 2 ** 32;
}

/** Where the last whole extra field ends. Aligning tools put padding there that is no field. */
export function endOfFields(bytes: Buffer, start: number, end: number): number {
  let at = start;
  while (at + FIELD_HEAD_SIZE <= end) {
    const next = at + FIELD_HEAD_SIZE + bytes.readUInt16LE(at + 2);
    if (next > end) break;
    at = next;
  }
  return at;
}

/** The whole extra fields between two positions. */
export function extraFieldsOf(bytes: Buffer, start: number, end: number): readonly ExtraField[] {
  if (start === end) return NO_FIELDS;
  const fields: ExtraField[] = [];
  const last = endOfFields(bytes, start, end);
  for (let at = start; at < last;) {
    const dataStart = at + FIELD_HEAD_SIZE;
    const dataEnd = dataStart + bytes.readUInt16LE(at + 2);
    fields.push({ id: bytes.readUInt16LE(at), data: bytes.subarray(dataStart, dataEnd) });
    at = dataEnd;
  }
  return fields;
}

/** The one ZIP64 field of a header that defers `count` values to it (section 4.5.3). */
export function zip64FieldOf(
  fields: readonly ExtraField[],
  count: number,
  rawName: Buffer,
): Buffer {
  const [field, second] = fields.filter(({ id }) => id === ZIP64_FIELD);
  if (!field || second || field.data.length < count * 8) {
    throw corrupt(`the ZIP64 sizes of ${rawName.toString()} are missing or repeated`);
  }
  return field.data;
}

/** The length of the local header whose fixed part starts the view. */
export function localLength(view: DataView): number {
  const nameLength = view.getUint16(LOCAL.nameLength, true);
  return LOCAL.name + nameLength + view.getUint16(LOCAL.extraLength, true);
}

/** Reads a whole local header. The result refers to that memory. */
export function parseLocal(bytes: Buffer): LocalHeader {
  const view = viewOf(bytes);
  const nameEnd = LOCAL.name + view.getUint16(LOCAL.nameLength, true);
  const header: LocalHeader = {
    versionNeeded: view.getUint16(LOCAL.versionNeeded, true),
    flags: view.getUint16(LOCAL.flags, true),
    method: view.getUint16(LOCAL.method, true),
    crc: view.getUint32(LOCAL.crc, true),
    compressedSize: view.getUint32(LOCAL.compressedSize, true),
    size: view.getUint32(LOCAL.size, true),
    rawName: bytes.subarray(LOCAL.name, nameEnd),
    extraFields: extraFieldsOf(bytes, nameEnd, bytes.length),
  };
  if (header.size === MAX32 || header.compressedSize === MAX32) readWideSizes(header);
  return header;
}

function readWideSizes(header: LocalHeader): void {
  const deferred = (['size', 'compressedSize'] as const).filter((key) => header[key] === MAX32);
  const field = zip64FieldOf(header.extraFields, deferred.length, header.rawName);
  for (const [index, key] of deferred.entries()) header[key] = readUInt64(field, index * 8);
}
