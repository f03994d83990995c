// What the command line says on standard error while it works.
import { describeProgress } from '../operations/batch/progress.ts';
import type { Progress } from '../operations/options/options.ts';
import { printLines } from './terminal.ts';

const BAR_WIDTH = 24;
const WIPE_LINE = '\r\x1b[K';

/** In milliseconds. Work that is over sooner shows nothing. */
const TIMING = {
  terminal: { after: 500, every: 100 },
  log: { after: 10_000, every: 10_000 },
};

function elapsed(): number {
  return process.uptime() * 1000;
}

function isTerminal(): boolean {
  return process.stderr.isTTY && process.env.TERM !== 'dumb' && !process.env.CI;
}

function shareDone({ packages, packagesDone, bytes, bytesDone }: Progress): number {
  return packages > 1 ? packagesDone / packages : bytesDone / (bytes || 1);
}

/** Prints a line that stays, in place of any bar. The sentence may quote a server. */
export function say(sentence: string): void {
  if (isTerminal()) process.stderr.write(WIPE_LINE);
  printLines([{ text: `packseal: ${sentence}` }], 'stderr');
}

/** A bar on a terminal, and now and then a plain line in a log. */
export class ProgressDisplay implements Disposable {
  readonly #timing = isTerminal() ? TIMING.terminal : TIMING.log;
  #due = elapsed() + this.#timing.after;
  #drawn = false;

  update(progress: Progress): void {
    if (elapsed() < this.#due) return;
    this.#due = elapsed() + this.#timing.every;
    if (isTerminal()) this.#draw(progress);
    else say(describeProgress(progress));
  }

  #draw(progress: Progress): void {
    const filled = Math.round(shareDone(progress) * BAR_WIDTH);
    const bar = '#'.repeat(filled).padEnd(BAR_WIDTH, '-');
    const width = (process.stderr.columns || 80) - 1;
    const line = `[${bar}] ${describeProgress(progress)}`.slice(0, width);
    process.stderr.write(WIPE_LINE + line);
    this.#drawn = true;
  }

  [Symbol.dispose](): void {
    if (this.#drawn) process.stderr.write(WIPE_LINE);
  }
}
