import type { Archive } from '../../archive/archive.ts';
import { PacksealError, warning } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';

/** Before signing: a widget needs something to sign, and runtimes look for its configuration at the root. */
export function checkLayout(archive: Archive, content: readonly string[]): Problem[] {
  if (content.length === 0)
    throw new PacksealError(
      'not-a-package',
      'It has no files to sign. Check the step that builds it.',
    );
  if (archive.has('config.xml') || archive.has('tizen-manifest.xml')) return [];
  return [
    warning(
      'no-configuration',
      'It has no config.xml at its root, so a widget runtime will refuse it. Pack it from inside its folder.',
    ),
  ];
}
