// Canonical XML 1.0 and 1.1 and Exclusive XML Canonicalization, of whole documents and of node-sets.
import { escapeAttribute, escapeText } from '../xml/markup.ts';
import type { XmlHandler } from '../xml/reader.ts';
import * as xml from '../xml/tree.ts';
import type { Canonicalization } from './algorithms.ts';
import { joinBase } from './xml-base.ts';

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

/** By code point, which UTF-16 order is not where surrogates meet the characters above them. */
function compare(a: string, b: string): number {
  if (/[\ud800-\udfff]/.test(a + b)) return Buffer.compare(Buffer.from(a), Buffer.from(b));
  return a < b ? -1 : Number(a > b);
}

function renderAttributes(attributes: readonly xml.XmlAttribute[]): string {
  const sorted =
    attributes.length > 1
      ? attributes.toSorted((a, b) => compare(a.uri, b.uri) || compare(a.local, b.local))
      : attributes;
  let text = '';
  for (const { name, value } of sorted) text += ` ${name}="${escapeAttribute(value)}"`;
  return text;
}

const FLUSH_AT = 1 << 14;

/** Takes nodes in document order, from a tree or straight from the parser, and writes their canonical form. */
export class Canonicalizer implements XmlHandler {
  readonly #method: Canonicalization;
  readonly #selection: Selection | undefined;
  readonly #sink: (text: string) => void;
  /** For each open element: whether it is in the output, and the namespaces that the output has in effect inside it. */
  readonly #shown: boolean[] = [];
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
    if (node.type === 'element') {
      this.#open(node, shown);
      return;
    }
    if (!shown || (node.type === 'comment' && !this.#method.comments)) return;
    if (node.type === 'text') return void (this.#text += escapeText(node.value));
    const markup =
      node.type === 'instruction'
        ? `<?${node.target}${node.value && ' '}${node.value}?>`
        : `<!--${node.value}-->`;
    if (parent) this.#text += markup;
    else this.#text += this.#pastRoot ? `\n${markup}` : `${markup}\n`;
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

  #open(element: xml.XmlElement, shown: boolean): void {
    const selection = this.#selection;
    const orphan = shown && this.#shown.at(-1) !== true;
    // In version 1.1 an element keeps its xml:base whatever the filter says, as in the example of its section 2.4.
    const keepsBase = shown && this.#method.version === '1.1';
    const kept = (item: xml.XmlAttribute): boolean =>
      selection?.has(item) === true || (keepsBase && item.name === 'xml:base');
    let attributes = selection ? element.attributes.filter(kept) : element.attributes;
    const outer = this.#rendered.at(-1);
    const changed = this.#changedNamespaces(element, attributes, shown, outer);
    if (orphan && this.#method.version !== 'exclusive')
      attributes = this.#withInherited(element, attributes);

    let inside = '';
    for (const [prefix, uri] of changed ? [...changed].sort(([a], [b]) => compare(a, b)) : []) {
      if (uri || (shown && !prefix))
        inside += ` xmlns${prefix && ':'}${prefix}="${escapeAttribute(uri)}"`;
    }
    if (attributes.length > 0) inside += renderAttributes(attributes);
    this.#text += shown ? `<${element.name}${inside}>` : inside;
    this.#shown.push(shown);
    this.#rendered.push(shown && changed ? { declared: changed, outer } : outer);
    this.#pastRoot = true;
  }

  /** The bindings in which an element differs from the output around it; '' for one that it lacks. */
  #changedNamespaces(
    element: xml.XmlElement,
    attributes: readonly xml.XmlAttribute[],
    shown: boolean,
    outer: xml.Scope | undefined,
  ): Map<string, string> | undefined {
    let changed: Map<string, string> | undefined;
    const consider = (prefix: string): void => {
      const kept = this.#selection?.hasNamespace(element, prefix) ?? true;
      const uri = kept ? xml.lookup(element.scope, prefix) : '';
      if (prefix !== 'xml' && uri !== xml.lookup(outer, prefix))
        (changed ??= new Map()).set(prefix, uri);
    };
    const { version, inclusive } = this.#method;
    let candidates: Iterable<string> = [];
    if (this.#selection || this.#shown.length === 0)
      candidates = xml.prefixesInScope(element.scope);
    else if (element.scope && element.scope !== element.parent?.scope)
      candidates = element.scope.declared.keys();
    for (const prefix of candidates)
      if (version !== 'exclusive' || inclusive?.has(prefix)) consider(prefix);
    if (version === 'exclusive' && shown) {
      // Exclusive C14N, section 3: only the prefixes that the element and its attributes visibly use.
      consider(xml.prefixOf(element));
      for (const item of attributes) if (item.uri) consider(xml.prefixOf(item));
    }
    return changed;
  }

  /** Section 2.4 of both inclusive versions: an element whose parent is omitted takes on its ancestors' xml: attributes. */
  #withInherited(
    element: xml.XmlElement,
    own: readonly xml.XmlAttribute[],
  ): readonly xml.XmlAttribute[] {
    const result = [...own];
    const seen = new Set(element.attributes.map((item) => item.name));
    const bases: string[] = [];
    let omitted = true;
    for (let at = element.parent, level = this.#shown.length - 1; at; at = at.parent, level--) {
      omitted &&= this.#shown[level] !== true;
      for (const item of at.attributes) {
        if (item.uri !== xml.XML_NS) continue;
        if (item.local === 'base' && omitted) bases.push(item.value);
        const inheritable =
          this.#method.version === '1.0' || item.local === 'lang' || item.local === 'space';
        if (inheritable && !seen.has(item.name)) result.push(item);
        seen.add(item.name);
      }
    }
    if (this.#method.version === '1.0' || bases.length === 0) return result;
    const ownBase = xml.attribute(element, 'base', xml.XML_NS);
    const value = [...(ownBase === undefined ? [] : [ownBase]), ...bases].reduce((joined, base) =>
      joinBase(base, joined),
    );
    const others = result.filter((item) => item.name !== 'xml:base');
    return value
      ? [...others, { name: 'xml:base', local: 'base', uri: xml.XML_NS, value }]
      : others;
  }
}

export function writeCanonical(
  set: NodeSet,
  method: Canonicalization,
  sink: (text: string) => void,
): void {
  const writer = new Canonicalizer(
    { ...method, comments: method.comments && set.comments },
    sink,
    set.selection,
  );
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
  if (set.root.type === 'document') for (const child of set.root.children) walk(child, undefined);
  else if (!set.without || !xml.contains(set.without, set.root)) walk(set.root, undefined);
  writer.flush();
}
