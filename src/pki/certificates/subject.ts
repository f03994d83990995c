// Reads a distinguished name as people write it.
import { messageOf, usage } from '../../core/errors.ts';
import { option } from '../../core/spelling.ts';
import { contentOf, frame, TAG, withDerFraming } from '../encoding/der.ts';
import {
  type Attribute,
  ATTRIBUTE_LABELS,
  attributeOf,
  DistinguishedName,
  EMAIL_ADDRESS,
} from './distinguished-name.ts';
import { inDerOrder } from './names.ts';

const MAX_LENGTH = 16_384;

/** RFC 5280 appendix A: the attributes that are not UTF8String. */
const STRING_TAGS: Partial<Record<string, number>> = {
  '2.5.4.5': TAG.printable,
  '2.5.4.6': TAG.printable,
  '2.5.4.46': TAG.printable,
  '1.3.6.1.4.1.311.60.2.1.3': TAG.printable,
  '0.9.2342.19200300.100.1.25': TAG.ia5,
  [EMAIL_ADDRESS]: TAG.ia5,
};

const ASCII = /^[ -~]*$/;
const PRINTABLE = /^[A-Za-z\d '()+,./:=?-]*$/;

interface Notation {
  /** Matches a type, its value and the separator after it. */
  pair: RegExp;
  /** Undoes the escapes in a value. A Buffer is a value that was given as DER. */
  valueOf(raw: string): string | Buffer;
}

/** RFC 4514 3: a backslash precedes a special character, or two hex digits of UTF-8. */
function unescaped(text: string): string {
  return text.replace(/(?:\\[\da-f]{2})+|\\(.)/gis, (hex, character?: string) => {
    return character ?? Buffer.from(hex.replaceAll('\\', ''), 'hex').toString();
  });
}

/** RFC 4514, with the quotes, semicolons and spaces that section 4 of RFC 2253 adds. */
const COMMAS: Notation = {
  pair: /\s*([\w.]+)\s*=(\s*"(?:[^"\\]|\\.)*"\s*|(?:[^,;+\\]|\\.)*)([,;+]|$)/gsy,
  valueOf(raw) {
    const trimmed = raw.trim();
    if (/^#(?:[\da-f]{2})+$/i.test(trimmed)) {
      return withDerFraming(Buffer.from(trimmed.slice(1), 'hex'));
    }
    const lostEscapedSpace = /(?<!\\)(?:\\\\)*\\$/.test(trimmed);
    const text = lostEscapedSpace ? `${trimmed} ` : trimmed;
    return unescaped(/^"(.*)"$/s.exec(text)?.[1] ?? text);
  },
};

/** OpenSSL's notation. */
const SLASHES: Notation = {
  pair: /\s*([\w.]+)\s*=((?:[^/+\\]|\+(?![\w.]+=)|\\.)*)([/+]|$)/gsy,
  valueOf: (raw) => raw.trim().replace(/\\(.)/gs, '$1'),
};

function typeOf(label: string): string {
  const dotted = /^(?:oid\.)?([012](?:\.\d{1,9})+)$/i.exec(label)?.[1];
  if (dotted) return dotted;
  for (const [type, labels] of ATTRIBUTE_LABELS) {
    if (labels.some((known) => known.toLowerCase() === label.toLowerCase())) return type;
  }
  throw new Error(`${label} is not a known attribute`);
}

function attributeFrom(label: string, value: string | Buffer): Attribute {
  const type = typeOf(label);
  if (typeof value !== 'string') return attributeOf(type, value);
  const tag = ASCII.test(value) ? STRING_TAGS[type] : undefined;
  return attributeOf(type, frame(tag ?? TAG.utf8, Buffer.from(value)));
}

/** The relative names in the order of the text. A plus sign joins two attributes into one. */
function partsOf(text: string, notation: Notation): Attribute[][] {
  const parts: Attribute[][] = [];
  let part: Attribute[] = [];
  let read = 0;
  for (const [pair, label = '', value = '', separator] of text.matchAll(notation.pair)) {
    if (part.length === 0) parts.push(part);
    part.push(attributeFrom(label, notation.valueOf(value)));
    if (separator !== '+') part = [];
    read += pair.length;
  }
  const rest = text.slice(read).trim();
  if (rest) throw new Error(`"${rest}" is not TYPE=VALUE`);
  return parts.map(inDerOrder);
}

/** RFC 5280 appendix A limits what some attributes can hold. */
function checkValue({ type, der }: Attribute): void {
  const label = ATTRIBUTE_LABELS.get(type)?.[0] ?? type;
  const text = contentOf(der).toString();
  if (!text) throw new Error(`${label} has no value`);
  if (label === 'C' && !/^[A-Za-z]{2}$/.test(text)) {
    throw new Error('C is not a two-letter country code');
  }
  const tag = STRING_TAGS[type];
  const alphabet = tag === TAG.printable ? PRINTABLE : ASCII;
  if (tag && !alphabet.test(text)) throw new Error(`${label} has a character that it cannot hold`);
}

function parse(input: string): DistinguishedName {
  if (input.length > MAX_LENGTH) throw new Error('it is too long');
  const text = input.trimStart();
  const parts = text.startsWith('/')
    ? partsOf(text.trimEnd().slice(1), SLASHES)
    : partsOf(text, COMMAS).reverse();
  if (parts.length === 0) throw new Error('it is empty');
  parts.flat().forEach(checkValue);
  return new DistinguishedName(parts);
}

/** Reads RFC 4514, most significant part last, or OpenSSL's `/O=b/CN=a`, with that part first. */
export function parseSubject(text: string): DistinguishedName {
  try {
    return parse(text);
  } catch (error) {
    throw usage(
      `${option('subject')} is not a distinguished name: ${messageOf(error)}. ` +
        'Write it as "CN=Name,O=Company\\, Inc.,C=US" or "/C=US/O=Company/CN=Name".',
    );
  }
}
