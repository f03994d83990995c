// The names of a package's files, each alone and against the others.
import { isUtf8 } from 'node:buffer';
import { PacksealError, warning } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import { listSome } from '../../core/text.ts';
import { ambiguous } from './zip-errors.ts';

function badName(name: string, why: string, remedy: string): PacksealError {
  return new PacksealError('bad-entry-name', `The name ${name} ${why}. ${remedy}.`, { file: name });
}

/** Names are UTF-8 with or without the flag that says so, because Info-ZIP and macOS omit it. */
export function decodeName(raw: Buffer): string {
  const name = raw.toString();
  if (name.includes('\ufffd') && !isUtf8(raw)) {
    throw badName(
      name,
      'is in a legacy code page, which each consumer reads differently',
      'Pack it with UTF-8 names, or give packseal the folder',
    );
  }
  return name;
}

/** Nearly all names are of this form, which is sound and means the same everywhere. */
const PLAIN_NAME = /^[\w-]+(?:[./][\w-]+)*$/;
const LEADS_OUT = /^\/|^[A-Za-z]:\/|(^|\/)\.\.(\/|$)/;
const BACKSLASH_OR_NUL = /[\0\\]/;
const EMPTY_OR_DOT_SEGMENT = /^$|\/\/|(^|\/)\.(\/|$)/;

/** Refuses a name that is not exactly one place inside the package. A folder's ends in `/`. */
export function checkName(name: string): void {
  if (PLAIN_NAME.test(name)) return;
  if (LEADS_OUT.test(name)) {
    throw badName(name, 'leads out of the package', 'Pack it again from inside its folder');
  }
  if (BACKSLASH_OR_NUL.test(name)) {
    const why = 'has a backslash or a NUL, which systems read differently';
    throw badName(name, why, 'Rename the file');
  }
  if (EMPTY_OR_DOT_SEGMENT.test(name)) {
    throw badName(
      name,
      'has an empty or "." segment, which consumers refuse',
      'Pack it again with plain names, or give packseal the folder',
    );
  }
}

/** Checks the names of a whole package against each other. Throws for a clash; returns warnings. */
export function checkNameSet(names: readonly string[]): Problem[] {
  const files = names.filter((name) => !name.endsWith('/'));
  const folders = foldersOf(names);
  const similar = similarNames(files, folders);
  // Names that are equal are similar too.
  if (similar.length > 0) checkNoClash(files, folders);
  return [...similar, ...macosMetadata(files)];
}

function checkNoClash(files: readonly string[], folders: ReadonlySet<string>): void {
  const seen = new Set<string>();
  for (const name of files) {
    if (seen.has(name)) throw ambiguous(`it has two entries named ${name}`, name);
    seen.add(name);
  }
  for (const folder of folders) {
    if (seen.has(folder)) throw ambiguous(`${folder} is both a file and a folder`, folder);
  }
}

/** Every folder that a name lies in or stands for, without its last slash. */
function foldersOf(names: readonly string[]): Set<string> {
  const folders = new Set<string>();
  for (const name of names) {
    for (let end = name.lastIndexOf('/'); end > 0; end = name.lastIndexOf('/', end - 1)) {
      const folder = name.slice(0, end);
      if (folders.has(folder)) break;
      folders.add(folder);
    }
  }
  return folders;
}

/** Windows drops dots and spaces at the end of a segment, and Info-ZIP control characters. */
const DROPPED_ON_UNPACKING = /(?<![. ])[. ]+(?=\/|$)|\p{Cc}/gu;

/** The same for all names that some system unpacks to the same place. */
function placeOf(name: string): string {
  if (PLAIN_NAME.test(name)) return name.toLowerCase();
  return name.normalize().toLowerCase().replace(DROPPED_ON_UNPACKING, '');
}

function similarNames(files: readonly string[], folders: ReadonlySet<string>): Problem[] {
  const places = new Map<string, string>();
  const warnings: Problem[] = [];
  for (const name of files) {
    const place = placeOf(name);
    const twin = places.get(place);
    if (twin === undefined) places.set(place, name);
    else warnings.push(similarName(twin, name));
  }
  // Two such folders merge and lose nothing, but a folder can stand in the way of a file.
  for (const folder of folders) {
    const twin = places.get(placeOf(folder));
    if (twin !== undefined) warnings.push(similarName(twin, `${folder}/`));
  }
  return warnings;
}

function similarName(twin: string, name: string): Problem {
  const message =
    `${twin} and ${name} differ only by case, by the form of an accent or by characters that ` +
    'unpacking drops, so one overwrites the other on Windows and macOS. Rename one.';
  return warning('similar-names', message, name);
}

function macosMetadata(files: readonly string[]): Problem[] {
  const litter = files.filter((name) => name.startsWith('__MACOSX/'));
  if (litter.length === 0) return [];
  const message =
    `The package holds macOS metadata (${listSome(litter, 2)}), which counts as content. ` +
    `To drop it, sign with ${option('exclude', '__MACOSX')}.`;
  return [warning('macos-metadata', message)];
}
