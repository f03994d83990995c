// Writes a small entry into the copy of a ZIP, in the very form that yazl gives it.
import { crc32, deflateRawSync } from 'node:zlib';
import type { OutputFile } from '../files/output-file.ts';
import { movedRecord } from './moved-record.ts';
import type { NewEntry } from './new-entries.ts';
import { CENTRAL, DEFLATED, FLAG, LOCAL, MADE_ON_UNIX, MARKER, STORED } from './zip-records.ts';
import type { Listed } from './zip-writer.ts';

const DEFLATE_VERSION = 20;
const APPNOTE_VERSION = 63;

/** The span of an MS-DOS date. */
const EARLIEST = Date.UTC(1980, 0, 1);
const LATEST = Date.UTC(2107, 11, 31, 23, 59, 58);

/** Appends the entry to the output, and returns its directory record. */
export function writeEntry(entry: NewEntry, output: OutputFile): Listed {
  const content = entry.content.read();
  const isStored = entry.level === 0 || content.length === 0;
  const data = isStored ? content : deflateRawSync(content, { level: entry.level });
  const sizes = { size: content.length, compressedSize: data.length };

  const header = Buffer.concat([Buffer.alloc(LOCAL.name), Buffer.from(entry.name)]);
  header.writeUInt32LE(MARKER.local, 0);
  header.writeUInt16LE(DEFLATE_VERSION, LOCAL.versionNeeded);
  header.writeUInt16LE(FLAG.utf8, LOCAL.flags);
  header.writeUInt16LE(isStored ? STORED : DEFLATED, LOCAL.method);
  writeTime(header, entry.time);
  header.writeUInt32LE(crc32(content), LOCAL.crc);
  header.writeUInt32LE(sizes.compressedSize, LOCAL.compressedSize);
  header.writeUInt32LE(sizes.size, LOCAL.size);
  header.writeUInt16LE(header.length - LOCAL.name, LOCAL.nameLength);

  const position = output.size;
  output.append(header);
  output.append(data);
  const records = movedRecord(recordOf(header, entry.mode), sizes, position);
  return { records, count: 1, size: sizes.size };
}

/** In UTC, so that the bytes do not depend on the zone (APPNOTE 6.3, section 4.4.6). */
function writeTime(header: Buffer, wanted: Date): void {
  const time = new Date(Math.min(Math.max(wanted.getTime(), EARLIEST), LATEST));
  const hours = time.getUTCHours() << 11;
  const minutes = time.getUTCMinutes() << 5;
  const pairsOfSeconds = time.getUTCSeconds() >> 1;
  header.writeUInt16LE(hours | minutes | pairsOfSeconds, LOCAL.time);
  const year = (time.getUTCFullYear() - 1980) << 9;
  const month = (time.getUTCMonth() + 1) << 5;
  header.writeUInt16LE(year | month | time.getUTCDate(), LOCAL.date);
}

/** From the version needed to the length of the name, a record repeats the local header. */
function recordOf(header: Buffer, mode: number): Buffer {
  const record = Buffer.concat([Buffer.alloc(CENTRAL.name), header.subarray(LOCAL.name)]);
  record.writeUInt32LE(MARKER.central, 0);
  record.writeUInt16LE(MADE_ON_UNIX | APPNOTE_VERSION, CENTRAL.madeBy);
  header.copy(record, CENTRAL.versionNeeded, LOCAL.versionNeeded, LOCAL.extraLength);
  record.writeUInt16LE(mode, CENTRAL.mode);
  return record;
}
