// Asides are the parts that Office leaves unsigned, such as a document's properties. Anyone can
// change them, so a part passes for one only if its relationship, name, type and content all fit.
import { attempt } from '../../../core/errors.ts';
import { glance } from '../../../xml/encoding.ts';
import type { OpcPackage } from '../package/package.ts';
import type { Relationship } from '../package/relationships.ts';
import { ROOT } from '../vocabulary.ts';
import type { Store } from './bindings.ts';

export interface Aside {
  relationshipTypes: readonly string[];
  name: RegExp;
  contentType: RegExp;
  hasFittingContent(pkg: OpcPackage, part: string): boolean;
  /** Which data bindings would show its content in the document. */
  store?: Store;
  /** What the name of the relationship's source must match, if any part will not do. */
  source?: RegExp;
  /** Set if there may be several, and Office signs that each is there, though not its content. */
  listed?: true;
  /** Set if only some releases of Office leave it out. packseal signs it. */
  worthSigning?: true;
}

const PACKAGE = 'http://schemas.openxmlformats.org/package/2006/relationships/';
const TRANSITIONAL = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships/';
const STRICT = 'http://purl.oclc.org/ooxml/officeDocument/relationships/';
/** Some writers other than Office use this for the core properties. */
const MISSPELLED = TRANSITIONAL.toLowerCase();

function inBothSchemas(transitional: string, strict = transitional): string[] {
  return [TRANSITIONAL + transitional, STRICT + strict];
}

const XML_TYPE = /^application\/(xml|vnd\.[\w.-]+(properties|Props|commentAuthors)\+xml)$/i;
const PROPERTIES_NAME = /^\/docProps\/\w+\.xml$/i;
const CUSTOM_XML_NAME = /^(\/\w+)?\/customXml\/[\w-]+\.xml$/i;

function isXml(pkg: OpcPackage, part: string): boolean {
  return /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*</.test(pkg.parts.head(part));
}

/** The first bytes of JPEG, PNG, GIF, and the three kinds of Windows metafile. */
const PICTURE = /^(ffd8ff|89504e47|47494638|01000000|0[12]000900|d7cdc69a)/;

function isPicture(pkg: OpcPackage, part: string): boolean {
  return PICTURE.test(Buffer.from(pkg.parts.head(part), 'latin1').toString('hex'));
}

/** `_AssemblyLocation` has Office load an add-in. A character reference could disguise the name. */
const NAMES_AN_ADD_IN = /_Assembly|\sname\s*=\s*("[^"<&]*|'[^'<&]*)&#/i;

function isHarmlessProperties(pkg: OpcPackage, part: string): boolean {
  return isXml(pkg, part) && !NAMES_AN_ADD_IN.test(glance(pkg.parts.read(part)));
}

const XML_ASIDE = { contentType: XML_TYPE, hasFittingContent: isXml };

const ASIDES_OF_THE_PACKAGE: readonly Aside[] = [
  {
    ...XML_ASIDE,
    relationshipTypes: [PACKAGE, MISSPELLED].map((base) => `${base}metadata/core-properties`),
    name: /^\/(docProps\/\w+\.xml|package\/services\/metadata\/core-properties\/\w+\.psmdcp)$/i,
    store: 'core',
  },
  {
    ...XML_ASIDE,
    relationshipTypes: inBothSchemas('extended-properties', 'extendedProperties'),
    name: PROPERTIES_NAME,
    store: 'extended',
  },
  {
    relationshipTypes: inBothSchemas('custom-properties', 'customProperties'),
    name: PROPERTIES_NAME,
    contentType: XML_TYPE,
    hasFittingContent: isHarmlessProperties,
    store: 'named',
    worthSigning: true,
  },
  {
    relationshipTypes: [PACKAGE, STRICT].map((base) => `${base}metadata/thumbnail`),
    name: /^\/docProps\/\w+\.(jpe?g|png|gif|wmf|emf)$/i,
    contentType: /^image\//i,
    hasFittingContent: isPicture,
  },
];

