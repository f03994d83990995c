// Edits a document's bytes in place, so that all else keeps its encoding, spacing and quoting.
import { decodeAll, decoderFor, detectEncoding } from './encoding.ts';
import { escapeAttribute, escapeText } from './markup.ts';
import { childElements, type XmlElement } from './tree.ts';

export interface Insertion {
  parent: XmlElement;
  markup: string;
  /** The child that the markup follows, or the parent's start. The default is the parent's end. */
  place?: XmlElement | 'start';
}

export interface AttributeValue {
  element: XmlElement;
  /** As the document spells it, with any prefix. */
  name: string;
  value: string;
}

/** Changes to one document. No two of them may touch the same markup. */
export interface Edit {
  remove?: readonly XmlElement[];
  /** An element that keeps its child elements, but nothing between them. */
  compact?: XmlElement;
  insert?: Insertion;
  /** Each replaces the attribute's value, or adds the attribute. */
  setAttributes?: readonly AttributeValue[];
  /** Each replaces all that the element holds. */
  setTexts?: readonly { element: XmlElement; text: string }[];
}

/** The characters from `from` up to `to` give way to `markup`. */
interface Cut {
  from: number;
  to: number;
  markup: string;
  /** An element that closed itself, and needs an end tag after the markup. */
  ends?: XmlElement;
}

function startOf(text: string, element: XmlElement): number {
  return text.lastIndexOf('<', element.contentStart - 1);
}

function contentEnd(text: string, element: XmlElement): number {
  return text.lastIndexOf('<', element.end - 1);
}

function closesItself(element: XmlElement): boolean {
  return element.contentStart === element.end;
}

function removal(text: string, element: XmlElement): Cut {
  return { from: startOf(text, element), to: element.end, markup: '' };
}

function gapsBetweenChildren(text: string, parent: XmlElement): Cut[] {
  const gaps: Cut[] = [];
  let from = parent.contentStart;
  for (const child of childElements(parent)) {
    gaps.push({ from, to: startOf(text, child), markup: '' });
    from = child.end;
  }
  gaps.push({ from, to: contentEnd(text, parent), markup: '' });
  return gaps.filter((gap) => gap.from < gap.to);
}

function newContent(text: string, element: XmlElement, markup: string): Cut {
  if (closesItself(element)) {
    const from = element.end - '/>'.length;
    return { from, to: element.end, markup: `>${markup}`, ends: element };
  }
  return { from: element.contentStart, to: contentEnd(text, element), markup };
}

function insertion(text: string, { parent, markup, place }: Insertion): Cut {
  if (closesItself(parent)) return newContent(text, parent, markup);
  const at = place === 'start' ? parent.contentStart : (place?.end ?? contentEnd(text, parent));
  return { from: at, to: at, markup };
}

function newAttribute(text: string, { element, name, value }: AttributeValue): Cut {
  const quoted = `"${escapeAttribute(value)}"`;
  const nextAttribute = /[ \t\r\n]+([^ \t\r\n=/>]+)[ \t\r\n]*=[ \t\r\n]*("[^"]*"|'[^']*')/y;
  let end = startOf(text, element) + `<${element.name}`.length;
  nextAttribute.lastIndex = end;
  for (let match = nextAttribute.exec(text); match; match = nextAttribute.exec(text)) {
    const [, found, oldValue = ''] = match;
    end = nextAttribute.lastIndex;
    if (found === name) return { from: end - oldValue.length, to: end, markup: quoted };
  }
  return { from: end, to: end, markup: ` ${name}=${quoted}` };
}

/** The cuts that an edit needs, in the document's order. */
function cutsFor(text: string, edit: Edit): Cut[] {
  const { remove = [], compact, insert, setAttributes = [], setTexts = [] } = edit;
  const cuts = [
    ...remove.map((element) => removal(text, element)),
    ...(compact ? gapsBetweenChildren(text, compact) : []),
    ...(insert ? [insertion(text, insert)] : []),
    ...setAttributes.map((setting) => newAttribute(text, setting)),
    ...setTexts.map((setting) => newContent(text, setting.element, escapeText(setting.text))),
  ];
  return cuts.sort((a, b) => a.from - b.from || a.to - b.to);
}

/** Gives the byte at which a position in the text starts. Positions must not decrease. */
type ByteFinder = (position: number) => number;

function utf8ByteFinder(text: string): ByteFinder {
  let byte = 0;
  let seen = 0;
  return (position) => {
    byte += Buffer.byteLength(text.slice(seen, position));
    seen = position;
    return byte;
  };
}

function legacyByteFinder(bytes: Buffer, encoding: string): ByteFinder {
  const decode = decoderFor(encoding, '');
  let byte = 0;
  let seen = 0;
  return (position) => {
    while (seen < position) {
      // A character takes at least one byte, so this many bytes never go past the position.
      const length = Math.max(1, position - seen - 1);
      seen += decode(bytes.subarray(byte, byte + length), false).length;
      byte += length;
    }
    return byte;
  };
}

function byteFinder(bytes: Buffer, text: string, encoding: string): ByteFinder {
  if (encoding.startsWith('utf-16')) return (position) => position * 2;
  if (bytes.length === text.length) return (position) => position;
  return encoding === 'utf-8' ? utf8ByteFinder(text) : legacyByteFinder(bytes, encoding);
}

/** New markup is written in ASCII, which every encoding can hold. */
function encode(markup: string, encoding: string): Buffer {
  const ascii = markup.replace(/\P{ASCII}/gu, (character) => `&#${character.codePointAt(0) ?? 0};`);
  if (encoding === 'utf-16le') return Buffer.from(ascii, 'utf16le');
  if (encoding === 'utf-16be') return Buffer.from(ascii, 'utf16le').swap16();
  return Buffer.from(ascii);
}

/** A name cannot be spelled with character references, so its bytes come from the start tag. */
function endTag(bytes: Buffer, text: string, element: XmlElement, encoding: string): Buffer {
  if (/^\p{ASCII}*$/u.test(element.name)) return encode(`</${element.name}>`, encoding);
  const byteAt = byteFinder(bytes, text, encoding);
  const start = startOf(text, element) + '<'.length;
  const name = bytes.subarray(byteAt(start), byteAt(start + element.name.length));
  return Buffer.concat([encode('</', encoding), name, encode('>', encoding)]);
}

/** Applies an edit to the bytes that its elements were parsed from. */
export function splice(bytes: Buffer, edit: Edit): Buffer {
  const encoding = detectEncoding(bytes);
  const text = decodeAll(bytes);
  const byteAt = byteFinder(bytes, text, encoding);
  const pieces: Buffer[] = [];
  let kept = 0;
  for (const { from, to, markup, ends } of cutsFor(text, edit)) {
    pieces.push(bytes.subarray(kept, byteAt(from)), encode(markup, encoding));
    if (ends) pieces.push(endTag(bytes, text, ends, encoding));
    kept = byteAt(to);
  }
  return Buffer.concat([...pieces, bytes.subarray(kept)]);
}
