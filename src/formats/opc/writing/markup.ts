// Writes one signature part, spelled as .NET's verifier demands: with no white space at all, and
// with the Manifest's empty elements closing themselves.
import { isoSeconds } from '../../../core/clock.ts';
import { tag, textTag } from '../../../xml/markup.ts';
import { C14N_10, DS, XADES } from '../../../xmldsig/algorithms.ts';
import { type SignatureWriter, standalone, transform } from '../../../xmldsig/writer.ts';
import { qualifyingObject, timestampProperties } from '../../../xmldsig/xades.ts';
import { dotnetSpelling } from '../dotnet/content-type.ts';
import { officeObject, signedProperties } from '../office/objects.ts';
import type { Selector } from '../package/relationships.ts';
import type { PartUse } from '../part-digests.ts';
import type { Preset } from '../presets.ts';
import { DECLARATION, RELATIONSHIP_TRANSFORM, SIGNATURE_NS } from '../vocabulary.ts';

/** One part that a new signature covers. */
export interface ManifestEntry {
  use: PartUse;
  type: string;
  digest: string;
}

const MDSSI = { 'xmlns:mdssi': SIGNATURE_NS };

export async function writeSignature(
  preset: Preset,
  writer: SignatureWriter,
  entries: readonly ManifestEntry[],
): Promise<Buffer> {
  const time = isoSeconds(new Date());
  const manifest = tag('Manifest', {}, entries.map((item) => partReference(writer, item)).join(''));
  const object = tag('Object', { Id: 'idPackageObject' }, manifest + timeProperty(preset, time));
  const reference = objectReference(writer, 'idPackageObject', object);
  const furtherObjects =
    preset.flavour === 'office'
      ? await signAsOffice(writer, reference, preset.signatureId ?? '', time)
      : await signAsDotnet(writer, reference);
  const rest = [keyInfo(preset, writer), selfClosed(object), ...furtherObjects];
  const element = writer.element(preset.signatureId, rest);
  return Buffer.from(DECLARATION + element);
}

/** The canonical form, and so the digest, stays the same. */
function selfClosed(markup: string): string {
  return markup.replace(/<([\w:]+)( [^<]*")><\/\1>/g, '<$1$2/>');
}

/** .NET does not know OCSP responses, and fails on an X509Data that holds nothing else. */
function keyInfo(preset: Preset, writer: SignatureWriter): string {
  return writer.keyInfo(preset.certificates === 'embedded' || writer.signatory.ocsp.length > 0);
}

function relationshipsTransform({ ids, types }: Selector): string {
  const byId = [...ids].map((id) => {
    return tag('mdssi:RelationshipReference', { ...MDSSI, SourceId: id });
  });
  const byType = [...types].map((type) => {
    return tag('mdssi:RelationshipsGroupReference', { ...MDSSI, SourceType: type });
  });
  return transform(RELATIONSHIP_TRANSFORM, [...byId, ...byType].join(''));
}

function transformsOf({ selector, canonicalization }: PartUse): string | undefined {
  if (selector) return relationshipsTransform(selector) + transform(C14N_10);
  return canonicalization ? transform(C14N_10) : undefined;
}

function partReference(writer: SignatureWriter, entry: ManifestEntry): string {
  const uri = `${entry.use.part}?ContentType=${dotnetSpelling(entry.type)}`;
  return writer.reference(uri, entry.digest, { transforms: transformsOf(entry.use) });
}

function objectReference(writer: SignatureWriter, id: string, object: string): string {
  return writer.reference(`#${id}`, writer.digest(standalone(object)), { type: `${DS}Object` });
}

function officeTime(time: string): string {
  const format = textTag('mdssi:Format', 'YYYY-MM-DDThh:mm:ssTZD');
  return tag('mdssi:SignatureTime', MDSSI, format + textTag('mdssi:Value', time));
}

/** .NET reads this format only with exactly one fractional digit. */
function dotnetTime(time: string): string {
  const format = textTag('Format', 'YYYY-MM-DDThh:mm:ss.sTZD');
  const value = textTag('Value', time.replace('Z', '.0+00:00'));
  return tag('SignatureTime', { xmlns: SIGNATURE_NS }, format + value);
}

function timeProperty({ flavour, signatureId }: Preset, time: string): string {
  const content = flavour === 'office' ? officeTime(time) : dotnetTime(time);
  const attributes = { Id: 'idSignatureTime', Target: signatureId ? `#${signatureId}` : '' };
  return tag('SignatureProperties', {}, tag('SignatureProperty', attributes, content));
}

/** Signs, and resolves to the Objects that follow the package Object. */
async function signAsDotnet(writer: SignatureWriter, packageReference: string): Promise<string[]> {
  await writer.sign(packageReference);
  const token = await writer.fetchTimestamp(writer.value);
  if (!token) return [];
  // Microsoft's tool reads the token at a fixed offset, so even the order of attributes must stay.
  const comment = textTag('Comment', 'Timestamp got from the time stamp server');
  const encoded = tag('EncodedTime', {}, writer.base64(token));
  const attributes = { Id: 'idSignatureTimestamp', xmlns: SIGNATURE_NS };
  return [tag('Object', { xmlns: DS }, tag('TimeStamp', attributes, comment + encoded))];
}

/** Signs, and resolves to the Objects that follow the package Object. */
async function signAsOffice(
  writer: SignatureWriter,
  packageReference: string,
  signatureId: string,
  time: string,
): Promise<string[]> {
  const office = officeObject(signatureId);
  const properties = signedProperties(writer, time);
  const id = 'idSignedProperties';
  const inherited = { xmlns: DS, 'xmlns:xd': XADES };
  const canonical = tag('xd:SignedProperties', { ...inherited, Id: id }, properties);
  const propertiesReference = writer.reference(`#${id}`, writer.digest(canonical), {
    type: 'http://uri.etsi.org/01903#SignedProperties',
    transforms: transform(C14N_10),
  });
  const officeReference = objectReference(writer, 'idOfficeObject', office);
  await writer.sign(packageReference + officeReference + propertiesReference);

  const signed = tag('xd:SignedProperties', { Id: id }, properties);
  const unsigned = await timestampProperties(writer, C14N_10);
  return [office, qualifyingObject(signatureId, signed + unsigned)];
}
