// Relationships parts, and the transform that signs some of their relationships.
import { ContentError } from '../../core/errors.ts';
import type { Limits } from '../../core/limits.ts';
import { emptyTag, tag } from '../../xml/markup.ts';
import { parseXml } from '../../xml/parse.ts';
import { splice } from '../../xml/splice.ts';
import { attribute, findAll, is, XML_NS, type XmlElement } from '../../xml/tree.ts';
import { childName } from './content-types.ts';
import { entriesOf } from './entries.ts';
import { resolveTarget, sourceOf } from './part-names.ts';
import { RELATIONSHIPS_NS, ROOT } from './vocabulary.ts';

export interface Relationship {
  id: string;
  type: string;
  target: string;
  mode: string;
  /** The name of the part that it leads to, which need not exist. Undefined if it is external. */
  part: string | undefined;
  element: XmlElement;
}

/** The parameters of a relationships transform. */
export interface Selector {
  ids: ReadonlySet<string>;
  types: ReadonlySet<string>;
}

/** M6.27: compared as case-sensitive strings. */
export function selects(
  { ids, types }: Selector,
  { id, type }: Pick<Relationship, 'id' | 'type'>,
): boolean {
  return ids.has(id) || types.has(type);
}

const ATTRIBUTES = ['Id', 'Type', 'Target', 'TargetMode'];

export const NO_RELATIONSHIPS = Buffer.from(
  `<?xml version="1.0" encoding="UTF-8"?>${tag('Relationships', { xmlns: RELATIONSHIPS_NS })}`,
);

/** One state of a relationships part. Edits return its new bytes. */
export class Relationships {
  readonly list: Relationship[];
  readonly #bytes: Buffer;
  readonly #root: XmlElement;

  constructor(name: string, bytes: Buffer, limits: Limits) {
    const file = name.slice(1);
    const bad = (what: string): Error =>
      new ContentError('bad-relationships', `${file} ${what}. Build the package again.`, { file });
    this.#bytes = bytes;
    this.#root = parseXml(bytes, file, limits).root;
    if (!is(this.#root, RELATIONSHIPS_NS, 'Relationships'))
      throw bad('is not a list of relationships');
    if (
      findAll(this.#root, (element) => attribute(element, 'base', XML_NS) !== undefined).length > 0
    )
      throw bad('uses xml:base, which is not allowed');
    const ids = new Set<string>();
    this.list = entriesOf(this.#root, 'Relationship', ATTRIBUTES, bad).map((element) => {
      const [id, type, target, mode = 'Internal'] = ATTRIBUTES.map((local) =>
        attribute(element, local),
      );
      if (id === undefined || type === undefined || target === undefined)
        throw bad('has a relationship without an Id, a Type or a Target');
      if (ids.size === ids.add(id).size) throw bad(`has two relationships with the Id ${id}`);
      return {
        id,
        type,
        target,
        mode,
        part: mode === 'External' ? undefined : resolveTarget(sourceOf(name) ?? ROOT, target),
        element,
      };
    });
  }

  /** The output of the relationships transform (ECMA-376 part 2, section 13.2.4.24), in canonical form. */
  transformed(selector: Selector, before = ''): string {
    const chosen = this.list
      .filter((relationship) => selects(selector, relationship))
      .sort((a, b) => (a.id < b.id ? -1 : 1));
    const elements = chosen.map(({ id, type, target, mode }) =>
      tag('Relationship', { Id: id, Target: target, TargetMode: mode, Type: type }),
    );
    return tag('Relationships', { xmlns: RELATIONSHIPS_NS }, before + elements.join(''));
  }

  /**
   * What the xmlsec library inside LibreOffice 7.4 puts first in its output of the transform: an element for each run
   * of white space and each comment, which should have been dropped. It carries no content, so it hides none.
   */
  get strayMarkup(): string {
    return this.#root.children
      .map(({ type }) => (type === 'text' || type === 'comment' ? tag(type) : ''))
      .join('');
  }

  compacted(): Buffer {
    return splice(this.#bytes, { compact: this.#root });
  }

  with(type: string, target: string): Buffer {
    const taken = new Set(this.list.map(({ id }) => id.toLowerCase()));
    let number = this.list.length + 1;
    while (taken.has(`rid${number}`)) number++;
    const markup = emptyTag(childName(this.#root, 'Relationship'), {
      Id: `rId${number}`,
      Type: type,
      Target: target,
    });
    return splice(this.#bytes, { insert: { parent: this.#root, markup } });
  }

  without(relationships: readonly Relationship[]): Buffer {
    return splice(this.#bytes, { remove: relationships.map(({ element }) => element) });
  }
}
