// The layout of ZIP headers, for writing.
import * as zip from './zip-records.ts';

export interface NewEntry {
  name: string;
  method: number;
  time: Date;
  mode: number;
  crc: number;
  compressedSize: number;
  size: number;
}

type Field = readonly [bytes: 2 | 4 | 8, value: number];

function pack(...fields: Field[]): Buffer {
  const bytes = Buffer.allocUnsafe(fields.reduce((sum, [width]) => sum + width, 0));
  let at = 0;
  for (const [width, value] of fields)
    at =
      width === 8 ? bytes.writeBigUInt64LE(BigInt(value), at) : bytes.writeUIntLE(value, at, width);
  return bytes;
}

function zip64Field(values: readonly number[]): Buffer {
  return values.length === 0
    ? pack()
    : pack(
        [2, zip.ZIP64_FIELD],
        [2, values.length * 8],
        ...values.map((value): Field => [8, value]),
      );
}

/** In UTC, so that the bytes do not depend on the machine's zone. The format counts from 1980 to 2107. */
function dosTime(time: Date): number {
  const t = new Date(Math.min(Math.max(time.getTime(), Date.UTC(1980, 0)), Date.UTC(2107, 11, 31)));
  const day = ((t.getUTCFullYear() - 1980) << 9) | ((t.getUTCMonth() + 1) << 5) | t.getUTCDate();
  return (
    day * 0x10000 + ((t.getUTCHours() << 11) | (t.getUTCMinutes() << 5) | (t.getUTCSeconds() >> 1))
  );
}

/** Decided from the uncompressed size, with room for deflate to expand it, so that a header's length is known early. */
function isWide(entry: NewEntry): boolean {
  return entry.size > 0xff000000;
}

/** The fields that both kinds of header have, and the name and extra field that follow them. */
function sharedFields(entry: NewEntry): { fields: Field[]; tail: Buffer[] } {
  const wide = isWide(entry);
  const name = Buffer.from(entry.name);
  const extra = zip64Field(wide ? [entry.size, entry.compressedSize] : []);
  const fields: Field[] = [
    [2, wide ? 45 : 20],
    [2, name.length === entry.name.length ? 0 : zip.UTF8_FLAG],
    [2, entry.method],
    [4, dosTime(entry.time)],
    [4, entry.crc],
    [4, wide ? zip.MAX32 : entry.compressedSize],
    [4, wide ? zip.MAX32 : entry.size],
    [2, name.length],
    [2, extra.length],
  ];
  return { fields, tail: [name, extra] };
}

export function localHeader(entry: NewEntry): Buffer {
  const { fields, tail } = sharedFields(entry);
  return Buffer.concat([pack([4, zip.LOCAL], ...fields), ...tail]);
}

const MADE_ON_UNIX = 0x032d;

export function centralRecord(entry: NewEntry, offset: number): Buffer {
  const { fields, tail } = sharedFields(entry);
  const fixed = pack(
    [4, zip.CENTRAL],
    [2, MADE_ON_UNIX],
    ...fields,
    [2, 0],
    [4, 0],
    [4, entry.mode * 0x10000],
    [4, 0],
  );
  return relocate(Buffer.concat([fixed, ...tail]), offset);
}

/** Points a directory record at another offset, in place if it fits, and otherwise in a copy with a ZIP64 field. */
export function relocate(record: Buffer, offset: number): Buffer {
  if (offset < zip.MAX32 && record.readUInt32LE(42) !== zip.MAX32) {
    record.writeUInt32LE(offset, 42);
    return record;
  }
  const { size, compressedSize, rawName, extra } = zip.parseCentral(record, 0);
  const others = zip
    .extraFields(extra)
    .filter((field) => field.readUInt16LE(0) !== zip.ZIP64_FIELD);
  const fields = Buffer.concat([zip64Field([size, compressedSize, offset]), ...others]);
  const nameEnd = zip.CENTRAL_SIZE + rawName.length;
  const wide = Buffer.concat([
    record.subarray(0, nameEnd),
    fields,
    record.subarray(nameEnd + extra.length),
  ]);
  wide.writeUInt16LE(Math.max(45, wide.readUInt16LE(6)), 6);
  wide.writeUInt16LE(fields.length, 30);
  for (const at of [20, 24, 42]) wide.writeUInt32LE(zip.MAX32, at);
  return wide;
}

export function endRecords(
  count: number,
  size: number,
  offset: number,
  comment: Uint8Array,
): Buffer {
  const shortCount: Field = [2, Math.min(count, zip.MAX16)];
  const end = pack(
    [4, zip.END],
    [4, 0],
    shortCount,
    shortCount,
    [4, Math.min(size, zip.MAX32)],
    [4, Math.min(offset, zip.MAX32)],
    [2, comment.length],
  );
  if (count < zip.MAX16 && size < zip.MAX32 && offset < zip.MAX32)
    return Buffer.concat([end, comment]);
  const end64 = pack(
    [4, zip.END64],
    [8, 44],
    [2, MADE_ON_UNIX],
    [2, 45],
    [8, 0],
    [8, count],
    [8, count],
    [8, size],
    [8, offset],
  );
  const locator = pack([4, zip.LOCATOR64], [4, 0], [8, offset + size], [4, 1]);
  return Buffer.concat([end64, locator, end, comment]);
}
