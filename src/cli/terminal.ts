import { logLine, unicodeEscape } from '../core/text.ts';

const COLOURS = { good: 32, bad: 31, warn: 33, faint: 2 };

/**
 * One line of output. Its text may come from a package; only the tone may add control characters.
 */
export interface Line {
  text: string;
  tone?: keyof typeof COLOURS;
}

function paint({ text, tone }: Line, coloured: boolean): string {
  const safe = logLine(text);
  return tone && coloured ? `\x1b[${COLOURS[tone]}m${safe}\x1b[0m` : safe;
}

export function printLines(lines: readonly Line[], target: 'stdout' | 'stderr'): void {
  const stream = process[target];
  const coloured = stream.isTTY && stream.hasColors();
  stream.write(lines.map((line) => `${paint(line, coloured)}\n`).join(''));
}

/** What a log could take for a control code or for the start of a command. */
const UNSAFE_IN_LOG = /[\x7f-\x9f\u2028-\u202e\u2066-\u2069]|#(?=#\[)/g;

/** An unsafe character is written as a JSON escape, which parses to the same value. */
export function printJson(value: unknown): void {
  const json = JSON.stringify(value, undefined, 2).replace(UNSAFE_IN_LOG, unicodeEscape);
  process.stdout.write(`${json}\n`);
}
