// [Content_Types].xml. It is not signed itself: each reference repeats its part's type.
import { ContentError } from '../../core/errors.ts';
import type { Limits } from '../../core/limits.ts';
import { emptyTag } from '../../xml/markup.ts';
import { parseXml } from '../../xml/parse.ts';
import { splice } from '../../xml/splice.ts';
import { attribute, is, prefixOf, type XmlElement } from '../../xml/tree.ts';
import { entriesOf } from './entries.ts';
import { extensionOf, keyOf } from './part-names.ts';
import { CONTENT_TYPES_NS, CONTENT_TYPES_PART } from './vocabulary.ts';

const FILE = CONTENT_TYPES_PART.slice(1);

export function badContentTypes(what: string): ContentError {
  return new ContentError('bad-content-types', `${FILE} ${what}.`, { file: FILE });
}

/** The name for a new child of `root`, with whatever prefix the document uses. */
export function childName(root: XmlElement, local: string): string {
  return prefixOf(root) ? `${prefixOf(root)}:${local}` : local;
}

export interface TypeEntry {
  /** An extension or a part name, as it is written. */
  name: string;
  type: string;
  element: XmlElement;
}

/** One state of the file. Edits return its new bytes. */
export class ContentTypes {
  /** Each by the key of its name. */
  readonly defaults: ReadonlyMap<string, TypeEntry>;
  readonly overrides: ReadonlyMap<string, TypeEntry>;
  readonly #bytes: Buffer;
  readonly #root: XmlElement;

  constructor(bytes: Buffer, limits: Limits) {
    this.#bytes = bytes;
    this.#root = parseXml(bytes, FILE, limits).root;
    if (!is(this.#root, CONTENT_TYPES_NS, 'Types'))
      throw badContentTypes('is not a list of content types. Build the package again');
    this.defaults = this.#entries('Default', 'Extension');
    this.overrides = this.#entries('Override', 'PartName');
  }

  #entries(local: string, nameAttribute: string): Map<string, TypeEntry> {
    const entries = new Map<string, TypeEntry>();
    const refuse = (what: string): Error => badContentTypes(`${what}. Build the package again`);
    for (const element of entriesOf(this.#root, local, [nameAttribute, 'ContentType'], refuse)) {
      const [name = '', type = ''] = [
        attribute(element, nameAttribute),
        attribute(element, 'ContentType'),
      ];
      if ((entries.get(keyOf(name))?.type ?? type) !== type)
        throw badContentTypes(`gives ${name} two content types. Remove one`);
      entries.set(keyOf(name), { name, type, element });
    }
    return entries;
  }

  /** An Override beats a Default. */
  typeOf(part: string): string | undefined {
    const extension = keyOf(extensionOf(part));
    return (
      this.overrides.get(keyOf(part)) ?? (extension ? this.defaults.get(extension) : undefined)
    )?.type;
  }

  /** Some packers write `Extension=".js"`, which no consumer matches to a part. */
  intendedTypeOf(part: string): string | undefined {
    return this.typeOf(part) ?? this.defaults.get(`.${keyOf(extensionOf(part))}`)?.type;
  }

  /** Gives a part a type: by a Default if that is wanted and its extension has none, and otherwise by an Override. */
  with(part: string, type: string, preferDefault: boolean): Buffer {
    const Extension = extensionOf(part);
    const stale = this.overrides.get(keyOf(part))?.element;
    const byDefault = preferDefault && Extension && !this.defaults.has(keyOf(Extension));
    const markup = byDefault
      ? emptyTag(childName(this.#root, 'Default'), { Extension, ContentType: type })
      : emptyTag(childName(this.#root, 'Override'), { PartName: part, ContentType: type });
    return splice(this.#bytes, {
      remove: stale ? [stale] : [],
      insert: { parent: this.#root, markup },
    });
  }

  without(entries: readonly TypeEntry[]): Buffer {
    return splice(this.#bytes, { remove: entries.map((entry) => entry.element) });
  }
}
