import { logLine } from '../core/text.ts';

const COLOURS = { good: 32, bad: 31, warn: 33, faint: 2 };

/** One line of output. Its text may come from a package; only the tone may add control characters. */
export interface Line {
  text: string;
  tone?: keyof typeof COLOURS;
}

export function printLines(lines: readonly Line[], target: 'stdout' | 'stderr'): void {
  const stream = process[target];
  const coloured = stream.isTTY && stream.hasColors();
  const painted = lines.map(({ text, tone }) =>
    tone && coloured ? `\x1b[${COLOURS[tone]}m${logLine(text)}\x1b[0m` : logLine(text),
  );
  stream.write(painted.map((line) => `${line}\n`).join(''));
}

/** What a log could take for a command or a control code is written as a JSON escape, which parses to the same value. */
export function printJson(value: unknown): void {
  const escape = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const json = JSON.stringify(value, undefined, 2).replace(
    /[\x7f-\x9f\u2028-\u202e\u2066-\u2069]|#(?=#\[)/g,
    escape,
  );
  process.stdout.write(`${json}\n`);
}
