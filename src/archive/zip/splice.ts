// Lays out the copy of a ZIP's entries, whose compressed bytes stay as they are.
import { sourceDate } from '../../core/clock.ts';
import type { Limits } from '../../core/limits.ts';
import type { Changes } from '../archive.ts';
import type { Copy } from '../digests/scan.ts';
import type { DiskFile } from '../files/disk-file.ts';
import { readInto } from '../files/input-file.ts';
import { type OutputFile, writeAt } from '../files/output-file.ts';
import type { Directory, ZipEntry } from './directory.ts';
import { movedRecord } from './moved-record.ts';
import { type Listed, type NewEntry, pack } from './packer.ts';
import { CENTRAL, FLAG, KIND, LOCAL } from './zip-records.ts';
import { CONTENT_LEVEL, FILE_MODE, madeEntry } from './zip-writer.ts';

export interface Splice {
  /** What a scan must copy into the room that was left for it. */
  copy: Copy;
  /** In the order of the source's directory. */
  listed: Listed[];
  /** Repairs the names in the local headers. It is for after the scan. */
  mendHeaders(): void;
}

export interface SplicePlan {
  directory: Directory;
  keeps: (entry: ZipEntry) => boolean;
  replace: Changes['replace'];
  limits: Limits;
}

/** Writes the entries that are replaced, and leaves room in the output for all others. */
export async function splice(plan: SplicePlan, output: OutputFile): Promise<Splice> {
  const { directory, keeps, replace, limits } = plan;
  const recordBytes = Buffer.from(directory.bytes);
  const targets: (number | undefined)[] = [];
  const listed: (Listed | undefined)[] = [];
  const misnamed: { entry: ZipEntry; position: number }[] = [];

  for (const entry of directory.inFileOrder.filter(keeps)) {
    const content = replace?.get(entry.name);
    if (content) {
      const [written] = await pack([replacementOf(entry, content, limits)], output);
      listed[entry.index] = written;
      continue;
    }
    const position = output.reserve(entry.end - entry.start);
    const record = recordBytes.subarray(entry.recordStart, entry.recordEnd);
    if (entry.backslashed || entry.unmarked) {
      mendName(record, CENTRAL, entry);
      misnamed.push({ entry, position });
    }
    targets[entry.index] = position;
    const moved = position === entry.start ? record : movedRecord(record, entry, position);
    listed[entry.index] = { record: moved, size: entry.size };
  }

  // Nothing is final while a header in it waits to be repaired.
  const settle = misnamed.length > 0 ? undefined : output.settle.bind(output);
  return {
    copy: { output, targets, settle },
    listed: directory.entries
      .map(({ index }) => listed[index])
      .filter((item) => item !== undefined),
    mendHeaders() {
      for (const { entry, position } of misnamed) mendLocalHeader(entry, output, position);
    },
  };
}

function replacementOf(entry: ZipEntry, content: Uint8Array | DiskFile, limits: Limits): NewEntry {
  const { name } = entry;
  if (content instanceof Uint8Array) return madeEntry(name, content, limits);
  const permissions = entry.mode & 0o777;
  return {
    name,
    mode: permissions ? KIND.file | permissions : FILE_MODE,
    time: sourceDate() ?? new Date(),
    level: CONTENT_LEVEL,
    content,
  };
}

/** Stores the name with slashes and marks it as UTF-8, so that every reader sees what is signed. */
function mendName(header: Buffer, layout: { flags: number; name: number }, entry: ZipEntry): void {
  header.write(entry.name, layout.name);
  if (entry.unmarked) {
    header.writeUInt16LE(header.readUInt16LE(layout.flags) | FLAG.utf8, layout.flags);
  }
}

function mendLocalHeader(entry: ZipEntry, output: OutputFile, position: number): void {
  const header = Buffer.alloc(LOCAL.name + Buffer.byteLength(entry.name));
  readInto(output, header, position);
  mendName(header, LOCAL, entry);
  writeAt(output, header, position);
}
