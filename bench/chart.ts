import { seconds } from './measure.ts';
import type { Comparison } from './peers.ts';

const [WIDTH, LEFT, LONGEST, GROUP] = [720, 170, 470, 84];

/** Pairs of bars, as SVG. It has its own background, so that it reads on light and dark pages. */
export function chartOf(comparisons: readonly Comparison[]): string {
  const scale =
    LONGEST /
    Math.max(...comparisons.flatMap(({ ours, theirs }) => [ours.seconds, theirs.seconds]));
  const bar = (y: number, label: string, figure: Comparison['ours'], colour: string): string => {
    const length = Math.round(figure.seconds * scale);
    const text = (x: number, content: string, more = ''): string =>
      `<text x="${x}" y="${y + 14}"${more}>${content}</text>`;
    return `${text(LEFT - 8, label, ' text-anchor="end"')}<rect x="${LEFT}" y="${y}" width="${length}" height="18" fill="${colour}"/>${text(LEFT + length + 6, seconds(figure))}`;
  };
  const groups = comparisons.map(({ job, peer, ours, theirs }, index) => {
    const top = 62 + index * GROUP;
    return `<text x="16" y="${top}" font-weight="bold">${job}</text>${bar(top + 10, 'packseal', ours, '#0969da')}${bar(top + 32, peer, theirs, '#8c959f')}`;
  });
  const height = 50 + comparisons.length * GROUP;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" font-family="sans-serif" font-size="13" fill="#1f2328">`,
    `<rect width="${WIDTH}" height="${height}" fill="#fff"/>`,
    '<text x="16" y="28" font-size="15">Wall time for 2,000 files and 50 MiB (shorter is better)</text>',
    ...groups,
    '</svg>\n',
  ].join('\n');
}
