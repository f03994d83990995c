// Prints the tables of docs/speed.md.
//
// Usage: npm run bench [-- PART...] [--against DIST] [--node PATH] [--folder PATH] [--chart FILE]
//   PART        speed, packing, peers or scale. The default is all four.
//   --against   The dist/ of another build, which `speed` measures in turn with this one.
//   --node      The Node that is measured.
//   --folder    Where the workloads are made and kept. The default is a temporary folder.
//   --chart     Where `peers` draws its chart.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { printPacking } from './packing.ts';
import { printPeers } from './peers.ts';
import { printScale } from './scale.ts';
import { Bench } from './setup.ts';
import { printSpeed } from './speed.ts';

const { values, positionals } = parseArgs({
  options: {
    against: { type: 'string' },
    node: { type: 'string', default: process.execPath },
    folder: { type: 'string' },
    chart: { type: 'string' },
  },
  allowPositionals: true,
});

const PARTS: Record<string, (bench: Bench) => Promise<void>> = {
  speed: (bench) => printSpeed(bench, values.against),
  packing: printPacking,
  peers: (bench) => printPeers(bench, values.chart),
  scale: printScale,
};

const names = positionals.length > 0 ? positionals : Object.keys(PARTS);
const parts = names.map((name) => {
  const part = PARTS[name];
  if (!part) throw new Error(`${name} is none of ${Object.keys(PARTS).join(', ')}.`);
  return part;
});

const folder = resolve(values.folder ?? mkdtempSync(join(tmpdir(), 'packseal-bench-')));
try {
  const version = execFileSync(values.node, ['-v']).toString().trim();
  const processor = cpus()[0]?.model ?? 'an unknown processor';
  console.log(`Node ${version}, ${availableParallelism()} cores of ${processor}`);
  const bench = new Bench(folder, values.node);
  for (const part of parts) await part(bench);
} finally {
  if (!values.folder) rmSync(folder, { recursive: true, force: true });
}
