// A summary is made of HTML blocks. Markdown reads nothing inside one, and `printable` leaves no
// blank line that would end it, so text from a package stays text.
import { printable } from '../../core/text.ts';

const MARKUP = /[&<>"[\]`|*\\]/g;
/** What GitHub would turn into a mention or an emoji. */
const SHORTCUT = /@|:(?=[\w+-]+:)/g;
/** An input as messages spell it, between backticks, which have been escaped by then. */
const SPELT_INPUT = /&#96;([a-z][a-z-]+(?:: [\w-]+)?)&#96;/g;
const HALF_A_CHARACTER = /\p{Cs}/gu;

/** Cuts the middle, since a message's remedy and a path's file name come last. */
export function shorten(text: string, most: number): string {
  if (text.length <= most) return text;
  const half = Math.floor(most / 2);
  return `${text.slice(0, half)}…${text.slice(1 - half)}`.replace(HALF_A_CHARACTER, '');
}

function escape(value: string): string {
  return printable(value).replace(MARKUP, (character) => `&#${character.charCodeAt(0)};`);
}

/** Prose that quotes foreign text. An empty element breaks up each of GitHub's shortcuts. */
export function prose(value: string): string {
  const text = escape(shorten(value, 700)).replace(SHORTCUT, '$&<span></span>');
  return text.replace(SPELT_INPUT, '<code>$1</code>');
}

export function code(value: string): string {
  return `<code>${escape(shorten(value, 200))}</code>`;
}

/** `label` is HTML. Without a web address it stays as it is. */
export function link(label: string, url: string | undefined): string {
  return url && /^https?:\/\//.test(url) ? `<a href="${escape(url)}">${label}</a>` : label;
}

export function paragraph(html: string): string {
  return `<p>${html}</p>`;
}

export function cell(html: string): string {
  return `<td>${html}</td>`;
}

export function tallCell(html: string, rows: number): string {
  return rows > 1 ? `<td rowspan="${rows}">${html}</td>` : cell(html);
}

export function wideCell(html: string, columns: number): string {
  return `<td colspan="${columns}">${html}</td>`;
}

export function row(cells: string[]): string {
  return `<tr>${cells.join('')}</tr>`;
}

export function table(headings: string[], rows: string[]): string {
  const head = row(headings.map((heading) => `<th align="left">${heading}</th>`));
  return ['<table>', head, ...rows, '</table>'].join('\n');
}

/** The first items, rendered, that fit into `bytes` together with a blank line after each. */
export function fitting<T>(
  items: readonly T[],
  bytes: number,
  render: (item: T) => string,
): string[] {
  const shown: string[] = [];
  let used = 0;
  for (const item of items) {
    const html = render(item);
    used += Buffer.byteLength(`${html}\n\n`);
    if (used > bytes) break;
    shown.push(html);
  }
  return shown;
}
