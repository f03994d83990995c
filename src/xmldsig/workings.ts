// The workings of a signature: what it carries unsigned because that is needed to check it.
// Whatever else is unsigned inside a Signature element is content that anyone could have added.
import { XML_NS, type XmlAttribute, type XmlElement } from '../xml/tree.ts';
import {
  DS,
  DS11,
  EXCLUSIVE,
  MORE,
  MORE_2007,
  type Workings,
  XADES,
  XADES_141,
  XPATH_FILTER_2,
} from './algorithms.ts';

const NAMESPACES = {
  ds: DS,
  ds11: DS11,
  more: MORE,
  exc: EXCLUSIVE,
  xd: XADES,
  xd141: XADES_141,
  filter2: XPATH_FILTER_2,
  pss: MORE_2007,
};

const TIMESTAMP = 'xd:Include ds:CanonicalizationMethod xd:EncapsulatedTimeStamp';
const REVOCATION_REFS = 'xd:CRLRefs xd:OCSPRefs';
const REVOCATION_VALUES = 'xd:CRLValues xd:OCSPValues';
const DIGEST = 'ds:DigestMethod ds:DigestValue';
const OBJECT_IDENTIFIER = 'xd:Identifier xd:Description xd:DocumentationReferences';

/** Keys and their names, from XML Signature 1.1, and the unsigned properties of XAdES. */
export const COMMON_WORKINGS: Workings = {
  namespaces: NAMESPACES,
  allowed: {
    'ds:Signature': 'ds:SignatureValue ds:KeyInfo ds:Object',
    'ds:KeyInfo': 'ds:X509Data ds:KeyValue ds:KeyName',
    'ds:X509Data': `ds:X509Certificate ds:X509CRL ds11:OCSPResponse
      ds:X509IssuerSerial ds:X509SKI ds:X509SubjectName ds11:X509Digest`,
    'ds:X509IssuerSerial': 'ds:X509IssuerName ds:X509SerialNumber',
    'ds11:X509Digest': '@Algorithm text()',
    'ds:KeyValue': 'ds:RSAKeyValue ds:DSAKeyValue ds11:ECKeyValue more:ECDSAKeyValue',
    'ds:RSAKeyValue': 'ds:Modulus ds:Exponent',
    'ds:DSAKeyValue': 'ds:P ds:Q ds:G ds:Y ds:J ds:Seed ds:PgenCounter',
    'ds11:ECKeyValue': 'ds11:NamedCurve ds11:PublicKey',
    'ds11:NamedCurve': '@URI',
    'more:ECDSAKeyValue': 'more:DomainParameters more:PublicKey',
    'more:DomainParameters': 'more:NamedCurve',
    'more:NamedCurve': '@URN',
    'more:PublicKey': 'more:X more:Y',
    'more:X': '@Value',
    'more:Y': '@Value',
    'ds:CanonicalizationMethod': '@Algorithm exc:InclusiveNamespaces',
    'exc:InclusiveNamespaces': '@PrefixList',
    'ds:DigestMethod': '@Algorithm',

    'ds:Object': 'xd:QualifyingProperties',
    'xd:QualifyingProperties': '@Target xd:UnsignedProperties',
    'xd:UnsignedProperties': 'xd:UnsignedSignatureProperties',
    'xd:UnsignedSignatureProperties': `xd:SignatureTimeStamp xd:CertificateValues
      xd:RevocationValues xd:CompleteCertificateRefs xd:CompleteRevocationRefs
      xd:AttributeCertificateRefs xd:AttributeRevocationRefs xd:SigAndRefsTimeStamp
      xd:RefsOnlyTimeStamp xd:AttrAuthoritiesCertValues xd:AttributeRevocationValues
      xd:ArchiveTimeStamp xd141:ArchiveTimeStamp xd141:TimeStampValidationData
      xd141:AnyValidationData xd141:CompleteCertificateRefsV2 xd141:AttributeCertificateRefsV2
      xd141:SigAndRefsTimeStampV2 xd141:RefsOnlyTimeStampV2 xd141:SignaturePolicyStore
      xd141:RenewedDigests xd141:RenewedDigestsV2`,
    'xd:SignatureTimeStamp': TIMESTAMP,
    'xd:SigAndRefsTimeStamp': TIMESTAMP,
    'xd:RefsOnlyTimeStamp': TIMESTAMP,
    'xd:ArchiveTimeStamp': TIMESTAMP,
    'xd141:ArchiveTimeStamp': TIMESTAMP,
    'xd141:SigAndRefsTimeStampV2': TIMESTAMP,
    'xd141:RefsOnlyTimeStampV2': TIMESTAMP,
    'xd:Include': '@URI @referencedData',
    'xd:EncapsulatedTimeStamp': '@Encoding text()',
    'xd:CertificateValues': 'xd:EncapsulatedX509Certificate',
    'xd:AttrAuthoritiesCertValues': 'xd:EncapsulatedX509Certificate',
    'xd:EncapsulatedX509Certificate': '@Encoding text()',
    'xd:RevocationValues': REVOCATION_VALUES,
    'xd:AttributeRevocationValues': REVOCATION_VALUES,
    'xd:CRLValues': 'xd:EncapsulatedCRLValue',
    'xd:EncapsulatedCRLValue': '@Encoding text()',
    'xd:OCSPValues': 'xd:EncapsulatedOCSPValue',
    'xd:EncapsulatedOCSPValue': '@Encoding text()',
    'xd141:TimeStampValidationData': '@URI xd:CertificateValues xd:RevocationValues',
    'xd141:AnyValidationData': '@URI xd:CertificateValues xd:RevocationValues',
    'xd:CompleteCertificateRefs': 'xd:CertRefs',
    'xd:AttributeCertificateRefs': 'xd:CertRefs',
    'xd141:CompleteCertificateRefsV2': 'xd141:CertRefs',
    'xd141:AttributeCertificateRefsV2': 'xd141:CertRefs',
    'xd:CertRefs': 'xd:Cert',
    'xd141:CertRefs': 'xd:Cert',
    'xd:Cert': '@URI xd:CertDigest xd:IssuerSerial xd:IssuerSerialV2',
    'xd:CertDigest': DIGEST,
    'xd:IssuerSerial': 'ds:X509IssuerName ds:X509SerialNumber',
    'xd:CompleteRevocationRefs': REVOCATION_REFS,
    'xd:AttributeRevocationRefs': REVOCATION_REFS,
    'xd:CRLRefs': 'xd:CRLRef',
    'xd:CRLRef': 'xd:DigestAlgAndValue xd:CRLIdentifier',
    'xd:CRLIdentifier': '@URI xd:Issuer xd:IssueTime xd:Number',
    'xd:OCSPRefs': 'xd:OCSPRef',
    'xd:OCSPRef': 'xd:OCSPIdentifier xd:DigestAlgAndValue',
    'xd:OCSPIdentifier': '@URI xd:ResponderID xd:ProducedAt',
    'xd:ResponderID': 'xd:ByName xd:ByKey',
    'xd:DigestAlgAndValue': DIGEST,
    'xd141:SignaturePolicyStore': `xd141:SPDocSpecification xd141:SignaturePolicyDocument
      xd141:SigPolDocLocalURI`,
    'xd141:SPDocSpecification': OBJECT_IDENTIFIER,
    'xd:Identifier': '@Qualifier text()',
    'xd:DocumentationReferences': 'xd:DocumentationReference',
    'xd141:RenewedDigests': 'ds:DigestMethod xd141:RecomputedDigestValue',
    'xd141:RenewedDigestsV2': `ds:CanonicalizationMethod ds:DigestMethod
      xd141:RecomputedDigestValue`,
    'xd141:RecomputedDigestValue': `@Order text() xd141:NewSDODigestValue
      xd141:OriginalRefDigest`,
  },
};

