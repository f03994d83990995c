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

const PRECEDING = 0x02;
const FOLLOWING = 0x04;

type Source = xml.XmlDocument | xml.XmlNode | xml.XmlAttribute;

/** The package reads an element's attributes as it would a DOM's NamedNodeMap. */
class AttributeList extends Array<XPathNode> {
  item(index: number): XPathNode | undefined {
    return this[index];
  }
}

export class XPathNode {
  /** Undefined for a namespace node. */
  readonly source: Source | undefined;
  readonly nodeType: number | string;
  /** For an attribute or a namespace node, this is its element. */
  readonly parentNode: XPathNode | null;
  readonly ownerDocument: XPathNode;
  nodeName = '';
  localName: string | null = null;
  prefix: string | null = null;
  namespaceURI: string | null = null;
  nodeValue: string | null = null;
  ownerElement: XPathNode | null = null;
  firstChild: XPathNode | null = null;
  lastChild: XPathNode | null = null;
  nextSibling: XPathNode | null = null;
  previousSibling: XPathNode | null = null;
  attributes: AttributeList | null = null;
  namespaces: XPathNode[] = [];
  getElementById?: (id: string) => XPathNode | undefined;
  readonly #order: number;

  constructor(
    source: Source | undefined,
    nodeType: number | string,
    parent: XPathNode | null,
    order: number,
  ) {
    this.source = source;
    this.nodeType = nodeType;
    this.parentNode = parent;
    this.ownerDocument = parent?.ownerDocument ?? this;
    this.#order = order;
  }

  get target(): string {
    return this.nodeName;
  }

  compareDocumentPosition(other: XPathNode): number {
    return other.#order < this.#order ? PRECEDING : FOLLOWING;
  }

  nameAfter(item: xml.XmlElement | xml.XmlAttribute): void {
    this.nodeName = item.name;
    this.localName = item.local;
    this.prefix = xml.prefixOf(item) || null;
    this.namespaceURI = item.uri || null;
  }

  append(child: XPathNode): void {
    child.previousSibling = this.lastChild;
    if (this.lastChild) this.lastChild.nextSibling = child;
    this.firstChild ??= child;
    this.lastChild = child;
  }
}

/** Every node of one document. */
export class XPathModel {
  /** In document order. */
  readonly nodes: XPathNode[] = [];
  readonly root: XPathNode;
  readonly #bySource = new Map<Source, XPathNode>();
  readonly #spend: (nodes: number) => void;

  /** `spend` is told how many nodes are made, and may throw to end the work. */
  constructor(document: xml.XmlDocument, spend: (nodes: number) => void) {
    this.#spend = spend;
    this.root = this.#add(document, NODE_TYPES.document, null);
    for (const child of document.children) this.#addChild(child, this.root);
  }

  nodeOf(element: xml.XmlElement | undefined): XPathNode | undefined {
    return element && this.#bySource.get(element);
  }

  #add(source: Source | undefined, type: number | string, parent: XPathNode | null): XPathNode {
    const node = new XPathNode(source, type, parent, this.nodes.length);
    this.nodes.push(node);
    return node;
  }

  #addChild(child: xml.XmlNode, parent: XPathNode): void {
    if (child.type === 'verbatim') throw new Error('XPath needs a tree that is parsed in full');
    const node = this.#add(child, NODE_TYPES[child.type], parent);
    parent.append(node);
    if (child.type === 'element') this.#fillElement(child, node);
    else node.nodeValue = child.value;
    if (child.type === 'instruction') node.nodeName = child.target;
  }

  #fillElement(element: xml.XmlElement, node: XPathNode): void {
    this.#bySource.set(element, node);
    node.nameAfter(element);
    this.#addNamespaces(element, node);
    this.#addAttributes(element, node);
    this.#spend(1 + node.namespaces.length + element.attributes.length + element.children.length);
    for (const child of element.children) this.#addChild(child, node);
  }

  #addNamespaces({ scope }: xml.XmlElement, owner: XPathNode): void {
    for (const prefix of xml.prefixesInScope(scope).add('xml')) {
      const uri = xml.lookup(scope, prefix);
      if (!uri) continue;
      const node = this.#add(undefined, NODE_TYPES.namespace, owner);
      node.nodeName = prefix;
      node.localName = prefix;
      node.nodeValue = uri;
      node.ownerElement = owner;
      owner.namespaces.push(node);
    }
  }

  #addAttributes(element: xml.XmlElement, owner: XPathNode): void {
    owner.attributes = new AttributeList();
    for (const item of element.attributes) {
      const node = this.#add(item, NODE_TYPES.attribute, owner);
      node.nameAfter(item);
      node.nodeValue = item.value;
      node.ownerElement = owner;
      owner.attributes.push(node);
    }
  }
}
