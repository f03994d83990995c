// .NET reads a manifest without XML's rules for white space, and then writes and reads it again
// with them. So it digests other text than XML Signature does where those rules matter.
import { PacksealError } from '../../core/errors.ts';
import type { Limits } from '../../core/limits.ts';
import { glance } from '../../xml/encoding.ts';
import { findAll } from '../../xml/tree.ts';
import { edited } from './edit.ts';
import type { Manifest } from './manifest.ts';

const BREAK_IN_VALUE = /=\s*("[^"<]*|'[^'<]*)[\r\n]/;
const ESCAPED_TAB_IN_VALUE = /=\s*("[^"<]*|'[^'<]*)&#(x0*9|0*9);/i;
const ESCAPED_RETURN_IN_TEXT = />[^<]*&#(x0*d|0*13);/i;

/** The manifest as both read it alike: a line break in an attribute becomes a space. */
export function withPlainWhiteSpace(manifest: Manifest, limits: Limits): Manifest {
  const text = glance(manifest.bytes);
  if (ESCAPED_TAB_IN_VALUE.test(text) || ESCAPED_RETURN_IN_TEXT.test(text)) {
    const message =
      `${manifest.name} has &#9; in an attribute or &#13; in its text, and ClickOnce would ` +
      'refuse a signature over that. Write a space in its place.';
    throw new PacksealError('clickonce-malformed', message, { file: manifest.name });
  }
  if (!BREAK_IN_VALUE.test(text)) return manifest;
  const { root } = manifest.document;
  const setAttributes = findAll(root, () => true).flatMap((element) =>
    element.attributes
      .filter(({ value }) => value.includes(' '))
      .map(({ name, value }) => ({ element, name, value })),
  );
  return edited(manifest, { setAttributes }, limits);
}
