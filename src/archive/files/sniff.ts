// Names a file for what it is, when it is not the package that it should be.
import { extname } from 'node:path';
import { PacksealError } from '../../core/errors.ts';
import type { InputFile } from './input-file.ts';

export type FileKind = 'zip' | 'xml' | 'other';

const OTHER_ARCHIVE = 'not a ZIP. Unpack it, and give packseal the package or folder inside';
const COMPOUND_FILE = '\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1';
const ZIP_MARKERS = ['PK\x03\x04', 'PK\x05\x06', 'PK\x07\x08'];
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
];

const MARKUP = /^\s*<[?!A-Za-z_\x80-\xff]/;

const KNOWN: readonly (readonly [RegExp, string])[] = [
  [
    /^version https:\/\/git-lfs/,
    'a Git LFS pointer, not the file itself. Run `git lfs pull`, or check out with `lfs: true`',
  ],
  [
    /^\s*(<\?xml[^>]*>\s*)?(<!--[^]*?-->\s*)?<(!doctype html|html|head|body)\b/i,
    'an HTML page, probably the error or login page of a download. Download the package again',
  ],
  [/^\s*(<\?xml[^>]*>\s*)?<Error>/, "a storage service's error reply. Download the package again"],
  [
    /^\s*\{\s*"/,
    "JSON, perhaps a service's error reply. Download the package again, or sign any file with --detached",
  ],
  [/^Not Found/, 'the error reply of a download. Download the package again'],
  [/^.\x8b/s, `a gzip file, ${OTHER_ARCHIVE}`],
  [/^7z\xbc\xaf/, `a 7z archive, ${OTHER_ARCHIVE}`],
  [/^Rar!/, `a RAR archive, ${OTHER_ARCHIVE}`],
];

/** The start of the file, readable as ASCII even if it is UTF-16 or has a byte-order mark. */
function head(file: InputFile): string {
  return file
    .read(0, 1024)
    .toString('latin1')
    .replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/, '')
    .replaceAll('\0', '');
}

function hasEndRecord(file: InputFile): boolean {
  return file.read(Math.max(0, file.size - 65_557)).includes('PK\x05\x06', 0, 'latin1');
}

export function kindOf(file: InputFile): FileKind {
  const text = head(file);
  if (ZIP_MARKERS.some((marker) => text.startsWith(marker))) return 'zip';
  if (text.startsWith(COMPOUND_FILE)) return 'other';
  // A ZIP with something in front goes to the ZIP reader, which says so.
  if (hasEndRecord(file)) return 'zip';
  // An XML file under a package's name must not pass a check that was meant for the package.
  if (PACKAGE_EXTENSIONS.includes(extname(file.path).toLowerCase())) return 'other';
  const known = KNOWN.some(([pattern]) => pattern.test(text));
  return text.startsWith('<?xml') || (MARKUP.test(text) && !known) ? 'xml' : 'other';
}

function describeCompoundFile(file: InputFile): string {
  const marker = Buffer.from('EncryptedPackage', 'utf16le');
  for (const chunk of file.chunks()) {
    if (chunk.includes(marker))
      return 'an encrypted Office file. Remove its password, then sign it';
  }
  return 'a legacy Office file (.doc, .xls or .ppt). Save it as .docx, .xlsx or .pptx';
}

/** The error for a file that is not a ZIP. */
export function notAPackage(file: InputFile, shownPath: string): PacksealError {
  const text = head(file);
  let what = KNOWN.find(([pattern]) => pattern.test(text))?.[1];
  if (file.size === 0) what = 'empty. Check the step that builds or downloads it';
  else if (text.startsWith(COMPOUND_FILE)) what = describeCompoundFile(file);
  if (MARKUP.test(text)) what ??= 'XML, not a ZIP package. If that is meant, give --format xml';
  what ??= 'not a ZIP package. Check the path and --format; any file can be signed with --detached';
  return new PacksealError('not-a-package', `${shownPath} is ${what}.`);
}
