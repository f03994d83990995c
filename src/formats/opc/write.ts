// Writes one signature part, byte for byte as Microsoft's verifier demands: no line breaks and no white space.
import { isoSeconds } from '../../core/clock.ts';
import { tag, textTag } from '../../xml/markup.ts';
import { C14N_10, DS } from '../../xmldsig/algorithms.ts';
import { type SignatureWriter, standalone, transform } from '../../xmldsig/writer.ts';
import { qualifyingObject, timestampProperties, XADES } from '../../xmldsig/xades.ts';
import { digestOf, type PartUse } from './manifest.ts';
import { officeObject, signedProperties } from './office-objects.ts';
import type { OpcPackage } from './package.ts';
import type { Preset } from './presets.ts';
import { RELATIONSHIP_TRANSFORM, SIGNATURE_NS } from './vocabulary.ts';

const OBJECT_TYPE = `${DS}Object`;
const MDSSI = { 'xmlns:mdssi': SIGNATURE_NS };

function transformsOf({ selector, canonicalization }: PartUse): string | undefined {
  if (!selector) return canonicalization && transform(C14N_10);
  const parameters = [
    ...[...selector.ids].map((SourceId) =>
      tag('mdssi:RelationshipReference', { ...MDSSI, SourceId }),
    ),
    ...[...selector.types].map((SourceType) =>
      tag('mdssi:RelationshipsGroupReference', { ...MDSSI, SourceType }),
    ),
  ];
  return transform(RELATIONSHIP_TRANSFORM, parameters.join('')) + transform(C14N_10);
}

/** .NET reads a transform's children only if they close themselves. The canonical form is the same. */
function selfClosing(markup: string): string {
  return markup.replace(/><\/mdssi:Relationships?(Group)?Reference>/g, '/>');
}

function signatureTime({ flavour, signatureId }: Preset, time: string): string {
  const [format, value] =
    flavour === 'office'
      ? ['YYYY-MM-DDThh:mm:ssTZD', time]
      : ['YYYY-MM-DDThh:mm:ss.sTZD', time.replace('Z', '.0+00:00')];
  const content =
    flavour === 'office'
      ? tag(
          'mdssi:SignatureTime',
          MDSSI,
          textTag('mdssi:Format', format) + textTag('mdssi:Value', value),
        )
      : tag(
          'SignatureTime',
          { xmlns: SIGNATURE_NS },
          textTag('Format', format) + textTag('Value', value),
        );
  return tag(
    'SignatureProperties',
    {},
    tag(
      'SignatureProperty',
      { Id: 'idSignatureTime', Target: signatureId ? `#${signatureId}` : '' },
      content,
    ),
  );
}

function packageObject(
  pkg: OpcPackage,
  preset: Preset,
  writer: SignatureWriter,
  uses: readonly PartUse[],
  time: string,
): string {
  const references = uses.map((use) =>
    writer.reference(
      `${use.part}?ContentType=${pkg.types.typeOf(use.part) ?? ''}`,
      digestOf(pkg, use, writer.style.hash),
      { transforms: transformsOf(use) },
    ),
  );
  return tag(
    'Object',
    { Id: 'idPackageObject' },
    tag('Manifest', {}, references.join('')) + signatureTime(preset, time),
  );
}

/** Microsoft's tool reads the token at a fixed offset in this Object, so even the order of its attributes stays. */
async function timestampObject(writer: SignatureWriter): Promise<string> {
  const token = await writer.fetchTimestamp(writer.value);
  if (!token) return '';
  const content =
    textTag('Comment', 'Timestamp got from the time stamp server') +
    tag('EncodedTime', {}, writer.base64(token));
  return tag(
    'Object',
    { xmlns: DS },
    tag('TimeStamp', { Id: 'idSignatureTimestamp', xmlns: SIGNATURE_NS }, content),
  );
}

function objectReference(writer: SignatureWriter, id: string, object: string): string {
  return writer.reference(`#${id}`, writer.digest(standalone(object)), { type: OBJECT_TYPE });
}

/** Signs, and resolves to the Objects that follow the package Object. */
async function signForOffice(
  writer: SignatureWriter,
  id: string,
  packageReference: string,
  time: string,
): Promise<string[]> {
  const [office, properties] = [officeObject(id), signedProperties(writer, time)];
  const canonical = tag(
    'xd:SignedProperties',
    { xmlns: DS, 'xmlns:xd': XADES, Id: 'idSignedProperties' },
    properties,
  );
  const options = {
    type: 'http://uri.etsi.org/01903#SignedProperties',
    transforms: transform(C14N_10),
  };
  await writer.sign(
    packageReference +
      objectReference(writer, 'idOfficeObject', office) +
      writer.reference('#idSignedProperties', writer.digest(canonical), options),
  );
  const signed = tag('xd:SignedProperties', { Id: 'idSignedProperties' }, properties);
  return [office, qualifyingObject(id, signed + (await timestampProperties(writer, C14N_10)))];
}

export async function writeSignature(
  pkg: OpcPackage,
  preset: Preset,
  writer: SignatureWriter,
  uses: readonly PartUse[],
): Promise<Buffer> {
  const time = isoSeconds(new Date());
  const object = packageObject(pkg, preset, writer, uses, time);
  const reference = objectReference(writer, 'idPackageObject', object);
  const others =
    preset.flavour === 'office'
      ? await signForOffice(writer, preset.signatureId ?? '', reference, time)
      : await writer.sign(reference).then(async () => [await timestampObject(writer)]);
  const element = writer.element(preset.signatureId, [
    writer.keyInfo(preset.certificates === 'embedded'),
    selfClosing(object),
    ...others,
  ]);
  return Buffer.from(`<?xml version="1.0" encoding="UTF-8"?>${element}`);
}
