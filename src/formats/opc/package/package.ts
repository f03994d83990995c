// An Open Packaging file: its parts with their types and relationships.
import { checkLimit, type Limits } from '../../../core/limits.ts';
import { option } from '../../../core/spelling.ts';
import type { PackageSource } from '../../signature-file.ts';
import { CONTENT_TYPE, CONTENT_TYPES_PART, ROOT } from '../vocabulary.ts';
import { badContentTypes, ContentTypes } from './content-types.ts';
import { keyOf, relationshipsPartOf, sourceOf } from '../part-names.ts';
import { Parts } from './parts.ts';
import { NO_RELATIONSHIPS, type Relationship, Relationships } from './relationships.ts';

export class OpcPackage {
  readonly parts: Parts;
  readonly limits: Limits;
  #types: ContentTypes | undefined;
  /** The parsed relationships parts by key, and the sum of their sizes. */
  readonly #relationships = new Map<string, Relationships>();
  #relationshipsSize = 0;

  constructor({ archive, limits }: PackageSource) {
    this.parts = new Parts(archive, limits);
    this.limits = limits;
  }

  /** All but the content types. */
  get partNames(): string[] {
    const types = this.parts.find(CONTENT_TYPES_PART);
    return this.parts.names.filter((name) => name !== types);
  }

  get hasTypes(): boolean {
    return this.parts.find(CONTENT_TYPES_PART) !== undefined;
  }

  get types(): ContentTypes {
    if (this.#types) return this.#types;
    if (!this.hasTypes) {
      const remedy = `Check ${option('format')}`;
      throw badContentTypes(`is missing, so this is no Open Packaging file. ${remedy}`);
    }
    this.#types = new ContentTypes(this.parts.read(CONTENT_TYPES_PART), this.limits);
    return this.#types;
  }

  /** Whether a part has this type, which must be given in lower case. */
  isTyped(part: string, type: string): boolean {
    return this.types.typeOf(part)?.toLowerCase() === type;
  }

  /**
   * The root or the part whose relationships `part` holds. Undefined for any other part, and for
   * relationships whose source is gone, which no consumer reads.
   */
  sourceOf(part: string): string | undefined {
    const source = sourceOf(part);
    if (source === undefined || source === ROOT) return source;
    return this.parts.find(source);
  }

  /** Each relationships part that consumers read, with its source. */
  get relationshipsParts(): Map<string, string> {
    const sources = new Map<string, string>();
    for (const part of this.parts.names) {
      const source = this.sourceOf(part);
      if (source !== undefined) sources.set(part, source);
    }
    return sources;
  }

  /** A relationships part by its own name. One that does not exist is empty. */
  relationshipsIn(name: string): Relationships {
    const known = this.#relationships.get(keyOf(name));
    if (known) return known;
    const bytes = this.parts.find(name) ? this.parts.read(name) : NO_RELATIONSHIPS;
    const size = this.#relationshipsSize + bytes.length;
    checkLimit(this.limits, 'xmlSize', size, 'The size of all relationships parts');
    const relationships = new Relationships(name, bytes, this.limits);
    this.#relationships.set(keyOf(name), relationships);
    this.#relationshipsSize = size;
    return relationships;
  }

  relationshipsFrom(source: string, type?: string): Relationship[] {
    const name = relationshipsPartOf(source);
    if (!this.parts.find(name)) return [];
    const { list } = this.relationshipsIn(name);
    return list.filter((relationship) => type === undefined || relationship.type === type);
  }

  /** The part that a relationship leads to, if it exists. */
  targetOf({ part }: Relationship): string | undefined {
    return part === undefined ? undefined : this.parts.find(part);
  }

  putTypes(bytes: Buffer): void {
    this.parts.put(CONTENT_TYPES_PART, bytes);
    this.#types = undefined;
  }

  ensureType(name: string, type: string, preferDefault = true): void {
    if (this.types.typeOf(name) !== type) this.putTypes(this.types.with(name, type, preferDefault));
  }

  put(name: string, bytes: Buffer, type: string, preferDefault = true): void {
    this.parts.put(name, bytes);
    this.#forget(name);
    this.ensureType(name, type, preferDefault);
  }

  /** Removes a part with its Override and its relationships. */
  remove(name: string): void {
    for (const part of [name, relationshipsPartOf(name)]) {
      this.parts.remove(part);
      this.#forget(part);
      const override = this.types.overrideOf(part);
      if (override) this.putTypes(this.types.without([override]));
    }
  }

  #forget(name: string): void {
    this.#relationshipsSize -= this.#relationships.get(keyOf(name))?.bytes.length ?? 0;
    this.#relationships.delete(keyOf(name));
  }

  relate(source: string, type: string, target: string): void {
    const name = relationshipsPartOf(source);
    this.put(name, this.relationshipsIn(name).with(type, target), CONTENT_TYPE.relationships);
  }

  /** Removes the relationships that pass `test`, and their part if none is left. */
  unrelate(source: string, test: (relationship: Relationship) => boolean): void {
    const name = relationshipsPartOf(source);
    const chosen = this.relationshipsFrom(source).filter(test);
    if (chosen.length === 0) return;
    const relationships = this.relationshipsIn(name);
    if (chosen.length === relationships.list.length) this.remove(name);
    else this.put(name, relationships.without(chosen), CONTENT_TYPE.relationships);
  }
}
