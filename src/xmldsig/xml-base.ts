// Canonical XML 1.1, section 2.4: how one xml:base is joined onto another.

/** Each part keeps its delimiter, and is '' if it is absent. */
interface UriParts {
  scheme: string;
  authority: string;
  path: string;
  query: string;
}

function split(uri: string): UriParts {
  const match = /^([^:/?#]+:)?(\/\/[^/?#]*)?([^?#]*)(\?[^#]*)?/.exec(uri);
  const [, scheme = '', authority = '', path = '', query = ''] = match ?? [];
  return { scheme, authority, path, query };
}

/**
 * Follows section 5.2.4 of RFC 3986, except that a relative path keeps its leading `..`, and that
 * doubled slashes collapse.
 */
function removeDotSegments(path: string): string {
  const absolute = path.startsWith('/');
  const kept: string[] = [];
  for (const segment of path.split('/')) {
    if (segment === '' || segment === '.') continue;
    if (segment !== '..') kept.push(segment);
    else if (kept.length > 0 && kept.at(-1) !== '..') kept.pop();
    else if (!absolute) kept.push(segment);
  }
  const isFolder = kept.length > 0 && /(^|\/)\.{0,2}$/.test(path);
  return (absolute ? '/' : '') + kept.join('/') + (isFolder ? '/' : '');
}

/** The path up to its last slash. A final `..` names a folder too. */
function folderOf({ authority, path }: UriParts): string {
  if (authority && !path) return '/';
  if (path === '..' || path.endsWith('/..')) return `${path}/`;
  return path.slice(0, path.lastIndexOf('/') + 1);
}

/** Follows section 5.2.2 of RFC 3986, with a base that may be relative, and without fragments. */
export function joinBase(base: string, reference: string): string {
  const outer = split(base);
  const { scheme, authority, path, query } = split(reference);
  if (scheme || authority) {
    return (scheme || outer.scheme) + authority + removeDotSegments(path) + query;
  }
  const origin = outer.scheme + outer.authority;
  if (!path) return origin + outer.path + (query || outer.query);
  const merged = path.startsWith('/') ? path : folderOf(outer) + path;
  return origin + removeDotSegments(merged) + query;
}
