// What must hold for every reader, streaming or not, to see the same entry.
import { isAscii } from 'node:buffer';
import { checkName } from './names.ts';
import { ambiguous, corrupt, unsupported } from './zip-errors.ts';
import {
  DEFLATED,
  ENCRYPTION_FLAGS,
  FLAG,
  type Header,
  KIND,
  type LocalHeader,
  MARKER,
  readUInt64,
  STORED,
  type Sums,
  UNICODE_PATH_FIELD,
} from './zip-records.ts';

const METHOD_NAMES: Record<number, string> = {
  9: 'Deflate64',
  12: 'bzip2',
  14: 'LZMA',
  93: 'Zstandard',
  95: 'XZ',
  98: 'PPMd',
};

/** In a Unicode Path field, a version and a CRC come before the name. */
const UNICODE_PATH_START = 5;

/** The name as it is stored, for messages. */
export function label({ rawName }: Pick<Header, 'rawName'>): string {
  return rawName.toString();
}

/** Checks that an entry can be read at all. Returns its name, with backslashes as slashes. */
export function checkHeader(
  storedName: string,
  header: Pick<LocalHeader, 'rawName' | 'extraFields' | 'flags' | 'method' | 'size'>,
): string {
  const { flags, method, size } = header;
  const name = storedName.replaceAll('\\', '/');
  checkName(name);
  checkUnicodePath(header);
  if (flags & ENCRYPTION_FLAGS) throw unsupported(`${name} is encrypted`, name);
  if (method !== STORED && method !== DEFLATED) {
    const methodName = METHOD_NAMES[method] ?? `method ${method}`;
    throw unsupported(
      `${name} is compressed with ${methodName}, which consumers cannot read`,
      name,
    );
  }
  if (size > 0 && name.endsWith('/')) {
    throw ambiguous(`the folder ${name} has content of its own`, name);
  }
  return name;
}

/** Info-ZIP prefers this field to the name proper, and most other readers ignore it. */
function checkUnicodePath(header: Pick<LocalHeader, 'rawName' | 'extraFields'>): void {
  for (const { id, data } of header.extraFields) {
    if (id !== UNICODE_PATH_FIELD) continue;
    const other = data.subarray(UNICODE_PATH_START);
    if (other.length > 0 && !other.equals(header.rawName)) {
      throw ambiguous(`${label(header)} is also named ${other.toString()}`, label(header));
    }
  }
}

/** A signature covers content, not modes: a link would be signed as text and unpacked as a path. */
export function checkMode(name: string, mode: number, size: number): void {
  const kind = mode & KIND.mask;
  if (kind === KIND.link) throw ambiguous(`${name} is a symbolic link`, name);
  if (kind === KIND.folder && size > 0) {
    throw ambiguous(`${name} is marked as a folder but has content`, name);
  }
}

export function checkLocalHeader(local: Omit<LocalHeader, 'versionNeeded'>, central: Header): void {
  const difference = differenceOf(local, central);
  if (difference) {
    const name = label(central);
    const what = `the local header of ${name} and the directory give a different ${difference}`;
    throw ambiguous(what, name);
  }
  checkUnicodePath(local);
}

function differenceOf(local: Header, central: Header): string | undefined {
  const changedFlags = local.flags ^ central.flags;
  if (!local.rawName.equals(central.rawName)) return `name (${label(local)})`;
  if (local.method !== central.method || changedFlags & ENCRYPTION_FLAGS) return 'method';
  if (changedFlags & FLAG.utf8 && !isAscii(local.rawName)) return 'name encoding';
  if (!agrees(local, local.size, central.size)) return 'size';
  if (!agrees(local, local.compressedSize, central.compressedSize)) return 'size';
  if (!agrees(local, local.crc, central.crc)) return 'CRC';
  return undefined;
}

/** A header that leaves its sums to a data descriptor may have zeros in their place. */
function agrees(local: Header, localValue: number, centralValue: number): boolean {
  return localValue === centralValue || (localValue === 0 && hasDescriptor(local));
}

export function hasDescriptor({ flags }: Header): boolean {
  return (flags & FLAG.descriptor) !== 0;
}

/** The forms of a data descriptor by their length, longest first (APPNOTE 6.3, section 4.3.9). */
export const DESCRIPTOR_FORMS = new Map([
  [24, { marked: true, wide: true }],
  [20, { marked: false, wide: true }],
  [16, { marked: true, wide: false }],
  [12, { marked: false, wide: false }],
]);

/** Whether `bytes` is exactly the data descriptor of an entry. */
export function isDescriptor(bytes: Buffer, sums: Sums): boolean {
  const form = DESCRIPTOR_FORMS.get(bytes.length);
  if (!form) return false;
  if (form.marked && bytes.readUInt32LE(0) !== MARKER.descriptor) return false;
  const body = form.marked ? bytes.subarray(4) : bytes;
  const compressedSize = form.wide ? readUInt64(body, 4) : body.readUInt32LE(4);
  const size = form.wide ? readUInt64(body, 12) : body.readUInt32LE(8);
  return (
    body.readUInt32LE(0) === sums.crc &&
    compressedSize === sums.compressedSize &&
    size === sums.size
  );
}

export function checkContent(stated: Header, size: number, crc: number): void {
  if (size !== stated.size) throw wrongSize(stated);
  if (crc !== stated.crc) throw corrupt(`${label(stated)} fails its CRC check`, label(stated));
}

export function wrongSize(stated: Header): Error {
  return corrupt(`${label(stated)} is not of its stated size`, label(stated));
}
