// Writes the little YAML that a workflow needs, with comments. The `yaml` package would be loaded
// by every program that imports the library; the tests parse what is written here with it.

/** A value with a comment at the end of its line. */
export class Remarked {
  readonly value: string | boolean;
  readonly remark: string;

  constructor(value: string | boolean, remark: string) {
    this.value = value;
    this.remark = remark;
  }
}

/** A comment on a line of its own, among the items of a list. */
export class Comment {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

type Scalar = string | number | boolean;
export type Value = Scalar | Remarked | Mapping | readonly Scalar[] | readonly Item[];
export type Item = Mapping | Comment;

/** An entry that is undefined is left out. */
export interface Mapping {
  [key: string]: Value | undefined;
}

const PLAIN_START = /^[A-Za-z_$/]/;
const ENDS_A_PLAIN_SCALAR = /:(\s|$)|\s#|\s$/;
const OTHER_TYPE = /^(true|false|null|yes|no|on|off|y|n)$/i;
const WORD = /^[a-z][\w-]*$/i;

function quoted(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

function scalar(value: Scalar): string {
  if (typeof value !== 'string') return String(value);
  const isPlain =
    PLAIN_START.test(value) && !ENDS_A_PLAIN_SCALAR.test(value) && !OTHER_TYPE.test(value);
  return isPlain ? value : quoted(value);
}

/** Between brackets, commas and brackets have a meaning too. */
function inBrackets(value: Scalar): string {
  return typeof value === 'string' && !WORD.test(value) ? quoted(value) : scalar(value);
}

function indented(lines: string[]): string[] {
  return lines.map((line) => (line === '' ? line : `  ${line}`));
}

function itemLines(item: Item): string[] {
  if (item instanceof Comment) return [`# ${item.text}`];
  const [first = '', ...rest] = mappingLines(item);
  return [`- ${first}`, ...indented(rest)];
}

function isList(value: Value): value is readonly Scalar[] | readonly Item[] {
  return Array.isArray(value);
}

function areScalars(list: readonly Scalar[] | readonly Item[]): list is readonly Scalar[] {
  return list.every((item) => typeof item !== 'object');
}

function entryLines(key: string, value: Value): string[] {
  if (typeof value === 'string' && value.includes('\n')) {
    return [`${key}: |`, ...indented(value.trim().split(/\r?\n/))];
  }
  if (typeof value !== 'object') return [`${key}: ${scalar(value)}`];
  if (value instanceof Remarked) return [`${key}: ${scalar(value.value)} # ${value.remark}`];
  if (isList(value)) {
    if (areScalars(value)) return [`${key}: [${value.map(inBrackets).join(', ')}]`];
    return [`${key}:`, ...indented(value.flatMap(itemLines))];
  }
  const inner = mappingLines(value);
  return inner.length === 0 ? [`${key}: {}`] : [`${key}:`, ...indented(inner)];
}

function mappingLines(mapping: Mapping): string[] {
  return Object.entries(mapping).flatMap(([key, value]) =>
    value === undefined ? [] : entryLines(key, value),
  );
}

export function toYaml(document: Mapping): string {
  return `${mappingLines(document).join('\n')}\n`;
}
