// Writes XML that is already in canonical form, so that it can be digested without being parsed.

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

const ESCAPES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#x9;',
  '\n': '&#xA;',
  '\r': '&#xD;',
};
const escapeOne = (character: string): string => ESCAPES[character] ?? character;

export function escapeText(text: string): string {
  return /[&<>\r]/.test(text) ? text.replace(/[&<>\r]/g, escapeOne) : text;
}

export function escapeAttribute(value: string): string {
  return /[&<"\t\n\r]/.test(value) ? value.replace(/[&<"\t\n\r]/g, escapeOne) : value;
}

/**
 * They must be in canonical order: namespace declarations, and then the others by name. An
 * undefined value is left out.
 */
export type Attributes = Record<string, string | undefined>;

function startOf(name: string, attributes: Attributes): string {
  let start = `<${name}`;
  for (const key in attributes) {
    const value = attributes[key];
    if (value !== undefined) start += ` ${key}="${escapeAttribute(value)}"`;
  }
  return start;
}

/** An element. `content` is markup: escape text first. */
export function tag(name: string, attributes: Attributes = {}, content = ''): string {
  return `${startOf(name, attributes)}>${content}</${name}>`;
}

export function textTag(name: string, text: string): string {
  return tag(name, {}, escapeText(text));
}

/** A self-closing element, which is not canonical. */
export function emptyTag(name: string, attributes: Attributes): string {
  return `${startOf(name, attributes)}/>`;
}
