// What the directory states of each entry, in memory that all the threads of a scan can read.
import { asBuffer, viewOf } from '../../core/bytes.ts';
import type { Directory } from './directory.ts';
import { CENTRAL, type StatedEntry } from './zip-records.ts';

export interface EntryTable {
  directory: Uint8Array;
  /** One row of `COLUMN`s for each entry, in the order of the file. */
  rows: Float64Array;
}

const COLUMN = {
  flags: 0,
  method: 1,
  crc: 2,
  compressedSize: 3,
  size: 4,
  start: 5,
  end: 6,
  recordStart: 7,
} as const;
const ROW_LENGTH = Object.keys(COLUMN).length;

export function tabulate({ bytes, inFileOrder }: Directory): EntryTable {
  const size = inFileOrder.length * ROW_LENGTH * Float64Array.BYTES_PER_ELEMENT;
  const rows = new Float64Array(new SharedArrayBuffer(size));
  for (const entry of inFileOrder) {
    const row = entry.index * ROW_LENGTH;
    rows[row + COLUMN.flags] = entry.flags;
    rows[row + COLUMN.method] = entry.method;
    rows[row + COLUMN.crc] = entry.crc;
    rows[row + COLUMN.compressedSize] = entry.compressedSize;
    rows[row + COLUMN.size] = entry.size;
    rows[row + COLUMN.start] = entry.start;
    rows[row + COLUMN.end] = entry.end;
    rows[row + COLUMN.recordStart] = entry.recordStart;
  }
  return { directory: bytes, rows };
}

/** Makes a function that gives the entry with an index. */
export function entryLookUp(table: EntryTable): (index: number) => StatedEntry {
  const { rows } = table;
  const directory = asBuffer(table.directory);
  const view = viewOf(directory);
  return (index) => {
    const row = index * ROW_LENGTH;
    const recordStart = rows[row + COLUMN.recordStart] ?? 0;
    const nameStart = recordStart + CENTRAL.name;
    const nameEnd = nameStart + view.getUint16(recordStart + CENTRAL.nameLength, true);
    return {
      flags: rows[row + COLUMN.flags] ?? 0,
      method: rows[row + COLUMN.method] ?? 0,
      crc: rows[row + COLUMN.crc] ?? 0,
      compressedSize: rows[row + COLUMN.compressedSize] ?? 0,
      size: rows[row + COLUMN.size] ?? 0,
      start: rows[row + COLUMN.start] ?? 0,
      end: rows[row + COLUMN.end] ?? 0,
      rawName: directory.subarray(nameStart, nameEnd),
    };
  };
}
