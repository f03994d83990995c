// X.501 names: reading, printing and comparing them. names.ts reads their text forms.
import { attempt, TAG, type Element } from '../encoding/der.ts';

export const EMAIL_ADDRESS = '1.2.840.113549.1.9.1';

/** Attribute types with their labels. The first label is the one printed. */
export const ATTRIBUTE_LABELS = new Map<string, string[]>([
  ['2.5.4.3', ['CN', 'commonName']],
  ['2.5.4.4', ['SN', 'surname']],
  ['2.5.4.5', ['serialNumber']],
  ['2.5.4.6', ['C', 'countryName']],
  ['2.5.4.7', ['L', 'localityName']],
  ['2.5.4.8', ['ST', 'S', 'stateOrProvinceName']],
  ['2.5.4.9', ['STREET', 'streetAddress']],
  ['2.5.4.10', ['O', 'organizationName']],
  ['2.5.4.11', ['OU', 'organizationalUnitName']],
  ['2.5.4.12', ['title', 'T']],
  ['2.5.4.13', ['description']],
  ['2.5.4.15', ['businessCategory']],
  ['2.5.4.17', ['postalCode']],
  ['2.5.4.42', ['GN', 'G', 'givenName']],
  ['2.5.4.43', ['initials', 'I']],
  ['2.5.4.46', ['dnQualifier', 'DNQ']],
  ['2.5.4.97', ['organizationIdentifier']],
  ['0.9.2342.19200300.100.1.1', ['UID', 'userId']],
  ['0.9.2342.19200300.100.1.25', ['DC', 'domainComponent']],
  ['1.3.6.1.4.1.311.60.2.1.1', ['jurisdictionL']],
  ['1.3.6.1.4.1.311.60.2.1.2', ['jurisdictionST']],
  ['1.3.6.1.4.1.311.60.2.1.3', ['jurisdictionC']],
  [EMAIL_ADDRESS, ['emailAddress', 'E', 'email']],
]);

export interface Attribute {
  /** A dotted OID. */
  type: string;
  value: Element;
  /** Undefined for a value that is not a well-formed string. */
  text: string | undefined;
  /** The value as it is encoded. */
  der: Buffer;
}

/** NumericString, PrintableString, TeletexString, IA5String and VisibleString. */
const ONE_BYTE_STRINGS = [0x12, TAG.printable, 0x14, TAG.ia5, 0x1a];

/** Undefined for a value that is not a well-formed string. */
export function textOf({ tag, bytes }: Element): string | undefined {
  if (tag === TAG.utf8)
    return Buffer.from(bytes.toString()).equals(bytes) ? bytes.toString() : undefined;
  if (tag === TAG.bmp) return bytes.swap16().toString('utf16le');
  if (tag !== TAG.universal)
    return ONE_BYTE_STRINGS.includes(tag) ? bytes.toString('latin1') : undefined;
  const characterAt = (_: unknown, index: number): string =>
    String.fromCodePoint(bytes.readUInt32BE(index * 4));
  return attempt(() => Array.from({ length: Math.ceil(bytes.length / 4) }, characterAt).join(''));
}

// RFC 5280 7.1: neither case, string type nor runs of white space matter.
function comparable({ type, value }: Attribute): string {
  const text = textOf(value)?.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ').trim();
  return text === undefined
    ? `${type}#${value.der.toString('hex')}`
    : `${type}=${JSON.stringify(text)}`;
}

// RFC 4514 2.3 and 2.4.
function printed({ type, value }: Attribute): string {
  const [label, text] = [ATTRIBUTE_LABELS.get(type)?.[0], textOf(value)];
  if (label === undefined || text === undefined)
    return `${label ?? type}=#${value.der.toString('hex')}`;
  const asHex = (character: string): string =>
    Buffer.from(character).toString('hex').replace(/../g, '\\$&');
  return `${label}=${text.replace(/["+,;<>\\]|^[ #]| $/g, '\\$&').replace(/\p{Cc}/gu, asHex)}`;
}

export class DistinguishedName {
  readonly element: Element;
  /** The relative names, most significant first, as they are encoded. */
  readonly parts: Attribute[][];
  /** Equal for names that RFC 5280 holds equal. Each part ends a line, so a subtree is a prefix. */
  readonly key: string;

  constructor(element: Element) {
    this.element = element.expect(TAG.sequence);
    this.parts = element.children.map((part) =>
      part
        .expect(TAG.set)
        .children.map((pair) => ({
          type: pair.at(0).oid,
          value: pair.at(1),
          text: textOf(pair.at(1)),
          der: pair.at(1).der,
        })),
    );
    this.key = this.parts.map((part) => `${part.map(comparable).sort().join('+')}\n`).join('');
  }

  /** The RFC 4514 string. */
  toString(): string {
    return this.parts
      .map((part) => part.map(printed).reverse().join('+'))
      .reverse()
      .join(',');
  }
}
