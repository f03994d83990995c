// A Signature element, read strictly by its schema. Every fact keeps the node that it came from.
import { ContentError } from '../core/errors.ts';
import { attribute, childElements, is, textOf, type XmlElement } from '../xml/tree.ts';
import { DS } from './algorithms.ts';

/** A Transform, or any other element that names an algorithm and may hold its parameters. */
export interface Step {
  algorithm: string;
  element: XmlElement;
}

export interface Reference {
  uri: string | undefined;
  transforms: readonly Step[];
  digestMethod: string;
  /** In base64, without white space. */
  digest: string;
  element: XmlElement;
}

export interface Signature {
  /** The file that holds it, for messages. */
  file: string;
  element: XmlElement;
  signedInfo: XmlElement;
  canonicalization: Step;
  method: Step;
  references: Reference[];
  value: XmlElement;
  keyInfo: XmlElement | undefined;
  objects: XmlElement[];
  /** Manifests that stand directly in the Signature, against the schema, where the format allows that. */
  looseManifests: XmlElement[];
}

export function malformed(file: string, why: string): ContentError {
  return new ContentError(
    'signature-malformed',
    `${file} is not a valid XML Signature: ${why}. Sign it again.`,
    {
      file,
    },
  );
}

const NOT_SPACE = /[^ \t\r\n]/;

/** Steps through an element's children, which must come in the schema's order with nothing between them. */
class Children {
  readonly #parent: XmlElement;
  readonly #file: string;
  #at = 0;

  constructor(parent: XmlElement, file: string) {
    this.#parent = parent;
    this.#file = file;
  }

  #peek(): XmlElement | undefined {
    for (let node; (node = this.#parent.children[this.#at]); this.#at++) {
      if (node.type === 'element') return node;
      if (node.type === 'text' && NOT_SPACE.test(node.value))
        throw malformed(this.#file, `${this.#parent.local} holds stray text`);
    }
    return undefined;
  }

  optional(local: string): XmlElement | undefined {
    const next = this.#peek();
    if (!is(next, DS, local)) return undefined;
    this.#at++;
    return next;
  }

  one(local: string): XmlElement {
    const element = this.optional(local);
    if (element) return element;
    const found = this.#peek();
    throw malformed(
      this.#file,
      found
        ? `${this.#parent.local} has ${found.name} where ${local} belongs`
        : `${this.#parent.local} has no ${local}`,
    );
  }

  many(local: string): XmlElement[] {
    const found: XmlElement[] = [];
    for (let element; (element = this.optional(local));) found.push(element);
    return found;
  }

  /** One or more, and nothing after them. */
  rest(local: string): XmlElement[] {
    const found = [this.one(local)].concat(this.many(local));
    this.end();
    return found;
  }

  end(): void {
    const extra = this.#peek();
    if (extra) throw malformed(this.#file, `${this.#parent.local} has an unexpected ${extra.name}`);
  }
}

function parseStep(element: XmlElement, file: string): Step {
  const algorithm = attribute(element, 'Algorithm');
  if (algorithm === undefined) throw malformed(file, `${element.local} has no Algorithm`);
  return { algorithm, element };
}

const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;

/** An element's base64 text without white space. Node's own decoder would pass over what does not belong. */
function base64Text(element: XmlElement, file: string): string {
  let text = textOf(element);
  let valid = BASE64.test(text);
  if (!valid) valid = BASE64.test((text = text.replace(/[ \t\r\n]+/g, '')));
  if (!valid || text.length % 4 !== 0 || element.children.some((node) => node.type === 'element')) {
    throw malformed(file, `${element.local} is not base64`);
  }
  return text;
}

export function base64Of(element: XmlElement, file: string): Buffer {
  return Buffer.from(base64Text(element, file), 'base64');
}

const NO_STEPS: readonly Step[] = [];

export function parseTransforms(list: XmlElement | undefined, file: string): readonly Step[] {
  return list
    ? new Children(list, file).rest('Transform').map((element) => parseStep(element, file))
    : NO_STEPS;
}

function parseReference(element: XmlElement, file: string): Reference {
  const children = new Children(element, file);
  const transforms = parseTransforms(children.optional('Transforms'), file);
  const digestMethod = parseStep(children.one('DigestMethod'), file).algorithm;
  const digest = base64Text(children.one('DigestValue'), file);
  children.end();
  return { uri: attribute(element, 'URI'), transforms, digestMethod, digest, element };
}

export function parseManifest(manifest: XmlElement, file: string): Reference[] {
  return new Children(manifest, file)
    .rest('Reference')
    .map((element) => parseReference(element, file));
}

export function parseSignature(
  element: XmlElement,
  file: string,
  allowLooseManifest = false,
): Signature {
  if (!is(element, DS, 'Signature'))
    throw malformed(file, `its root element is ${element.name}, not a Signature`);
  const children = new Children(element, file);
  const signedInfo = children.one('SignedInfo');
  if (childElements(element).filter((child) => is(child, DS, 'SignedInfo')).length > 1)
    throw malformed(file, 'it has a second SignedInfo');
  const value = children.one('SignatureValue');
  const keyInfo = children.optional('KeyInfo');
  const looseManifests = allowLooseManifest ? children.many('Manifest') : [];
  const objects = children.many('Object');
  children.end();

  const signed = new Children(signedInfo, file);
  const canonicalization = parseStep(signed.one('CanonicalizationMethod'), file);
  const method = parseStep(signed.one('SignatureMethod'), file);
  const references = signed.rest('Reference').map((reference) => parseReference(reference, file));
  return {
    file,
    element,
    signedInfo,
    canonicalization,
    method,
    references,
    value,
    keyInfo,
    objects,
    looseManifests,
  };
}
