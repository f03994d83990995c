// Canonical XML 1.0 and 1.1 and Exclusive XML Canonicalization, of documents and of node-sets.
import { escapeAttribute, escapeText } from '../xml/markup.ts';
import type { XmlHandler } from '../xml/reader.ts';
import * as xml from '../xml/tree.ts';
import type { Canonicalization } from './algorithms.ts';
import { withInheritedAttributes } from './xml-attributes.ts';

/** Which nodes an XPath filter kept. */
export interface Selection {
  has(node: xml.XmlNode | xml.XmlAttribute): boolean;
  hasNamespace(element: xml.XmlElement, prefix: string): boolean;
}

/** Everything under `root`, less what the other fields take away. */
export interface NodeSet {
  root: xml.XmlDocument | xml.XmlElement;
  comments: boolean;
  /** A subtree that is left out, as by the enveloped-signature transform. */
  without?: xml.XmlElement;
  selection?: Selection;
}

/** Whether the subtree that a node-set leaves out takes the set's root with it. */
export function isEmptied({ root, without }: NodeSet): boolean {
  return root.type === 'element' && without !== undefined && xml.contains(without, root);
}

export function covers(set: NodeSet, element: xml.XmlElement): boolean {
  const inside = set.root.type === 'document' || xml.contains(set.root, element);
  const leftOut = set.without !== undefined && xml.contains(set.without, element);
  return inside && !leftOut && (set.selection?.has(element) ?? true);
}

/** Orders by code point, which UTF-16 does not where surrogates meet the characters above them. */
function compare(a: string, b: string): number {
  if (/[\ud800-\udfff]/.test(a + b)) return Buffer.compare(Buffer.from(a), Buffer.from(b));
  if (a === b) return 0;
  return a < b ? -1 : 1;
}

function byExpandedName(a: xml.XmlAttribute, b: xml.XmlAttribute): number {
  return compare(a.uri, b.uri) || compare(a.local, b.local);
}

function renderAttributes(attributes: readonly xml.XmlAttribute[]): string {
  const sorted = attributes.length > 1 ? attributes.toSorted(byExpandedName) : attributes;
  let text = '';
  for (const { name, value } of sorted) text += ` ${name}="${escapeAttribute(value)}"`;
  return text;
}

/** Only the default namespace can be undeclared, and only on an element that is in the output. */
function renderNamespaces(bindings: ReadonlyMap<string, string>, shown: boolean): string {
  let text = '';
  for (const [prefix, uri] of [...bindings].sort(([a], [b]) => compare(a, b))) {
    const name = prefix ? `xmlns:${prefix}` : 'xmlns';
    if (uri || (shown && !prefix)) text += ` ${name}="${escapeAttribute(uri)}"`;
  }
  return text;
}

function renderInstruction({ target, value }: xml.XmlInstruction): string {
  return value ? `<?${target} ${value}?>` : `<?${target}?>`;
}

function usedPrefixes(element: xml.XmlElement, attributes: readonly xml.XmlAttribute[]): string[] {
  const prefixes = [xml.prefixOf(element)];
  for (const item of attributes) if (item.uri) prefixes.push(xml.prefixOf(item));
  return prefixes;
}

/** How many characters are gathered before they go to the sink. */
const FLUSH_AT = 1 << 14;

/** Takes nodes in document order, from a tree or straight from the parser, and writes them. */
export class Canonicalizer implements XmlHandler {
  readonly #method: Canonicalization;
  readonly #selection: Selection | undefined;
  readonly #sink: (text: string) => void;
  /** For each open element, whether it is in the output. */
  readonly #shown: boolean[] = [];
  /** For each open element, the namespaces that the output has in effect inside it. */
  readonly #rendered: (xml.Scope | undefined)[] = [];
  #pastRoot = false;
  #text = '';

  constructor(method: Canonicalization, sink: (text: string) => void, selection?: Selection) {
    this.#method = method;
    this.#sink = sink;
    this.#selection = selection;
  }

