// A Signature element, read strictly by its schema. Every fact keeps the node that it came from.
import { ContentError } from '../core/errors.ts';
import {
  attribute,
  findAll,
  is,
  isBlank,
  select,
  textOf,
  type XmlDocument,
  type XmlElement,
} from '../xml/tree.ts';
import { DS } from './algorithms.ts';
import { visitPlainReferences } from './plain-references.ts';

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
  /** A plain Reference in a signature file has no element, and gives the one that lists it. */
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
  /** Manifests that stand directly in the Signature, against the schema, if the format has that. */
  looseManifests: XmlElement[];
}

export function malformed(file: string, why: string): ContentError {
  const message = `${file} is not a valid XML Signature: ${why}. Sign it again.`;
  return new ContentError('signature-malformed', message, { file });
}

/** Steps through an element's children, which must come in the schema's order. */
class Children {
  readonly #parent: XmlElement;
  readonly #file: string;
  #at = 0;

  constructor(parent: XmlElement, file: string) {
    this.#parent = parent;
    this.#file = file;
  }

  #fault(what: string): ContentError {
    return malformed(this.#file, `${this.#parent.local} ${what}`);
  }

  /** The next element, or the text of the next run of plain References. */
  #peek(): XmlElement | string | undefined {
    for (; this.#at < this.#parent.children.length; this.#at++) {
      const node = this.#parent.children[this.#at];
      if (node?.type === 'element') return node;
      if (node?.type === 'verbatim') return node.value;
      if (node?.type === 'text' && !isBlank(node.value)) throw this.#fault('holds stray text');
    }
    return undefined;
  }

  #nextName(): string | undefined {
    const next = this.#peek();
    return typeof next === 'string' ? 'Reference' : next?.name;
  }

  optional(local: string): XmlElement | undefined {
    const next = this.#peek();
    if (typeof next === 'string' || !is(next, DS, local)) return undefined;
    this.#at++;
    return next;
  }

  optionalRun(): string | undefined {
    const next = this.#peek();
    if (typeof next !== 'string') return undefined;
    this.#at++;
    return next;
  }

  one(local: string): XmlElement {
    const element = this.optional(local);
    if (!element) throw this.missing(local);
    return element;
  }

  many(local: string): XmlElement[] {
    const found: XmlElement[] = [];
    for (let element = this.optional(local); element; element = this.optional(local)) {
      found.push(element);
    }
    return found;
  }

  missing(local: string): ContentError {
    const found = this.#nextName();
    return this.#fault(found ? `has ${found} where ${local} belongs` : `has no ${local}`);
  }

  end(): void {
    const extra = this.#nextName();
    if (extra) throw this.#fault(`has an unexpected ${extra}`);
  }
}

function parseStep(element: XmlElement, file: string): Step {
  const algorithm = attribute(element, 'Algorithm');
  if (algorithm === undefined) throw malformed(file, `${element.local} has no Algorithm`);
  return { algorithm, element };
}

const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;

/** Base64 without its white space. Node's own decoder would pass over what does not belong. */
function checkedBase64(text: string, holder: string, file: string): string {
  if (text.length % 4 === 0 && BASE64.test(text)) return text;
  const joined = text.replace(/[ \t\r\n]+/g, '');
  if (joined.length % 4 === 0 && BASE64.test(joined)) return joined;
  throw malformed(file, `${holder} is not base64`);
}

function base64Text(element: XmlElement, file: string): string {
  if (element.children.some((node) => node.type === 'element')) {
    throw malformed(file, `${element.local} is not base64`);
  }
  return checkedBase64(textOf(element), element.local, file);
}

export function base64Of(element: XmlElement, file: string): Buffer {
  return Buffer.from(base64Text(element, file), 'base64');
}

const NO_STEPS: readonly Step[] = [];

export function parseTransforms(list: XmlElement | undefined, file: string): readonly Step[] {
  if (!list) return NO_STEPS;
  const children = new Children(list, file);
  const elements = [children.one('Transform'), ...children.many('Transform')];
  children.end();
  return elements.map((element) => parseStep(element, file));
}

function parseReference(element: XmlElement, file: string): Reference {
  const children = new Children(element, file);
  const transforms = parseTransforms(children.optional('Transforms'), file);
  const digestMethod = parseStep(children.one('DigestMethod'), file).algorithm;
  const digest = base64Text(children.one('DigestValue'), file);
  children.end();
  return { uri: attribute(element, 'URI'), transforms, digestMethod, digest, element };
}

/** Reads the one or more References with which `list`, a SignedInfo or a Manifest, ends. */
function parseReferences(list: XmlElement, children: Children, file: string): Reference[] {
  const references: Reference[] = [];
  const addPlain = (uri: string, digestMethod: string, value: string): void => {
    const digest = checkedBase64(value, 'DigestValue', file);
    references.push({ uri, transforms: NO_STEPS, digestMethod, digest, element: list });
  };
  for (;;) {
    const next = children.optionalRun() ?? children.optional('Reference');
    if (next === undefined) break;
    if (typeof next === 'string') visitPlainReferences(next, addPlain);
    else references.push(parseReference(next, file));
  }
  if (references.length === 0) throw children.missing('Reference');
  children.end();
  return references;
}

export function parseManifest(manifest: XmlElement, file: string): Reference[] {
  return parseReferences(manifest, new Children(manifest, file), file);
}

export function signatureElements({ root }: XmlDocument): XmlElement[] {
  return findAll(root, (element) => is(element, DS, 'Signature'));
}

export function parseSignature(
  element: XmlElement,
  file: string,
  allowLooseManifest = false,
): Signature {
  if (!is(element, DS, 'Signature')) {
    throw malformed(file, `its root element is ${element.name}, not a Signature`);
  }
  const children = new Children(element, file);
  const signedInfo = children.one('SignedInfo');
  if (select(element, DS, 'SignedInfo').length > 1) {
    throw malformed(file, 'it has a second SignedInfo');
  }
  const value = children.one('SignatureValue');
  const keyInfo = children.optional('KeyInfo');
  const looseManifests = allowLooseManifest ? children.many('Manifest') : [];
  const objects = children.many('Object');
  children.end();

  const signed = new Children(signedInfo, file);
  return {
    file,
    element,
    signedInfo,
    canonicalization: parseStep(signed.one('CanonicalizationMethod'), file),
    method: parseStep(signed.one('SignatureMethod'), file),
    references: parseReferences(signedInfo, signed, file),
    value,
    keyInfo,
    objects,
    looseManifests,
  };
}
