// Where in a document an enveloped signature belongs.
import { attribute, is, isValue, select, type XmlElement, type XmlNode } from '../xml/tree.ts';
import { DS } from './algorithms.ts';
import type { Signature } from './signature.ts';

const SAML = 'urn:oasis:names:tc:SAML:2.0:';

/** Elements that UBL, ISO 20022, WS-Security and others provide to hold signatures. */
const CONTAINERS = new Set([
  'ExtensionContent',
  'SignatureInformation',
  'Sgntr',
  'Security',
  'Signatures',
  'signatures',
]);

/**
 * The enveloped-signature transform hides where the signature stands. A Reference whose Id starts
 * with this says, in signed bytes, that the signature stands exactly where `placeIn` puts it.
 */
export const IN_PLACE = 'in-place-';

export function isSaml(element: XmlElement): boolean {
  return element.uri.startsWith(SAML);
}

/**
 * The child that the signature follows, or the start. SAML's schema puts it first, or after the
 * Issuer. Others, CycloneDX among them, take it last, for which the result is undefined.
 */
export function placeIn(signed: XmlElement): XmlElement | 'start' | undefined {
  if (!isSaml(signed)) return undefined;
  return select(signed, `${SAML}assertion`, 'Issuer')[0] ?? 'start';
}

export function claimsPlace({ references }: Signature): boolean {
  return references.some(({ element }) => attribute(element, 'Id')?.startsWith(IN_PLACE));
}

function standsAt(
  signature: XmlElement,
  siblings: readonly XmlNode[],
  place: ReturnType<typeof placeIn>,
): boolean {
  if (place === undefined) return siblings.at(-1) === signature;
  const index = place === 'start' ? 0 : siblings.indexOf(place) + 1;
  return siblings[index] === signature;
}

/** Whether a signature stands exactly where packseal puts it in the element that it signs. */
export function isInPlace(signature: XmlElement, signed: XmlElement): boolean {
  const siblings = signed.children.filter((node) => node.type !== 'comment');
  return standsAt(signature, siblings, placeIn(signed));
}

/** Whether a signature stands where tools in general put one, white space and the like apart. */
export function isInUsualPlace(signature: XmlElement, signed: XmlElement): boolean {
  if (signature.parent && CONTAINERS.has(signature.parent.local)) return true;
  const siblings = signed.children.filter((node) => {
    if (node.type === 'element') return node === signature || !is(node, DS, 'Signature');
    return isValue(node);
  });
  return siblings.at(-1) === signature || standsAt(signature, siblings, placeIn(signed));
}
