import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';

export interface Task {
  command: string[];
  cwd?: string;
  env?: Record<string, string>;
  /** Runs before each measurement, and is not timed. */
  before?: () => void;
}

export interface Figure {
  seconds: number;
  peakMiB: number;
}

/** Runs a whole process under GNU time, with a bare environment. Throws unless it succeeds. */
export async function measure({ command, cwd, env, before }: Task): Promise<Figure> {
  before?.();
  const start = performance.now();
  const child = spawn('/usr/bin/time', ['-f', '%M', ...command], {
    cwd,
    env: { PATH: process.env.PATH, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const [stdout, stderr] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  const seconds = (performance.now() - start) / 1000;
  if (child.exitCode !== 0) {
    throw new Error(`${command.join(' ')} failed: ${stdout.slice(-2000)}${stderr}`);
  }
  const peakKiB = Number(stderr.trim().split('\n').at(-1));
  return { seconds, peakMiB: peakKiB / 1024 };
}

/**
 * Runs the tasks in turn, round after round, so that a slow spell hits all alike.
 * Gives the median time and the highest peak of each.
 */
export async function alternate<Name extends string>(
  tasks: Record<Name, Task>,
  rounds: number,
): Promise<Record<Name, Figure>> {
  const names = Object.keys(tasks) as Name[];
  const runs = names.map((name) => ({ name, figures: [] as Figure[] }));
  for (let round = 0; round < rounds; round++) {
    for (const { name, figures } of runs) figures.push(await measure(tasks[name]));
  }
  const summaries = runs.map(({ name, figures }) => [name, summaryOf(figures)]);
  return Object.fromEntries(summaries) as Record<Name, Figure>;
}

function summaryOf(figures: readonly Figure[]): Figure {
  const times = figures.map((figure) => figure.seconds).sort((a, b) => a - b);
  return { seconds: times[Math.floor(times.length / 2)] ?? NaN, peakMiB: highestPeak(figures) };
}

function highestPeak(figures: readonly Figure[]): number {
  return Math.max(...figures.map(({ peakMiB }) => peakMiB));
}

export function seconds(figure: Figure): string {
  return `${figure.seconds.toFixed(2)} s`;
}

export function ratio(figure: Figure, yardstick: Figure, digits = 2): string {
  return `${(figure.seconds / yardstick.seconds).toFixed(digits)}×`;
}

export function peak(...figures: Figure[]): string {
  return `${Math.round(highestPeak(figures))} MiB`;
}

/** In Markdown. */
export function printTable(title: string, head: string[], rows: string[][]): void {
  const rule = head.map(() => '---');
  const lines = [head, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n## ${title}\n\n${lines.join('\n')}`);
}
