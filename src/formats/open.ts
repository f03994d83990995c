// Opens a path as what it is: a ZIP, a folder, an XML document, any file with a detached
// signature, or a pipe.
import { existsSync, statSync } from 'node:fs';
import type { Archive } from '../archive/archive.ts';
import { canInflateInPieces } from '../archive/digests/inflater.ts';
import { takeListing } from '../archive/digests/listing.ts';
import { InputFile } from '../archive/files/input-file.ts';
import { Pipe } from '../archive/files/pipe.ts';
import { kindOf, notAPackage } from '../archive/files/sniff.ts';
import { ZipArchive } from '../archive/zip/zip-archive.ts';
import { warnOfSecrets } from '../archive/zip/zip-secrets.ts';
import { fileError, PacksealError, usage, warning } from '../core/errors.ts';
import { DETACHED_SUFFIX } from '../core/paths.ts';
import { option } from '../core/spelling.ts';
import {
  hasPlainSignature,
  isClickOnceManifest,
  plainSignatureWarning,
} from './clickonce/signs.ts';
import {
  openFolderArchive,
  openManifest,
  openPackageFormat,
  openReplacedFiles,
  openStream,
  openXmlFile,
} from './detect.ts';
import type { Examinable, Format } from './format.ts';
import { type Opened, type OpenOptions, Resources } from './opened.ts';

export type { Opened, OpenOptions };

/** One input while it is being opened. */
interface Input {
  /** Its name in messages, which for a pipe is not that of the file that is read. */
  shown: string;
  options: OpenOptions;
  resources: Resources;
}

/** Opens an input that is to be written again. A folder is packed without secrets and leftovers. */
export function openForWriting(path: string, options: OpenOptions): Promise<Opened> {
  return opening(path, { ...options, forWriting: true }, (input) => {
    const kind = kindOfPath(path);
    if (kind === 'folder') return openFolder(path, input);
    if (kind === 'file') return openFile(path, input, { signatureBeside: false });
    throw usage(
      `${path} is a pipe or a device, which only verify and inspect can read. ` +
        'Save it to a file first.',
    );
  });
}

/** Opens an input that is only examined. It may be a pipe, or have its signature beside it. */
export function openForReading(path: string, options: OpenOptions): Promise<Opened<Examinable>> {
  return opening(path, options, (input) => {
    const kind = kindOfPath(path);
    if (kind === 'folder') return openFolder(path, input);
    if (kind === 'pipe') return openPipe(path, input);
    return openFile(path, input, { signatureBeside: existsSync(path + DETACHED_SUFFIX) });
  });
}

/** Releases all that `open` holds, if it fails. */
async function opening<T>(
  shown: string,
  options: OpenOptions,
  open: (input: Input) => Promise<T>,
): Promise<T> {
  const resources = new Resources();
  try {
    return await open({ shown, options, resources });
  } catch (error) {
    resources[Symbol.dispose]();
    throw error;
  }
}

