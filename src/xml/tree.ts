// A light XML tree: what canonicalization needs, and no more.

export const XML_NS = 'http://www.w3.org/XML/1998/namespace';

/** The namespaces that one element declares, over those of its ancestors. */
export interface Scope {
  /** By prefix, which is '' for the default namespace. */
  declared: ReadonlyMap<string, string>;
  outer: Scope | undefined;
}

export interface XmlAttribute {
  name: string;
  local: string;
  uri: string;
  value: string;
}

export interface XmlElement {
  type: 'element';
  name: string;
  local: string;
  uri: string;
  /** Without namespace declarations. */
  attributes: readonly XmlAttribute[];
  /** The same object as its parent's, if it declares nothing. */
  scope: Scope | undefined;
  children: XmlNode[];
  parent: XmlElement | undefined;
  /** Where in the document's text its start tag ends, and where the whole element ends. */
  contentStart: number;
  end: number;
}

/**
 * Adjacent text and CDATA are one node. A `verbatim` node is a stretch of elements in canonical
 * form that a Shortcut kept from being parsed.
 */
export interface XmlText {
  type: 'text' | 'comment' | 'verbatim';
  value: string;
  /** Whether CDATA markup divides the text, so that a DOM would have it in several nodes. */
  divided?: boolean;
}

export interface XmlInstruction {
  type: 'instruction';
  target: string;
  value: string;
}

export type XmlNode = XmlElement | XmlText | XmlInstruction;

export interface XmlDocument {
  type: 'document';
  children: XmlNode[];
  root: XmlElement;
  /** The elements that hold a comment or a divided text, so that no walk is needed to find them. */
  interrupted: ReadonlySet<XmlElement>;
}

/** The namespace that a prefix is bound to, or '' if it is not. */
export function lookup(scope: Scope | undefined, prefix: string): string {
  for (let at = scope; at; at = at.outer) {
    const uri = at.declared.get(prefix);
    if (uri !== undefined) return uri;
  }
  return prefix === 'xml' ? XML_NS : '';
}

export function prefixesInScope(scope: Scope | undefined): Set<string> {
  const prefixes = new Set<string>();
  for (let at = scope; at; at = at.outer) {
    for (const prefix of at.declared.keys()) prefixes.add(prefix);
  }
  return prefixes;
}

export function prefixOf({ name, local }: XmlElement | XmlAttribute): string {
  return name.length === local.length ? '' : name.slice(0, -local.length - 1);
}

export function attribute(element: XmlElement, local: string, uri = ''): string | undefined {
  for (const item of element.attributes) {
    if (item.local === local && item.uri === uri) return item.value;
  }
  return undefined;
}

export function is(element: XmlElement | undefined, uri: string, local: string): boolean {
  return element?.local === local && element.uri === uri;
}

export function childElements(element: XmlElement): XmlElement[] {
  return element.children.filter((node) => node.type === 'element');
}

/** The elements reached by going down through children of these names, all in one namespace. */
export function select(from: XmlElement, uri: string, ...path: string[]): XmlElement[] {
  let found = [from];
  for (const local of path) {
    found = found.flatMap(childElements).filter((child) => is(child, uri, local));
  }
  return found;
}

/** Visits an element and all elements below it, in document order. */
export function visit(element: XmlElement, visitor: (element: XmlElement) => void): void {
  visitor(element);
  for (const child of element.children) if (child.type === 'element') visit(child, visitor);
}

export function findAll(element: XmlElement, test: (element: XmlElement) => boolean): XmlElement[] {
  const found: XmlElement[] = [];
  visit(element, (candidate) => {
    if (test(candidate)) found.push(candidate);
  });
  return found;
}

/** Whether `element` is `ancestor` or lies below it. */
export function contains(ancestor: XmlElement, element: XmlElement | undefined): boolean {
  return element !== undefined && (element === ancestor || contains(ancestor, element.parent));
}

/** Whether a node is text, and more than white space. */
export function isValue(node: XmlNode): boolean {
  return node.type === 'text' && !isBlank(node.value);
}

/** Whether a text is nothing but XML's white space. */
export function isBlank(text: string): boolean {
  return !/[^ \t\r\n]/.test(text);
}

/** The namespaces that the element's own start tag declares, by prefix. */
export function declarationsOf({ scope, parent }: XmlElement): Scope['declared'] | undefined {
  return scope === parent?.scope ? undefined : scope?.declared;
}

/** Names an element in messages, as in `/order/amount`. */
export function pathOf(element: XmlElement | undefined): string {
  return element ? `${pathOf(element.parent)}/${element.name}` : '';
}

/** All the text in an element, so that a comment cannot cut a value short. */
export function textOf(element: XmlElement): string {
  let text = '';
  for (const node of element.children) {
    if (node.type === 'text') text += node.value;
    else if (node.type === 'element') text += textOf(node);
  }
  return text;
}
