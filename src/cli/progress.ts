import type { Progress } from '../operations/options/options.ts';
import { describeProgress } from '../operations/batch/progress.ts';
import { printLines } from './terminal.ts';

const BAR_WIDTH = 24;
const WIPE_LINE = '\r\x1b[K';
/** Work that is over sooner shows nothing. */
const TIMING = { terminal: { after: 500, every: 100 }, log: { after: 10_000, every: 10_000 } };

const elapsed = (): number => process.uptime() * 1000;

function shareDone({ packages, packagesDone, bytes, bytesDone }: Progress): number {
  return packages > 1 ? packagesDone / packages : bytesDone / (bytes || 1);
}

/** A bar on a terminal, and now and then a plain line in a log. */
export class ProgressDisplay implements Disposable {
  readonly #terminal = process.stderr.isTTY && process.env.TERM !== 'dumb' && !process.env.CI;
  readonly #timing = this.#terminal ? TIMING.terminal : TIMING.log;
  #due = elapsed() + this.#timing.after;
  #drawn = false;

  update(progress: Progress): void {
    if (elapsed() < this.#due) return;
    this.#due = elapsed() + this.#timing.every;
    if (this.#terminal) this.#draw(progress);
    else this.say(describeProgress(progress));
  }

  /** Prints a line that stays. It may quote a server. */
  say(sentence: string): void {
    this.#wipe();
    printLines([{ text: `packseal: ${sentence}` }], 'stderr');
  }

  #draw(progress: Progress): void {
    const filled = Math.round(shareDone(progress) * BAR_WIDTH);
    const bar = '#'.repeat(filled).padEnd(BAR_WIDTH, '-');
    const width = (process.stderr.columns || 80) - 1;
    const line = `[${bar}] ${describeProgress(progress)}`.slice(0, width);
    process.stderr.write(WIPE_LINE + line);
    this.#drawn = true;
  }

  #wipe(): void {
    if (this.#drawn) process.stderr.write(WIPE_LINE);
    this.#drawn = false;
  }

  [Symbol.dispose](): void {
    this.#wipe();
  }
}
