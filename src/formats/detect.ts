// The table of formats: how each is recognised, and how its code is loaded when it is needed.
// That of widgets is always loaded, since the other formats share most of it.
import { basename } from 'node:path';
import type { Archive } from '../archive/archive.ts';
import type { Pipe } from '../archive/files/pipe.ts';
import type { FolderOptions } from '../archive/folder/folder-walk.ts';
import { PacksealError } from '../core/errors.ts';
import type { Limits } from '../core/limits.ts';
import type { FormatName } from '../core/report.ts';
import { option } from '../core/spelling.ts';
import { glance } from '../xml/encoding.ts';
import { refusePublishFolder } from './clickonce/signs.ts';
import type { FileSource } from './file-source.ts';
import { foreignKind, foreignOpenPackaging, foreignPackage } from './foreign.ts';
import type { Examinable, Format } from './format.ts';
import { isConnector, isOpenPackaging, PRESET_NAMES } from './opc/signs.ts';
import type { Opened } from './opened.ts';
import type { PackageSource } from './signature-file.ts';
import { WidgetFormat } from './widget/index.ts';
import { signatureFiles, usesManifestScheme } from './widget/names.ts';
import type { XmlSignatures } from './xml/index.ts';

/** A format whose input is a ZIP or a folder. */
interface PackageFormat {
  /** The values of the `format` option that choose it. */
  names: readonly FormatName[];
  recognises(archive: Archive): boolean;
  /** `chosen` is the name that the user gave, if there is one. */
  open(source: PackageSource, chosen: FormatName | undefined): Promise<Format>;
}

/**
 * The first format that recognises a package gets it. Widgets come before Open Packaging, whose
 * coverage rules are looser, so that a package that a widget runtime would install is held to the
 * widget rules, whatever else is put into it.
 */
const PACKAGE_FORMATS: readonly PackageFormat[] = [
  {
    names: ['widget-manifest'],
    recognises: usesManifestScheme,
    open: async (source) => new (await import('./widget-manifest/index.ts')).ManifestFormat(source),
  },
  {
    // An MSIX may hold a widget's config.xml, as Cordova's do. Open Packaging names and refuses it.
    names: [],
    recognises: (archive) => isOpenPackaging(archive) && Boolean(foreignOpenPackaging(archive)),
    open: openOpenPackaging,
  },
  {
    names: ['tizen'],
    recognises: isTizenApp,
    open: (source) => Promise.resolve(new WidgetFormat(source, 'tizen')),
  },
  {
    names: ['widget'],
    recognises: isWidget,
    open: (source) => Promise.resolve(new WidgetFormat(source, 'widget')),
  },
  {
    names: PRESET_NAMES,
    recognises: isOpenPackaging,
    open: openOpenPackaging,
  },
];

async function openOpenPackaging(
  source: PackageSource,
  chosen: FormatName | undefined,
): Promise<Format> {
  const { OpcFormat } = await import('./opc/index.ts');
  return new OpcFormat(source, chosen);
}

/** Opens an XML document, or any file that has its signature beside it. */
export async function openXmlFile(source: FileSource, signatures: XmlSignatures): Promise<Format> {
  const { openXmlFormat } = await import('./xml/index.ts');
  return openXmlFormat(source, signatures);
}

/** Opens a ClickOnce manifest, and the files that it leads to. */
export async function openManifest(source: FileSource, resources: Disposable): Promise<Opened> {
  const { openClickOnce } = await import('./clickonce/index.ts');
  return openClickOnce(source, resources);
}

/** Opens a pipe that can be verified as it arrives. Undefined if it must be saved first. */
export async function openStream(pipe: Pipe, limits: Limits): Promise<Examinable | undefined> {
  const { openManifestStream } = await import('./widget-manifest/stream.ts');
  return openManifestStream(pipe, limits);
}

/** Lists a folder as the archive that it would be packed into. */
export async function openFolderArchive(root: string, options: FolderOptions): Promise<Archive> {
  const { FolderArchive } = await import('../archive/folder/folder-archive.ts');
  return new FolderArchive(root, options);
}

