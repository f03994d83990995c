// Reading and writing with the @peculiar/asn1 schemas. All use of them goes through this file,
// because on their own they accept too much. Readers throw plain errors, whose message is a clause.
import { AsnConvert, AsnProp } from '@peculiar/asn1-schema';
import { asBuffer } from '../../core/bytes.ts';
import { correctSchemas } from './corrections.ts';
import { contentOf, isConstructed, spanAt, spansIn, TAG, walk, withDerFraming } from './der.ts';

correctSchemas();

export type Schema<T> = new () => T;

/** What the library gives for a field of type ANY. Null stands for NULL. */
export type Encoded = Uint8Array | ArrayBuffer | null | undefined;

/**
 * The library takes up to 50 µs over each value and each arc of an OID, so their number is limited
 * in what strangers send. A key store from the user may hold thousands of certificates.
 */
const MAX_VALUES = { signed: 4096, container: 200_000 };

/** States the fields of a structure that no package has a sound schema for, in their order. */
export function defineSchema<T extends object>(
  schema: Schema<T>,
  fields: Record<keyof T, Parameters<typeof AsnProp>[0]>,
): void {
  for (const name in fields) AsnProp(fields[name])(schema.prototype as object, name);
}

export function encode(value: object): Buffer {
  return Buffer.from(AsnConvert.serialize(value));
}

/** The library's fields take an ArrayBuffer that holds nothing else. */
export function toArrayBuffer(bytes: Uint8Array): ArrayBuffer {
  return new Uint8Array(bytes).buffer;
}

function misfit(cause?: unknown): Error {
  return new Error('a field is missing, misplaced or of the wrong type', { cause });
}

function framed(ber: Encoded): Buffer {
  if (!ber) throw misfit();
  return withDerFraming(asBuffer(ber));
}

function checkSize(der: Buffer, maxValues: number): void {
  let values = 0;
  walk(der, spanAt(der), ({ tag, contentStart, contentEnd }) => {
    // The bytes of an OID count too, but an OID of the usual length counts as one value.
    values += tag === TAG.oid ? Math.ceil((contentEnd - contentStart) / 16) : 1;
    if (values > maxValues) throw new Error(`it holds more than ${maxValues} values`);
  });
}

function parse<T>(der: Buffer, schema: Schema<T>, maxValues: number): T {
  checkSize(der, maxValues);
  try {
    const berOptions = { maxNodes: maxValues, parseEmbedded: false };
    return AsnConvert.parse(der, schema, { berOptions });
  } catch (error) {
    throw misfit(error);
  }
}

/**
 * The tags of a value and of all within it. Zeros and empty lists are left out, because real CAs
 * spell out defaults, such as `critical FALSE`, version 1 and a list of no extensions.
 */
function outlineOf(der: Buffer, span = spanAt(der)): string {
  const { tag, contentStart, contentEnd } = span;
  if (isConstructed(tag)) {
    const inner = spansIn(der, span).map((field) => outlineOf(der, field));
    return inner.some(Boolean) ? `${tag}(${inner.join('')})` : '';
  }
  const length = contentEnd - contentStart;
  if (tag === TAG.boolean && length !== 1) throw misfit();
  const isZero = length === 1 && der[contentStart] === 0;
  return isZero ? '' : `${tag},`;
}

/**
 * Reads the first value of `ber`, and proves that the schema has a place for all of it. The library
 * passes over a field that it cannot place, which might be a constraint or a revocation. So what it
 * has read is written again, and must have the same outline.
 */
export function decode<T extends object>(ber: Encoded, schema: Schema<T>): T {
  const der = framed(ber);
  const value = parse(der, schema, MAX_VALUES.signed);
  const again = encode(value);
  if (!again.equals(der) && outlineOf(again) !== outlineOf(der)) throw misfit();
  return value;
}

/** As `decode`, for a structure in which a zero is no default and must not get lost. */
export function decodeExactly<T extends object>(ber: Encoded, schema: Schema<T>): T {
  const value = decode(ber, schema);
  if (!encode(value).equals(framed(ber))) throw misfit();
  return value;
}

/** Reads a container on which no verdict rests. Fields that the schema lacks are passed over. */
export function decodeLoosely<T>(ber: Encoded, schema: Schema<T>): T {
  return parse(framed(ber), schema, MAX_VALUES.container);
}

/** The bytes in an OCTET STRING. */
export function octetsOf(ber: Encoded): Buffer {
  const der = framed(ber);
  if (der[0] !== TAG.octets) throw misfit();
  return contentOf(der);
}