/** What only plain XML reads: keys that lie elsewhere, and countersignatures. */
export const PLAIN_XML_WORKINGS: Workings = {
  namespaces: NAMESPACES,
  allowed: {
    'ds:KeyInfo': 'ds:RetrievalMethod ds11:KeyInfoReference ds11:DEREncodedKeyValue',
    'ds:RetrievalMethod': '@URI @Type ds:Transforms',
    'ds11:KeyInfoReference': '@URI',
    'ds:Transforms': 'ds:Transform',
    'ds:Transform': '@Algorithm ds:XPath filter2:XPath exc:InclusiveNamespaces',
    'filter2:XPath': '@Filter text()',
    'ds:Object': `@MimeType @Encoding ds:SignatureProperties ds:KeyInfo ds:X509Data ds:KeyValue
      ds:RSAKeyValue ds:DSAKeyValue ds11:ECKeyValue ds11:DEREncodedKeyValue`,
    // It may stand around properties that are signed one by one.
    'ds:SignatureProperties': '@Id',
    'xd:UnsignedSignatureProperties': 'xd:CounterSignature',
    'xd:CounterSignature': 'ds:Signature',
  },
};

/** What another signature in the same document signs of itself. Its own check holds it to that. */
export const NEIGHBOUR_WORKINGS: Workings = {
  namespaces: NAMESPACES,
  allowed: {
    'ds:Signature': 'ds:SignedInfo',
    'ds:SignedInfo': 'ds:CanonicalizationMethod ds:SignatureMethod ds:Reference',
    'ds:SignatureMethod': '@Algorithm ds:HMACOutputLength pss:RSAPSSParams',
    'pss:RSAPSSParams': `ds:DigestMethod pss:MaskGenerationFunction pss:SaltLength
      pss:TrailerField`,
    'pss:MaskGenerationFunction': '@Algorithm ds:DigestMethod',
    'ds:Reference': `@URI @Type ds:Transforms ${DIGEST}`,
    'ds:Object': 'ds:Manifest',
    'ds:Manifest': 'ds:Reference',

    'xd:QualifyingProperties': 'xd:SignedProperties',
    'xd:SignedProperties': 'xd:SignedSignatureProperties xd:SignedDataObjectProperties',
    'xd:SignedSignatureProperties': `xd:SigningTime xd:SigningCertificate xd:SigningCertificateV2
      xd:SignaturePolicyIdentifier xd:SignatureProductionPlace xd:SignatureProductionPlaceV2
      xd:SignerRole xd:SignerRoleV2`,
    'xd:SigningCertificate': 'xd:Cert',
    'xd:SigningCertificateV2': 'xd:Cert',
    'xd:SignaturePolicyIdentifier': 'xd:SignaturePolicyId xd:SignaturePolicyImplied',
    'xd:SignaturePolicyId': 'xd:SigPolicyId ds:Transforms xd:SigPolicyHash xd:SigPolicyQualifiers',
    'xd:SigPolicyId': OBJECT_IDENTIFIER,
    'xd:SigPolicyHash': DIGEST,
    'xd:SigPolicyQualifiers': 'xd:SigPolicyQualifier',
    'xd:SigPolicyQualifier': 'xd:SPURI xd:SPUserNotice xd141:SPDocSpecification',
    'xd:SPUserNotice': 'xd:NoticeRef xd:ExplicitText',
    'xd:NoticeRef': 'xd:Organization xd:NoticeNumbers',
    'xd:NoticeNumbers': 'xd:int',
    'xd:SignatureProductionPlace': 'xd:City xd:StateOrProvince xd:PostalCode xd:CountryName',
    'xd:SignatureProductionPlaceV2': `xd:City xd:StreetAddress xd:StateOrProvince xd:PostalCode
      xd:CountryName`,
    'xd:SignerRole': 'xd:ClaimedRoles xd:CertifiedRoles',
    'xd:SignerRoleV2': 'xd:ClaimedRoles',
    'xd:ClaimedRoles': 'xd:ClaimedRole',
    'xd:CertifiedRoles': 'xd:CertifiedRole',
    'xd:SignedDataObjectProperties': `xd:DataObjectFormat xd:CommitmentTypeIndication
      xd:AllDataObjectsTimeStamp xd:IndividualDataObjectsTimeStamp`,
    'xd:DataObjectFormat': `@ObjectReference xd:Description xd:ObjectIdentifier xd:MimeType
      xd:Encoding`,
    'xd:ObjectIdentifier': OBJECT_IDENTIFIER,
    'xd:CommitmentTypeIndication': `xd:CommitmentTypeId xd:ObjectReference
      xd:AllSignedDataObjects`,
    'xd:CommitmentTypeId': OBJECT_IDENTIFIER,
    'xd:AllDataObjectsTimeStamp': TIMESTAMP,
    'xd:IndividualDataObjectsTimeStamp': TIMESTAMP,
  },
};

