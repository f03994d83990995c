// What keeps .NET's package reader (System.IO.Packaging) from opening a package. Visual Studio, the
// Hardware Lab Kit and Power BI all read packages through it. Each rule was tried against it.
import { ContentError } from '../../../core/errors.ts';
import type { Code } from '../../../core/codes/index.ts';
import { detectEncoding, glance } from '../../../xml/encoding.ts';
import type { XmlElement, XmlNode } from '../../../xml/tree.ts';
import { type ContentTypes, meantExtension } from '../package/content-types.ts';
import type { OpcPackage } from '../package/package.ts';
import { fileOf, keyOf, partNameFault, sourceOf } from '../part-names.ts';
import { type Relationship, RELATIONSHIP_ATTRIBUTES } from '../package/relationships.ts';
import { CONTENT_TYPE, CONTENT_TYPES_PART } from '../vocabulary.ts';
import { isWellFormedType } from './content-type.ts';

/** Throws for the first fault, with its cause. */
export function checkDotnetOpens(pkg: OpcPackage): void {
  refuse('bad-content-types', CONTENT_TYPES_PART, contentTypesFault(pkg.types));
  for (const part of pkg.partNames) refuse('bad-part-name', part, escapeFault(part));
  checkNoPartIsAFolder(pkg);
  for (const [part, source] of pkg.relationshipsParts) {
    refuse('bad-relationships', part, relationshipsFault(pkg, part, source));
  }
}

function refuse(code: Code, part: string, fault: string | undefined): void {
  if (fault === undefined) return;
  const file = fileOf(part);
  const message = `${file} ${fault}, so .NET cannot open the package. Correct that, then sign it.`;
  throw new ContentError(code, message, { file });
}

/** .NET reads UTF-8 and UTF-16 alone, and the declaration must name the right one exactly. */
export function encodingFault(bytes: Buffer): string | undefined {
  const start = glance(bytes.subarray(0, 400));
  const declared = /^[^<]*<\?xml[^>]*\sencoding\s*=\s*["']([^"']*)/.exec(start)?.[1];
  const actual = detectEncoding(bytes).startsWith('utf-16') ? 'utf-16' : 'utf-8';
  if (declared === undefined || declared.toLowerCase() === actual) return undefined;
  return `declares the encoding ${declared}, where only ${actual.toUpperCase()} would do`;
}

function isMarkupOrText(node: XmlNode): boolean {
  return node.type === 'element' || (node.type === 'text' && node.value.trim() !== '');
}

/** A list holds its entries and nothing else, and an entry has its attributes and nothing else. */
function listFault(
  root: XmlElement,
  entries: readonly { element: XmlElement }[],
  attributes: readonly string[],
): string | undefined {
  const [extra] = root.attributes;
  if (extra) return `has the attribute ${extra.name} on ${root.name}`;
  if (root.children.filter(isMarkupOrText).length > entries.length) {
    return `has text or an unknown element in ${root.name}`;
  }
  for (const { element } of entries) {
    const unknown = element.attributes.find(({ name }) => !attributes.includes(name));
    if (unknown) return `has the attribute ${unknown.name} on a ${element.name}`;
    if (element.children.some(isMarkupOrText)) return `has a ${element.name} that is not empty`;
  }
  return undefined;
}

function firstRepeat(names: readonly string[]): string | undefined {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(keyOf(name))) return name;
    seen.add(keyOf(name));
  }
  return undefined;
}

function contentTypesFault(types: ContentTypes): string | undefined {
  const { root, defaults, overrides } = types;
  const entries = [...defaults, ...overrides];
  const markupFault =
    encodingFault(types.bytes) ??
    listFault(root, entries, ['Extension', 'PartName', 'ContentType']);
  if (markupFault) return markupFault;

  for (const element of [root, ...entries.map((entry) => entry.element)]) {
    if (element.name !== element.local) return `has a prefix on ${element.name}`;
  }
  for (const { name, type, element } of entries) {
    if (element.attributes.length !== 2) return `has a malformed ${element.name} for "${name}"`;
    if (type && !isWellFormedType(type)) return `gives ${name} the malformed type "${type}"`;
  }
  for (const { name } of defaults) {
    if (partNameFault(`/a.${name}`)) return `has a Default for "${name}", which is no extension`;
  }
  for (const { name } of overrides) {
    if (partNameFault(name)) return `has an Override for "${name}", which is not a part name`;
  }
  const extension = firstRepeat(defaults.map(meantExtension));
  if (extension !== undefined) return `has two Defaults for the extension ${extension}`;
  const part = firstRepeat(overrides.map(({ name }) => name));
  return part === undefined ? undefined : `has two Overrides for ${part}`;
}

