// The extremes: a batch with a slow key store, a pipe, very many entries, and a huge entry.
import { copyFileSync, mkdirSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { alternate, peak, printTable, seconds, type Task } from './measure.ts';
import type { Bench } from './setup.ts';
import { workload, type WorkloadName } from './workloads.ts';

const BATCH_SIZE = 200;
const KMS_LATENCY_MS = 50;

const EXTREMES: readonly { name: WorkloadName; title: string; rounds: number }[] = [
  { name: 'entries-25k', title: '25,000 entries', rounds: 3 },
  { name: 'entries-50k', title: '50,000 entries', rounds: 3 },
  { name: 'entries-100k', title: '100,000 entries', rounds: 3 },
  { name: 'entry-5g', title: 'One entry of 5 GiB', rounds: 1 },
];

/** What the benchmark uses of the tests' stand-in for AWS KMS. */
interface KmsModule {
  awsKms: (options: { latency: number }) => Promise<{
    env: Record<string, string>;
    addKey(path: string): { uri: string };
    close(): Promise<void>;
  }>;
}

export async function printScale(bench: Bench): Promise<void> {
  // They are made side by side, and before anything is timed.
  await Promise.all(EXTREMES.map(({ name }) => workload(bench.folder, name)));
  const rows = [await batch(bench), await piped(bench)];
  const signed = bench.path('signed.wgt');
  for (const { name, title, rounds } of EXTREMES) {
    const input = await workload(bench.folder, name);
    rows.push(await row(title, bench.ours.sign(input, signed), bench.ours.verify(signed), rounds));
  }
  printTable('At the extremes', ['Input', 'Sign', 'Verify', 'Peak memory'], rows);
}

async function row(title: string, sign: Task, verify: Task, rounds: number): Promise<string[]> {
  const figures = await alternate({ sign, verify }, rounds);
  const highest = peak(figures.sign, figures.verify);
  return [title, seconds(figures.sign), seconds(figures.verify), highest];
}

async function batch(bench: Bench): Promise<string[]> {
  const input = await workload(bench.folder, 'small');
  const folder = bench.path('batch');
  const output = bench.path('batch-signed');
  mkdirSync(folder, { recursive: true });
  for (let index = 0; index < BATCH_SIZE; index++) copyFileSync(input, `${folder}/${index}.wgt`);

  // The stand-in reads this variable while it loads.
  process.env.PACKSEAL_TEST_SCRATCH = bench.folder;
  const { awsKms } = (await import(pathToFileURL('test/support/aws-kms.js').href)) as KmsModule;
  const kms = await awsKms({ latency: KMS_LATENCY_MS });
  try {
    const sign = {
      ...bench.ours.sign(`${folder}/*.wgt`, output, [], kms.addKey(bench.key).uri),
      env: { ...kms.env, AWS_EC2_METADATA_DISABLED: 'true' },
    };
    const title = `${BATCH_SIZE} \`small\` packages, AWS KMS stand-in at ${KMS_LATENCY_MS} ms`;
    return await row(title, sign, bench.ours.verify(`${output}/*.wgt`), 3);
  } finally {
    await kms.close();
  }
}

async function piped(bench: Bench): Promise<string[]> {
  const input = await workload(bench.folder, 'large');
  const signed = bench.path('signed.wgt');
  const sign = bench.ours.sign(input, signed, ['--format', 'widget-manifest']);
  const { command } = bench.ours.verify('-');
  const verify = { command: ['sh', '-c', 'cat "$0" | "$@"', signed, ...command] };
  return row('`large` as `widget-manifest`, verified from a pipe', sign, verify, 1);
}
