import type { Progress } from '../operations/options/options.ts';
import { describeProgress } from '../operations/batch/progress.ts';

const BAR_WIDTH = 24;
/** Work that is over sooner shows nothing. */
const TIMING = { terminal: { after: 500, every: 100 }, log: { after: 10_000, every: 10_000 } };

const elapsed = (): number => process.uptime() * 1000;

/** A bar on a terminal, and now and then a plain line in a log. */
export class ProgressDisplay implements Disposable {
  readonly #terminal = process.stderr.isTTY && process.env.TERM !== 'dumb' && !process.env.CI;
  readonly #timing = this.#terminal ? TIMING.terminal : TIMING.log;
  #due = elapsed() + this.#timing.after;
  #drawn = false;

  update(progress: Progress): void {
    if (elapsed() < this.#due) return;
    this.#due = elapsed() + this.#timing.every;
    if (!this.#terminal)
      return void process.stderr.write(`packseal: ${describeProgress(progress)}\n`);
    const share =
      progress.packages > 1
        ? progress.packagesDone / progress.packages
        : progress.bytesDone / (progress.bytes || 1);
    const bar = '#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
    process.stderr.write(
      `\r\x1b[K${`[${bar}] ${describeProgress(progress)}`.slice(0, (process.stderr.columns || 80) - 1)}`,
    );
    this.#drawn = true;
  }

  [Symbol.dispose](): void {
    if (this.#drawn) process.stderr.write('\r\x1b[K');
  }
}
