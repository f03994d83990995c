// Tells what kind of file an input is, and names it when it is not the package that it should be.
import { extname } from 'node:path';
import { PacksealError } from '../../core/errors.ts';
import { option } from '../../core/spelling.ts';
import { END_MARKER, LONGEST_END } from '../zip/end-records.ts';
import type { InputFile } from './input-file.ts';

export type FileKind = 'zip' | 'xml' | 'other';

export const PACKAGE_EXTENSIONS = [
  '.wgt',
  '.tpk',
  '.zip',
  '.vsix',
  '.hlkx',
  '.3mf',
  '.docx',
  '.xlsx',
  '.pptx',
  '.pqx',
  '.mez',
];

/** A local header, the end record of an empty archive, and the mark of a split one. */
const ZIP_STARTS = ['PK\x03\x04', END_MARKER, 'PK\x07\x08'];
/** The container of legacy and of encrypted Office files. */
export const COMPOUND_FILE = '\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1';
const BYTE_ORDER_MARK = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/;
const MARKUP = /^\s*<[?!A-Za-z_\x80-\xff]/;

const DOWNLOAD_AGAIN = 'Download the package again';
const UNPACK = 'not a ZIP. Unpack it, and give packseal the package or folder inside';

/** What people have in place of a package. `is` completes "The file is …". */
const MISTAKES: readonly { start: RegExp; is: () => string }[] = [
  {
    start: /^version https:\/\/git-lfs/,
    is: () =>
      'a Git LFS pointer, not the file itself. Run `git lfs pull`, or check out with `lfs: true`',
  },
  {
    start: /^\s*(<\?xml[^>]*>\s*)?(<!--[^]*?-->\s*)?<(!doctype html|html|head|body)\b/i,
    is: () => `an HTML page, probably the error or login page of a download. ${DOWNLOAD_AGAIN}`,
  },
  {
    start: /^\s*(<\?xml[^>]*>\s*)?<Error>/,
    is: () => `a storage service's error reply. ${DOWNLOAD_AGAIN}`,
  },
  {
    start: /^\s*\{\s*"/,
    is: () =>
      `JSON, perhaps a service's error reply. ${DOWNLOAD_AGAIN}, ` +
      `or sign any file with ${option('detached')}`,
  },
  { start: /^Not Found/, is: () => `the error reply of a download. ${DOWNLOAD_AGAIN}` },
  { start: /^.\x8b/s, is: () => `a gzip file, ${UNPACK}` },
  { start: /^7z\xbc\xaf/, is: () => `a 7z archive, ${UNPACK}` },
  { start: /^Rar!/, is: () => `a RAR archive, ${UNPACK}` },
];

export function kindOf(file: InputFile): FileKind {
  const head = headOf(file);
  if (ZIP_STARTS.some((start) => head.startsWith(start))) return 'zip';
  if (head.startsWith(COMPOUND_FILE)) return 'other';
  // A ZIP with something in front goes to the ZIP reader, which says so.
  if (hasEndRecord(file)) return 'zip';
  // An XML file under a package's name must not pass a check that was meant for the package.
  if (PACKAGE_EXTENSIONS.includes(extname(file.path).toLowerCase())) return 'other';
  if (head.startsWith('<?xml')) return 'xml';
  const isMistake = MISTAKES.some(({ start }) => start.test(head));
  return MARKUP.test(head) && !isMistake ? 'xml' : 'other';
}

/** The error for a file that is not a ZIP. */
export function notAPackage(file: InputFile, shownPath: string): PacksealError {
  return new PacksealError('not-a-package', `${shownPath} is ${describe(file)}.`);
}

function describe(file: InputFile): string {
  if (file.size === 0) return 'empty. Check the step that builds or downloads it';
  const head = headOf(file);
  if (head.startsWith(COMPOUND_FILE)) return describeCompoundFile(file);
  const mistake = MISTAKES.find(({ start }) => start.test(head));
  if (mistake) return mistake.is();
  if (MARKUP.test(head)) {
    return `XML, not a ZIP package. If that is meant, give ${option('format', 'xml')}`;
  }
  return (
    `not a ZIP package. Check the path and ${option('format')}; ` +
    `any file can be signed with ${option('detached')}`
  );
}

function describeCompoundFile(file: InputFile): string {
  const marker = Buffer.from('EncryptedPackage', 'utf16le');
  for (const chunk of file.chunks()) {
    if (chunk.includes(marker))
      return 'an encrypted Office file. Remove its password, then sign it';
  }
  return 'a legacy Office file (.doc, .xls or .ppt). Save it as .docx, .xlsx or .pptx';
}

/** The start of the file, readable as ASCII even if it is UTF-16 or has a byte-order mark. */
function headOf(file: InputFile): string {
  const start = file.read(0, 1024).toString('latin1');
  return start.replace(BYTE_ORDER_MARK, '').replaceAll('\0', '');
}

function hasEndRecord(file: InputFile): boolean {
  const tail = file.read(Math.max(0, file.size - LONGEST_END));
  return tail.includes(END_MARKER, 0, 'latin1');
}
