// What the directory states of each entry, in memory that all the threads of a scan can read.
import { asBuffer } from '../../core/bytes.ts';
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
  const directory = asBuffer(table.directory);
  const cell = (index: number, column: number): number => {
    return table.rows[index * ROW_LENGTH + column] ?? 0;
  };
  return (index) => {
    const recordStart = cell(index, COLUMN.recordStart);
    const nameStart = recordStart + CENTRAL.name;
    const nameEnd = nameStart + directory.readUInt16LE(recordStart + CENTRAL.nameLength);
    return {
      flags: cell(index, COLUMN.flags),
      method: cell(index, COLUMN.method),
      crc: cell(index, COLUMN.crc),
      compressedSize: cell(index, COLUMN.compressedSize),
      size: cell(index, COLUMN.size),
      start: cell(index, COLUMN.start),
      end: cell(index, COLUMN.end),
      rawName: directory.subarray(nameStart, nameEnd),
    };
  };
}
