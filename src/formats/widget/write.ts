// Making a widget signature (XML Digital Signatures for Widgets, section 8).
import { createHash, randomUUID } from 'node:crypto';
import { sourceDate } from '../../core/clock.ts';
import { C14N_11 } from '../../xmldsig/algorithms.ts';
import { standalone, transform } from '../../xmldsig/writer.ts';
import { timestampObject } from '../../xmldsig/xades.ts';
import type { Written } from '../format.ts';
import type { WidgetPreset } from './presets.ts';
import { PROPERTIES_ID, propertiesObject } from './properties.ts';

const SIGNATURE_IDS = { author: 'AuthorSignature', distributor: 'DistributorSignature' };

/**
 * The Identifier is random, except in a reproducible build. There it follows from all that sets
 * this signature apart from others.
 */
function identifierFor({ writer, file }: Written, references: string): string {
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
  written: Written,
  preset: WidgetPreset,
  references: string,
): Promise<Buffer> {
  const { writer, role } = written;
  const id = SIGNATURE_IDS[role];
  const created = sourceDate() ?? new Date();
  const properties = propertiesObject(id, role, identifierFor(written, references), created);
  const digest = writer.digest(standalone(properties));
  const transforms = transform(C14N_11);
  await writer.sign(references + writer.reference(`#${PROPERTIES_ID}`, digest, { transforms }));
  const timestamp = await timestampObject(writer, id);
  const element = writer.element(id, [writer.keyInfo(), properties, timestamp]);
  return Buffer.from(`${preset.declaration}${element}\n`);
}