function expandedName({ uri, local }: XmlElement): string {
  return `${uri} ${local}`;
}

/** Several tables of workings as one, ready for look-ups. */
export class Grammar {
  readonly #allowed = new Map<string, Set<string>>();

  constructor(tables: readonly Workings[]) {
    for (const table of tables) this.#add(table);
  }

  #add({ namespaces, allowed }: Workings): void {
    const expand = (name: string): string => {
      const [prefix = '', local] = name.split(':');
      return local === undefined ? name : `${namespaces[prefix] ?? prefix} ${local}`;
    };
    for (const [parent, items] of Object.entries(allowed)) {
      const known = this.#allowed.get(expand(parent)) ?? [];
      this.#allowed.set(expand(parent), new Set([...known, ...items.split(/\s+/).map(expand)]));
    }
  }

  allowsChild(parent: XmlElement, child: XmlElement): boolean {
    return this.#allowed.get(expandedName(parent))?.has(expandedName(child)) ?? false;
  }

  allowsAttribute(element: XmlElement, { name, uri, local }: XmlAttribute): boolean {
    if (name === 'Id' || (uri === XML_NS && local === 'id')) return true;
    return this.#allowed.get(expandedName(element))?.has(`@${name}`) ?? false;
  }

  allowsText(element: XmlElement): boolean {
    return this.#allowed.get(expandedName(element))?.has('text()') ?? true;
  }
}
