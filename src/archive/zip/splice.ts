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
import { CONTENT_LEVEL, FILE_MODE, madeEntry } from './new-entries.ts';
import { writeEntry } from './spliced-entry.ts';
import { CENTRAL, FLAG, KIND, LOCAL } from './zip-records.ts';
import type { Listed } from './zip-writer.ts';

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

/** Where the entries go, by their index. One that is left out is in neither. */
interface Layout {
  /** The positions of those that are copied. */
  targets: (number | undefined)[];
  /** The records of those that are replaced. */
  replaced: Map<number, Listed[]>;
}

/** Writes the entries that are replaced, and leaves room in the output for all others. */
export async function splice(plan: SplicePlan, output: OutputFile): Promise<Splice> {
  const { directory, keeps, replace, limits } = plan;
  const { targets, replaced }: Layout = { targets: [], replaced: new Map() };
  const misnamed: { entry: ZipEntry; position: number }[] = [];
  for (const entry of directory.inFileOrder.filter(keeps)) {
    const content = replace?.get(entry.name);
    if (content) {
      replaced.set(entry.index, await writeReplacement(entry, content, limits, output));
      continue;
    }
    const position = output.reserve(entry.end - entry.start);
    targets[entry.index] = position;
    if (isMisnamed(entry)) misnamed.push({ entry, position });
  }

  // Nothing is final while a header in it waits to be repaired.
  const settle = misnamed.length > 0 ? undefined : output.settle.bind(output);
  return {
    copy: { output, targets, settle },
    listed: listRecords(directory, { targets, replaced }),
    mendHeaders() {
      for (const { entry, position } of misnamed) mendLocalHeader(entry, output, position);
    },
  };
}

function isMisnamed({ backslashed, unmarked }: ZipEntry): boolean {
  return backslashed || unmarked;
}

async function writeReplacement(
  { name, mode }: ZipEntry,
  content: Uint8Array | DiskFile,
  limits: Limits,
  output: OutputFile,
): Promise<Listed[]> {
  if (content instanceof Uint8Array) return [writeEntry(madeEntry(name, content, limits), output)];
  const permissions = mode & 0o777;
  return content.packInto(output, {
    name,
    mode: permissions ? KIND.file | permissions : FILE_MODE,
    time: sourceDate() ?? new Date(),
    level: CONTENT_LEVEL,
  });
}

/** The records up to the first that changes go as one piece. Mostly that is all of them. */
function listRecords(directory: Directory, { targets, replaced }: Layout): Listed[] {
  const bytes = Buffer.from(directory.bytes);
  let count = 0;
  let size = 0;
  let end = 0;
  for (const entry of directory.entries) {
    if (targets[entry.index] !== entry.start || isMisnamed(entry)) break;
    count++;
    size += entry.size;
    end = entry.recordEnd;
  }

  const rest = directory.entries.slice(count).flatMap((entry) => {
    const position = targets[entry.index];
    if (position === undefined) return replaced.get(entry.index) ?? [];
    const record = bytes.subarray(entry.recordStart, entry.recordEnd);
    if (isMisnamed(entry)) mendName(record, CENTRAL, entry);
    const records = position === entry.start ? record : movedRecord(record, entry, position);
    return { records, count: 1, size: entry.size };
  });
  return [{ records: bytes.subarray(0, end), count, size }, ...rest];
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
