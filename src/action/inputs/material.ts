import type { Material } from '../../core/algorithms.ts';

const PEM_BLOCK = /(-----BEGIN [^-]+-----[\s\S]*?-----END [^-]+-----)/;
const BASE64 = /^[A-Za-z0-9+/]+={0,2}$/;
/** What OpenSSL and certificate bundles write between PEM blocks. `C:\ca.pem` is none of it. */
const COMMENTARY =
  /^(#|["']$|(Bag|Key) Attributes|<No |(subject|issuer) ?=|[\w .()-]{2,}:(\s|$)|([\da-f]{2}:)+[\da-f]{0,2}$)/i;
const LITERAL_BREAKS = /(?:\\[rn])+/g;
const WIDEST_WRAPPED_LINE = 76;

/** Whether a line starts the base64 of DER, or of text such as PEM. A long path without a dot decodes to neither. */
function startsEncoded(line: string): boolean {
  if (line.length < 40 || !BASE64.test(line)) return false;
  const start = Buffer.from(line, 'base64').toString('latin1', 3, 30);
  return /^M[A-I]/.test(line) || /^[\0\s -~]+$/.test(start);
}

/** Whether base64 that is wrapped at `width` may go on after this line. */
function isFullLine(line: string, width: number): boolean {
  return line.length === width && width <= WIDEST_WRAPPED_LINE && !line.endsWith('=');
}

function pathsAndBase64(text: string, besidePem: boolean): Material[] {
  const lines = text
    .split(/[\r\n]/)
    .map((line) => line.trim())
    .flatMap((line) => {
      const pieces = line.split(LITERAL_BREAKS);
      const isText =
        startsEncoded(pieces[0] ?? '') || (besidePem && (!pieces[0] || COMMENTARY.test(line)));
      return isText ? pieces.map((piece) => piece.trim()) : [line];
    })
    .filter((line) => line && !(besidePem && COMMENTARY.test(line)));
  const found: Material[] = [];
  for (let line = lines.shift(); line !== undefined; line = lines.shift()) {
    if (!startsEncoded(line)) {
      found.push(line);
      continue;
    }
    const wrapped = [line];
    while (isFullLine(wrapped.at(-1) ?? '', line.length) && BASE64.test(lines[0] ?? ''))
      wrapped.push(...lines.splice(0, 1));
    found.push(Buffer.from(wrapped.join('')));
  }
  return found;
}

/**
 * Splits an input into paths (strings) and content (bytes): PEM blocks and base64, in any mix. The text alone decides
 * which is which, so that a pull request cannot displace a pasted anchor by adding a file of that name.
 */
export function splitMaterial(value: string): Material[] {
  const pieces = value.split(PEM_BLOCK);
  return pieces.flatMap((piece, index) =>
    index % 2 === 1 ? [Buffer.from(piece)] : pathsAndBase64(piece, pieces.length > 1),
  );
}
