// The layout of ZIP headers (APPNOTE 6.3, section 4.3), for reading.
import { corrupt } from './zip-errors.ts';

export const LOCAL = 0x04034b50;
export const DESCRIPTOR = 0x08074b50;
export const CENTRAL = 0x02014b50;
export const END = 0x06054b50;
export const END64 = 0x06064b50;
export const LOCATOR64 = 0x07064b50;

export const LOCAL_SIZE = 30;
export const CENTRAL_SIZE = 46;
export const MAX16 = 0xffff;
export const MAX32 = 0xffffffff;

export const STORED = 0;
export const DEFLATED = 8;

export const ENCRYPTED_FLAGS = 0x2041;
export const DESCRIPTOR_FLAG = 0x8;
export const UTF8_FLAG = 0x800;

export const ZIP64_FIELD = 0x0001;
export const UNICODE_PATH_FIELD = 0x7075;

/** What a local header and a directory record both state. */
export interface Header {
  flags: number;
  method: number;
  crc: number;
  compressedSize: number;
  size: number;
  rawName: Buffer;
  extra: Buffer;
  /** Of the header itself, with its name, extra fields and comment. */
  length: number;
}

export interface CentralRecord extends Header {
  /** Where the entry's local header is. */
  offset: number;
  mode: number;
}

const NO_BYTES = Buffer.alloc(0);

export function readUInt64(bytes: Buffer, at: number): number {
  return bytes.readUInt32LE(at) + bytes.readUInt32LE(at + 4) * 2 ** 32;
}

/** The extra fields with their four-byte heads. Padding that is no field, as aligning tools write it, is passed over. */
export function extraFields(extra: Buffer): Buffer[] {
  const fields: Buffer[] = [];
  for (let at = 0; at + 4 <= extra.length;) {
    const end = at + 4 + extra.readUInt16LE(at + 2);
    if (end <= extra.length) fields.push(extra.subarray(at, end));
    at = end;
  }
  return fields;
}

export function fieldsOfKind(extra: Buffer, id: number): Buffer[] {
  return extraFields(extra)
    .filter((field) => field.readUInt16LE(0) === id)
    .map((field) => field.subarray(4));
}

/** Section 4.5.3: a value too large for its field stands in the ZIP64 field, in a fixed order. */
function widen<Key extends string>(
  header: Header & Record<Key, number>,
  keys: readonly Key[],
): void {
  const [field, second] = fieldsOfKind(header.extra, ZIP64_FIELD);
  const wide = keys.filter((key) => header[key] === MAX32);
  if (!field || second || field.length < wide.length * 8)
    throw corrupt(`the ZIP64 sizes of ${header.rawName.toString()} are missing or repeated`);
  wide.forEach(
    (key, index) => ((header as Record<Key, number>)[key] = readUInt64(field, index * 8)),
  );
}

function parseHeader(bytes: Buffer, shared: number, name: number, length: number): CentralRecord {
  const extra = name + bytes.readUInt16LE(shared + 20);
  const extraLength = bytes.readUInt16LE(shared + 22);
  return {
    flags: bytes.readUInt16LE(shared),
    method: bytes.readUInt16LE(shared + 2),
    crc: bytes.readUInt32LE(shared + 8),
    compressedSize: bytes.readUInt32LE(shared + 12),
    size: bytes.readUInt32LE(shared + 16),
    rawName: bytes.subarray(name, extra),
    extra: extraLength === 0 ? NO_BYTES : bytes.subarray(extra, extra + extraLength),
    length,
    offset: 0,
    mode: 0,
  };
}

/** The length of the local header whose fixed part starts `bytes`. */
export function localLength(bytes: Buffer): number {
  return LOCAL_SIZE + bytes.readUInt16LE(26) + bytes.readUInt16LE(28);
}

export function parseLocal(bytes: Buffer): Header {
  const header = parseHeader(bytes, 6, LOCAL_SIZE, localLength(bytes));
  if (header.size === MAX32 || header.compressedSize === MAX32)
    widen(header, ['size', 'compressedSize']);
  return header;
}

export function parseCentral(directory: Buffer, at: number): CentralRecord {
  if (at + CENTRAL_SIZE > directory.length || directory.readUInt32LE(at) !== CENTRAL)
    throw corrupt('its directory is malformed');
  const length =
    CENTRAL_SIZE +
    directory.readUInt16LE(at + 28) +
    directory.readUInt16LE(at + 30) +
    directory.readUInt16LE(at + 32);
  if (at + length > directory.length) throw corrupt('its directory is cut short');
  const record = parseHeader(directory, at + 8, at + CENTRAL_SIZE, length);
  record.mode = directory.readUInt16LE(at + 40);
  record.offset = directory.readUInt32LE(at + 42);
  if (record.size === MAX32 || record.compressedSize === MAX32 || record.offset === MAX32) {
    widen(record, ['size', 'compressedSize', 'offset']);
  }
  return record;
}
