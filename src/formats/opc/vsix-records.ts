// The hashes and sizes that a VSIX keeps of its own files, for Visual Studio's installer.
import type { Archive } from '../../archive/archive.ts';
import { decodeOnce } from '../file-references.ts';

/** A file whose content is being replaced. */
export interface ChangedFile {
  /** Of the new content, in hex. */
  sha256: string;
  size: number;
  sizeBefore: number;
}

type Json = Record<string, unknown>;

/**
 * New content for `manifest.json` and `catalog.json`, where they no longer fit the changed files.
 * It is empty for any package but a VSIX. The size that the catalog states for the VSIX itself
 * stays, because it is an estimate in Microsoft's own packages too.
 */
export function refreshVsixRecords(
  archive: Pick<Archive, 'names' | 'read'>,
  changed: ReadonlyMap<string, ChangedFile>,
): Map<string, Buffer> {
  const refreshed = new Map<string, Buffer>();
  const find = (name: string): string | undefined => {
    return archive.names.find((candidate) => candidate.toLowerCase() === name);
  };
  if (!find('extension.vsixmanifest')) return refreshed;

  const refresh = (file: string, edit: (record: Json) => void): void => {
    const name = find(file);
    const bytes = name && editJson(archive.read(name), edit);
    if (bytes) refreshed.set(name, bytes);
  };
  let growth = 0;
  for (const { size, sizeBefore } of changed.values()) growth += size - sizeBefore;

  refresh('manifest.json', (manifest) => {
    refreshHashes(manifest, changed);
    growInstallSize(manifest, growth);
  });
  refresh('catalog.json', (catalog) => {
    for (const item of objectsIn(catalog.packages)) growInstallSize(item, growth);
  });
  return refreshed;
}

/** The manifest writes `/lib/My%20Tool.dll`, and some packers leave the name unescaped. */
function fileKey(name: string): string {
  return decodeOnce(name).replaceAll('\\', '/').replace(/^\//, '').toLowerCase();
}

/** Newer build tools write `null` for every hash, and that stays. */
function refreshHashes(manifest: Json, changed: ReadonlyMap<string, ChangedFile>): void {
  const hashes = new Map<string, string>();
  for (const [name, { sha256 }] of changed) hashes.set(fileKey(name), sha256.toUpperCase());
  for (const file of objectsIn(manifest.files)) {
    if (typeof file.fileName !== 'string' || typeof file.sha256 !== 'string') continue;
    file.sha256 = hashes.get(fileKey(file.fileName)) ?? file.sha256;
  }
}

/** Both fields are sums over the package's files. `installSize` is the older one. */
function growInstallSize(record: Json, growth: number): void {
  if (typeof record.installSize === 'number') record.installSize += growth;
  const sizes = record.installSizes;
  if (isObject(sizes) && typeof sizes.targetDrive === 'number') sizes.targetDrive += growth;
}

function isObject(value: unknown): value is Json {
  return typeof value === 'object' && value !== null;
}

function objectsIn(list: unknown): Json[] {
  return Array.isArray(list) ? list.filter(isObject) : [];
}

/** The edited file in its own encoding. Undefined if the edit changes nothing, or it is no JSON. */
function editJson(bytes: Buffer, edit: (record: Json) => void): Buffer | undefined {
  const encoding = bytes[0] === 0xff ? 'utf16le' : 'utf8';
  const text = bytes.toString(encoding);
  const mark = text.startsWith('\ufeff') ? '\ufeff' : '';
  const record = parseObject(text.slice(mark.length));
  if (!record) return undefined;
  const before = JSON.stringify(record);
  edit(record);
  const after = JSON.stringify(record);
  return after === before ? undefined : Buffer.from(mark + after, encoding);
}

function parseObject(text: string): Json | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
