// Section 2.4 of Canonical XML 1.0 and 1.1: an element whose parent is left out of the output
// takes on attributes such as xml:lang from its ancestors.
import { attribute, XML_NS, type XmlAttribute, type XmlElement } from '../xml/tree.ts';
import { joinBase } from './xml-base.ts';

/** Version 1.0 passes on every xml: attribute. Version 1.1 passes on these, and joins xml:base. */
const INHERITED_IN_11 = new Set(['lang', 'space']);

function inherited(element: XmlElement, version: '1.0' | '1.1'): XmlAttribute[] {
  const found: XmlAttribute[] = [];
  const seen = new Set(element.attributes.map((item) => item.name));
  for (let ancestor = element.parent; ancestor; ancestor = ancestor.parent) {
    for (const item of ancestor.attributes) {
      if (item.uri !== XML_NS || seen.has(item.name)) continue;
      seen.add(item.name);
      if (version === '1.0' || INHERITED_IN_11.has(item.local)) found.push(item);
    }
  }
  return found;
}

/** The xml:base of each ancestor below the nearest one that is in the output, innermost first. */
function omittedBases(element: XmlElement, shown: readonly boolean[]): string[] {
  const bases: string[] = [];
  let level = shown.length - 1;
  for (let ancestor = element.parent; ancestor && !shown[level]; ancestor = ancestor.parent) {
    const base = attribute(ancestor, 'base', XML_NS);
    if (base !== undefined) bases.push(base);
    level--;
  }
  return bases;
}

/**
 * Adds to the attributes that an element has `kept` of its own. `shown` says which of its
 * ancestors are in the output, with the parent last.
 */
export function withInheritedAttributes(
  element: XmlElement,
  kept: readonly XmlAttribute[],
  version: '1.0' | '1.1',
  shown: readonly boolean[],
): XmlAttribute[] {
  const attributes = [...kept, ...inherited(element, version)];
  const bases = version === '1.1' ? omittedBases(element, shown) : [];
  if (bases.length === 0) return attributes;

  const ownBase = attribute(element, 'base', XML_NS);
  if (ownBase !== undefined) bases.unshift(ownBase);
  const value = bases.reduce((joined, base) => joinBase(base, joined));
  const others = attributes.filter((item) => item.name !== 'xml:base');
  return value ? [...others, { name: 'xml:base', local: 'base', uri: XML_NS, value }] : others;
}
