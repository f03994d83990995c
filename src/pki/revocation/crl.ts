// Certificate revocation lists (RFC 5280 5 and 6.3).
import type { Certificate } from '../certificates/certificate.ts';
import { Element, implicit, TAG, wrapping } from '../encoding/der.ts';
import { DistinguishedName } from '../certificates/distinguished-name.ts';
import {
  distributionNames,
  EXTENSION,
  Extensions,
  KEY_USAGE,
  NAME_FORM,
  readGeneralName,
  type GeneralName,
} from '../certificates/extensions.ts';
import { isSignedBy, readSigned, type Signed } from '../encoding/signed.ts';
import { INVALIDITY_DATE, revocationOf, type Period, type Revocation } from './status.ts';
import { allowsUsage } from '../certificates/usage.ts';

const CRL_NUMBER = '2.5.29.20';
const REASON_CODE = '2.5.29.21';
const DELTA_INDICATOR = '2.5.29.27';
const ISSUING_POINT = '2.5.29.28';
const CERTIFICATE_ISSUER = '2.5.29.29';

/** RFC 5280 5.2.5. */
interface Scope {
  /** Undefined when the CRL is not one of several partitions. */
  points: GeneralName[] | undefined;
  leaves: boolean;
  authorities: boolean;
}

export interface Crl extends Period {
  issuer: DistinguishedName;
  authorityKeyId: Buffer | undefined;
  signed: Signed;
  /** The issuer's own certificates, by serial number in hex. As keys, bigints that end alike all collide. */
  revoked: Map<string, Revocation>;
  scope: Scope;
  /** Why a certificate's absence from this list proves nothing. */
  defect: string | undefined;
}

function readScope(point: Element | undefined): Scope {
  const only = (field: number): boolean => point?.find(implicit(field))?.boolean ?? false;
  return {
    points: point?.find(wrapping(0)) && distributionNames(point),
    leaves: !only(2) && !only(5),
    authorities: !only(1) && !only(5),
  };
}

function readEntries(
  entries: Element[],
  issuer: DistinguishedName,
): { revoked: Crl['revoked']; unknown: string[] } {
  const revoked: Crl['revoked'] = new Map();
  const unknown = new Set<string>();
  let own = true;
  for (const entry of entries) {
    const extensions = new Extensions(entry.children[2]);
    for (const id of extensions.unknownCritical([REASON_CODE, INVALIDITY_DATE, CERTIFICATE_ISSUER]))
      unknown.add(id);
    // 5.3.3: in an indirect CRL, this names the issuer of the entry and of those after it.
    const issuers = extensions.get(CERTIFICATE_ISSUER)?.children.map(readGeneralName);
    if (issuers)
      own = issuers.some(({ form, value }) => form === NAME_FORM.directory && value === issuer.key);
    const revocation = revocationOf(
      entry.at(1).time,
      extensions.get(REASON_CODE)?.number,
      extensions,
    );
    if (own && revocation.reason !== 'removeFromCRL')
      revoked.set(entry.at(0).integer.toString(16), revocation);
  }
  return { revoked, unknown: [...unknown] };
}

function defectOf(extensions: Extensions, unknownInEntries: string[]): string | undefined {
  if (extensions.bytes(DELTA_INDICATOR)) return 'it is a delta CRL';
  if (extensions.get(ISSUING_POINT)?.find(implicit(3)))
    return 'it lists only some reasons for revocation';
  const unknown =
    extensions.unknownCritical([CRL_NUMBER, ISSUING_POINT, EXTENSION.authorityKeyId])[0] ??
    unknownInEntries[0];
  return unknown && `it has the unknown critical extension ${unknown}`;
}

/** A batch applies the same CRLs to every signature. */
const parsed = new WeakMap<Uint8Array, Crl>();

/** Throws a plain error if `der` is malformed. */
export function readCrl(der: Uint8Array): Crl {
  const known = parsed.get(der);
  if (known) return known;
  const whole = Element.fromDer(der);
  const body = whole.at(0).skip(TAG.integer);
  const issuer = new DistinguishedName(body.at(1));
  const optional = body.children.slice(3);
  const extensions = new Extensions(body.find(wrapping(0))?.at(0));
  const { revoked, unknown } = readEntries(
    optional.find(({ tag }) => tag === TAG.sequence)?.children ?? [],
    issuer,
  );
  const crl = {
    issuer,
    authorityKeyId: extensions.authorityKeyId,
    signed: readSigned(whole),
    thisUpdate: body.at(2).time,
    nextUpdate: optional.find((field) => field.isTime)?.time,
    revoked,
    scope: readScope(extensions.get(ISSUING_POINT)),
    defect: defectOf(extensions, unknown),
  };
  parsed.set(der, crl);
  return crl;
}

/** Whether the CRL bears the name of the certificate's issuer. */
export const namesIssuerOf = (crl: Crl, { fields }: Certificate): boolean =>
  crl.issuer.key === fields.issuer.key;

export const entryFor = (crl: Crl, { fields }: Certificate): Revocation | undefined =>
  crl.revoked.get(fields.serial.integer.toString(16));

// 6.3.3 (f) and (g).
export function isCrlFrom(crl: Crl, issuer: Certificate): boolean {
  return allowsUsage(issuer, KEY_USAGE.crlSign) && isSignedBy(crl.signed, issuer.publicKey);
}

// 6.3.3 (b) (2).
export function covers({ scope }: Crl, { isCa, fields }: Certificate): boolean {
  const own = [...fields.crlPoints, { form: NAME_FORM.directory, value: fields.issuer.key }];
  const isOwn = (point: GeneralName): boolean =>
    own.some(({ form, value }) => form === point.form && value === point.value);
  return (isCa ? scope.authorities : scope.leaves) && (scope.points?.some(isOwn) ?? true);
}
