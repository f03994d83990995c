// Which format a package is, and the table of formats. Each is loaded only when it is needed.
import { basename } from 'node:path';
import type { Archive } from '../archive/archive.ts';
import { PacksealError } from '../core/errors.ts';
import type { FormatName } from '../core/report.ts';
import { glance } from '../xml/encoding.ts';
import type { Format } from './format.ts';
import type { PackageSource } from './signature-file.ts';
import { WidgetFormat } from './widget/index.ts';
import { signatureFiles, usesManifestScheme } from './widget/names.ts';

export type PackageFormatName = Exclude<FormatName, 'xml'>;

const CONTENT_TYPES = /^\[Content_Types\]\.xml(\/|$)/i;
/** An element's name, unlike its namespace, cannot be disguised with character references. */
const WIDGET_ELEMENT = /<([^\s<>:]+:)?widget[\s/>]/;
const TIZEN_NAMESPACE = /xmlns(:[\w.-]+)?\s*=\s*["']http:\/\/tizen\.org\/ns\/widgets\/?["']/;

/**
 * Signs of a widget win over those of Open Packaging, whose coverage rules are looser: a package that a widget runtime
 * would install is held to the widget rules, whatever else is put into it.
 */
function detect(archive: Archive): PackageFormatName | 'any-opc' | undefined {
  if (usesManifestScheme(archive)) return 'widget-manifest';
  const configuration = archive.has('config.xml') ? glance(archive.read('config.xml')) : undefined;
  if (archive.has('tizen-manifest.xml') || TIZEN_NAMESPACE.test(configuration ?? ''))
    return 'tizen';
  if (WIDGET_ELEMENT.test(configuration ?? '') || signatureFiles(archive.names).length > 0)
    return 'widget';
  if (archive.names.some((name) => CONTENT_TYPES.test(name))) return 'any-opc';
  return configuration === undefined ? undefined : 'widget';
}

/** A package that was zipped from outside its folder has all that identifies it one level down. */
function checkNotNested({ archive, path }: PackageSource): void {
  const marker = /^([^/]+\/)?(config\.xml|tizen-manifest\.xml|\[Content_Types\]\.xml)$/;
  const folder = archive.names.map((name) => marker.exec(name)?.[1]).find(Boolean);
  if (
    !folder ||
    !archive.names.every((name) => name.startsWith(folder) || name.startsWith('__MACOSX/'))
  )
    return;
  const remedy = archive.ordered
    ? 'was zipped with its parent folder'
    : 'is the parent folder of the package';
  throw new PacksealError(
    'nested-package',
    `${basename(path)} ${remedy}: everything is under ${folder}. Zip the files inside that folder, or give packseal the folder itself.`,
  );
}

export async function openPackageFormat(
  source: PackageSource,
  chosen: PackageFormatName | undefined,
): Promise<Format> {
  const name = chosen ?? detect(source.archive);
  if (chosen ?? !name) checkNotNested(source);
  switch (name) {
    case undefined: {
      const message = `${basename(source.path)} has no config.xml, tizen-manifest.xml or [Content_Types].xml at its root. Name its format with --format, or sign it as a file with --detached.`;
      throw new PacksealError('unknown-format', message);
    }
    case 'widget':
    case 'tizen':
      return new WidgetFormat(source, name);
    case 'widget-manifest':
      return new (await import('./widget-manifest/index.ts')).ManifestFormat(source);
    default:
      return new (await import('./opc/index.ts')).OpcFormat(
        source,
        name === 'any-opc' ? undefined : name,
      );
  }
}
