// packseal beside other tools, on the `typical` workload.
import { execFileSync } from 'node:child_process';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chartOf, type Comparison } from './chart.ts';
import { alternate, measure, printTable, ratio, seconds, type Task } from './measure.ts';
import type { Bench } from './setup.ts';
import { workload } from './workloads.ts';

const ROUNDS = 3;
const SAMSUNG = '@tizentv/webide-common-tizentv';
const SAMSUNG_VERSION = '1.0.20';
const STORE_PASSWORD = 'throwaway';

interface Contest {
  job: string;
  peer: string;
  ours: Task;
  theirs: Task;
}

export async function printPeers(bench: Bench, chart: string | undefined): Promise<void> {
  const comparisons = await compare(bench);
  const rows = comparisons.map(({ job, peer, ours, theirs }) => {
    return [job, seconds(ours), peer, seconds(theirs), ratio(theirs, ours, 1)];
  });
  printTable('Against other tools', ['Job', 'packseal', 'Other tool', 'Its time', 'Ratio'], rows);
  if (chart) writeFileSync(chart, chartOf(comparisons));
}

async function compare(bench: Bench): Promise<Comparison[]> {
  const input = await workload(bench.folder, 'typical');
  const signed = bench.path('signed.wgt');
  const packed = bench.path('packed.wgt');
  const jar = bench.path('signed.jar');
  const samsungFolder = bench.unpack(input, 'samsung-project');
  const jarsigner = jarsignerCommand(bench);

  // Each verification takes the output of a signing before it.
  const contests: Contest[] = [
    {
      job: 'Sign a package',
      peer: 'jarsigner',
      ours: bench.ours.sign(input, signed),
      theirs: { command: [...jarsigner, '-signedjar', jar, input, 'bench'] },
    },
    {
      job: 'Verify a package',
      peer: 'jarsigner',
      ours: bench.ours.verify(signed),
      theirs: { command: [...jarsigner, '-verify', '-strict', jar] },
    },
    {
      job: 'Pack and sign a folder twice',
      peer: "Samsung's npm signer",
      ours: bench.ours.signTwice(bench.unpack(input, 'project'), packed),
      theirs: samsung(bench, samsungFolder),
    },
    {
      job: 'Verify a package',
      peer: 'unzip and xmlsec1',
      ours: bench.ours.verify(signed),
      theirs: xmlsec(bench, signed),
    },
  ];
  const comparisons: Comparison[] = [];
  for (const { job, peer, ours, theirs } of contests) {
    comparisons.push({ job, peer, ...(await alternate({ ours, theirs }, ROUNDS)) });
  }
  await measure(bench.ours.verify(packed));
  await measure(bench.ours.verify(join(samsungFolder, 'samsung.wgt')));
  return comparisons;
}

function jarsignerCommand(bench: Bench): string[] {
  const store = bench.path('store.p12');
  const identity = ['-inkey', bench.key, '-in', bench.cert, '-name', 'bench'];
  const output = ['-passout', `pass:${STORE_PASSWORD}`, '-out', store];
  execFileSync('openssl', ['pkcs12', '-export', ...identity, ...output]);
  return ['jarsigner', '-keystore', store, '-storepass', STORE_PASSWORD];
}

function samsung(bench: Bench, folder: string): Task {
  const prefix = bench.path('peers');
  const library = join(prefix, 'node_modules', SAMSUNG);
  if (!existsSync(library)) {
    const install = ['install', '--ignore-scripts', '--prefix', prefix];
    execFileSync('npm', [...install, `${SAMSUNG}@${SAMSUNG_VERSION}`], { stdio: 'pipe' });
  }
  return {
    command: [bench.node, bench.script('samsung'), library, folder, bench.key, bench.cert],
    env: { HOME: bench.folder },
  };
}

/** xmlsec1 reads no ZIP, so unpacking is part of its job. */
function xmlsec(bench: Bench, signed: string): Task {
  const script =
    'unzip -q "$0" -d "$1" && cd "$1" && xmlsec1 --verify --trusted-pem "$2" author-signature.xml';
  const folder = bench.path('unpacked');
  return {
    command: ['sh', '-c', script, signed, folder, bench.cert],
    before: () => rmSync(folder, { recursive: true, force: true }),
  };
}
