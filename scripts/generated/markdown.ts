function row(cells: readonly string[]): string {
  const escaped = cells.map((cell) => cell.replaceAll('|', '\\|'));
  return `| ${escaped.join(' | ')} |`;
}

export function table(heads: readonly string[], rows: readonly string[][]): string {
  const rule = heads.map(() => '---');
  return [heads, rule, ...rows].map(row).join('\n');
}

/** Replaces what stands between `<!-- generated: NAME -->` and the next `<!-- end -->`. */
export function fillIn(page: string, name: string, content: string): string {
  const opening = `<!-- generated: ${name} -->\n`;
  const start = page.indexOf(opening);
  const end = page.indexOf('<!-- end -->', start);
  if (start < 0 || end < 0) throw new Error(`The page has no place for its table of ${name}.`);
  return `${page.slice(0, start)}${opening}\n${content}\n\n${page.slice(end)}`;
}
