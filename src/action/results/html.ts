// Summaries are HTML blocks: Markdown reads nothing inside one, and `printable` leaves no blank line to end it.
import { printable } from '../../core/text.ts';

/** Cuts the middle, since a message's remedy and a path's file name come last. */
export function shorten(text: string, most: number): string {
  if (text.length <= most) return text;
  const half = Math.floor(most / 2);
  return `${text.slice(0, half)}…${text.slice(1 - half)}`.replace(/\p{Cs}/gu, '');
}

function escape(value: string): string {
  return printable(value).replace(
    /[&<>"[\]`|*\\]/g,
    (character) => `&#${character.charCodeAt(0)};`,
  );
}

/** Prose that quotes foreign text. The empty element parts what GitHub would turn into an emoji or a mention. */
export function prose(value: string): string {
  return escape(shorten(value, 700)).replace(/@|:(?=[\w+-]+:)/g, '$&<span></span>');
}

export function code(value: string): string {
  return `<code>${escape(shorten(value, 200))}</code>`;
}

/** `label` is HTML. */
export function link(label: string, url: string | undefined): string {
  return url && /^https?:\/\//.test(url) ? `<a href="${escape(url)}">${label}</a>` : label;
}

export function cell(html: string, rows = 1): string {
  return rows > 1 ? `<td rowspan="${rows}">${html}</td>` : `<td>${html}</td>`;
}

export function row(cells: string[]): string {
  return `<tr>${cells.join('')}</tr>`;
}

export function table(headings: string[], rows: string[]): string {
  const head = row(headings.map((heading) => `<th align="left">${heading}</th>`));
  return ['<table>', head, ...rows, '</table>'].join('\n');
}

/** The first items, rendered, that fit into `bytes` together. */
export function fitting<T>(
  items: readonly T[],
  bytes: number,
  render: (item: T) => string,
): string[] {
  const shown: string[] = [];
  for (const item of items) {
    const html = render(item);
    if ((bytes -= Buffer.byteLength(html) + 2) < 0) break;
    shown.push(html);
  }
  return shown;
}
