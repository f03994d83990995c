import { readFileSync, writeFileSync } from 'node:fs';
import { crc32, deflateRawSync, inflateRawSync } from 'node:zlib';
import { scratchFile } from './paths.js';

function fields(...values) {
  return Buffer.concat(
    values.map(([size, value]) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, size);
      return bytes;
    }),
  );
}

/**
 * A ZIP writer that shares no code with the product and can write faults. `files` maps names to content, or lists
 * `{ name, data, …overrides }`; `local` overrides the local header alone, `after` follows the data, `hidden` leaves
 * the entry out of the directory.
 */
export function zipBytes(files, { prefix = Buffer.alloc(0), comment = '' } = {}) {
  const list = Array.isArray(files)
    ? files
    : Object.entries(files).map(([name, data]) => ({ name, data }));
  const [body, directory] = [[prefix], []];
  let offset = prefix.length;
  for (const file of list) {
    const data = Buffer.from(file.data ?? '');
    const stored = file.stored ?? (file.method === 0 ? data : deflateRawSync(data));
    const entry = {
      flags: 0x800,
      method: 8,
      crc: crc32(data),
      size: data.length,
      compressedSize: stored.length,
      mode: 0o100644,
      extra: Buffer.alloc(0),
      offset,
      ...file,
    };
    const common = (e) =>
      fields(
        [2, e.version ?? 20],
        [2, e.flags],
        [2, e.method],
        [4, 0x50216000],
        [4, e.crc],
        [4, e.compressedSize],
        [4, e.size],
        [2, Buffer.from(e.name).length],
        [2, e.extra.length],
      );
    const local = { ...entry, ...file.local };
    const record = Buffer.concat([
      fields([4, 0x04034b50]),
      common(local),
      Buffer.from(local.name),
      local.extra,
      stored,
      Buffer.from(file.after ?? ''),
    ]);
    body.push(record);
    offset += record.length;
    if (file.hidden) continue;
    const remark = Buffer.from(entry.remark ?? '');
    const tail = fields(
      [2, remark.length],
      [2, entry.disk ?? 0],
      [2, 0],
      [2, entry.attributes ?? 0],
      [2, entry.mode],
      [4, entry.offset],
    );
    directory.push(
      Buffer.concat([
        fields([4, 0x02014b50], [2, 0x314]),
        common(entry),
        tail,
        Buffer.from(entry.name),
        entry.extra,
        remark,
      ]),
    );
  }
  const central = Buffer.concat(directory);
  const end = fields(
    [4, 0x06054b50],
    [4, 0],
    [2, directory.length],
    [2, directory.length],
    [4, central.length],
    [4, offset],
    [2, Buffer.byteLength(comment)],
  );
  return Buffer.concat([...body, central, end, Buffer.from(comment)]);
}

/** Writes a ZIP into a new folder and returns its path. */
export const makeZip = (files, name = 'app.wgt', options) =>
  scratchFile(name, zipBytes(files, options));

/** The entries of a small ZIP, in order, with their stored bytes and metadata. */
export function zipEntries(path) {
  const zip = readFileSync(path);
  const entries = [];
  let at = zip.readUInt32LE(zip.lastIndexOf('PK\x05\x06') + 16);
  while (zip.readUInt32LE(at) === 0x02014b50) {
    const [nameLength, local] = [zip.readUInt16LE(at + 28), zip.readUInt32LE(at + 42)];
    const start = local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28);
    const stored = zip.subarray(start, start + zip.readUInt32LE(at + 20));
    entries.push({
      name: zip.toString('utf8', at + 46, at + 46 + nameLength),
      data: zip.readUInt16LE(at + 10) === 8 ? inflateRawSync(stored) : stored,
      stored,
      flags: zip.readUInt16LE(at + 8),
      method: zip.readUInt16LE(at + 10),
      time: zip.readUInt32LE(at + 12),
      mode: zip.readUInt16LE(at + 40),
    });
    at += 46 + nameLength + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32);
  }
  return entries;
}

/** Names to content. */
export const readZip = (path) =>
  Object.fromEntries(zipEntries(path).map(({ name, data }) => [name, data]));

/** A copy of a ZIP with entries set to new content, passed through a function of their text, or removed by `null`. */
export function editZip(path, changes) {
  const files = readZip(path);
  for (const [name, change] of Object.entries(changes)) {
    if (change === null) delete files[name];
    else files[name] = typeof change === 'function' ? change(files[name].toString()) : change;
  }
  const copy = scratchFile(path.split('/').at(-1), '');
  writeFileSync(copy, zipBytes(files));
  return copy;
}

export const WIDGET = {
  'config.xml': '<widget xmlns="http://www.w3.org/ns/widgets" id="http://example.org/app"/>',
  'index.html': '<!doctype html><title>App</title>',
  'js/main.js': 'console.log("hello");',
};

export const TIZEN = {
  ...WIDGET,
  'config.xml':
    '<widget xmlns="http://www.w3.org/ns/widgets" xmlns:tizen="http://tizen.org/ns/widgets" id="http://example.org/app"/>',
};