/** The same archive, in which each named file has the content of a file on disk. */
export async function openReplacedFiles(
  base: Archive,
  paths: ReadonlyMap<string, string>,
  limits: Limits,
): Promise<Archive> {
  const { ReplacedFiles } = await import('../archive/replaced-files.ts');
  return new ReplacedFiles(base, paths, limits);
}

/** Opens a ZIP or a folder as the format that the user chose, or else as the one that it shows. */
export async function openPackageFormat(
  source: PackageSource,
  chosen: FormatName | undefined,
): Promise<Format> {
  if (chosen === undefined) return recognise(source).open(source, undefined);
  checkNotNested(source);
  return formatNamed(chosen, source).open(source, chosen);
}

function formatNamed(name: FormatName, { path }: PackageSource): PackageFormat {
  const format = PACKAGE_FORMATS.find(({ names }) => names.includes(name));
  if (format) return format;
  throw new PacksealError(
    'usage',
    `${basename(path)} is a ZIP or a folder, and ${option('format', name)} is for one file. ` +
      'Name that file, or leave the format out.',
  );
}

function recognise(source: PackageSource): PackageFormat {
  const { archive, path } = source;
  const format = PACKAGE_FORMATS.find((candidate) => candidate.recognises(archive));
  if (format) return format;
  const foreign = foreignKind(archive);
  if (foreign) throw foreignPackage(foreign, path, archive);
  // These signs are weak: a config.xml that shows no widget, and a query file in a plain ZIP.
  const isWidgetFirst = archive.has('config.xml') && !/\.(mez|pqx)$/i.test(path);
  if (isConnector(archive) && !isWidgetFirst) return formatNamed('pqx', source);
  if (archive.has('config.xml')) return formatNamed('widget', source);
  checkNotNested(source);
  if (!archive.ordered) refusePublishFolder(path, archive.names);
  throw new PacksealError(
    'unknown-format',
    `${basename(path)} has no config.xml, tizen-manifest.xml or [Content_Types].xml at its root. ` +
      `Name its format with ${option('format')}, or sign it as a file with ${option('detached')}.`,
  );
}

/** An element's name, unlike its namespace, cannot be disguised with character references. */
const WIDGET_ELEMENT = /<([^\s<>:]+:)?widget[\s/>]/;
const TIZEN_NAMESPACE = /xmlns(:[\w.-]+)?\s*=\s*["']http:\/\/tizen\.org\/ns\/widgets\/?["']/;

function configurationOf(archive: Archive): string {
  return archive.has('config.xml') ? glance(archive.read('config.xml')) : '';
}

function isTizenApp(archive: Archive): boolean {
  return archive.has('tizen-manifest.xml') || TIZEN_NAMESPACE.test(configurationOf(archive));
}

function isWidget(archive: Archive): boolean {
  return WIDGET_ELEMENT.test(configurationOf(archive)) || signatureFiles(archive.names).length > 0;
}

const MARKER_ONE_DOWN = /^([^/]+\/)(config\.xml|tizen-manifest\.xml|\[Content_Types\]\.xml)$/;

/** A package that was zipped from outside its folder has all that identifies it one level down. */
function checkNotNested({ archive, path }: PackageSource): void {
  const folder = archive.names.map((name) => MARKER_ONE_DOWN.exec(name)?.[1]).find(Boolean);
  if (!folder) return;
  const isInside = (name: string): boolean => {
    return name.startsWith(folder) || name.startsWith('__MACOSX/');
  };
  if (!archive.names.every(isInside)) return;
  const mistake = archive.ordered
    ? 'was zipped with its parent folder'
    : 'is the parent folder of the package';
  throw new PacksealError(
    'nested-package',
    `${basename(path)} ${mistake}: everything is under ${folder}. ` +
      'Zip the files inside that folder, or give packseal the folder itself.',
  );
}
