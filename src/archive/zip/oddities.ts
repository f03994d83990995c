// What no signature covers and packseal does not act on, but some other reader of a ZIP does.
// Such an archive is still read, with a warning, so that a strict check fails.
import { warning } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { listSome } from '../../core/text.ts';
import type { DirectoryRecord } from './directory-records.ts';
import { DESCRIPTOR_FORMS, hasDescriptor } from './entry-checks.ts';
import {
  CENTRAL,
  type ExtraField,
  FLAG,
  KIND,
  LOCAL,
  type LocalHeader,
  MAX32,
  readUInt64,
  type StatedEntry,
  STORED,
  ZIP64_FIELD,
  ZIP64_VERSION,
} from './zip-records.ts';

/** Each completes "The ZIP entry of NAME …". */
const DESCRIPTIONS = {
  'not-a-file': 'is marked as a folder, a link, a device or a volume label',
  privileged: 'has the setuid or setgid bit',
  skipped: 'asks for a later ZIP version, another disk or a patch, so some readers skip it',
  renamed: 'has an extra field that gives it another name',
  resized: 'has a ZIP64 field that gives it another size or place',
  'hidden-records': 'holds further ZIP records in a comment or an extra field',
  'false-end': 'lets a reader that streams take a wrong place for its end',
  unmarked: 'does not mark its name as UTF-8, so Windows and Python read another',
};

export type Oddity = keyof typeof DESCRIPTIONS;

/** In a fixed order, so that a thread can report one by its number. */
export const ODDITIES = Object.keys(DESCRIPTIONS) as Oddity[];

export interface OddEntry {
  name: string;
  oddity: Oddity | undefined;
}

/** One warning for each kind that was found. */
export function oddityWarnings(entries: readonly OddEntry[]): Problem[] {
  const odd = entries.filter(({ oddity }) => oddity !== undefined);
  return ODDITIES.flatMap((kind) => {
    const names = odd.filter(({ oddity }) => oddity === kind).map(({ name }) => name);
    if (names.length === 0) return [];
    const message =
      `The ZIP entry of ${listSome(names, 3)} ${DESCRIPTIONS[kind]}. No signature covers that. ` +
      'Pack it again from its files, or give packseal the folder.';
    return [warning('zip-unusual', message, names[0])];
  });
}

export function commentWarnings(comment: Buffer): Problem[] {
  if (!holdsRecords(comment)) return [];
  const message =
    "The archive's comment holds further ZIP records, which some readers take for files. " +
    'No signature covers that. Pack it again without the comment.';
  return [warning('zip-unusual', message)];
}

/** In the MS-DOS attributes, which Windows' readers and Info-ZIP go by. */
const VOLUME_LABEL = 0x08;
const DOS_FOLDER = 0x10;
const SETUID_OR_SETGID = 0o6000;
const VMS = 2;

/** `widened` is how many of the record's values are deferred to its ZIP64 field. */
export function oddityOfRecord(
  { entry, start, disk }: DirectoryRecord,
  directory: Buffer,
  name: string,
  widened: number,
): Oddity | undefined {
  const isFolder = name.endsWith('/');
  const attributes = entry.externalFileAttributes;
  const ofAttributes = oddityOfAttributes(attributes, isFolder);
  if (ofAttributes) return ofAttributes;

  if (disk !== 0 || isSkipped(entry.versionNeededToExtract, entry.generalPurposeBitFlag)) {
    return 'skipped';
  }
  if (holdsRecords(entry.fileCommentRaw)) return 'hidden-records';
  if (entry.extraFieldLength === 0) return undefined;

  // What yauzl was shown has its padding blanked, so the bytes are taken from the directory.
  const extraStart = start + CENTRAL.name + entry.fileNameLength;
  if (holdsRecords(directory.subarray(extraStart, extraStart + entry.extraFieldLength))) {
    return 'hidden-records';
  }
  const values = [entry.uncompressedSize, entry.compressedSize, entry.relativeOffsetOfLocalHeader];
  return oddityOfFields(entry.extraFields, name, values, widened);
}

/** For a local header that agrees with the directory. `bytes` is the whole of it. */
export function oddityOfLocalHeader(local: LocalHeader, bytes: Buffer): Oddity | undefined {
  if (isSkipped(local.versionNeeded, local.flags)) return 'skipped';
  const extraStart = LOCAL.name + local.rawName.length;
  if (bytes.length === extraStart) return undefined;
  if (holdsRecords(bytes.subarray(extraStart))) return 'hidden-records';
  const sizeFields = [LOCAL.size, LOCAL.compressedSize];
  const widened = sizeFields.filter((at) => bytes.readUInt32LE(at) === MAX32).length;
  const values = [local.size, local.compressedSize];
  return oddityOfFields(local.extraFields, local.rawName.toString(), values, widened);
}

/** Readers that stream expect wide sizes in a descriptor only where there is a sign of ZIP64. */
export function oddityOfDescriptor(
  local: LocalHeader,
  length: number,
  { size, end }: Pick<StatedEntry, 'size' | 'end'>,
): Oddity | undefined {
  const announced = local.extraFields.some(({ id }) => id === ZIP64_FIELD);
  const needed = size >= MAX32 || end >= MAX32;
  return DESCRIPTOR_FORMS.get(length)?.wide && !announced && !needed ? 'false-end' : undefined;
}

