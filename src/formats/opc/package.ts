// An Open Packaging file: its parts with their types and relationships.
import { checkLimit, type Limits } from '../../core/limits.ts';
import type { PackageSource } from '../signature-file.ts';
import { badContentTypes, ContentTypes } from './content-types.ts';
import { keyOf, relationshipsPartOf } from './part-names.ts';
import { Parts } from './parts.ts';
import { NO_RELATIONSHIPS, type Relationship, Relationships } from './relationships.ts';
import { CONTENT_TYPE, CONTENT_TYPES_PART } from './vocabulary.ts';

/** Office leaves unused space in entries of this name, which are not parts. */
const TRASH = /^\/\[trash\]\/[0-9a-f]{4}\.dat$/i;

export function isTrash(name: string): boolean {
  return TRASH.test(name);
}

export class OpcPackage {
  readonly parts: Parts;
  readonly limits: Limits;
  #types: ContentTypes | undefined;
  readonly #relationships = new Map<string, Relationships>();
  #keptBytes = 0;

  constructor({ archive, limits }: PackageSource) {
    this.parts = new Parts(archive, limits);
    this.limits = limits;
  }

  /** All but the content types. */
  get partNames(): string[] {
    const types = this.parts.find(CONTENT_TYPES_PART);
    return this.parts.names.filter((name) => name !== types);
  }

  get types(): ContentTypes {
    if (!this.#types && !this.parts.find(CONTENT_TYPES_PART))
      throw badContentTypes('is missing, so this is no Open Packaging file. Check --format');
    return (this.#types ??= new ContentTypes(this.parts.read(CONTENT_TYPES_PART), this.limits));
  }

  /** A relationships part by its own name. One that does not exist is empty. */
  relationshipsIn(name: string): Relationships {
    const known = this.#relationships.get(keyOf(name));
    if (known) return known;
    const bytes = this.parts.find(name) ? this.parts.read(name) : NO_RELATIONSHIPS;
    checkLimit(
      this.limits,
      'xmlSize',
      (this.#keptBytes += bytes.length),
      'The size of all relationships parts',
    );
    const relationships = new Relationships(name, bytes, this.limits);
    this.#relationships.set(keyOf(name), relationships);
    return relationships;
  }

  relationshipsFrom(source: string, type?: string): Relationship[] {
    return this.relationshipsIn(relationshipsPartOf(source)).list.filter(
      (relationship) => type === undefined || relationship.type === type,
    );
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
    this.#relationships.delete(keyOf(name));
    this.ensureType(name, type, preferDefault);
  }

  /** Removes a part with its Override and its relationships. */
  remove(name: string): void {
    for (const part of [name, relationshipsPartOf(name)]) {
      this.parts.remove(part);
      this.#relationships.delete(keyOf(part));
      const override = this.types.overrides.get(keyOf(part));
      if (override) this.putTypes(this.types.without([override]));
    }
  }

  relate(source: string, type: string, target: string): void {
    const name = relationshipsPartOf(source);
    this.put(name, this.relationshipsIn(name).with(type, target), CONTENT_TYPE.relationships);
  }

  unrelate(source: string, test: (relationship: Relationship) => boolean): void {
    const name = relationshipsPartOf(source);
    const relationships = this.relationshipsIn(name);
    const chosen = relationships.list.filter(test);
    if (chosen.length === 0) return;
    if (chosen.length === relationships.list.length) this.remove(name);
    else this.put(name, relationships.without(chosen), CONTENT_TYPE.relationships);
  }
}
