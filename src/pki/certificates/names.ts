// Distinguished names as people write them.
import { messageOf, usage } from '../../core/errors.ts';
import { Element, oid, sequence, TAG } from '../encoding/der.ts';
import { ATTRIBUTE_LABELS, DistinguishedName, EMAIL_ADDRESS } from './distinguished-name.ts';

const MAX_LENGTH = 16_384;

/** RFC 5280 appendix A: the attributes that are not UTF8String. */
const STRING_TAGS: Record<string, number> = {
  '2.5.4.5': TAG.printable,
  '2.5.4.6': TAG.printable,
  '2.5.4.46': TAG.printable,
  '1.3.6.1.4.1.311.60.2.1.3': TAG.printable,
  '0.9.2342.19200300.100.1.25': TAG.ia5,
  [EMAIL_ADDRESS]: TAG.ia5,
};

/** Each matches a type, a value and the separator after it. RFC 2253 section 4 adds quotes, semicolons and spaces. */
const COMMA_FORM = /\s*([\w.]+)\s*=(\s*"(?:[^"\\]|\\.)*"\s*|(?:[^,;+\\]|\\.)*)([,;+]|$)/gsy;
const SLASH_FORM = /\s*([\w.]+)\s*=((?:[^/+\\]|\+(?![\w.]+=)|\\.)*)([/+]|$)/gsy;

function typeOf(label: string): string {
  const dotted = /^(?:oid\.)?([012](?:\.\d{1,9})+)$/i.exec(label)?.[1];
  const named = [...ATTRIBUTE_LABELS].find(([, labels]) =>
    labels.some((l) => l.toLowerCase() === label.toLowerCase()),
  );
  const type = dotted ?? named?.[0];
  if (!type) throw new Error(`${label} is not a known attribute`);
  return type;
}

// RFC 4514 3: a backslash precedes a special character, or two hex digits of UTF-8.
function commaValue(raw: string): string | Element {
  const text = raw.trim() + (/(?<!\\)(?:\\\\)*\\$/.test(raw.trim()) ? ' ' : '');
  if (/^#(?:[\da-f]{2})+$/i.test(text)) return Element.fromBer(Buffer.from(text.slice(1), 'hex'));
  return (/^"(.*)"$/s.exec(text)?.[1] ?? text).replace(
    /(?:\\[\da-f]{2})+|\\(.)/gis,
    (hex, character?: string) => {
      return character ?? Buffer.from(hex.replaceAll('\\', ''), 'hex').toString();
    },
  );
}

const slashValue = (raw: string): string => raw.trim().replace(/\\(.)/gs, '$1');

function attributeOf(label: string, value: string | Element): Element {
  const type = typeOf(label);
  if (typeof value !== 'string') return sequence(oid(type), value);
  const tag = /^[ -~]*$/.test(value) ? STRING_TAGS[type] : undefined;
  return sequence(oid(type), Element.of(tag ?? TAG.utf8, Buffer.from(value)));
}

function parse(input: string): DistinguishedName {
  if (input.length > MAX_LENGTH) throw new Error('it is too long');
  const slashes = input.trimStart().startsWith('/');
  const text = slashes ? input.trim().slice(1) : input.trimStart();
  const parts: Element[][] = [];
  let [read, joined] = [0, false];
  for (const [whole, label = '', value = '', separator] of text.matchAll(
    slashes ? SLASH_FORM : COMMA_FORM,
  )) {
    if (!joined) parts.push([]);
    parts.at(-1)?.push(attributeOf(label, slashes ? slashValue(value) : commaValue(value)));
    joined = separator === '+';
    read += whole.length;
  }
  const rest = text.slice(read).trim();
  if (rest) throw new Error(`"${rest}" is not TYPE=VALUE`);
  const sets = parts.map((part) =>
    Element.of(
      TAG.set,
      part.toSorted((a, b) => a.der.compare(b.der)),
    ),
  );
  return new DistinguishedName(Element.of(TAG.sequence, slashes ? sets : sets.reverse()));
}

// RFC 5280 appendix A.
function checkValues({ parts }: DistinguishedName): void {
  if (parts.length === 0) throw new Error('it is empty');
  for (const { type, value } of parts.flat()) {
    const [label, text] = [ATTRIBUTE_LABELS.get(type)?.[0] ?? type, value.bytes.toString()];
    if (!text) throw new Error(`${label} has no value`);
    if (label === 'C' && !/^[A-Za-z]{2}$/.test(text))
      throw new Error('C is not a two-letter country code');
    const misfit = STRING_TAGS[type] === TAG.printable ? /[^A-Za-z\d '()+,./:=?-]/ : /[^ -~]/;
    if (type in STRING_TAGS && misfit.test(text))
      throw new Error(`${label} has a character that it cannot hold`);
  }
}

/** Reads `--subject`: RFC 4514, most significant part last, or OpenSSL's `/O=b/CN=a`, most significant first. */
export function parseSubject(text: string): DistinguishedName {
  try {
    const name = parse(text);
    checkValues(name);
    return name;
  } catch (error) {
    const example = 'Write it as "CN=Name,O=Company\\, Inc.,C=US" or "/C=US/O=Company/CN=Name"';
    throw usage(`--subject is not a distinguished name: ${messageOf(error)}. ${example}.`);
  }
}
