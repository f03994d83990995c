// The names of signature files (XML Digital Signatures for Widgets, sections 6.1, 7.1 and 10).
import type { Archive } from '../../archive/archive.ts';
import { PacksealError } from '../../core/errors.ts';
import type { Role } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import { glance } from '../../xml/encoding.ts';
import type { Signatory } from '../../xmldsig/writer.ts';

export const AUTHOR_FILE = 'author-signature.xml';
/** The first signature of the earlier Manifest scheme. In a W3C widget it is an ordinary file. */
export const MANIFEST_FILE = 'signature.xml';

const NUMBERED = /^signature([1-9][0-9]*)\.xml$/;
const MANIFEST_ELEMENT = /<([\w.-]+:)?Manifest[\s>]/;

export function isNumbered(name: string): boolean {
  return NUMBERED.test(name);
}

/** The N of `signatureN.xml`, which may be longer than a double holds. Other files have 0. */
export function numberOf(name: string): bigint {
  return BigInt(NUMBERED.exec(name)?.[1] ?? 0);
}

/** Among numbers with no leading zero, the longer is the higher. */
function highestFirst(a: string, b: string): number {
  if (a.length !== b.length) return b.length - a.length;
  return a < b ? 1 : -1;
}

/** The distributors' signature files, from the highest number down. */
export function numberedFiles(names: readonly string[]): string[] {
  return names.filter(isNumbered).sort(highestFirst);
}

/** The signature files in the order of processing: the distributors', then the author's. */
export function signatureFiles(names: readonly string[]): string[] {
  return [...numberedFiles(names), ...names.filter((name) => name === AUTHOR_FILE)];
}

export function usesManifestScheme(archive: Pick<Archive, 'has' | 'read'>): boolean {
  if (!archive.has(MANIFEST_FILE) || archive.has(AUTHOR_FILE)) return false;
  return MANIFEST_ELEMENT.test(glance(archive.read(MANIFEST_FILE)));
}

export function roleOf(file: string): Role {
  return isNumbered(file) ? 'distributor' : 'author';
}

/** A signature that is to be made. */
export interface Planned {
  file: string;
  signatory: Signatory;
}

/**
 * Gives each distributor that there is a file. The numbers go up from `first`, or from one above
 * the highest that is present.
 */
export function planDistributors(
  signatories: readonly (Signatory | undefined)[],
  present: readonly string[] = [],
  first?: bigint,
): Planned[] {
  const [highest = ''] = numberedFiles(present);
  const start = first ?? numberOf(highest) + 1n;
  return signatories
    .filter((signatory) => signatory !== undefined)
    .map((signatory, index) => {
      const file = `signature${String(start + BigInt(index))}.xml`;
      if (present.includes(file)) throw numberTaken(file);
      return { file, signatory };
    });
}

function numberTaken(file: string): PacksealError {
  const message =
    `It already has ${file}. Choose another ${option('number')}, ` +
    `or use ${option('replace')} to drop the other distributor signatures.`;
  return new PacksealError('already-signed', message, { file });
}
