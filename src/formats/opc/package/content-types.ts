// [Content_Types].xml. It is not signed itself: each reference repeats its part's type.
import { ContentError } from '../../../core/errors.ts';
import type { Limits } from '../../../core/limits.ts';
import { emptyTag } from '../../../xml/markup.ts';
import { parseXml } from '../../../xml/parse.ts';
import { splice } from '../../../xml/splice.ts';
import { attribute, is, type XmlElement } from '../../../xml/tree.ts';
import { CONTENT_TYPES_NS, CONTENT_TYPES_PART } from '../vocabulary.ts';
import { entriesOf, entryName } from './entries.ts';
import { extensionOf, fileOf, keyOf } from '../part-names.ts';

const FILE = fileOf(CONTENT_TYPES_PART);

export function badContentTypes(what: string): ContentError {
  return new ContentError('bad-content-types', `${FILE} ${what}.`, { file: FILE });
}

/** A Default or an Override. */
export interface TypeEntry {
  /** An extension or a part name, as it is written. */
  name: string;
  type: string;
  element: XmlElement;
}

/** The extension that a Default stands for. Some packers write `.js`, which .NET reads as `js`. */
export function meantExtension({ name }: TypeEntry): string {
  return extensionOf(`.${name}`);
}

/** One state of the file. Edits return its new bytes. */
export class ContentTypes {
  readonly bytes: Buffer;
  readonly root: XmlElement;
  /** In the file's order, with any repeats. */
  readonly defaults: readonly TypeEntry[];
  readonly overrides: readonly TypeEntry[];
  readonly #byExtension: Map<string, TypeEntry>;
  readonly #byPart: Map<string, TypeEntry>;

  constructor(bytes: Buffer, limits: Limits) {
    this.bytes = bytes;
    this.root = parseXml(bytes, FILE, limits).root;
    if (!is(this.root, CONTENT_TYPES_NS, 'Types')) {
      throw badContentTypes('is not a list of content types. Build the package again');
    }
    this.defaults = readEntries(this.root, 'Default', 'Extension');
    this.overrides = readEntries(this.root, 'Override', 'PartName');
    this.#byExtension = indexByName(this.defaults);
    this.#byPart = indexByName(this.overrides);
    for (const entry of this.defaults) {
      const meant = keyOf(meantExtension(entry));
      if (!this.#byExtension.has(meant)) this.#byExtension.set(meant, entry);
    }
  }

  overrideOf(part: string): TypeEntry | undefined {
    return this.#byPart.size > 0 ? this.#byPart.get(keyOf(part)) : undefined;
  }

  defaultFor(extension: string): TypeEntry | undefined {
    return extension ? this.#byExtension.get(keyOf(extension)) : undefined;
  }

  /** An Override beats a Default. */
  typeOf(part: string): string | undefined {
    return (this.overrideOf(part) ?? this.defaultFor(extensionOf(part)))?.type;
  }

  /** Types a part by a Default, if that is wanted and its extension has none, or by an Override. */
  with(part: string, type: string, preferDefault: boolean): Buffer {
    const extension = extensionOf(part);
    const stale = this.overrideOf(part);
    const byDefault = preferDefault && extension !== '' && !this.defaultFor(extension);
    const markup = byDefault
      ? this.#default(extension, type)
      : emptyTag(entryName(this.root, 'Override'), { PartName: part, ContentType: type });
    return splice(this.bytes, {
      remove: stale ? [stale.element] : [],
      insert: { parent: this.root, markup },
    });
  }

  without(entries: readonly TypeEntry[]): Buffer {
    return splice(this.bytes, { remove: entries.map((entry) => entry.element) });
  }

  /** Spells these Defaults without their dots. One that has a plain twin is only removed. */
  withoutDots(dotted: readonly TypeEntry[]): Buffer {
    const needed = dotted.filter((entry) => this.defaultFor(meantExtension(entry)) === entry);
    const markup = needed.map((entry) => this.#default(meantExtension(entry), entry.type)).join('');
    return splice(this.bytes, {
      remove: dotted.map((entry) => entry.element),
      insert: { parent: this.root, markup },
    });
  }

  #default(extension: string, type: string): string {
    return emptyTag(entryName(this.root, 'Default'), { Extension: extension, ContentType: type });
  }
}

function readEntries(root: XmlElement, local: string, nameAttribute: string): TypeEntry[] {
  const refuse = (what: string): Error => badContentTypes(`${what}. Build the package again`);
  return entriesOf(root, local, [nameAttribute, 'ContentType'], refuse).map((element) => ({
    name: attribute(element, nameAttribute) ?? '',
    type: attribute(element, 'ContentType') ?? '',
    element,
  }));
}

function indexByName(entries: readonly TypeEntry[]): Map<string, TypeEntry> {
  const index = new Map<string, TypeEntry>();
  for (const entry of entries) {
    const earlier = index.get(keyOf(entry.name));
    if (earlier && earlier.type !== entry.type) {
      throw badContentTypes(`gives ${entry.name} two content types. Remove one`);
    }
    index.set(keyOf(entry.name), entry);
  }
  return index;
}
