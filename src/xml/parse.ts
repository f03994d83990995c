// Builds the tree of a whole document.
import { checkLimit, type Limits } from '../core/limits.ts';
import { type Shortcut, type XmlHandler, XmlReader } from './reader.ts';
import {
  isBlank,
  type XmlAttribute,
  type XmlDocument,
  type XmlElement,
  type XmlNode,
  type XmlText,
} from './tree.ts';

/**
 * The bytes that a node counts as. A file of `<a/>` alone takes thirty times its size in memory.
 */
const NODE_COST = 32;

/** Deeper than any markup that packseal writes into a package. */
const WRITTEN_DEPTH = 16;

const LINE_BREAK: XmlNode = { type: 'text', value: '\n' };

function haveSameSingleAttribute(a: readonly XmlAttribute[], b: readonly XmlAttribute[]): boolean {
  const mine = a[0];
  const theirs = b[0];
  if (!mine || !theirs || a.length > 1 || b.length > 1) return false;
  return mine.value === theirs.value && mine.name === theirs.name && mine.uri === theirs.uri;
}

class TreeBuilder implements XmlHandler {
  /** The root, and the comments and processing instructions beside it. */
  readonly top: XmlNode[] = [];
  readonly interrupted = new Set<XmlElement>();
  readonly #file: string;
  readonly #limits: Limits;
  /** The first element of each name, if nodes are to share what repeats. */
  readonly #models: Map<string, XmlElement> | undefined;
  #cost = 0;
  /** How many pieces of the latest text node, which CDATA sections divide, are not blank. */
  #filledPieces: number | undefined;

  constructor(file: string, limits: Limits, compact: boolean) {
    this.#file = file;
    this.#limits = limits;
    this.#models = compact ? new Map() : undefined;
  }

  node(parsed: XmlNode, parent: XmlElement | undefined): void {
    if (parsed.type !== 'text') this.#charge();
    const node = this.#shared(parsed);
    const siblings = parent?.children ?? this.top;
    const last = siblings.at(-1);
    if (node.type === 'text' && last?.type === 'text') {
      const joined = this.#joined(last, node);
      siblings[siblings.length - 1] = joined;
      if (parent && joined.divided) this.interrupted.add(parent);
      return;
    }
    if (parent && node.type === 'comment') this.interrupted.add(parent);
    this.#filledPieces = undefined;
    if (parent && !last) parent.children = [node];
    else siblings.push(node);
  }

  close(element: XmlElement): void {
    // An array that has grown keeps spare room, which a copy does not.
    if (element.children.length > 1) element.children = element.children.slice();
  }

  #joined(first: XmlText, second: XmlText): XmlText {
    this.#filledPieces ??= isBlank(first.value) ? 0 : 1;
    if (!isBlank(second.value)) this.#filledPieces++;
    return { type: 'text', value: first.value + second.value, divided: this.#filledPieces > 1 };
  }

  #charge(): void {
    this.#cost += NODE_COST;
    if (this.#cost <= this.#limits.xmlSize) return;
    const what = `The size of ${this.#file}, with each element counted as ${NODE_COST} bytes,`;
    checkLimit(this.#limits, 'xmlSize', this.#cost, what, this.#file);
  }

  /** Shares names, line breaks, and attributes such as a digest's algorithm. */
  #shared(node: XmlNode): XmlNode {
    if (!this.#models) return node;
    if (node.type === 'text' && node.value === '\n') return LINE_BREAK;
    if (node.type !== 'element') return node;
    const model = this.#models.get(node.name);
    if (!model) {
      this.#models.set(node.name, node);
      return node;
    }
    node.name = model.name;
    node.local = model.local;
    if (haveSameSingleAttribute(node.attributes, model.attributes)) {
      node.attributes = model.attributes;
    }
    return node;
  }
}

/**
 * Parses a whole document. `file` names it in messages. `compact` and `shortcut` save much of the
 * memory and time of a long list of references, but XPath cannot work on the tree that they give.
 */
export function parseXml(
  bytes: Buffer,
  file: string,
  limits: Limits,
  compact = false,
  shortcut?: Shortcut,
): XmlDocument {
  checkLimit(limits, 'xmlSize', bytes.length, `The size of ${file}`, file);
  const builder = new TreeBuilder(file, limits, compact);
  const reader = new XmlReader(file, limits, builder);
  if (shortcut) reader.writeAll(bytes, shortcut);
  else reader.write(bytes, true);
  const root = builder.top.find((node) => node.type === 'element') as XmlElement;
  return { type: 'document', children: builder.top, root, interrupted: builder.interrupted };
}

/**
 * Throws if XML that is about to be written could not be read back within the limits. It must
 * nest no deeper than a signature does, or than a document that was parsed within these limits.
 */
export function checkWrittenXml(
  bytes: Buffer,
  file: string,
  limits: Limits,
  shortcut?: Shortcut,
): void {
  const shortestNode = '<a/>'.length;
  const highestCost = (bytes.length / shortestNode) * NODE_COST;
  if (highestCost <= limits.xmlSize && limits.depth >= WRITTEN_DEPTH) return;
  parseXml(bytes, file, limits, true, shortcut);
}