/**
 * Stored content of no stated length ends, for a reader that streams, at the first marker of a
 * data descriptor. What follows that, such as the entries of a ZIP within, passes for files.
 */
export class EndMarkerWatch {
  oddity: Oddity | undefined;
  #tail = '';

  static isNeededFor(local: LocalHeader): boolean {
    return local.method === STORED && hasDescriptor(local) && local.compressedSize === 0;
  }

  update(chunk: Buffer): void {
    const marker = 'PK\x07\x08';
    const overlap = marker.length - 1;
    const seam = this.#tail + chunk.toString('latin1', 0, overlap);
    if (seam.includes(marker) || chunk.includes(marker, 0, 'latin1')) this.oddity = 'false-end';
    const end = chunk.toString('latin1', Math.max(0, chunk.length - overlap));
    this.#tail = (this.#tail + end).slice(-overlap);
  }
}

function oddityOfAttributes(attributes: number, isFolder: boolean): Oddity | undefined {
  const mode = attributes >>> 16;
  const kind = mode & KIND.mask;
  if (attributes & VOLUME_LABEL) return 'not-a-file';
  if (isFolder) return isPlainKind(kind) || kind === KIND.folder ? undefined : 'not-a-file';
  if (!isPlainKind(kind) || attributes & DOS_FOLDER) return 'not-a-file';
  return mode & SETUID_OR_SETGID ? 'privileged' : undefined;
}

function isPlainKind(kind: number): boolean {
  return kind === 0 || kind === KIND.file;
}

/** Deflate and ZIP64 need no version above 4.5. The high byte names a system. */
function isSkipped(versionNeeded: number, flags: number): boolean {
  const tooLate = (versionNeeded & 0xff) > ZIP64_VERSION;
  return tooLate || versionNeeded >> 8 === VMS || (flags & FLAG.patch) !== 0;
}

/** The marker of a local header, directory record or end record, with room for the rest of one. */
// eslint-disable-next-line no-control-regex
const RECORD = /PK(\x03\x04|\x01\x02|\x05\x06|\x06\x06)[^]{18}/;
const SHORTEST_RECORD = 22;

function holdsRecords(bytes: Buffer): boolean {
  return bytes.length >= SHORTEST_RECORD && RECORD.test(bytes.toString('latin1'));
}

const ASI_UNIX_FIELD = 0x756e;
const PKWARE_UNIX_FIELD = 0x000d;
const LIBARCHIVE_FIELD = 0x6c78;
const XCEED_NAME_FIELD = 0x554e;

/** `values` are the true size, compressed size and offset, in the order of a ZIP64 field. */
function oddityOfFields(
  fields: readonly ExtraField[],
  name: string,
  values: readonly number[],
  widened: number,
): Oddity | undefined {
  for (const field of fields) {
    const oddity =
      field.id === ZIP64_FIELD
        ? oddityOfZip64(field.data, values, widened)
        : oddityOfField(field, name);
    if (oddity) return oddity;
  }
  return undefined;
}

/** Some readers take all the values that the field has room for, whichever were deferred to it. */
function oddityOfZip64(
  data: Buffer,
  values: readonly number[],
  widened: number,
): Oddity | undefined {
  const count = Math.min(Math.floor(data.length / 8), values.length);
  if (count <= widened) return undefined;
  const differs = values.slice(0, count).some((value, index) => {
    // A writer that seeks leaves zeros where it kept room for sizes that proved small.
    const stated = readUInt64(data, index * 8);
    return stated !== value && stated !== 0;
  });
  return differs ? 'resized' : undefined;
}

function oddityOfField({ id, data }: ExtraField, name: string): Oddity | undefined {
  const isFolder = name.endsWith('/');
  switch (id) {
    case ASI_UNIX_FIELD:
      // A CRC comes before the mode.
      if (data.length < 6) return undefined;
      return oddityOfAttributes(data.readUInt16LE(4) * 0x10000, isFolder);
    case PKWARE_UNIX_FIELD:
      // Whatever follows the times and the owner is a link's target or a device's number.
      return data.length > 12 ? 'not-a-file' : undefined;
    case LIBARCHIVE_FIELD:
      return oddityOfAttributes(libarchiveAttributes(data), isFolder);
    case XCEED_NAME_FIELD:
      return isXceedNameOf(name, data) ? undefined : 'renamed';
    default:
      return undefined;
  }
}

/** libarchive lets this field overrule the directory. A bitmap says which values follow it. */
function libarchiveAttributes(data: Buffer): number {
  const bitmap = data[0] ?? 0;
  // The top bit of each byte of the bitmap says that another follows.
  let at = data.findIndex((byte) => byte < 0x80) + 1;
  if (bitmap & 1) at += 2; // The version that made it.
  if (bitmap & 2) at += 2; // The internal attributes.
  return bitmap & 4 && at + 4 <= data.length ? data.readUInt32LE(at) : 0;
}

/** A marker and a length precede the name, which is UTF-16. The directory has a further length. */
function isXceedNameOf(name: string, data: Buffer): boolean {
  if (data.length < 6) return true;
  const size = data.readUInt16LE(4) * 2;
  const readings = [6, 8].map((start) => data.toString('utf16le', start, start + size));
  const slashed = (text: string): string => text.replaceAll('\\', '/');
  return size === 0 || readings.map(slashed).includes(slashed(name));
}
