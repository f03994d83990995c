import { ROOT } from './vocabulary.ts';

const escapeRun = (run: string): string =>
  Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '%$&');

/** What equivalent part names share: they compare without ASCII case, and as URIs. */
export function keyOf(name: string): string {
  return (
    /[^\x21-\x7e]/.test(name) ? name.replace(/[^\x21-\x7e]+/g, escapeRun) : name
  ).toLowerCase();
}

const NOT_PCHAR = /[^\w\-.~!$&'()*+,;=:@%/]+|%(?![0-9A-Fa-f]{2})/g;

/** Why a name is no part name (ECMA-376 part 2, section 9.1.1), with the remedy. Undefined if it is one. */
export function partNameFault(name: string): string | undefined {
  const escaped = name.replace(NOT_PCHAR, escapeRun);
  if (escaped !== name)
    return `has characters that a part name must escape. Store it as ${escaped.slice(1)}, or rename it`;
  if (!name.startsWith('/') || /\/\/|[./]$|\.\//.test(name))
    return 'has a segment that is empty or ends in a dot. Rename it';
  const needless = name
    .match(/%[0-9A-Fa-f]{2}/g)
    ?.some((escape) => /[\w\-.~/\\]/.test(String.fromCharCode(parseInt(escape.slice(1), 16))));
  return needless
    ? 'escapes a slash, a letter or another character that must stand for itself. Rename it'
    : undefined;
}

export function extensionOf(name: string): string {
  return /\.([^./]*)$/.exec(name)?.[1] ?? '';
}

export function relationshipsPartOf(source: string): string {
  const at = source.lastIndexOf('/') + 1;
  return `${source.slice(0, at)}_rels/${source.slice(at)}.rels`;
}

/** The part whose relationships this part holds, if it is a relationships part. */
export function sourceOf(name: string): string | undefined {
  const [, folder, file] = /^(.*\/)_rels\/([^/]*)\.rels$/i.exec(name) ?? [];
  return folder === undefined ? undefined : folder + (file ?? '');
}

/** RFC 3986, section 5.2, for a reference that stays in the package. Office also takes backslashes for slashes. */
export function resolveTarget(source: string, target: string): string {
  const path = target
    .trim()
    .replace(/[?#].*$/s, '')
    .replaceAll('\\', '/');
  if (!path) return source;
  const segments: string[] = [];
  for (const segment of (path.startsWith(ROOT)
    ? path
    : source.slice(0, source.lastIndexOf('/') + 1) + path
  )
    .split('/')
    .slice(1)) {
    if (segment === '..') segments.pop();
    else if (segment !== '.') segments.push(segment);
  }
  return `/${segments.join('/')}`;
}
