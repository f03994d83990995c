// A widget's signature is mostly thousands of References of one plain shape, which packseal and
// Tizen's tools write in canonical form. They are read by a pattern and digested as they stand,
// which takes a fraction of the time and memory of a tree. Any other shape goes to the parser.
import type { Shortcut } from '../xml/reader.ts';
import { DS } from './algorithms.ts';

const SPACE = '[ \\n]*';

/** Printable ASCII that needs no escape. With no `#` or `?`, it names neither an Id nor a part. */
const FILE_URI = `[ !$%'-;=>@-~]+`;

const START = '<Reference URI="';

const PLAIN_REFERENCE = new RegExp(
  [
    `${SPACE}${START}(${FILE_URI})">`,
    '<DigestMethod Algorithm="([\\w:/.#-]+)"></DigestMethod>',
    '<DigestValue>([A-Za-z0-9+/=\\n]*)</DigestValue>',
    '</Reference>',
  ].join(SPACE),
  'y',
);

/** Where the plain References that start at a position end. */
function endOfRun(text: string, start: number): number {
  let end = start;
  PLAIN_REFERENCE.lastIndex = start;
  while (PLAIN_REFERENCE.test(text)) end = PLAIN_REFERENCE.lastIndex;
  return end;
}

/** A run takes in the white space before it, so that it starts right after a tag. */
function startOfSpace(text: string, position: number): number {
  let start = position;
  while (text[start - 1] === ' ' || text[start - 1] === '\n') start--;
  return start;
}

export const PLAIN_REFERENCES: Shortcut = {
  depth: 2,

  find(text, from) {
    for (let at = text.indexOf(START, from); at >= 0; at = text.indexOf(START, at + 1)) {
      const end = endOfRun(text, at);
      if (end > at) return { start: startOfSpace(text, at), end };
    }
    return undefined;
  },

  // In a parent with no prefix, the References inherit the namespace in every canonical form.
  appliesIn: ({ uri, name }) => uri === DS && (name === 'SignedInfo' || name === 'Manifest'),
};

/** Visits each Reference of a `verbatim` node that this shortcut made. */
export function visitPlainReferences(
  run: string,
  visitor: (uri: string, digestMethod: string, digestValue: string) => void,
): void {
  const pattern = new RegExp(PLAIN_REFERENCE);
  let digestMethod = '';
  for (let match = pattern.exec(run); match; match = pattern.exec(run)) {
    // One string for all that name the same method saves memory, and is quicker to look up.
    if (match[2] !== digestMethod) digestMethod = match[2] ?? '';
    visitor(match[1] ?? '', digestMethod, match[3] ?? '');
  }
}