/** The escapes of `!'()*:[]` and of direction marks, for which .NET passes over the part. */
const UNREAD_ESCAPE = /%(2[1789A]|3A|5[BD]|E2%80%(8[EF]|A[A-E]))/i;

function escapeFault(part: string): string | undefined {
  const escape = UNREAD_ESCAPE.exec(part)?.[0];
  return escape && `has ${escape} in its name, which must be renamed`;
}

/** With a closing slash, a name sorts directly before the names inside it. */
function checkNoPartIsAFolder(pkg: OpcPackage): void {
  const folders = pkg.partNames.map((part) => `${keyOf(part)}/`).sort();
  const clash = folders.find((folder, index) => folders[index + 1]?.startsWith(folder));
  const part = clash && pkg.parts.find(clash.slice(0, -1));
  if (part) refuse('bad-part-name', part, 'is both a part and a folder of other parts');
}

function relationshipsFault(pkg: OpcPackage, part: string, source: string): string | undefined {
  if (sourceOf(source) !== undefined) return 'holds the relationships of a relationships part';
  if (!pkg.isTyped(part, CONTENT_TYPE.relationships)) return 'is not typed as relationships';
  const { bytes, root, list } = pkg.relationshipsIn(part);
  const markupFault = encodingFault(bytes) ?? listFault(root, list, RELATIONSHIP_ATTRIBUTES);
  if (markupFault) return markupFault;
  for (const relationship of list) {
    const fault = relationshipFault(relationship);
    if (fault) return `has the relationship "${relationship.id}", ${fault}`;
  }
  return undefined;
}

const XML_NAME = /^[\p{L}_][\p{L}\p{N}\p{M}_.\u00b7-]*$/u;
const ABSOLUTE = /^\s*([a-z][a-z\d+.-]*:|\\\\)/i;

function relationshipFault({ id, type, target, mode, part }: Relationship): string | undefined {
  if (!XML_NAME.test(id)) return 'whose Id is not an XML name';
  if (type.trim() === '' || target === '') return 'whose Type or Target is empty';
  if (mode !== 'Internal' && mode !== 'External') return `whose TargetMode is "${mode}"`;
  if (part === undefined) {
    return hasBadHost(target) ? `which leads to the malformed address ${target}` : undefined;
  }
  if (ABSOLUTE.test(target)) return `which leads to ${target} but is not marked External`;
  if (part.endsWith('/')) return `whose Target "${target}" names no part`;
  return sourceOf(part) === undefined ? undefined : 'which leads to a relationships part';
}

const WEB_HOST = /^(?:https?|ftp):\/\/(?:[^/?#@]*@)?([^/?#]*)/i;
const MAIL_HOST = /^mailto:(?:[^?#@]*@|(?=[^?#]))([^/?#]*)/i;
const LABEL = String.raw`[\w\P{ASCII}-]+`;
const HOST_AND_PORT = String.raw`^(?:\[[\da-fA-F:.]+\]|${LABEL}(?:\.${LABEL})*\.?)(?::(\d*))?$`;

/** .NET parses every link, and a host name that it cannot parse fails the whole package. */
function hasBadHost(address: string): boolean {
  const trimmed = address.trim();
  const host = (WEB_HOST.exec(trimmed) ?? MAIL_HOST.exec(trimmed))?.[1];
  if (host === undefined) return false;
  const match = new RegExp(HOST_AND_PORT, 'u').exec(host);
  return !match || Number(match[1] ?? 0) > 0xffff;
}
