// Relationships parts, and the transform that signs some of their relationships.
import { ContentError } from '../../../core/errors.ts';
import type { Limits } from '../../../core/limits.ts';
import { emptyTag, tag } from '../../../xml/markup.ts';
import { parseXml } from '../../../xml/parse.ts';
import { splice } from '../../../xml/splice.ts';
import { attribute, findAll, is, XML_NS, type XmlElement } from '../../../xml/tree.ts';
import { DECLARATION, RELATIONSHIPS_NS, ROOT } from '../vocabulary.ts';
import { entriesOf, entryName } from './entries.ts';
import { fileOf, resolveTarget, sourceOf } from '../part-names.ts';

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

/** Ids and types are compared with their case (rule M6.27). */
export function selects(
  { ids, types }: Selector,
  { id, type }: Pick<Relationship, 'id' | 'type'>,
): boolean {
  return ids.has(id) || types.has(type);
}

export const RELATIONSHIP_ATTRIBUTES = ['Id', 'Type', 'Target', 'TargetMode'];

export const NO_RELATIONSHIPS = Buffer.from(
  DECLARATION + tag('Relationships', { xmlns: RELATIONSHIPS_NS }),
);

function badRelationships(part: string, what: string): ContentError {
  const file = fileOf(part);
  const message = `${file} ${what}. Build the package again.`;
  return new ContentError('bad-relationships', message, { file });
}

function readRelationship(element: XmlElement, part: string): Relationship {
  const id = attribute(element, 'Id');
  const type = attribute(element, 'Type');
  const target = attribute(element, 'Target');
  const mode = attribute(element, 'TargetMode') ?? 'Internal';
  if (id === undefined || type === undefined || target === undefined) {
    throw badRelationships(part, 'has a relationship without an Id, a Type or a Target');
  }
  const source = sourceOf(part) ?? ROOT;
  const resolved = mode === 'External' ? undefined : resolveTarget(source, target);
  return { id, type, target, mode, part: resolved, element };
}

function readList(root: XmlElement, part: string): Relationship[] {
  const bad = (what: string): Error => badRelationships(part, what);
  if (!is(root, RELATIONSHIPS_NS, 'Relationships')) throw bad('is not a list of relationships');
  const rebased = findAll(root, (element) => attribute(element, 'base', XML_NS) !== undefined);
  if (rebased.length > 0) throw bad('uses xml:base, which is not allowed');

  const byId = new Map<string, Relationship>();
  for (const element of entriesOf(root, 'Relationship', RELATIONSHIP_ATTRIBUTES, bad)) {
    const relationship = readRelationship(element, part);
    if (byId.has(relationship.id)) {
      throw bad(`has two relationships with the Id ${relationship.id}`);
    }
    byId.set(relationship.id, relationship);
  }
  return [...byId.values()];
}

/** One state of a relationships part. Edits return its new bytes. */
export class Relationships {
  readonly bytes: Buffer;
  readonly root: XmlElement;
  readonly list: Relationship[];

  constructor(part: string, bytes: Buffer, limits: Limits) {
    this.bytes = bytes;
    this.root = parseXml(bytes, fileOf(part), limits).root;
    this.list = readList(this.root, part);
  }

  /**
   * The output of the relationships transform (ECMA-376 part 2, section 13.2.4.24), in canonical
   * form. `before` is markup to put ahead of the relationships.
   */
  transformed(selector: Selector, before = ''): string {
    const elements = this.list
      .filter((relationship) => selects(selector, relationship))
      .sort((a, b) => (a.id < b.id ? -1 : 1))
      .map(({ id, type, target, mode }) => {
        return tag('Relationship', { Id: id, Target: target, TargetMode: mode, Type: type });
      });
    return tag('Relationships', { xmlns: RELATIONSHIPS_NS }, before + elements.join(''));
  }

  /**
   * What LibreOffice 7.4 puts first in its output of the transform: an empty element for each run
   * of white space and each comment, which it should have dropped. That can hide no content.
   */
  get strayMarkup(): string {
    return this.root.children
      .filter(({ type }) => type === 'text' || type === 'comment')
      .map(({ type }) => tag(type))
      .join('');
  }

  /** Without anything between the relationships. */
  compacted(): Buffer {
    return splice(this.bytes, { compact: this.root });
  }

  with(type: string, target: string): Buffer {
    const taken = new Set(this.list.map(({ id }) => id.toLowerCase()));
    let number = this.list.length + 1;
    while (taken.has(`rid${number}`)) number++;
    const attributes = { Id: `rId${number}`, Type: type, Target: target };
    const markup = emptyTag(entryName(this.root, 'Relationship'), attributes);
    return splice(this.bytes, { insert: { parent: this.root, markup } });
  }

  without(relationships: readonly Relationship[]): Buffer {
    return splice(this.bytes, { remove: relationships.map(({ element }) => element) });
  }
}
