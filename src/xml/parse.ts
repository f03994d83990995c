import { checkLimit, type Limits } from '../core/limits.ts';
import { type XmlHandler, XmlReader } from './reader.ts';
import type { XmlDocument, XmlElement, XmlNode } from './tree.ts';

/** A file of nothing but `<a/>` would need thirty times its size in memory. */
const NODE_COST = 32;

/** Returns a function that has nodes share what repeats: names, line breaks, and attributes such as a digest's algorithm. */
function sharer(): (node: XmlNode) => XmlNode {
  const newline: XmlNode = { type: 'text', value: '\n' };
  const recent = new Map<string, XmlElement>();
  return (node) => {
    if (node.type !== 'element')
      return node.type === 'text' && node.value === '\n' ? newline : node;
    const like = recent.get(node.name);
    if (!like) recent.set(node.name, node);
    else {
      [node.name, node.local] = [like.name, like.local];
      const [mine, theirs] = [node.attributes[0], like.attributes[0]];
      const same =
        mine &&
        mine.value === theirs?.value &&
        mine.name === theirs.name &&
        mine.uri === theirs.uri;
      if (same && node.attributes.length + like.attributes.length === 2)
        node.attributes = like.attributes;
    }
    return node;
  };
}

/**
 * Parses a whole document. `file` names it in messages. `compact` saves much of the memory of a long list of
 * references, but text nodes and attributes then have no identity of their own, which XPath needs.
 */
export function parseXml(
  bytes: Buffer,
  file: string,
  limits: Limits,
  compact = false,
): XmlDocument {
  checkLimit(limits, 'xmlSize', bytes.length, `The size of ${file}`, file);
  const children: XmlNode[] = [];
  let cost = 0;
  const share = compact ? sharer() : undefined;
  const node: XmlHandler['node'] = (parsed, parent) => {
    const child = share?.(parsed) ?? parsed;
    if (child.type !== 'text' && (cost += NODE_COST) > limits.xmlSize) {
      checkLimit(
        limits,
        'xmlSize',
        cost,
        `The size of ${file}, with each element counted as ${NODE_COST} bytes,`,
        file,
      );
    }
    const siblings = parent?.children ?? children;
    const last = siblings.at(-1);
    if (child.type === 'text' && last?.type === 'text')
      siblings[siblings.length - 1] = { type: 'text', value: last.value + child.value };
    else if (parent && !last) parent.children = [child];
    else siblings.push(child);
  };
  // An array that has grown keeps spare room, which a copy does not.
  const close = (element: XmlElement): void => {
    if (element.children.length > 1) element.children = element.children.slice();
  };
  new XmlReader(file, limits, { node, close }).write(bytes, true);
  return {
    type: 'document',
    children,
    root: children.find((child) => child.type === 'element') as XmlElement,
  };
}

/** Deeper than any markup that packseal writes into a package. */
const WRITTEN_DEPTH = 16;

/**
 * Throws if XML that is about to be written could not be read back within the limits. It must
 * nest no deeper than a signature does, or than a document that was parsed within these limits.
 */
export function checkWrittenXml(bytes: Buffer, file: string, limits: Limits): void {
  const shortestNode = '<a/>'.length;
  const highestCost = (bytes.length / shortestNode) * NODE_COST;
  if (highestCost <= limits.xmlSize && limits.depth >= WRITTEN_DEPTH) return;
  parseXml(bytes, file, limits, true);
}
