// Namespaces in XML 1.0. They are resolved here, which is faster than having saxes do so.
import { lookup, type Scope, XML_NS, type XmlAttribute, type XmlElement } from './tree.ts';

const XMLNS_NS = 'http://www.w3.org/2000/xmlns/';
const NO_ATTRIBUTES: readonly XmlAttribute[] = [];

/** Its message says which rule of namespaces a start tag breaks. */
export class NamespaceError extends Error {}

function isDeclaration(name: string): boolean {
  return name === 'xmlns' || name.startsWith('xmlns:');
}

/** Section 3 reserves two prefixes with their namespaces, and lets no prefix be undeclared. */
function declare(declared: Map<string, string>, name: string, uri: string): void {
  const prefix = name.slice('xmlns:'.length);
  const reserved =
    (prefix === 'xml') !== (uri === XML_NS) || prefix === 'xmlns' || uri === XMLNS_NS;
  const incomplete = name !== 'xmlns' && (!prefix || !uri || prefix.includes(':'));
  if (reserved || incomplete) throw new NamespaceError(`${name} cannot be declared so`);
  if (prefix !== 'xml') declared.set(prefix, uri);
}

function namespaceOf(name: string, colon: number, scope: Scope | undefined): string {
  const uri = colon > 0 ? lookup(scope, name.slice(0, colon)) : '';
  if (!uri || colon === name.length - 1 || name.includes(':', colon + 1)) {
    throw new NamespaceError(`${name} has no declared namespace`);
  }
  return uri;
}

/** Resolves the attributes that have a prefix. Two prefixes must not lead to the same name. */
function qualify(attributes: readonly XmlAttribute[], scope: Scope | undefined): void {
  let seen: Set<string> | undefined;
  for (const item of attributes) {
    const colon = item.name.indexOf(':');
    if (colon < 0) continue;
    item.uri = namespaceOf(item.name, colon, scope);
    item.local = item.name.slice(colon + 1);
    const expanded = `${item.local} ${item.uri}`;
    seen ??= new Set();
    if (seen.has(expanded)) throw new NamespaceError(`the attribute ${item.name} is repeated`);
    seen.add(expanded);
  }
}

/** Makes the element for a start tag that ends at the position `contentStart`. */
export function newElement(
  name: string,
  written: Record<string, string>,
  parent: XmlElement | undefined,
  contentStart: number,
): XmlElement {
  let declared: Map<string, string> | undefined;
  let attributes: XmlAttribute[] | undefined;
  for (const key in written) {
    const value = written[key] ?? '';
    if (isDeclaration(key)) {
      declared ??= new Map();
      declare(declared, key, value);
      continue;
    }
    // An array that starts with its first item takes a quarter of the memory of one that grows.
    const item = { name: key, local: key, uri: '', value };
    if (attributes) attributes.push(item);
    else attributes = [item];
  }
  const scope = declared ? { declared, outer: parent?.scope } : parent?.scope;
  if (attributes) qualify(attributes, scope);
  const colon = name.indexOf(':');
  return {
    type: 'element',
    name,
    local: colon < 0 ? name : name.slice(colon + 1),
    uri: colon < 0 ? lookup(scope, '') : namespaceOf(name, colon, scope),
    attributes: attributes ?? NO_ATTRIBUTES,
    scope,
    children: [],
    parent,
    contentStart,
    end: 0,
  };
}
