// The extensions of a certificate that packseal acts on (RFC 5280 4.2).
import * as x509 from '@peculiar/asn1-x509';
import { decodeExactly, octetsOf } from '../encoding/schema.ts';
import { integerOf } from '../encoding/values.ts';
import type { DistinguishedName } from './distinguished-name.ts';
import { readDistributionPoint } from './distribution-points.ts';
import type { ExtensionList } from './extension-list.ts';
import type { CertificateExtensions, GeneralName } from './fields.ts';
import { readGeneralNames, urisOf } from './names.ts';

export const KEY_PURPOSE = {
  any: x509.anyExtendedKeyUsage,
  'code-signing': x509.id_kp_codeSigning,
  timestamping: x509.id_kp_timeStamping,
  ocsp: x509.id_kp_OCSPSigning,
} as const;

/** Bits of the first byte of KeyUsage. */
export const KEY_USAGE = {
  digitalSignature: 0x80,
  nonRepudiation: 0x40,
  keyCertSign: 0x04,
  crlSign: 0x02,
} as const;

/** The extensions that may be critical, because path validation or revocation honours them. */
const HONOURED = [
  x509.id_ce_subjectKeyIdentifier,
  x509.id_ce_keyUsage,
  x509.id_ce_subjectAltName,
  x509.id_ce_basicConstraints,
  x509.id_ce_nameConstraints,
  x509.id_ce_cRLDistributionPoints,
  x509.id_ce_certificatePolicies,
  x509.id_ce_policyMappings,
  x509.id_ce_authorityKeyIdentifier,
  x509.id_ce_policyConstraints,
  x509.id_ce_extKeyUsage,
  x509.id_ce_inhibitAnyPolicy,
  x509.id_pe_authorityInfoAccess,
];

/** These may be critical too: they state facts, and put no limit on a path or on a key's use. */
const INFORMATIVE = [
  '1.3.6.1.5.5.7.1.3', // qcStatements, the legal standing of a qualified certificate (RFC 3739).
];

function countOf(integer: ArrayBuffer | undefined): number | undefined {
  return integer && Number(integerOf(integer));
}

function readKeyUsage(list: ExtensionList): number | undefined {
  const usage = list.get(x509.id_ce_keyUsage, x509.KeyUsage);
  return usage && (new Uint8Array(usage.value)[0] ?? 0);
}

/** RFC 5280 4.2.1.10: a subtree has neither a minimum nor a maximum. */
function readSubtrees(subtrees: readonly x509.GeneralSubtree[] = []): GeneralName[] {
  if (subtrees.some(({ minimum, maximum }) => minimum !== 0 || maximum !== undefined)) {
    throw new Error('a name constraint has a minimum or a maximum');
  }
  return readGeneralNames(Array.from(subtrees, ({ base }) => base));
}

function readOcspUrls(list: ExtensionList): string[] {
  const services = list.items(x509.id_pe_authorityInfoAccess, x509.AuthorityInfoAccessSyntax);
  const responders = services.filter(({ accessMethod }) => accessMethod === x509.id_ad_ocsp);
  return urisOf(readGeneralNames(responders.map(({ accessLocation }) => accessLocation)));
}

/** Throws a plain error if one of the extensions that are acted on is malformed. */
export function readCertificateExtensions(
  list: ExtensionList,
  issuer: DistinguishedName,
): CertificateExtensions {
  const basic = list.get(x509.id_ce_basicConstraints, x509.BasicConstraints);
  const purposes = list.get(x509.id_ce_extKeyUsage, x509.ExtendedKeyUsage);
  const nameConstraints = list.get(x509.id_ce_nameConstraints, x509.NameConstraints);
  const policies = list.items(x509.id_ce_certificatePolicies, x509.CertificatePolicies);
  const policyConstraints = list.read(x509.id_ce_policyConstraints, (bytes) => {
    return decodeExactly(bytes, x509.PolicyConstraints);
  });
  const inhibitAnyPolicy = list.get(x509.id_ce_inhibitAnyPolicy, x509.InhibitAnyPolicy);
  const points = list.items(x509.id_ce_cRLDistributionPoints, x509.CRLDistributionPoints);
  return {
    isCa: basic?.cA ?? false,
    pathLength: basic?.pathLenConstraint,
    keyUsage: readKeyUsage(list),
    purposes: purposes && [...purposes],
    subjectKeyId: list.read(x509.id_ce_subjectKeyIdentifier, octetsOf),
    authorityKeyId: list.authorityKeyId(),
    altNames: readGeneralNames(list.get(x509.id_ce_subjectAltName, x509.SubjectAlternativeName)),
    permitted: readSubtrees(nameConstraints?.permittedSubtrees),
    excluded: readSubtrees(nameConstraints?.excludedSubtrees),
    policies: policies.map(({ policyIdentifier }) => policyIdentifier),
    policyMappings: list.items(x509.id_ce_policyMappings, x509.PolicyMappings),
    requireExplicitPolicy: countOf(policyConstraints?.requireExplicitPolicy),
    inhibitPolicyMapping: countOf(policyConstraints?.inhibitPolicyMapping),
    inhibitAnyPolicy: countOf(inhibitAnyPolicy?.value),
    crlPoints: points.map((point) => readDistributionPoint(point, issuer)),
    ocspUrls: readOcspUrls(list),
    unknownCritical: list.unknownCritical([...HONOURED, ...INFORMATIVE]),
  };
}
