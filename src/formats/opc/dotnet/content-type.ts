// Content types as .NET's package reader parses and prints them, after RFC 2616, section 3.7.

const TOKEN = "[\\w!#$%&'*+.^`|~-]+";
const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const PARAMETER = String.raw`\s*;\s*(${TOKEN}=(?:${TOKEN}|${QUOTED}))`;

export function isWellFormedType(type: string): boolean {
  return new RegExp(`^${TOKEN}/${TOKEN}(${PARAMETER})*$`).test(type);
}

/**
 * The spelling that .NET writes into a signature, and the only one that it accepts there.
 * It has a space on each side of the semicolon before a parameter.
 */
export function dotnetSpelling(type: string): string {
  if (!type.includes(';') || !isWellFormedType(type)) return type;
  return type.replace(new RegExp(PARAMETER, 'g'), ' ; $1');
}
