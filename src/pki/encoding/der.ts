// A typed view of node-forge's ASN.1 codec. Readers throw plain errors; each caller words them for its own structure.
import type * as Forge from 'node-forge';
// @ts-expect-error The typings cover only the whole library, which takes several times as long to load.
import untypedAsn1 from 'node-forge/lib/asn1.js';

interface Tree {
  tagClass: number;
  type: number;
  constructed: boolean;
  value: string | Tree[];
}

const asn1 = untypedAsn1 as Pick<typeof Forge.asn1, 'oidToDer'> & {
  fromDer(bytes: string, options: { decodeBitStrings: boolean; parseAllBytes: boolean }): Tree;
  toDer(tree: Tree): Forge.util.ByteBuffer;
  create(tagClass: number, type: number, constructed: boolean, value: Tree['value']): Tree;
  derToOid(bytes: string): string;
};

/** Identifier octets. */
export const TAG = {
  boolean: 0x01,
  integer: 0x02,
  bits: 0x03,
  octets: 0x04,
  null: 0x05,
  oid: 0x06,
  enumerated: 0x0a,
  utf8: 0x0c,
  printable: 0x13,
  ia5: 0x16,
  utcTime: 0x17,
  generalizedTime: 0x18,
  universal: 0x1c,
  bmp: 0x1e,
  sequence: 0x30,
  set: 0x31,
} as const;

const CONSTRUCTED = 0x20;

/** `[n]` around other elements. */
export const wrapping = (n: number): number => 0xa0 | n;

/** `[n] IMPLICIT` on a primitive type. */
export const implicit = (n: number): number => 0x80 | n;

/** One ASN.1 value. */
export class Element {
  readonly #tree: Tree;
  readonly tag: number;

  private constructor(tree: Tree) {
    this.#tree = tree;
    this.tag = tree.tagClass | (tree.constructed ? CONSTRUCTED : 0) | tree.type;
  }

  /** Reads BER. With `trailing`, bytes may follow the value. */
  static fromBer(bytes: Uint8Array, trailing = false): Element {
    const options = { decodeBitStrings: false, parseAllBytes: !trailing };
    return new Element(asn1.fromDer(Buffer.from(bytes).toString('latin1'), options));
  }

  /** Reads a signed structure. Only DER will do, so that the values read are exactly the bytes that are verified. */
  static fromDer(bytes: Uint8Array): Element {
    const element = Element.fromBer(bytes);
    if (!element.der.equals(bytes)) throw new Error('it is not in DER');
    return element;
  }

  static of(tag: number, content: Uint8Array | Element[]): Element {
    const value = Array.isArray(content)
      ? content.map((item) => item.#tree)
      : Buffer.from(content).toString('latin1');
    return new Element(asn1.create(tag & 0xc0, tag & 0x1f, Array.isArray(content), value));
  }

  get der(): Buffer {
    return Buffer.from(asn1.toDer(this.#tree).getBytes(), 'latin1');
  }

  get children(): Element[] {
    if (typeof this.#tree.value === 'string')
      throw new Error('a primitive value stands where a structure belongs');
    return this.#tree.value.map((tree) => new Element(tree));
  }

  /** The content octets. BER may split them into pieces. */
  get bytes(): Buffer {
    const { value } = this.#tree;
    if (typeof value !== 'string') return Buffer.concat(this.children.map((piece) => piece.bytes));
    return this.tag === TAG.bmp
      ? Buffer.from(value, 'utf16le').swap16()
      : Buffer.from(value, 'latin1');
  }

  get oid(): string {
    const { bytes } = this.expect(TAG.oid);
    try {
      return asn1.derToOid(bytes.toString('latin1'));
    } catch {
      return `#${bytes.toString('hex')}`; // An arc too large for a number, as in a UUID. It equals no OID known here.
    }
  }

  get integer(): bigint {
    const { bytes } = this;
    return BigInt.asIntN(bytes.length * 8, BigInt(`0x${bytes.toString('hex')}`));
  }

  get number(): number {
    return Number(this.integer);
  }

  get boolean(): boolean {
    return this.integer !== 0n;
  }

  /** A BIT STRING without its count of unused bits. */
  get bits(): Buffer {
    return this.expect(TAG.bits).bytes.subarray(1);
  }

  get isTime(): boolean {
    return this.tag === TAG.utcTime || this.tag === TAG.generalizedTime;
  }

  // RFC 5280 4.1.2.5, and the fractions of RFC 3161 2.4.2.
  get time(): Date {
    const text = this.isTime ? this.bytes.toString('latin1') : '';
    const century = this.tag === TAG.generalizedTime ? '' : text < '5' ? '20' : '19';
    const form = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d(?:\.\d+)?)Z$/;
    const date = new Date(
      form.test(century + text) ? (century + text).replace(form, '$1-$2-$3T$4:$5:$6Z') : NaN,
    );
    if (Number.isNaN(date.getTime())) throw new Error('a time is malformed');
    return date;
  }

  expect(tag: number): this {
    if (this.tag !== tag) throw new Error('a field has the wrong type');
    return this;
  }

  /** The child at `index`, which must exist. */
  at(index: number): Element {
    const child = this.children.at(index);
    if (!child) throw new Error('a field is missing');
    return child;
  }

  /** The first child with `tag`, for an optional field. */
  find(tag: number): Element | undefined {
    return this.children.find((child) => child.tag === tag);
  }

  /** The same structure without its first field, if that is the optional one with `tag`. */
  skip(tag: number): Element {
    return this.children[0]?.tag === tag ? Element.of(this.tag, this.children.slice(1)) : this;
  }
}

export const sequence = (...items: Element[]): Element => Element.of(TAG.sequence, items);
export const octets = (bytes: Uint8Array): Element => Element.of(TAG.octets, bytes);
export const bitString = (bytes: Uint8Array, unused = 0): Element =>
  Element.of(TAG.bits, Buffer.concat([Buffer.of(unused), bytes]));
export const oid = (dotted: string): Element =>
  Element.of(TAG.oid, Buffer.from(asn1.oidToDer(dotted).getBytes(), 'latin1'));
export const NULL = Element.of(TAG.null, Buffer.of());
export const TRUE = Element.of(TAG.boolean, Buffer.of(0xff));

/** An INTEGER from big-endian bytes, never negative. */
export function unsigned(bytes: Uint8Array): Element {
  const start = bytes.findIndex((byte) => byte !== 0);
  // The encoder drops the leading zero where the sign does not need it.
  return Element.of(
    TAG.integer,
    Buffer.concat([Buffer.of(0), start < 0 ? Buffer.of() : bytes.subarray(start)]),
  );
}

// RFC 5280 4.1.2.5: UTCTime through 2049.
export function timeElement(date: Date): Element {
  const text = date.toISOString().replace(/[-:T]|\.\d+/g, '');
  return date.getUTCFullYear() < 2050
    ? Element.of(TAG.utcTime, Buffer.from(text.slice(2)))
    : Element.of(TAG.generalizedTime, Buffer.from(text));
}

/** The result of `read`, or undefined if it throws. */
export function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
