// Edits a document's bytes in place, so that everything else keeps its encoding, spacing and quoting.
import { decoderFor, detectEncoding } from './encoding.ts';
import { childElements, type XmlElement } from './tree.ts';

export interface Edit {
  /** Elements to take out. */
  remove?: readonly XmlElement[];
  /** An element that keeps its child elements, but nothing between them. */
  compact?: XmlElement;
  /** Markup to add inside `parent`: after the child `after`, at the `start`, or else at the end. */
  insert?: { parent: XmlElement; markup: string; place?: XmlElement | 'start' };
}

interface Cut {
  from: number;
  to: number;
  text: string;
}

const startOf = (text: string, element: XmlElement): number =>
  text.lastIndexOf('<', element.contentStart - 1);
const contentEnd = (text: string, element: XmlElement): number =>
  text.lastIndexOf('<', element.end - 1);

function gaps(text: string, parent: XmlElement): Cut[] {
  const children = childElements(parent);
  const ends = [...children.map((child) => startOf(text, child)), contentEnd(text, parent)];
  return ends
    .map((to, index) => ({ from: children[index - 1]?.end ?? parent.contentStart, to, text: '' }))
    .filter(({ from, to }) => from < to);
}

function insertion(text: string, { parent, markup, place }: NonNullable<Edit['insert']>): Cut {
  if (parent.contentStart === parent.end)
    return { from: parent.end - 2, to: parent.end, text: `>${markup}</${parent.name}>` };
  const at = place === 'start' ? parent.contentStart : (place?.end ?? contentEnd(text, parent));
  return { from: at, to: at, text: markup };
}

/** Finds the byte at which a position in the text starts, for positions that do not decrease. */
function byteFinder(bytes: Buffer, text: string, encoding: string): (position: number) => number {
  if (encoding.startsWith('utf-16')) return (position) => position * 2;
  if (bytes.length === text.length) return (position) => position;
  let [byte, seen] = [0, 0];
  const decode = decoderFor(encoding, '');
  return (position) => {
    if (encoding === 'utf-8')
      [byte, seen] = [byte + Buffer.byteLength(text.slice(seen, position)), position];
    // A character takes at least one byte, so reading as many bytes as there are characters left never overshoots.
    while (seen < position)
      seen += decode(
        bytes.subarray(byte, (byte += Math.max(1, position - seen - 1))),
        false,
      ).length;
    return byte;
  };
}

function encode(markup: string, encoding: string): Buffer {
  const ascii = markup.replace(/\P{ASCII}/gu, (character) => `&#${character.codePointAt(0) ?? 0};`);
  if (!encoding.startsWith('utf-16')) return Buffer.from(ascii);
  return encoding === 'utf-16le'
    ? Buffer.from(ascii, 'utf16le')
    : Buffer.from(ascii, 'utf16le').swap16();
}

/** Applies an edit to the bytes that its elements were parsed from. Removed elements must not contain each other. */
export function splice(bytes: Buffer, { remove = [], compact, insert }: Edit): Buffer {
  const encoding = detectEncoding(bytes);
  const text = decoderFor(encoding, '')(bytes, true);
  const cuts = remove.map((element): Cut => ({
    from: startOf(text, element),
    to: element.end,
    text: '',
  }));
  if (compact) cuts.push(...gaps(text, compact));
  if (insert) cuts.push(insertion(text, insert));
  const byteAt = byteFinder(bytes, text, encoding);
  const pieces: Buffer[] = [];
  let kept = 0;
  for (const cut of cuts.sort((a, b) => a.from - b.from || a.to - b.to)) {
    pieces.push(bytes.subarray(kept, byteAt(cut.from)), encode(cut.text, encoding));
    kept = byteAt(cut.to);
  }
  return Buffer.concat([...pieces, bytes.subarray(kept)]);
}
