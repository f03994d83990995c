// What certificates and CRLs both say about distribution points (RFC 5280 4.2.1.13 and 5.2.5).
import type {
  DistributionPoint as DistributionPointSchema,
  DistributionPointName,
  Reason,
} from '@peculiar/asn1-x509';
import type { DistinguishedName } from './distinguished-name.ts';
import type { DistributionPoint, GeneralName } from './fields.ts';
import { directoryName, readGeneralNames, readName } from './names.ts';

/** The ReasonFlags from keyCompromise to aACompromise, as the first two bytes of a BIT STRING. */
export const ALL_REASONS = 0x7f80;

/** Where no reasons are listed, all are meant. */
export function readReasons(reasons: Reason | undefined): number {
  if (!reasons) return ALL_REASONS;
  const [first = 0, second = 0] = new Uint8Array(reasons.value);
  return ((first << 8) | second) & ALL_REASONS;
}

/** The full names of a point. A relative name continues the name of the CRL's issuer. */
export function readPointNames(
  name: DistributionPointName | undefined,
  crlIssuers: readonly GeneralName[],
): GeneralName[] | undefined {
  if (!name) return undefined;
  if (!name.nameRelativeToCRLIssuer) return readGeneralNames(name.fullName);
  const { key } = readName([name.nameRelativeToCRLIssuer]);
  return crlIssuers
    .filter(({ form }) => form === 'directory')
    .map(({ form, value }) => ({ form, value: value + key }));
}

export function readDistributionPoint(
  point: DistributionPointSchema,
  certificateIssuer: DistinguishedName,
): DistributionPoint {
  const crlIssuers = readGeneralNames(point.cRLIssuer);
  const signers = crlIssuers.length > 0 ? crlIssuers : [directoryName(certificateIssuer)];
  return {
    names: readPointNames(point.distributionPoint, signers),
    reasons: readReasons(point.reasons),
    crlIssuers,
  };
}
