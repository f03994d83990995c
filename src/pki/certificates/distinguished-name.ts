// X.501 names: printing and comparing them.
import { attempt } from '../encoding/attempt.ts';
import { contentOf, TAG, tagOf } from '../encoding/der.ts';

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
  /** Undefined for a value that is not a well-formed string. */
  text: string | undefined;
  /** The value as it is encoded. */
  der: Buffer;
}

function utf8Text(bytes: Buffer): string | undefined {
  const text = bytes.toString();
  return Buffer.from(text).equals(bytes) ? text : undefined;
}

function utf32Text(bytes: Buffer): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += 4) text += String.fromCodePoint(bytes.readUInt32BE(at));
  return text;
}

function textOf(der: Buffer): string | undefined {
  const bytes = contentOf(der);
  switch (tagOf(der)) {
    case TAG.utf8:
      return utf8Text(bytes);
    case TAG.bmp:
      return attempt(() => Buffer.from(bytes).swap16().toString('utf16le'));
    case TAG.universal:
      return attempt(() => utf32Text(bytes));
    case TAG.numeric:
    case TAG.printable:
    case TAG.teletex:
    case TAG.ia5:
    case TAG.visible:
      return bytes.toString('latin1');
    default:
      return undefined;
  }
}

export function attributeOf(type: string, der: Buffer): Attribute {
  return { type, text: textOf(der), der };
}

/** RFC 5280 7.1: neither case, string type nor runs of white space matter. */
function comparable({ type, text, der }: Attribute): string {
  if (text === undefined) return `${type}#${der.toString('hex')}`;
  const folded = text.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ').trim();
  return `${type}=${JSON.stringify(folded)}`;
}

/** RFC 4514 2.4: a special character gets a backslash, and a control character becomes hex. */
function escaped(text: string): string {
  const asHex = (character: string): string => {
    return Buffer.from(character).toString('hex').replace(/../g, '\\$&');
  };
  return text.replace(/["+,;<>\\]|^[ #]| $/g, '\\$&').replace(/\p{Cc}/gu, asHex);
}

function printed({ type, text, der }: Attribute): string {
  const label = ATTRIBUTE_LABELS.get(type)?.[0];
  if (label === undefined || text === undefined) return `${label ?? type}=#${der.toString('hex')}`;
  return `${label}=${escaped(text)}`;
}

export class DistinguishedName {
  /** The relative names, most significant first, as they are encoded. */
  readonly parts: Attribute[][];
  /** Equal for names that RFC 5280 holds equal. Each part ends a line, so a subtree is a prefix. */
  readonly key: string;

  constructor(parts: Attribute[][]) {
    this.parts = parts;
    this.key = parts.map((part) => `${part.map(comparable).sort().join('+')}\n`).join('');
  }

  /** The RFC 4514 string, which has the most significant part last. */
  toString(): string {
    const parts = this.parts.map((part) => part.map(printed).reverse().join('+'));
    return parts.reverse().join(',');
  }
}
