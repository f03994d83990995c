// Certificates and revocation data as people paste them into a workflow or a variable.
import type { Material } from '../../core/algorithms.ts';

const PEM_BLOCK = /(-----BEGIN [^-]+-----[\s\S]*?-----END [^-]+-----)/;
const BASE64 = /^[A-Za-z0-9+/]+={0,2}$/;
/** Line breaks that are written as `\n`. */
const LITERAL_BREAKS = /(?:\\[rn])+/g;
/** How the base64 of a DER SEQUENCE starts. */
const ENCODED_SEQUENCE = /^M[A-I]/;
const SHORTEST_ENCODED_LINE = 40;
const WIDEST_WRAPPED_LINE = 76;

/** What OpenSSL and certificate bundles write between PEM blocks. `C:\ca.pem` is none of it. */
const COMMENTARY = [
  /^#/,
  /^["']$/,
  /^((Bag|Key) Attributes|<No )/i,
  /^(subject|issuer) ?=/i,
  /^[\w .()-]{2,}:(\s|$)/,
  /^([\da-f]{2}:)+[\da-f]{0,2}$/i,
];

function isCommentary(line: string): boolean {
  return COMMENTARY.some((pattern) => pattern.test(line));
}

/** Whether a line starts the base64 of DER, or of text such as PEM. A long path is neither. */
function startsEncoded(line: string): boolean {
  if (line.length < SHORTEST_ENCODED_LINE || !BASE64.test(line)) return false;
  // The first three bytes may be a byte order mark.
  const start = Buffer.from(line, 'base64').toString('latin1', 3, 30);
  return ENCODED_SEQUENCE.test(line) || /^[\0\s -~]+$/.test(start);
}

/** A `\n` breaks a line of base64 or commentary, but not a path such as `C:\certs\new`. */
function splitAtLiteralBreaks(line: string, besidePem: boolean): string[] {
  const pieces = line.split(LITERAL_BREAKS);
  const [first = ''] = pieces;
  const isBetweenBlocks = besidePem && (first === '' || isCommentary(line));
  return startsEncoded(first) || isBetweenBlocks ? pieces : [line];
}

function linesOf(text: string, besidePem: boolean): string[] {
  return text
    .split(/[\r\n]/)
    .flatMap((line) => splitAtLiteralBreaks(line.trim(), besidePem))
    .map((line) => line.trim())
    .filter((line) => line !== '' && !(besidePem && isCommentary(line)));
}

/** How many lines, from the first on, are one piece of base64 that is wrapped at its width. */
function wrappedLines(lines: string[]): number {
  const width = lines[0]?.length ?? 0;
  const isFull = (line: string): boolean =>
    line.length === width && width <= WIDEST_WRAPPED_LINE && !line.endsWith('=');
  const last = lines.findIndex((line, at) => !isFull(line) || !BASE64.test(lines[at + 1] ?? ''));
  return last + 1;
}

function pathsAndBase64(text: string, besidePem: boolean): Material[] {
  const rest = linesOf(text, besidePem);
  const found: Material[] = [];
  while (rest[0] !== undefined) {
    if (startsEncoded(rest[0])) {
      const wrapped = rest.splice(0, wrappedLines(rest));
      found.push(Buffer.from(wrapped.join('')));
    } else {
      found.push(...rest.splice(0, 1));
    }
  }
  return found;
}

/**
 * Splits an input into paths (strings) and content (bytes): PEM blocks and base64, in any mix. The
 * text alone decides which is which, so that a pull request cannot displace a pasted anchor by
 * adding a file of that name.
 */
export function splitMaterial(value: string): Material[] {
  const pieces = value.split(PEM_BLOCK);
  const hasPem = pieces.length > 1;
  return pieces.flatMap((piece) =>
    PEM_BLOCK.test(piece) ? [Buffer.from(piece)] : pathsAndBase64(piece, hasPem),
  );
}
