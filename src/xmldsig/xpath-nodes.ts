// The XPath 1.0 data model over our tree, shaped as the DOM that the `xpath` package walks.
import * as xml from '../xml/tree.ts';

/** The DOM's numbers, and the package's own tag for namespace nodes. */
export const NODE_TYPES = {
  namespace: '__namespace',
  element: 1,
  attribute: 2,
  text: 3,
  instruction: 7,
  comment: 8,
  document: 9,
};

type Source = xml.XmlDocument | xml.XmlNode | xml.XmlAttribute;
type List = XPathNode[] & { item(index: number): XPathNode | undefined };

const list = (): List =>
  Object.assign([], {
    item(this: XPathNode[], index: number) {
      return this[index];
    },
  });

export class XPathNode {
  /** Undefined for a namespace node. */
  readonly source: Source | undefined;
  readonly ownerDocument: XPathNode;
  nodeType: number | string;
  nodeName = '';
  localName: string | null = null;
  prefix: string | null = null;
  namespaceURI: string | null = null;
  nodeValue: string | null = null;
  parentNode: XPathNode | null;
  ownerElement: XPathNode | null = null;
  firstChild: XPathNode | null = null;
  lastChild: XPathNode | null = null;
  nextSibling: XPathNode | null = null;
  previousSibling: XPathNode | null = null;
  attributes: List | null = null;
  namespaces: XPathNode[] = [];
  getElementById?: (id: string) => XPathNode | undefined;
  readonly #order: number;

  constructor(
    source: Source | undefined,
    nodeType: number | string,
    parent: XPathNode | null,
    all: XPathNode[],
  ) {
    this.source = source;
    this.nodeType = nodeType;
    this.parentNode = parent;
    this.ownerDocument = parent?.ownerDocument ?? this;
    this.#order = all.push(this);
  }

  get target(): string {
    return this.nodeName;
  }

  compareDocumentPosition(other: XPathNode): number {
    return other.#order < this.#order ? 0x02 : 0x04;
  }
}

function named(node: XPathNode, item: xml.XmlElement | xml.XmlAttribute): XPathNode {
  return Object.assign(node, {
    nodeName: item.name,
    localName: item.local,
    prefix: xml.prefixOf(item) || null,
    namespaceURI: item.uri || null,
  });
}

/** Every node of a document, in document order, the root first. */
export function modelOf(document: xml.XmlDocument, spend: (nodes: number) => void): XPathNode[] {
  const all: XPathNode[] = [];
  function addElement(element: xml.XmlElement, node: XPathNode): void {
    named(node, element).attributes = list();
    for (const prefix of xml.prefixesInScope(element.scope).add('xml')) {
      const nodeValue = xml.lookup(element.scope, prefix);
      const facts = { nodeName: prefix, localName: prefix, nodeValue, ownerElement: node };
      if (nodeValue)
        node.namespaces.push(
          Object.assign(new XPathNode(undefined, NODE_TYPES.namespace, node, all), facts),
        );
    }
    for (const item of element.attributes) {
      node.attributes?.push(
        Object.assign(named(new XPathNode(item, NODE_TYPES.attribute, node, all), item), {
          nodeValue: item.value,
          ownerElement: node,
        }),
      );
    }
    spend(1 + node.namespaces.length + element.attributes.length + element.children.length);
    addChildren(element.children, node);
  }
  function addChildren(children: readonly xml.XmlNode[], parent: XPathNode): void {
    for (const child of children) {
      const node = new XPathNode(child, NODE_TYPES[child.type], parent, all);
      node.previousSibling = parent.lastChild;
      if (parent.lastChild) parent.lastChild.nextSibling = node;
      parent.firstChild ??= node;
      parent.lastChild = node;
      if (child.type === 'element') addElement(child, node);
      else node.nodeValue = child.value;
      if (child.type === 'instruction') node.nodeName = child.target;
    }
  }
  addChildren(document.children, new XPathNode(document, NODE_TYPES.document, null, all));
  return all;
}
