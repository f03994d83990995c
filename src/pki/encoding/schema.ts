// Reading and writing with the @peculiar/asn1 schemas. All use of them goes through this file,
// because on their own they accept too much. Readers throw plain errors, whose message is a clause.
import { AsnConvert, AsnProp } from '@peculiar/asn1-schema';
import { correctSchemas } from './corrections.ts';
import { asBuffer, contentOf, type Span, spanAt, TAG, walk, withDerFraming } from './der.ts';

correctSchemas();

export type Schema<T> = new () => T;

/** What the library gives for a field of type ANY. Null stands for NULL. */
export type Encoded = Uint8Array | ArrayBuffer | null | undefined;

/** The library builds an object for each value, so their number bounds its time and memory. */
const PARSING = { berOptions: { maxNodes: 50_000, parseEmbedded: false } };

const ZERO_INTEGER = Buffer.of(TAG.integer, 1, 0);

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

function parse<T>(der: Buffer, schema: Schema<T>): T {
  try {
    return AsnConvert.parse(der, schema, PARSING);
  } catch (error) {
    throw misfit(error);
  }
}

/** Real CAs spell out defaults, such as `critical FALSE` and version 1, which are all zeros. */
function mayBeDefault(der: Buffer, span: Span): boolean {
  const length = span.contentEnd - span.contentStart;
  if (length === 1) return der[span.contentStart] === 0;
  return span.tag === TAG.context0 && ZERO_INTEGER.equals(contentOf(der, span));
}

/** The tag and the depth of each value, but for those that may be defaults. */
function outlineOf(der: Buffer): string {
  const outline: number[] = [];
  walk(der, spanAt(der), (span, depth) => {
    const isEmptyBoolean = span.tag === TAG.boolean && span.contentStart === span.contentEnd;
    if (isEmptyBoolean) throw misfit();
    if (!mayBeDefault(der, span)) outline.push(depth, span.tag);
  });
  return outline.join();
}

/**
 * Reads the first value of `ber`, and proves that the schema has a place for all of it. The library
 * passes over a field that it cannot place, which might be a constraint or a revocation. So what it
 * has read is written again, and must have the same outline.
 */
export function decode<T extends object>(ber: Encoded, schema: Schema<T>): T {
  const der = framed(ber);
  const value = parse(der, schema);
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
  return parse(framed(ber), schema);
}

/** The bytes in an OCTET STRING. */
export function octetsOf(ber: Encoded): Buffer {
  const der = framed(ber);
  if (der[0] !== TAG.octets) throw misfit();
  return contentOf(der);
}
