// Which certificates a CRL is for, and for which reasons (RFC 5280 5.2.5 and 6.3.3).
import { id_ce_issuingDistributionPoint, IssuingDistributionPoint } from '@peculiar/asn1-x509';
import type { Certificate } from '../certificates/certificate.ts';
import type { DistinguishedName } from '../certificates/distinguished-name.ts';
import { ALL_REASONS, readPointNames, readReasons } from '../certificates/distribution-points.ts';
import type { ExtensionList } from '../certificates/extension-list.ts';
import type { DistributionPoint, GeneralName } from '../certificates/fields.ts';
import { directoryName, shareName } from '../certificates/names.ts';

export interface CrlScope {
  /** Equal for two CRLs of one issuer that have the same scope. */
  id: string;
  /** The name of the CRL's issuer. */
  issuer: GeneralName;
  /** The names of its distribution point. Undefined when it is not one of several partitions. */
  points: GeneralName[] | undefined;
  hasLeaves: boolean;
  hasAuthorities: boolean;
  /** A mask of ReasonFlags. */
  reasons: number;
  /** Whether it may list the certificates of other issuers. */
  isIndirect: boolean;
}

export function readScope(extensions: ExtensionList, crlIssuer: DistinguishedName): CrlScope {
  const point =
    extensions.get(id_ce_issuingDistributionPoint, IssuingDistributionPoint) ??
    new IssuingDistributionPoint();
  const issuer = directoryName(crlIssuer);
  return {
    id: extensions.bytes(id_ce_issuingDistributionPoint)?.toString('hex') ?? '',
    issuer,
    points: readPointNames(point.distributionPoint, [issuer]),
    hasLeaves: !point.onlyContainsCACerts && !point.onlyContainsAttributeCerts,
    hasAuthorities: !point.onlyContainsUserCerts && !point.onlyContainsAttributeCerts,
    reasons: readReasons(point.onlySomeReasons),
    isIndirect: point.indirectCRL,
  };
}

/** The points that a certificate names, and the one that its issuer's name always stands for. */
function pointsOf({ fields }: Certificate): DistributionPoint[] {
  const implied = { names: [directoryName(fields.issuer)], reasons: ALL_REASONS, crlIssuers: [] };
  return [...fields.crlPoints, implied];
}

function isIssuerFor(scope: CrlScope, point: DistributionPoint, { fields }: Certificate): boolean {
  if (point.crlIssuers.length === 0) return scope.issuer.value === fields.issuer.key;
  return scope.isIndirect && shareName(point.crlIssuers, [scope.issuer]);
}

/** Whether the CRL bears the name of the certificate's issuer, or of a CRL issuer that it names. */
export function speaksOf(scope: CrlScope, certificate: Certificate): boolean {
  return pointsOf(certificate).some((point) => isIssuerFor(scope, point, certificate));
}

/**
 * The reasons for which the CRL would list the certificate, as a mask. Zero if it is for others.
 */
export function reasonsCovered(scope: CrlScope, certificate: Certificate): number {
  const hasKind = certificate.isCa ? scope.hasAuthorities : scope.hasLeaves;
  if (!hasKind) return 0;
  let reasons = 0;
  for (const point of pointsOf(certificate)) {
    const isPartition = !scope.points || shareName(scope.points, point.names ?? point.crlIssuers);
    if (isPartition && isIssuerFor(scope, point, certificate)) reasons |= point.reasons;
  }
  return reasons & scope.reasons;
}
