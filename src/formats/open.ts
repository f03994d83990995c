// Opens a path as what it is: a ZIP, a folder, an XML document, any file with a detached signature, or a pipe.
import { existsSync, statSync } from 'node:fs';
import type { Archive } from '../archive/archive.ts';
import type { FolderOptions } from '../archive/folder/folder-walk.ts';
import { InputFile } from '../archive/files/input-file.ts';
import { kindOf, notAPackage } from '../archive/files/sniff.ts';
import { ZipArchive } from '../archive/zip/zip-archive.ts';
import { fileError, PacksealError, usage, warning } from '../core/errors.ts';
import type { FormatName, Problem } from '../core/report.ts';
import { openPackageFormat } from './detect.ts';
import { DETACHED_SUFFIX, type Examinable, type Format } from './format.ts';

export interface OpenOptions extends FolderOptions {
  format?: FormatName;
  /** Whether the signature is in a file of its own. If undefined, one that is there is used as a last resort. */
  detached?: boolean;
}

export interface Opened<Kind extends Examinable = Format> extends Disposable {
  format: Kind;
  /** Warnings about the container, and faults that a signed package must not have. */
  warnings: readonly Problem[];
  faults: readonly Problem[];
  assertUnchanged(): void;
}

function kindOfPath(path: string): 'file' | 'folder' | 'pipe' {
  try {
    const stats = statSync(path);
    return stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : 'pipe';
  } catch (error) {
    throw fileError('read', path, error);
  }
}

async function openArchive(
  archive: Archive,
  path: string,
  { format, limits }: OpenOptions,
): Promise<Opened> {
  try {
    if (format === 'xml')
      throw usage(`${path} is a folder, and a plain XML signature is for one file. Name the file.`);
    return {
      format: await openPackageFormat({ path, archive, limits }, format),
      warnings: archive.warnings,
      faults: archive.faults,
      assertUnchanged: () => archive.assertUnchanged(),
      [Symbol.dispose]: () => archive[Symbol.dispose](),
    };
  } catch (error) {
    archive[Symbol.dispose]();
    throw error;
  }
}

async function openXml(
  file: InputFile,
  shown: string,
  options: OpenOptions,
  detached: boolean | undefined,
): Promise<Opened> {
  const { openXmlFormat } = await import('./xml/index.ts');
  const format = openXmlFormat({ file, path: shown, limits: options.limits }, detached);
  return {
    format,
    warnings: [],
    faults: [],
    assertUnchanged: () => file.assertUnchanged(),
    [Symbol.dispose]: () => undefined,
  };
}

async function openContent(file: InputFile, shown: string, options: OpenOptions): Promise<Opened> {
  const { format, detached } = options;
  if (detached) return openXml(file, shown, options, true);
  const kind = kindOf(file);
  const open = format === undefined || format === 'xml';
  const fallback = open && detached === undefined && existsSync(file.path + DETACHED_SUFFIX);
  if (kind === 'xml' && open) return openXml(file, shown, options, fallback ? undefined : false);
  if (fallback && (kind === 'other' || format === 'xml'))
    return openXml(file, shown, options, true);
  if (format === 'xml') return openXml(file, shown, options, false);
  if (kind !== 'zip') throw notAPackage(file, shown);
  try {
    const opened = await openArchive(new ZipArchive(file, options), shown, options);
    const message = `${shown}${DETACHED_SUFFIX} lies beside it, and was not checked. Pass --detached to check that instead.`;
    return fallback
      ? { ...opened, warnings: [...opened.warnings, warning('detached-not-checked', message)] }
      : opened;
  } catch (error) {
    if (fallback && error instanceof PacksealError && error.code !== 'limit-exceeded')
      return openXml(file, shown, options, true);
    throw error;
  }
}

/** `shown` is the name for messages, where `path` is only a temporary copy. */
export async function openInput(path: string, options: OpenOptions, shown = path): Promise<Opened> {
  const kind = path === '-' ? 'pipe' : kindOfPath(path);
  if (kind === 'pipe')
    throw usage(
      `${path} is a pipe or a device, which only verify and inspect can read. Save it to a file first.`,
    );
  if (kind === 'folder') {
    const { FolderArchive } = await import('../archive/folder/folder-archive.ts');
    return openArchive(
      new FolderArchive(path, options),
      path,
      options.detached ? { ...options, format: 'xml' } : options,
    );
  }
  const file = new InputFile(path);
  try {
    const opened = await openContent(file, shown, options);
    return withCleanUp(opened, () => file[Symbol.dispose]());
  } catch (error) {
    file[Symbol.dispose]();
    throw error;
  }
}

/** The result may be disposed of more than once. */
export function withCleanUp<Kind extends Examinable>(
  opened: Opened<Kind>,
  cleanUp: () => void,
): Opened<Kind> {
  let open = true;
  return {
    ...opened,
    [Symbol.dispose]: () => {
      if (!open) return;
      open = false;
      opened[Symbol.dispose]();
      cleanUp();
    },
  };
}

/** For verify and inspect, which also read `-` and named pipes. */
export async function openForReading(
  path: string,
  options: OpenOptions,
): Promise<Opened<Examinable>> {
  if (path !== '-' && kindOfPath(path) !== 'pipe') return openInput(path, options);
  return (await import('./open-pipe.ts')).openPipe(path, options);
}
