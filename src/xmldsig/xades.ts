// The unsigned properties of XAdES: an RFC 3161 timestamp over the canonical SignatureValue
// element, and what long-term signatures carry beside it.
import { warning } from '../core/errors.ts';
import { checkLimit, type Limits } from '../core/limits.ts';
import { listSome } from '../core/text.ts';
import { tag } from '../xml/markup.ts';
import { attribute, childElements, select, type XmlElement } from '../xml/tree.ts';
import {
  type Canonicalization,
  CANONICALIZATIONS,
  DS,
  EXCLUSIVE,
  XADES,
  XADES_141,
} from './algorithms.ts';
import { canonicalizationOf } from './profile.ts';
import { base64Of, type Signature } from './signature.ts';
import { DEFAULT_C14N, type SignatureCheck } from './signature-check.ts';
import { type SignatureWriter, standalone } from './writer.ts';

/** A countersignature is checked as a signature of its own, or else reported as unsigned. */
const EVALUATED = new Set([
  'SignatureTimeStamp',
  'CertificateValues',
  'RevocationValues',
  'CounterSignature',
]);

/**
 * UnsignedProperties with a SignatureTimeStamp, for use where the prefix `xd` is declared. The
 * result is empty if no timestamp is wanted.
 */
export async function timestampProperties(
  writer: SignatureWriter,
  canonicalization: string,
): Promise<string> {
  const token = await writer.fetchTimestamp(Buffer.from(standalone(writer.valueElement)));
  if (!token) return '';
  const method = tag('CanonicalizationMethod', { Algorithm: canonicalization });
  const encapsulated = tag('xd:EncapsulatedTimeStamp', {}, writer.base64(token));
  const stamp = tag('xd:SignatureTimeStamp', {}, method + encapsulated);
  return tag('xd:UnsignedProperties', {}, tag('xd:UnsignedSignatureProperties', {}, stamp));
}

export function qualifyingObject(signatureId: string, properties: string): string {
  const attributes = { 'xmlns:xd': XADES, Target: `#${signatureId}` };
  return tag('Object', {}, tag('xd:QualifyingProperties', attributes, properties));
}

/** An unsigned Object that holds only the timestamp. Empty if none is wanted. */
export async function timestampObject(
  writer: SignatureWriter,
  signatureId: string,
): Promise<string> {
  const properties = await timestampProperties(writer, EXCLUSIVE);
  return properties && qualifyingObject(signatureId, properties);
}

/** A timestamp may use any canonicalization, whatever the format allows for SignedInfo. */
function canonicalizationIn(stamp: XmlElement, check: SignatureCheck): Canonicalization {
  const [element] = select(stamp, DS, 'CanonicalizationMethod');
  if (!element) return DEFAULT_C14N;
  const algorithm = attribute(element, 'Algorithm') ?? '';
  const profile = { ...check.profile, canonicalizations: [...CANONICALIZATIONS.keys()] };
  return canonicalizationOf({ algorithm, element }, profile, check.file);
}

function readTimestamp(
  stamp: XmlElement,
  { file, value }: Signature,
  check: SignatureCheck,
  limits: Limits,
): void {
  const method = canonicalizationIn(stamp, check);
  for (const token of select(stamp, XADES, 'EncapsulatedTimeStamp')) {
    const count = check.timestamps.length + 1;
    checkLimit(limits, 'certificates', count, `The number of timestamps in ${file}`, file);
    check.timestamps.push({
      token: base64Of(token, file),
      data: check.budget.canonicalize({ root: value, comments: true }, method),
    });
  }
}

function readValidationData(properties: XmlElement, { file, material }: SignatureCheck): void {
  const values = (...path: string[]): Buffer[] =>
    select(properties, XADES, ...path).map((element) => base64Of(element, file));
  for (const der of values('CertificateValues', 'EncapsulatedX509Certificate')) {
    material.addCertificate(der);
  }
  material.addRevocationData(
    values('RevocationValues', 'CRLValues', 'EncapsulatedCRLValue'),
    values('RevocationValues', 'OCSPValues', 'EncapsulatedOCSPValue'),
  );
}

function isPassedOver({ uri, local }: XmlElement): boolean {
  return uri === XADES_141 || (uri === XADES && !EVALUATED.has(local));
}

function reportPassedOver(lists: readonly XmlElement[], { file, problems }: SignatureCheck): void {
  const passedOver = lists.flatMap(childElements).filter(isPassedOver);
  const names = [...new Set(passedOver.map(({ local }) => local))];
  if (names.length === 0) return;
  const message =
    `${file} carries long-term XAdES data that was not evaluated: ${listSome(names, 20)}. ` +
    'The verdict does not rest on it. Use a XAdES validator if yours must.';
  problems.push(warning('not-evaluated', message, file));
}

/** Collects timestamps, certificates and revocation data, and reports the other properties. */
export function readUnsignedProperties(
  signature: Signature,
  check: SignatureCheck,
  limits: Limits,
): void {
  const path = ['QualifyingProperties', 'UnsignedProperties', 'UnsignedSignatureProperties'];
  const lists = signature.objects.flatMap((object) => select(object, XADES, ...path));
  for (const properties of lists) {
    for (const stamp of select(properties, XADES, 'SignatureTimeStamp')) {
      readTimestamp(stamp, signature, check, limits);
    }
    readValidationData(properties, check);
  }
  reportPassedOver(lists, check);
}