function kindOfPath(path: string): 'file' | 'folder' | 'pipe' {
  if (path === '-') return 'pipe';
  try {
    const stats = statSync(path);
    if (stats.isFile()) return 'file';
    return stats.isDirectory() ? 'folder' : 'pipe';
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** The decision for a file. The first line that fits says how it is opened. */
function openFile(
  path: string,
  input: Input,
  { signatureBeside }: { signatureBeside: boolean },
): Promise<Opened> {
  const file = input.resources.hold(new InputFile(path));
  const { format, detached } = input.options;
  if (detached) return openDetached(file, input);

  const kind = kindOf(file);
  const isSomeXml = format === undefined && kind === 'xml';
  if (format === 'clickonce') return openClickOnce(file, input);
  if (isSomeXml && isClickOnceManifest(file, signatureBeside)) {
    const readsPlain = !input.options.forWriting && hasPlainSignature(file);
    return readsPlain ? openPlainManifest(file, input) : openClickOnce(file, input);
  }
  if (format === 'xml' || isSomeXml) {
    if (!signatureBeside) return openXml(file, input, 'own');
    return openXml(file, input, kind === 'xml' ? 'both' : 'detached');
  }
  if (format === undefined && signatureBeside) {
    return kind === 'zip' ? openZipOrDetached(file, input) : openXml(file, input, 'detached');
  }
  if (kind === 'zip') return openZip(file, input);
  throw notAPackage(file, input.shown);
}

/** `signatures` says which count: the document's own, the one beside it, or both. */
async function openXml(
  file: InputFile,
  input: Input,
  signatures: 'own' | 'detached' | 'both',
): Promise<Opened> {
  const source = { file, path: input.shown, limits: input.options.limits };
  const format = await openXmlFile(source, signatures);
  return withoutContainer<Format>(format, input, () => file.assertUnchanged());
}

function openClickOnce(file: InputFile, { shown, options, resources }: Input): Promise<Opened> {
  return openManifest({ file, path: shown, limits: options.limits }, resources);
}

/** A signature that was made as plain XML stays one, whatever document it is in. */
async function openPlainManifest(file: InputFile, input: Input): Promise<Opened> {
  const opened = await openXml(file, input, 'own');
  return { ...opened, warnings: [plainSignatureWarning(input.shown)] };
}

async function openDetached(file: InputFile, input: Input): Promise<Opened> {
  if (input.options.findSecrets && kindOf(file) === 'zip') await warnOfSecrets(file, input.options);
  return openXml(file, input, 'detached');
}

async function openZip(file: InputFile, input: Input): Promise<Opened> {
  const listing = await takeListing(file.path);
  const archive = input.resources.hold(new ZipArchive(file, input.options, listing));
  return openPackage(archive, input);
}

/** A package's own signatures come first. The one beside it counts if it is no package of ours. */
async function openZipOrDetached(file: InputFile, input: Input): Promise<Opened> {
  try {
    const opened = await openZip(file, input);
    const notChecked = warning(
      'detached-not-checked',
      `${input.shown}${DETACHED_SUFFIX} lies beside it, and was not checked. ` +
        `Pass ${option('detached')} to check that instead.`,
    );
    return { ...opened, warnings: [...opened.warnings, notChecked] };
  } catch (error) {
    if (!(error instanceof PacksealError) || error.code === 'limit-exceeded') throw error;
    return openXml(file, input, 'detached');
  }
}

async function openFolder(path: string, input: Input): Promise<Opened> {
  const { format, detached } = input.options;
  if (detached || format === 'xml') {
    throw usage(`${path} is a folder, and a plain XML signature is for one file. Name the file.`);
  }
  const archive = input.resources.hold(await openFolderArchive(path, input.options));
  return openPackage(archive, input);
}

/**
 * The Manifest scheme is verified as it arrives. Every other format needs the ZIP's directory,
 * which comes last, so it is saved to a temporary file first.
 */
async function openPipe(path: string, input: Input): Promise<Opened<Examinable>> {
  const { format, detached, limits } = input.options;
  const pipe = input.resources.hold(await Pipe.open(path, limits));
  const mayBeManifest = !detached && (format === undefined || format === 'widget-manifest');
  if (mayBeManifest && canInflateInPieces()) {
    const stream = await openStream(pipe, limits);
    if (stream) return withoutContainer(stream, input, () => undefined);
  }
  const copy = await pipe.saveAll();
  return openFile(copy, { ...input, shown: pipe.name }, { signatureBeside: false });
}

async function openPackage(archive: Archive, input: Input): Promise<Opened> {
  const { format, limits } = input.options;
  return {
    format: await openPackageFormat({ path: input.shown, archive, limits }, format),
    warnings: archive.warnings,
    faults: archive.faults,
    contents: {
      archive,
      replacing: async (paths) =>
        openPackage(await openReplacedFiles(archive, paths, limits), input),
    },
    assertUnchanged: () => archive.assertUnchanged(),
    [Symbol.dispose]: () => input.resources[Symbol.dispose](),
  };
}

function withoutContainer<Kind extends Examinable>(
  format: Kind,
  input: Input,
  assertUnchanged: () => void,
): Opened<Kind> {
  return {
    format,
    warnings: [],
    faults: [],
    assertUnchanged,
    [Symbol.dispose]: () => input.resources[Symbol.dispose](),
  };
}