const ASIDES_OF_PARTS: readonly Aside[] = [
  {
    ...XML_ASIDE,
    relationshipTypes: inBothSchemas('customXml'),
    name: CUSTOM_XML_NAME,
    store: 'custom',
    listed: true,
  },
  {
    ...XML_ASIDE,
    relationshipTypes: inBothSchemas('customXmlProps'),
    source: /\/customXml\/(?!itemProps)/i,
    name: CUSTOM_XML_NAME,
    store: 'custom',
  },
  ...['presProps', 'viewProps', 'commentAuthors'].map((kind): Aside => {
    return {
      ...XML_ASIDE,
      relationshipTypes: inBothSchemas(kind),
      source: /^\/ppt\/presentation\d*\.xml$/i,
      name: new RegExp(`^/ppt/${kind}\\d*\\.xml$`, 'i'),
      worthSigning: true,
    };
  }),
];

/** The asides of one package, and the relationships that lead to them. */
export interface Asides {
  /** A part is an aside only if no other kind of relationship leads to it. */
  parts: ReadonlyMap<string, Aside>;
  relationships: ReadonlyMap<Relationship, Aside>;
}

export const NO_ASIDES: Asides = { parts: new Map(), relationships: new Map() };

/** A relationship whose target is gone still fits, because removing an aside is harmless. */
function fits(pkg: OpcPackage, aside: Aside, relationship: Relationship): boolean {
  if (relationship.part === undefined || !aside.name.test(relationship.part)) return false;
  const target = pkg.targetOf(relationship);
  if (target === undefined) return true;
  return (
    target === relationship.part &&
    aside.contentType.test(pkg.types.typeOf(target) ?? '') &&
    aside.hasFittingContent(pkg, target)
  );
}

/** A malformed relationships part counts as empty here. It is reported elsewhere. */
function relationshipsBySource(pkg: OpcPackage): Map<string, Relationship[]> {
  const bySource = new Map<string, Relationship[]>();
  for (const [part, source] of pkg.relationshipsParts) {
    bySource.set(source, attempt([], () => pkg.relationshipsIn(part).list) ?? []);
  }
  return bySource;
}

export function findAsides(pkg: OpcPackage): Asides {
  const bySource = relationshipsBySource(pkg);
  const relationships = new Map<Relationship, Aside>();
  for (const [source, list] of bySource) {
    for (const aside of source === ROOT ? ASIDES_OF_THE_PACKAGE : ASIDES_OF_PARTS) {
      if (aside.source && !aside.source.test(source)) continue;
      const candidates = list.filter(({ type }) => aside.relationshipTypes.includes(type));
      if (candidates.length > 1 && !aside.listed) continue;
      for (const relationship of candidates) {
        if (fits(pkg, aside, relationship)) relationships.set(relationship, aside);
      }
    }
  }

  const parts = new Map<string, Aside>();
  const content = new Set<string>();
  for (const relationship of [...bySource.values()].flat()) {
    const target = pkg.targetOf(relationship);
    if (target === undefined) continue;
    const aside = relationships.get(relationship);
    if (aside) parts.set(target, aside);
    else content.add(target);
  }
  for (const part of content) parts.delete(part);
  return { parts, relationships };
}

/** Office leaves unused space in entries of this name, which are not parts. */
export function isTrash(name: string): boolean {
  return /^\/\[trash\]\/[0-9a-f]{4}\.dat$/i.test(name);
}

/** Whether it is unused space as Office writes it, with nothing in it. */
export function isBlankTrash(pkg: OpcPackage, name: string): boolean {
  if (!isTrash(name)) return false;
  let blank = true;
  pkg.parts.stream(name, (chunk) => {
    blank &&= chunk.every((byte) => byte === 0 || byte === 0xff);
  });
  return blank;
}
