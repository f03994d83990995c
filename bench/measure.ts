import { spawn } from 'node:child_process';
import { once } from 'node:events';

export interface Task {
  command: string[];
  cwd?: string;
  env?: Record<string, string>;
  /** Not timed. */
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
  let [stdout, stderr] = ['', ''];
  child.stdout.on('data', (chunk: Buffer) => (stdout = (stdout + chunk.toString()).slice(-2000)));
  child.stderr.on('data', (chunk: Buffer) => (stderr += chunk.toString()));
  const [code] = (await once(child, 'close')) as [number];
  if (code !== 0) throw new Error(`${command.join(' ')} failed: ${stdout}${stderr}`);
  return {
    seconds: (performance.now() - start) / 1000,
    peakMiB: Number(stderr.trim().split('\n').at(-1)) / 1024,
  };
}

/** Runs the tasks in turn, round after round, so that a slow spell hits all alike. Gives median times and highest peaks. */
export async function alternate<Name extends string>(
  tasks: Record<Name, Task>,
  rounds: number,
): Promise<Record<Name, Figure>> {
  const runs = (Object.entries(tasks) as [Name, Task][]).map(([name, task]) => ({
    name,
    task,
    figures: [] as Figure[],
  }));
  for (let round = 0; round < rounds; round++)
    for (const { task, figures } of runs) figures.push(await measure(task));
  const summary = (figures: Figure[]): Figure => ({
    seconds:
      figures.map(({ seconds }) => seconds).sort((a, b) => a - b)[figures.length >> 1] ?? NaN,
    peakMiB: Math.max(...figures.map(({ peakMiB }) => peakMiB)),
  });
  return Object.fromEntries(runs.map(({ name, figures }) => [name, summary(figures)])) as Record<
    Name,
    Figure
  >;
}

export const seconds = (figure: Figure): string => `${figure.seconds.toFixed(2)} s`;
export const peak = (...figures: Figure[]): string =>
  `${Math.round(Math.max(...figures.map(({ peakMiB }) => peakMiB)))} MiB`;

export function printTable(title: string, head: string[], rows: string[][]): void {
  console.log(
    `\n## ${title}\n\n${[head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n')}`,
  );
}
