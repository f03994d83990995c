// Part names (ECMA-376 part 2, section 9.1.1). They start with a slash, which ZIP entries do not.
import { ROOT } from './vocabulary.ts';

/** The name by which reports and ZIP files know a part. */
export function fileOf(part: string): string {
  return part.slice(1);
}

function percentEncode(text: string): string {
  return Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&');
}

/** What equivalent part names share: they compare without ASCII case, and as URIs. */
export function keyOf(name: string): string {
  const isAscii = !/[^\x21-\x7e]/.test(name);
  return (isAscii ? name : name.replace(/[^\x21-\x7e]+/g, percentEncode)).toLowerCase();
}

/** Nearly every name is of this kind, and one test then saves the others. */
const PLAIN_NAME = /^(\/[\w.-]*[\w-])+$/;
const MUST_BE_ESCAPED = /[^\w\-.~!$&'()*+,;=:@%/]+|%(?![0-9A-Fa-f]{2})/g;
const MUST_NOT_BE_ESCAPED = /[\w\-.~/\\]/;
const EMPTY_OR_DOTTED_SEGMENT = /\/\/|[./]$|\.\//;

/** The part name for a file name in which every character stands for itself. */
export function escapeName(name: string): string {
  return name.replaceAll('%', '%25').replace(MUST_BE_ESCAPED, percentEncode);
}

function hasNeedlessEscape(name: string): boolean {
  const escapes = name.match(/%[0-9A-Fa-f]{2}/g) ?? [];
  return escapes.some((escape) => {
    return MUST_NOT_BE_ESCAPED.test(String.fromCharCode(parseInt(escape.slice(1), 16)));
  });
}

/** Why a name is no part name, with the remedy. Undefined if it is one. */
export function partNameFault(name: string): string | undefined {
  if (PLAIN_NAME.test(name)) return undefined;
  // The standard would allow them escaped, but .NET does not read that.
  if (/[[\]]/.test(name)) return 'has brackets. Rename it';
  const escaped = name.replace(MUST_BE_ESCAPED, percentEncode);
  if (escaped !== name) {
    return (
      'has characters that a part name must escape. ' +
      `Store it as ${fileOf(escaped)}, or rename it`
    );
  }
  if (!name.startsWith('/') || EMPTY_OR_DOTTED_SEGMENT.test(name)) {
    return 'has a segment that is empty or ends in a dot. Rename it';
  }
  if (hasNeedlessEscape(name)) {
    return 'escapes a slash, a letter or another character that must stand for itself. Rename it';
  }
  return undefined;
}

export function extensionOf(name: string): string {
  const dot = name.lastIndexOf('.');
  return dot > name.lastIndexOf('/') ? name.slice(dot + 1) : '';
}

/** With its closing slash. */
export function folderOf(name: string): string {
  return name.slice(0, name.lastIndexOf('/') + 1);
}

export function relationshipsPartOf(source: string): string {
  const folder = folderOf(source);
  return `${folder}_rels/${source.slice(folder.length)}.rels`;
}

/** The part whose relationships this part holds, if it is named as a relationships part. */
export function sourceOf(name: string): string | undefined {
  if (!/\.rels$/i.test(name)) return undefined;
  const [, folder, file = ''] = /^(.*\/)_rels\/([^/]*)\.rels$/i.exec(name) ?? [];
  return folder === undefined ? undefined : folder + file;
}

/**
 * Resolves a reference that stays in the package, as in RFC 3986, section 5.2.
 * Backslashes count as slashes, because Office takes them so.
 */
export function resolveTarget(source: string, target: string): string {
  const path = target
    .trim()
    .replace(/[?#].*$/s, '')
    .replaceAll('\\', '/');
  if (!path) return source;
  const absolute = path.startsWith(ROOT) ? path : folderOf(source) + path;
  const segments: string[] = [];
  for (const segment of absolute.split('/').slice(1)) {
    if (segment === '..') segments.pop();
    else if (segment !== '.') segments.push(segment);
  }
  return `/${segments.join('/')}`;
}
