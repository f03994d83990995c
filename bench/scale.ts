// The extremes: a huge entry, very many entries, a pipe, and a batch with a slow key store.
import { copyFileSync, mkdirSync, rmSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { alternate, measure, peak, seconds } from './measure.ts';
import type { Bench } from './setup.ts';
import { workload } from './workloads.ts';

interface Kms {
  env: Record<string, string>;
  addKey(path: string): { uri: string };
  close(): Promise<void>;
}

async function batch(bench: Bench): Promise<string[]> {
  process.env.PACKSEAL_TEST_SCRATCH = bench.folder;
  const { awsKms } = (await import(pathToFileURL('test/support/aws-kms.js').href)) as {
    awsKms: (options: object) => Promise<Kms>;
  };
  const [input, folder, output] = [
    await workload(bench.folder, 'small'),
    bench.path('batch'),
    bench.path('batch-signed'),
  ];
  mkdirSync(folder, { recursive: true });
  for (let index = 0; index < 200; index++) copyFileSync(input, `${folder}/${index}.wgt`);
  const kms = await awsKms({ latency: 50 });
  const command = bench.packseal(
    'sign',
    `${folder}/*.wgt`,
    '--key',
    kms.addKey(bench.key).uri,
    '--cert',
    bench.cert,
    '--output',
    output,
  );
  const before = (): void => rmSync(output, { recursive: true, force: true });
  const env = { ...kms.env, AWS_EC2_METADATA_DISABLED: 'true' };
  const { sign, verify } = await alternate(
    { sign: { command, env, before }, verify: bench.verify(`${output}/*.wgt`) },
    5,
  );
  await kms.close();
  return [
    '200 `small` packages, AWS KMS stand-in at 50 ms',
    seconds(sign),
    seconds(verify),
    peak(sign, verify),
  ];
}

async function piped(bench: Bench): Promise<string[]> {
  const signed = bench.path('signed.wgt');
  const sign = await measure(
    bench.sign(await workload(bench.folder, 'large'), signed, '--format', 'widget-manifest'),
  );
  const verify = await measure({
    command: ['sh', '-c', 'cat "$0" | "$@"', signed, ...bench.verify('-').command],
  });
  return [
    '`large` as `widget-manifest`, verified from a pipe',
    seconds(sign),
    seconds(verify),
    peak(sign, verify),
  ];
}

export async function measureScale(bench: Bench): Promise<string[][]> {
  const rows = [await batch(bench), await piped(bench)];
  const signed = bench.path('signed.wgt');
  const cases = {
    'entries-25k': '25,000 entries',
    'entries-50k': '50,000 entries',
    'entries-100k': '100,000 entries',
    'entry-5g': 'One entry of 5 GiB',
  };
  for (const [name, title] of Object.entries(cases) as [keyof typeof cases, string][]) {
    const input = await workload(bench.folder, name);
    const { sign, verify } = await alternate(
      { sign: bench.sign(input, signed), verify: bench.verify(signed) },
      name === 'entry-5g' ? 1 : 3,
    );
    rows.push([title, seconds(sign), seconds(verify), peak(sign, verify)]);
  }
  return rows;
}
