// Refuses to sign what other verifiers would canonicalize differently, or could not read at all.
import { PacksealError } from '../../core/errors.ts';
import { option } from '../../core/spelling.ts';
import { encodingFault } from '../../xml/portable-encoding.ts';
import {
  declarationsOf,
  prefixOf,
  visit,
  type XmlAttribute,
  type XmlElement,
} from '../../xml/tree.ts';
import { hasScheme } from '../file-references.ts';

/** The characters that RFC 3986 allows in every part of a URI, with `%` for an escape. */
const PLAIN = String.raw`\w.~!$&'()*+,;=%\-`;
const HOST = String.raw`(?:\[[\w:.]+\]|[${PLAIN}]*)`;
const AUTHORITY = String.raw`//(?:[${PLAIN}:]*@)?${HOST}(?::\d{1,9})?(?=[/?#]|$)`;
const ABSOLUTE_URI = new RegExp(
  String.raw`^[^:]+:(?:${AUTHORITY}|(?!//))[${PLAIN}:@/?]*(?:#[${PLAIN}:@/?[\]]*)?$`,
);
const BROKEN_ESCAPE = /%(?![0-9a-f]{2})/i;

/** Characters that a name may hold, but not start with. Marks that combine come first. */
const BAD_START = /^[\u0300-\u036f\d.\u00b7\u203f\u2040-]/;

function notPortable(name: string, fault: string, remedy: string): PacksealError {
  const message = `${name} ${fault}. ${remedy}, or sign it with ${option('detached')}.`;
  return new PacksealError('xml-not-portable', message);
}

/** libxml2 canonicalizes no document that declares anything but an absolute URI in ASCII. */
function checkNamespace(uri: string, name: string): void {
  if (!hasScheme(uri)) {
    const fault = `has the relative namespace "${uri}", which Canonical XML forbids`;
    throw notPortable(name, fault, 'Make it an absolute URI');
  }
  if (!ABSOLUTE_URI.test(uri) || BROKEN_ESCAPE.test(uri)) {
    const fault = `has the namespace "${uri}", which is not a URI, so xmlsec1 would refuse it`;
    throw notPortable(name, fault, 'Correct it, with spaces and other letters percent-encoded');
  }
}

/** libxml2 leaves `&` unescaped in a namespace that is part of the canonical form. */
function checkSignedNamespace(uri: string, name: string): void {
  if (!uri.includes('&')) return;
  const fault = `uses the namespace "${uri}", whose & xmlsec1 canonicalizes differently`;
  throw notPortable(name, fault, 'Choose a namespace without it');
}

function checkUse(item: XmlElement | XmlAttribute, name: string): void {
  checkSignedNamespace(item.uri, name);
  if (prefixOf(item)) checkNamePart(item.local, item.name, name);
}

function checkNamePart(part: string, whole: string, name: string): void {
  if (!BAD_START.test(part)) return;
  const fault = `has the name ${whole}, which other parsers refuse for what follows its colon`;
  throw notPortable(name, fault, 'Rename it');
}

/** `listed` are the prefixes whose namespaces are signed even if no name uses them. */
export function checkPortable(
  bytes: Buffer,
  root: XmlElement,
  listed: ReadonlySet<string>,
  name: string,
): void {
  const fault = encodingFault(bytes);
  if (fault) throw notPortable(name, fault, 'Save it as UTF-8, declared as such');
  visit(root, (element) => {
    for (const [prefix, uri] of declarationsOf(element) ?? []) {
      checkNamePart(prefix, `xmlns:${prefix}`, name);
      if (uri) checkNamespace(uri, name);
      if (listed.has(prefix)) checkSignedNamespace(uri, name);
    }
    checkUse(element, name);
    for (const item of element.attributes) checkUse(item, name);
  });
}
