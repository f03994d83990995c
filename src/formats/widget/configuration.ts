// The files in which a widget or a Tizen app describes itself. A runtime reads them at the install.
import type { Archive } from '../../archive/archive.ts';
import { PacksealError, warning } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { glance } from '../../xml/encoding.ts';
import { parseXml } from '../../xml/parse.ts';
import type { XmlElement } from '../../xml/tree.ts';
import type { PackageSource } from '../signature-file.ts';

const WIDGET_CONFIGURATION = 'config.xml';
const TIZEN_MANIFEST = 'tizen-manifest.xml';
/** A hybrid Tizen app has the manifest of its native part at the root, and its web part here. */
const HYBRID_CONFIGURATION = 'res/wgt/config.xml';

export interface Configuration {
  /** The root element of each file that could be read, by the file's name. */
  documents: ReadonlyMap<string, XmlElement>;
  /** Warnings of the files that a runtime cannot read. */
  problems: readonly Problem[];
}

/** The extension that the package's file should have. */
export function extensionOf(archive: Archive): '.wgt' | '.tpk' {
  return archive.has(TIZEN_MANIFEST) && !archive.has(HYBRID_CONFIGURATION) ? '.tpk' : '.wgt';
}

export function checkNotEmpty(content: readonly string[]): void {
  if (content.length > 0) return;
  throw new PacksealError(
    'not-a-package',
    'It has no files to sign. Check the step that builds it.',
  );
}

/** Runtimes look for the configuration at the root, and nowhere else. */
export function checkHasConfiguration(archive: Archive): Problem[] {
  if (archive.has(WIDGET_CONFIGURATION) || archive.has(TIZEN_MANIFEST)) return [];
  const message =
    'It has no config.xml at its root, so a widget runtime will refuse it. ' +
    'Pack it from inside its folder.';
  return [warning('no-configuration', message)];
}

function unreadable(file: string, fault: string): Problem {
  const message = `${fault} A device cannot install the package until ${file} is mended.`;
  return warning('bad-configuration', message, file);
}

export function readConfiguration({ archive, limits }: PackageSource): Configuration {
  const documents = new Map<string, XmlElement>();
  const problems: Problem[] = [];
  const files = [WIDGET_CONFIGURATION];
  if (archive.has(TIZEN_MANIFEST)) files.push(TIZEN_MANIFEST, HYBRID_CONFIGURATION);
  for (const file of files.filter((name) => archive.has(name))) {
    const bytes = archive.read(file);
    if (glance(bytes).trim() === '') {
      problems.push(unreadable(file, `${file} is empty.`));
      continue;
    }
    try {
      documents.set(file, parseXml(bytes, file, limits).root);
    } catch (error) {
      if (!(error instanceof PacksealError)) throw error;
      // What only packseal declines to read, such as a DOCTYPE, is no fault for a runtime.
      if (error.code === 'xml-malformed') problems.push(unreadable(file, error.message));
    }
  }
  return { documents, problems };
}
