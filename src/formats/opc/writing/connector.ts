// Turns a Power BI connector's `.mez`, which is a plain ZIP, into the package that a `.pqx` is.
import { basename, extname } from 'node:path';
import { usage } from '../../../core/errors.ts';
import { option } from '../../../core/spelling.ts';
import { tag } from '../../../xml/markup.ts';
import type { OpcPackage } from '../package/package.ts';
import { escapeName, extensionOf, relationshipsPartOf } from '../part-names.ts';
import { CONTENT_TYPES_NS, DECLARATION, ROOT } from '../vocabulary.ts';

/** The types that Microsoft's MakePQX gives. */
const TYPES: ReadonlyMap<string, string> = new Map([
  ['pq', 'application/x-ms-m'],
  ['m', 'application/x-ms-m'],
  ['resx', 'text/xml'],
  ['png', 'image/png'],
]);
const ANY_OTHER_TYPE = 'application/octet-stream';

/** One that has relationships was a package once, and has lost its content types. */
export function isPlainZip(pkg: OpcPackage): boolean {
  return !pkg.hasTypes && !pkg.parts.find(relationshipsPartOf(ROOT));
}

export function isNamedMez(path: string): boolean {
  return extname(path).toLowerCase() === '.mez';
}

/** Power BI looks for a signature only in a file that is named `.pqx`. */
export function needsPqxOutput(input: string): Error {
  const name = `${basename(input, extname(input))}.pqx`;
  return usage(
    `${basename(input)} is a Power BI connector, which becomes a .pqx file when it is signed. ` +
      `Name that file, as in ${option('output', name)}.`,
  );
}

/** Gives every file a part name and a content type. */
export function convertConnector(pkg: OpcPackage): void {
  const empty = tag('Types', { xmlns: CONTENT_TYPES_NS });
  pkg.putTypes(Buffer.from(DECLARATION + empty));
  for (const name of pkg.partNames) {
    const part = escapeName(name);
    if (part !== name) pkg.parts.rename(name, part);
    pkg.ensureType(part, TYPES.get(extensionOf(part).toLowerCase()) ?? ANY_OTHER_TYPE);
  }
}
