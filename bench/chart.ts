import { type Figure, seconds } from './measure.ts';

export interface Comparison {
  job: string;
  peer: string;
  ours: Figure;
  theirs: Figure;
}

const WIDTH = 720;
const MARGIN = 16;
const BARS_START = 170;
const LONGEST_BAR = 470;
const GROUP_HEIGHT = 84;
const TITLE = 'Wall time for 2,000 files and 50 MiB (shorter is better)';

/** Pairs of bars, as SVG. It has its own background, so that it reads on light and dark pages. */
export function chartOf(comparisons: readonly Comparison[]): string {
  const times = comparisons.flatMap(({ ours, theirs }) => [ours.seconds, theirs.seconds]);
  const scale = LONGEST_BAR / Math.max(...times);
  const groups = comparisons.map(({ job, peer, ours, theirs }, index) => {
    const top = 62 + index * GROUP_HEIGHT;
    return (
      text(MARGIN, top, job, ' font-weight="bold"') +
      bar(top + 10, 'packseal', ours, scale, '#0969da') +
      bar(top + 32, peer, theirs, scale, '#8c959f')
    );
  });
  const size = `width="${WIDTH}" height="${50 + comparisons.length * GROUP_HEIGHT}"`;
  const style = 'font-family="sans-serif" font-size="13" fill="#1f2328"';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} ${style}>`,
    `<rect ${size} fill="#fff"/>`,
    text(MARGIN, 28, TITLE, ' font-size="15"'),
    ...groups,
    '</svg>\n',
  ].join('\n');
}

function bar(top: number, label: string, figure: Figure, scale: number, colour: string): string {
  const length = Math.round(figure.seconds * scale);
  const baseline = top + 14;
  return (
    text(BARS_START - 8, baseline, label, ' text-anchor="end"') +
    `<rect x="${BARS_START}" y="${top}" width="${length}" height="18" fill="${colour}"/>` +
    text(BARS_START + length + 6, baseline, seconds(figure))
  );
}

function text(x: number, y: number, content: string, attributes = ''): string {
  return `<text x="${x}" y="${y}"${attributes}>${content}</text>`;
}
