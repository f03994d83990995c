// What must hold for every reader, streaming or not, to see the same entry.
import { isAscii } from 'node:buffer';
import { checkName, decodeName } from './names.ts';
import { ambiguous, corrupt, unsupported } from './zip-errors.ts';
import * as zip from './zip-records.ts';

type Sums = Pick<zip.Header, 'crc' | 'compressedSize' | 'size'>;

const METHOD_NAMES: Record<number, string> = {
  9: 'Deflate64',
  12: 'bzip2',
  14: 'LZMA',
  93: 'Zstandard',
  95: 'XZ',
  98: 'PPMd',
};

export function label(header: zip.Header): string {
  return header.rawName.toString();
}

/** Info-ZIP prefers this field to the name proper, and most other readers ignore it. */
function checkUnicodePath(header: zip.Header): void {
  if (header.extra.length === 0) return;
  for (const field of zip.fieldsOfKind(header.extra, zip.UNICODE_PATH_FIELD)) {
    const other = field.subarray(5);
    if (other.length > 0 && !other.equals(header.rawName))
      throw ambiguous(`${label(header)} is also named ${other.toString()}`, label(header));
  }
}

/** Checks that an entry can be read at all, and returns its name, with the backslashes of old PowerShell as slashes. */
export function checkHeader(header: zip.Header): string {
  const name = decodeName(header.rawName).replaceAll('\\', '/');
  checkName(name);
  checkUnicodePath(header);
  if (header.flags & zip.ENCRYPTED_FLAGS) throw unsupported(`${name} is encrypted`, name);
  if (header.method !== zip.STORED && header.method !== zip.DEFLATED) {
    throw unsupported(
      `${name} is compressed with ${METHOD_NAMES[header.method] ?? `method ${header.method}`}, which consumers cannot read`,
      name,
    );
  }
  if (name.endsWith('/') && header.size > 0)
    throw ambiguous(`the folder ${name} has content of its own`, name);
  return name;
}

/** A signature covers content, not modes: a link's content would be signed as text and unpacked as a path. */
export function checkMode({ mode, size }: zip.CentralRecord, name: string): void {
  const kind = mode & 0o170000;
  if (kind === 0o120000) throw ambiguous(`${name} is a symbolic link`, name);
  if (kind === 0o040000 && size > 0)
    throw ambiguous(`${name} is marked as a folder but has content`, name);
}

export function checkLocalHeader(local: zip.Header, central: zip.Header): void {
  const deferred = (local.flags & zip.DESCRIPTOR_FLAG) !== 0;
  const agrees = (key: keyof Sums): boolean =>
    local[key] === central[key] || (deferred && local[key] === 0);
  const flags = local.flags ^ central.flags;
  let differs: string | undefined;
  if (!local.rawName.equals(central.rawName)) differs = `name (${label(local)})`;
  else if (local.method !== central.method || flags & zip.ENCRYPTED_FLAGS) differs = 'method';
  else if (flags & zip.UTF8_FLAG && !isAscii(local.rawName)) differs = 'name encoding';
  else if (!agrees('size') || !agrees('compressedSize')) differs = 'size';
  else if (!agrees('crc')) differs = 'CRC';
  if (differs)
    throw ambiguous(
      `the local header of ${label(central)} and the directory give a different ${differs}`,
      label(central),
    );
  checkUnicodePath(local);
}

/** The lengths that a data descriptor can have: with or without its marker, with four- or eight-byte sizes. */
export const DESCRIPTOR_LENGTHS = [24, 20, 16, 12];

/** Section 4.3.9: whether `bytes` is exactly the data descriptor of an entry. */
export function isDescriptor(bytes: Buffer, sums: Sums): boolean {
  if (!DESCRIPTOR_LENGTHS.includes(bytes.length)) return false;
  const at = bytes.length % 8 === 0 ? 4 : 0;
  if (at === 4 && bytes.readUInt32LE(0) !== zip.DESCRIPTOR) return false;
  const sizes =
    bytes.length >= 20
      ? [zip.readUInt64(bytes, at + 4), zip.readUInt64(bytes, at + 12)]
      : [bytes.readUInt32LE(at + 4), bytes.readUInt32LE(at + 8)];
  return (
    bytes.readUInt32LE(at) === sums.crc &&
    sizes[0] === sums.compressedSize &&
    sizes[1] === sums.size
  );
}

export function checkContent(stated: zip.Header, size: number, crc: number): void {
  if (size !== stated.size)
    throw corrupt(`${label(stated)} is not of its stated size`, label(stated));
  if (crc !== stated.crc) throw corrupt(`${label(stated)} fails its CRC check`, label(stated));
}
