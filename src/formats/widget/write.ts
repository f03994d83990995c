// The algorithm to generate a digital signature (Widgets DigSig, section 8).
import { createHash, randomUUID } from 'node:crypto';
import type { Archive } from '../../archive/archive.ts';
import { sourceDate } from '../../core/clock.ts';
import type { Role } from '../../core/report.ts';
import { C14N_11 } from '../../xmldsig/algorithms.ts';
import { type SignatureWriter, standalone, transform } from '../../xmldsig/writer.ts';
import { timestampObject } from '../../xmldsig/xades.ts';
import type { WidgetPreset } from './presets.ts';
import { propertiesObject } from './properties.ts';

const SIGNATURE_IDS = { author: 'AuthorSignature', distributor: 'DistributorSignature' };

export function fileReferences(
  writer: SignatureWriter,
  archive: Archive,
  names: readonly string[],
  encode: (name: string) => string,
): string {
  return names
    .map((name) => writer.reference(encode(name), archive.digest(name, writer.style.hash)))
    .join('');
}

/** Random, except in a reproducible build, where it follows from all that sets this signature apart. */
function identifierFor(writer: SignatureWriter, file: string, references: string): string {
  const time = sourceDate();
  if (!time) return randomUUID();
  const { fingerprint } = writer.signatory.identity.certificate;
  return createHash('sha256')
    .update(`${fingerprint} ${file} ${time.toISOString()} `)
    .update(references)
    .digest('hex');
}

/** Signs the references and the properties, and returns the signature file. */
export async function writeSignature(
  writer: SignatureWriter,
  preset: WidgetPreset,
  file: string,
  role: Role,
  references: string,
): Promise<Buffer> {
  const id = SIGNATURE_IDS[role];
  const object = propertiesObject(
    id,
    role,
    identifierFor(writer, file, references),
    sourceDate() ?? new Date(),
  );
  await writer.sign(
    references +
      writer.reference('#prop', writer.digest(standalone(object)), {
        transforms: transform(C14N_11),
      }),
  );
  const element = writer.element(id, [writer.keyInfo(), object, await timestampObject(writer, id)]);
  return Buffer.from(`${preset.declaration}${element}\n`);
}