  node(node: xml.XmlNode, parent: xml.XmlElement | undefined): void {
    if (this.#text.length > FLUSH_AT) this.flush();
    const shown = this.#selection?.has(node) ?? true;
    if (node.type === 'element') this.#open(node, shown);
    else if (shown) this.#text += this.#renderLeaf(node, parent);
  }

  close(element: xml.XmlElement): void {
    this.#rendered.pop();
    if (this.#shown.pop()) this.#text += `</${element.name}>`;
  }

  /** Notes a subtree that is left out. */
  skip(): void {
    this.#pastRoot = true;
  }

  flush(): void {
    this.#sink(this.#text);
    this.#text = '';
  }

  #renderLeaf(node: xml.XmlText | xml.XmlInstruction, parent: xml.XmlElement | undefined): string {
    if (node.type === 'text') return escapeText(node.value);
    if (node.type === 'verbatim') return node.value;
    if (node.type === 'comment' && !this.#method.comments) return '';
    const markup = node.type === 'instruction' ? renderInstruction(node) : `<!--${node.value}-->`;
    if (parent) return markup;
    return this.#pastRoot ? `\n${markup}` : `${markup}\n`;
  }

  /** An element that a filter left out still writes those of its attributes that were kept. */
  #open(element: xml.XmlElement, shown: boolean): void {
    const { version } = this.#method;
    const outer = this.#rendered.at(-1);
    let attributes = this.#keptAttributes(element, shown);
    const prefixes = this.#candidatePrefixes(element, attributes, shown);
    const changed = prefixes && this.#changedNamespaces(element, prefixes, outer);
    const parentOmitted = this.#shown.at(-1) !== true;
    if (shown && parentOmitted && version !== 'exclusive') {
      attributes = withInheritedAttributes(element, attributes, version, this.#shown);
    }

    const namespaces = changed ? renderNamespaces(changed, shown) : '';
    const inside = namespaces + renderAttributes(attributes);
    this.#text += shown ? `<${element.name}${inside}>` : inside;
    this.#shown.push(shown);
    this.#rendered.push(shown && changed ? { declared: changed, outer } : outer);
    this.#pastRoot = true;
  }

  #keptAttributes(element: xml.XmlElement, shown: boolean): readonly xml.XmlAttribute[] {
    const selection = this.#selection;
    if (!selection) return element.attributes;
    // In the example of section 2.4 of version 1.1, an element keeps its xml:base despite a filter.
    const keepsBase = shown && this.#method.version === '1.1';
    return element.attributes.filter(
      (item) => selection.has(item) || (keepsBase && item.name === 'xml:base'),
    );
  }

  /** The prefixes that an inclusive form may have to declare at an element. */
  #inclusivePrefixes(element: xml.XmlElement): Iterable<string> | undefined {
    if (this.#selection || this.#shown.length === 0) return xml.prefixesInScope(element.scope);
    return xml.declarationsOf(element)?.keys();
  }

  /** The prefixes whose binding at an element may have to be written. */
  #candidatePrefixes(
    element: xml.XmlElement,
    attributes: readonly xml.XmlAttribute[],
    shown: boolean,
  ): Iterable<string> | undefined {
    const { version, inclusive } = this.#method;
    if (version !== 'exclusive') return this.#inclusivePrefixes(element);
    // Section 3 of Exclusive C14N takes those that are visibly used, and those that are listed.
    const prefixes = shown ? usedPrefixes(element, attributes) : [];
    if (!inclusive) return prefixes;
    for (const prefix of this.#inclusivePrefixes(element) ?? []) {
      if (inclusive.has(prefix)) prefixes.push(prefix);
    }
    return prefixes;
  }

  /** The bindings in which an element differs from the output around it; '' for one it lacks. */
  #changedNamespaces(
    element: xml.XmlElement,
    prefixes: Iterable<string>,
    outer: xml.Scope | undefined,
  ): Map<string, string> | undefined {
    let changed: Map<string, string> | undefined;
    for (const prefix of prefixes) {
      const kept = this.#selection?.hasNamespace(element, prefix) ?? true;
      const uri = kept ? xml.lookup(element.scope, prefix) : '';
      if (prefix === 'xml' || uri === xml.lookup(outer, prefix)) continue;
      changed ??= new Map();
      changed.set(prefix, uri);
    }
    return changed;
  }
}

export function writeCanonical(
  set: NodeSet,
  method: Canonicalization,
  sink: (text: string) => void,
): void {
  const comments = method.comments && set.comments;
  const writer = new Canonicalizer({ ...method, comments }, sink, set.selection);
  const walk = (node: xml.XmlNode, parent: xml.XmlElement | undefined): void => {
    if (node === set.without) {
      writer.skip();
      return;
    }
    writer.node(node, parent);
    if (node.type !== 'element') return;
    for (const child of node.children) walk(child, node);
    writer.close(node);
  };
  const tops = set.root.type === 'document' ? set.root.children : [set.root];
  if (!isEmptied(set)) for (const node of tops) walk(node, undefined);
  writer.flush();
}
