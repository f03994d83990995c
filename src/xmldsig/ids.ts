import { ContentError } from '../core/errors.ts';
import { visit, type XmlDocument, type XmlElement } from '../xml/tree.ts';

/** Without a schema, verifiers take these attributes for Ids, in any namespace, so xml:id too. */
const ID_NAMES = new Set(['Id', 'ID', 'id']);

/** A document's elements by Id. An Id that two elements share names neither. */
export class IdIndex {
  readonly #file: string;
  readonly #elements = new Map<string, XmlElement>();
  readonly #duplicates = new Set<string>();

  constructor(document: XmlDocument, file: string) {
    this.#file = file;
    visit(document.root, (element) => {
      for (const { local, value } of element.attributes) {
        if (!ID_NAMES.has(local)) continue;
        const earlier = this.#elements.get(value);
        if (earlier && earlier !== element) this.#duplicates.add(value);
        this.#elements.set(value, element);
      }
    });
  }

  find(id: string): XmlElement | undefined {
    if (!this.#duplicates.has(id)) return this.#elements.get(id);
    const message =
      `${this.#file} has two elements with the Id ${id}, so a reference could mean either. ` +
      'Do not trust it; have it signed again.';
    throw new ContentError('duplicate-id', message, { file: this.#file });
  }

  /** For documents that are nothing but a signature, where no Id may repeat. */
  assertUnique(): this {
    for (const id of this.#duplicates) this.find(id);
    return this;
  }
}
