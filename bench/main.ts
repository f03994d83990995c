// Usage: npm run bench [-- speed|peers|scale ...] [--node PATH] [--folder PATH] [--chart FILE]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { chartOf } from './chart.ts';
import { alternate, type Figure, measure, peak, printTable, seconds } from './measure.ts';
import { comparePeers } from './peers.ts';
import { measureScale } from './scale.ts';
import { Bench } from './setup.ts';
import { workload } from './workloads.ts';

async function measureSpeed(bench: Bench): Promise<string[][]> {
  const rows: string[][] = [];
  const [signed, twice] = [bench.path('signed.wgt'), bench.path('twice.wgt')];
  for (const name of ['small', 'typical', 'many', 'large'] as const) {
    const input = await workload(bench.folder, name);
    await measure(bench.sign(input, twice, ...bench.asDistributorToo));
    const tasks = {
      baseline: bench.baseline(input),
      sign: bench.sign(input, signed),
      verify: bench.verify(signed),
      both: bench.verify(twice),
    };
    const { baseline, sign, verify, both } = await alternate(tasks, name === 'large' ? 5 : 15);
    const ratio = (figure: Figure): string => `${(figure.seconds / baseline.seconds).toFixed(2)}×`;
    rows.push([
      `\`${name}\``,
      seconds(baseline),
      ratio(sign),
      ratio(verify),
      ratio(both),
      peak(sign, verify, both),
    ]);
  }
  return rows;
}

const text = { type: 'string' } as const;
const { values, positionals } = parseArgs({
  options: { node: text, folder: text, chart: text },
  allowPositionals: true,
});
const wanted = (part: string): boolean => positionals.length === 0 || positionals.includes(part);
const bench = new Bench(
  resolve(values.folder ?? mkdtempSync(join(tmpdir(), 'packseal-bench-'))),
  values.node ?? process.execPath,
);
try {
  console.log(
    `Node ${execFileSync(bench.node, ['-v']).toString().trim()}, ${availableParallelism()} cores of ${cpus()[0]?.model ?? 'an unknown processor'}`,
  );
  if (wanted('speed'))
    printTable(
      'Against the baseline',
      ['Workload', 'Baseline', 'Sign', 'Verify', 'Verify two', 'Peak memory'],
      await measureSpeed(bench),
    );
  if (wanted('peers')) {
    const comparisons = await comparePeers(bench, 5);
    const rows = comparisons.map(({ job, peer, ours, theirs }) => [
      job,
      seconds(ours),
      peer,
      seconds(theirs),
      `${(theirs.seconds / ours.seconds).toFixed(1)}×`,
    ]);
    printTable('Against other tools', ['Job', 'packseal', 'Other tool', 'Its time', 'Ratio'], rows);
    if (values.chart) writeFileSync(values.chart, chartOf(comparisons));
  }
  if (wanted('scale'))
    printTable(
      'At the extremes',
      ['Input', 'Sign', 'Verify', 'Peak memory'],
      await measureScale(bench),
    );
} finally {
  if (!values.folder) rmSync(bench.folder, { recursive: true, force: true });
}
