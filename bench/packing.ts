// Packing and signing a folder, beside `zip -r`, which only packs it.
import { rmSync } from 'node:fs';
import { alternate, measure, peak, printTable, ratio, seconds, type Task } from './measure.ts';
import type { Bench } from './setup.ts';
import { workload } from './workloads.ts';

const ROUNDS = { typical: 5, many: 3, large: 1 };

export async function printPacking(bench: Bench): Promise<void> {
  const rows: string[][] = [];
  for (const name of Object.keys(ROUNDS) as (keyof typeof ROUNDS)[]) {
    const folder = bench.unpack(await workload(bench.folder, name), 'unpacked');
    const signed = bench.path('packed.wgt');
    const tasks = {
      zip: zipTask(folder, bench.path('packed.zip')),
      ours: bench.ours.sign(folder, signed),
    };
    const { zip, ours } = await alternate(tasks, ROUNDS[name]);
    await measure(bench.ours.verify(signed));
    rmSync(folder, { recursive: true });
    rows.push([`\`${name}\``, seconds(zip), seconds(ours), ratio(ours, zip), peak(ours)]);
  }
  const head = ['Workload', '`zip -r`', 'Pack and sign', 'Ratio', 'Peak memory'];
  printTable('Packing a folder', head, rows);
}

function zipTask(folder: string, output: string): Task {
  return {
    command: ['zip', '-qr', output, '.'],
    cwd: folder,
    before: () => rmSync(output, { force: true }),
  };
}
