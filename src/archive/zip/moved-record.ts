import {
  CENTRAL,
  extraFieldsOf,
  type ExtraField,
  FIELD_HEAD_SIZE,
  MAX32,
  type Sums,
  ZIP64_FIELD,
  ZIP64_VERSION,
} from './zip-records.ts';

/** Points a directory record at a new offset: in place if that fits, and otherwise in a copy. */
export function movedRecord(record: Buffer, sizes: Omit<Sums, 'crc'>, offset: number): Buffer {
  if (offset >= MAX32 || record.readUInt32LE(CENTRAL.offset) === MAX32) {
    return widenedRecord(record, [sizes.size, sizes.compressedSize, offset]);
  }
  record.writeUInt32LE(offset, CENTRAL.offset);
  return record;
}

/** The record with its size, compressed size and offset in a new ZIP64 field. */
function widenedRecord(record: Buffer, values: readonly number[]): Buffer {
  const extraStart = CENTRAL.name + record.readUInt16LE(CENTRAL.nameLength);
  const extraEnd = extraStart + record.readUInt16LE(CENTRAL.extraLength);
  const others = extraFieldsOf(record, extraStart, extraEnd).filter(({ id }) => id !== ZIP64_FIELD);
  const extra = Buffer.concat([zip64Field(values), ...others].map(encodeField));

  const wide = Buffer.concat([record.subarray(0, extraStart), extra, record.subarray(extraEnd)]);
  const version = Math.max(ZIP64_VERSION, wide.readUInt16LE(CENTRAL.versionNeeded));
  wide.writeUInt16LE(version, CENTRAL.versionNeeded);
  wide.writeUInt16LE(extra.length, CENTRAL.extraLength);
  wide.writeUInt32LE(MAX32, CENTRAL.size);
  wide.writeUInt32LE(MAX32, CENTRAL.compressedSize);
  wide.writeUInt32LE(MAX32, CENTRAL.offset);
  return wide;
}

function zip64Field(values: readonly number[]): ExtraField {
  const data = Buffer.alloc(values.length * 8);
  values.forEach((value, index) => data.writeBigUInt64LE(BigInt(value), index * 8));
  return { id: ZIP64_FIELD, data };
}

function encodeField({ id, data }: ExtraField): Buffer {
  const head = Buffer.alloc(FIELD_HEAD_SIZE);
  head.writeUInt16LE(id, 0);
  head.writeUInt16LE(data.length, 2);
  return Buffer.concat([head, data]);
}
