// Canonical XML 1.1, section 2.4: the xml:base of omitted ancestors is joined onto the element's own.

const URI_PARTS = /^([^:/?#]+:)?(\/\/[^/?#]*)?([^?#]*)(\?[^#]*)?/;

/** RFC 3986, section 5.2.4, except that a relative path keeps its leading `..` and doubled slashes collapse. */
function removeDotSegments(path: string): string {
  const absolute = path.startsWith('/');
  const kept: string[] = [];
  for (const segment of path.split('/')) {
    if (segment === '' || segment === '.') continue;
    if (segment !== '..') kept.push(segment);
    else if (kept.length > 0 && kept.at(-1) !== '..') kept.pop();
    else if (!absolute) kept.push(segment);
  }
  const folder = kept.length > 0 && /(^|\/)\.{0,2}$/.test(path);
  return (absolute ? '/' : '') + kept.join('/') + (folder ? '/' : '');
}

/** RFC 3986, section 5.2.2, with a base that may be relative, and without fragments. */
export function joinBase(base: string, reference: string): string {
  const [, baseScheme = '', baseAuthority = '', basePath = '', baseQuery = ''] =
    URI_PARTS.exec(base) ?? [];
  const [, scheme, authority, path = '', query] = URI_PARTS.exec(reference) ?? [];
  if (scheme ?? authority)
    return (scheme ?? baseScheme) + (authority ?? '') + removeDotSegments(path) + (query ?? '');
  if (!path) return baseScheme + baseAuthority + basePath + (query ?? baseQuery);
  const folder =
    baseAuthority && !basePath ? '/' : basePath.replace(/(^|\/)\.\.$/, '$&/').replace(/[^/]*$/, '');
  return (
    baseScheme +
    baseAuthority +
    removeDotSegments(path.startsWith('/') ? path : folder + path) +
    (query ?? '')
  );
}
