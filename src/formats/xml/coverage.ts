// What of a document a signature leaves out. Comments are no content, and neither are the signatures' own workings.
import { contains, is, type XmlDocument, type XmlElement, type XmlNode } from '../../xml/tree.ts';
import { DS, DS11, EXCLUSIVE, MORE } from '../../xmldsig/algorithms.ts';
import type { NodeSet } from '../../xmldsig/c14n.ts';
import { XADES } from '../../xmldsig/xades.ts';

const SIGNATURE_NAMESPACES = new Set([DS, DS11, MORE, EXCLUSIVE, XADES]);
/** By name too, because an application that goes by local names would find anything else, whatever its namespace. */
const WORKINGS = new Set(
  `Signature SignedInfo SignatureValue CanonicalizationMethod SignatureMethod HMACOutputLength Reference Transforms Transform XPath
   InclusiveNamespaces DigestMethod DigestValue Object Manifest KeyInfo KeyName KeyValue KeyInfoReference RetrievalMethod
   DEREncodedKeyValue RSAKeyValue Modulus Exponent DSAKeyValue P Q G Y J Seed PgenCounter ECKeyValue ECDSAKeyValue
   DomainParameters NamedCurve PublicKey X X509Data X509Certificate X509CRL X509Digest X509IssuerSerial X509IssuerName
   X509SerialNumber X509SKI X509SubjectName OCSPResponse QualifyingProperties UnsignedProperties
   UnsignedSignatureProperties SignatureTimeStamp EncapsulatedTimeStamp CertificateValues EncapsulatedX509Certificate
   RevocationValues CRLValues EncapsulatedCRLValue OCSPValues EncapsulatedOCSPValue`.split(/\s+/),
);
const WORKINGS_ATTRIBUTES =
  /^(Id|xml:id|URI|URN|Type|Algorithm|Target|MimeType|Encoding|PrefixList|Value)$/;
const MOST_LISTED = 100;

export function covers(set: NodeSet, element: XmlElement): boolean {
  const inside = set.root.type === 'document' || contains(set.root, element);
  return (
    inside &&
    !(set.without && contains(set.without, element)) &&
    (set.selection?.has(element) ?? true)
  );
}

/** The paths of the topmost nodes that no node-set includes. `signedInfo` is covered by the signature itself. */
export function uncoveredPaths(
  document: XmlDocument,
  sets: readonly NodeSet[],
  signedInfo: XmlElement,
): string[] {
  const paths = new Set<string>();
  const starting = new Map<unknown, NodeSet[]>();
  for (const set of sets) starting.set(set.root, [...(starting.get(set.root) ?? []), set]);

  /** `inSignature` says that the parent is part of the workings of a signature. */
  function walk(
    node: XmlNode,
    parent: XmlElement | undefined,
    path: string,
    outer: readonly NodeSet[],
    inSignature: boolean,
  ): void {
    if (node === signedInfo || node.type === 'comment' || paths.size >= MOST_LISTED) return;
    const own =
      starting
        .get(node)
        ?.filter((set) => !set.without || !contains(set.without, node as XmlElement)) ?? [];
    const active =
      node.type === 'element' ? [...outer, ...own].filter((set) => set.without !== node) : outer;
    const included = (item: Parameters<NonNullable<NodeSet['selection']>['has']>[0]): boolean =>
      active.some((set) => set.selection?.has(item) ?? true);
    if (node.type !== 'element') {
      const workings = inSignature && node.type === 'text' && parent?.local !== 'Object';
      const blank = node.type === 'text' && !node.value.trim();
      if (!included(node) && !workings && !blank)
        paths.add(
          node.type === 'instruction'
            ? `${path}/processing-instruction(${node.target})`
            : `${path}/text()`,
        );
      return;
    }
    const here = `${path}/${node.name}`;
    const workings =
      is(node, DS, 'Signature') ||
      (inSignature && SIGNATURE_NAMESPACES.has(node.uri) && WORKINGS.has(node.local));
    if (!workings && !included(node)) return void paths.add(here);
    for (const item of node.attributes) {
      if (!included(item) && !(workings && WORKINGS_ATTRIBUTES.test(item.name)))
        paths.add(`${here}/@${item.name}`);
    }
    for (const child of node.children) walk(child, node, here, active, workings);
  }
  for (const child of document.children)
    walk(child, undefined, '', starting.get(document) ?? [], false);
  return [...paths];
}
