// Holds the files on disk against what a manifest records of them.
import { lstatSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { HashName } from '../../core/algorithms.ts';
import { ContentError, failure, warning } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { listSome } from '../../core/text.ts';
import { attribute, textOf } from '../../xml/tree.ts';
import { hashOf } from '../../xmldsig/profile.ts';
import type { SignatureCheck } from '../../xmldsig/signature-check.ts';
import { measure, type Measure, type PublishFolder } from './folder.ts';
import type { Listing } from './manifest.ts';
import type { Publication } from './publication.ts';

/**
 * Git takes a file for text if its start has no zero byte, and changes the line ends of no other.
 */
const GIT_SNIFFS = 8000;
const LARGEST_TEXT = 16 << 20;

/** Whether a file would be as recorded with other line ends. */
function onlyLineEndsDiffer(content: Buffer, recorded: Measure, hash: HashName): boolean {
  if (content.subarray(0, GIT_SNIFFS).includes(0)) return false;
  const withLf = content.toString('latin1').replaceAll('\r\n', '\n');
  return [withLf, withLf.replaceAll('\n', '\r\n')].some(
    (text) => measure([Buffer.from(text, 'latin1')], hash).digest === recorded.digest,
  );
}

/** A file that had both kinds of line end cannot be restored, but its size still tells. */
function sizeFitsLineEnds(content: Buffer, recorded: Measure): boolean {
  if (content.subarray(0, GIT_SNIFFS).includes(0)) return false;
  const lines = content.toString('latin1').split(/\r?\n/);
  const breaks = lines.length - 1;
  const sizeWithLf = lines.join('\n').length;
  const isUniform = [sizeWithLf, sizeWithLf + breaks].includes(content.length);
  return isUniform && recorded.size > sizeWithLf && recorded.size < sizeWithLf + breaks;
}

const KEEP_LINE_ENDS =
  'Put `* -text` in a .gitattributes file in the publish folder, and commit the files again ' +
  'as they were published.';

function describeChange(
  name: string,
  content: Buffer | undefined,
  recorded: Measure,
  hash: HashName,
): string {
  if (content && onlyLineEndsDiffer(content, recorded, hash)) {
    return `Only the line ends of ${name} differ: Git changed them. ${KEEP_LINE_ENDS}`;
  }
  const changed = `${name} changed after it was signed. Sign the application again.`;
  if (!content || !sizeFitsLineEnds(content, recorded)) return changed;
  return `${changed} Its size would fit if Git had changed its line ends. ${KEEP_LINE_ENDS}`;
}

/** Whether the file `name` has its recorded size and hash. If not, `check` is told why. */
export function checkListedFile(
  listing: Listing,
  name: string,
  folder: PublishFolder,
  check: SignatureCheck,
): boolean {
  if (!listing.hash) {
    const message =
      `${check.file} lists ${name} without a hash of its bytes, so anyone could change it. ` +
      'Sign the application again.';
    throw new ContentError('file-not-covered', message, { file: name });
  }
  const hash = hashOf(attribute(listing.hash.method, 'Algorithm') ?? '', check.profile, check.file);
  check.hashes.add(hash);
  const actual = folder.measure(name, hash);
  const recorded = {
    size: Number(attribute(listing.element, 'size') ?? actual.size),
    digest: textOf(listing.hash.value).replace(/\s/g, ''),
  };
  if (actual.size === recorded.size && actual.digest === recorded.digest) return true;

  const isSmall = actual.size <= LARGEST_TEXT;
  const content = isSmall ? Buffer.concat([...folder.chunks(name)]) : undefined;
  const message =
    actual.digest === recorded.digest
      ? `${check.file} states a wrong size for ${name}. Sign the application again.`
      : describeChange(name, content, recorded, hash);
  check.problems.push(failure('digest-mismatch', message, name));
  return false;
}

/** Windows finds a file whatever its letter case, but most other web servers do not. */
export function checkLetterCase(listing: Listing, name: string): Problem[] {
  const listed = posix.normalize(listing.target).replace(/^(\.\.\/)+/, '');
  if (name.includes(listed) || !name.toLowerCase().includes(listed.toLowerCase())) return [];
  const message =
    `${name} is listed as ${listing.target}. ` +
    'A server that minds letter case, such as GitHub Pages, will not find it. Rename it.';
  return [warning('clickonce-letter-case', message, name)];
}

/** Everything in or under a folder but the folders themselves. Links are not followed. */
function filesUnder(folder: PublishFolder, parent: string): string[] {
  return folder.childrenOf(parent).flatMap((child) => {
    const name = posix.join(parent, child);
    return lstatSync(join(folder.path, name)).isDirectory() ? filesUnder(folder, name) : [name];
  });
}

/**
 * The files in a version's own folder that nothing vouches for. Where the manifests share one
 * folder, anything at all may lie beside them, and nothing is reported.
 */
export function unlistedFiles(publication: Publication, known: readonly string[]): string[] {
  const { folder, application } = publication;
  const versionFolder = posix.dirname(application.name);
  if (versionFolder === '.') return [];
  const accounted = new Set([application.name, ...known]);
  return filesUnder(folder, versionFolder).filter((name) => !accounted.has(name));
}

export function warnOfUnlisted(names: readonly string[]): Problem[] {
  if (names.length === 0) return [];
  const message =
    `No signature covers ${listSome(names)}. ClickOnce installs only what the manifest lists. ` +
    'Remove what does not belong, or publish the application again.';
  return [warning('clickonce-unlisted-file', message, names[0])];
}
