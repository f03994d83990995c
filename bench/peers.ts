// packseal beside other tools, on the `typical` workload.
import { execFileSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { alternate, type Figure, measure, type Task } from './measure.ts';
import type { Bench } from './setup.ts';
import { workload } from './workloads.ts';

const SAMSUNG = '@tizentv/webide-common-tizentv';

export interface Comparison {
  job: string;
  peer: string;
  ours: Figure;
  theirs: Figure;
}

function unpack(bench: Bench, path: string, name: string): string {
  rmSync(bench.path(name), { recursive: true, force: true });
  execFileSync('unzip', ['-q', path, '-d', bench.path(name)]);
  return bench.path(name);
}

function samsung(bench: Bench, folder: string): Task {
  const library = bench.path(`peers/node_modules/${SAMSUNG}`);
  if (!existsSync(library))
    execFileSync(
      'npm',
      ['install', '--ignore-scripts', '--prefix', bench.path('peers'), `${SAMSUNG}@1.0.20`],
      {
        stdio: 'pipe',
      },
    );
  buildSync({
    entryPoints: ['bench/samsung.ts'],
    outfile: bench.path('samsung.mjs'),
    format: 'esm',
    platform: 'node',
  });
  return {
    command: [bench.node, bench.path('samsung.mjs'), library, folder, bench.key, bench.cert],
    env: { HOME: bench.folder },
  };
}

function jarsigner(bench: Bench, ...args: string[]): Task {
  const store = bench.path('store.p12');
  execFileSync('openssl', [
    'pkcs12',
    '-export',
    '-inkey',
    bench.key,
    '-in',
    bench.cert,
    '-name',
    'bench',
    '-passout',
    'pass:throwaway',
    '-out',
    store,
  ]);
  return { command: ['jarsigner', '-keystore', store, '-storepass', 'throwaway', ...args] };
}

export async function comparePeers(bench: Bench, rounds: number): Promise<Comparison[]> {
  const input = await workload(bench.folder, 'typical');
  const [signed, packed, jar] = [
    bench.path('signed.wgt'),
    bench.path('packed.wgt'),
    bench.path('signed.jar'),
  ];
  const compare = async (
    job: string,
    peer: string,
    ours: Task,
    theirs: Task,
  ): Promise<Comparison> => ({
    job,
    peer,
    ...(await alternate({ ours, theirs }, rounds)),
  });

  const [mine, theirs] = [unpack(bench, input, 'mine'), unpack(bench, input, 'theirs')];
  const results = [
    await compare(
      'Sign a package',
      'jarsigner',
      bench.sign(input, signed),
      jarsigner(bench, '-signedjar', jar, input, 'bench'),
    ),
    await compare(
      'Verify a package',
      'jarsigner',
      bench.verify(signed),
      jarsigner(bench, '-verify', '-strict', jar),
    ),
    await compare(
      'Pack and sign a folder twice',
      "Samsung's npm signer",
      bench.sign(mine, packed, ...bench.asDistributorToo),
      samsung(bench, theirs),
    ),
  ];
  for (const output of [packed, join(theirs, 'samsung.wgt')]) await measure(bench.verify(output));
  // xmlsec1 reads no ZIP, so unpacking is part of its job.
  const script =
    'unzip -q "$0" -d "$1" && cd "$1" && xmlsec1 --verify --trusted-pem "$2" author-signature.xml';
  const place = bench.path('unpacked');
  const xmlsec = {
    command: ['sh', '-c', script, signed, place, bench.cert],
    before: () => rmSync(place, { recursive: true, force: true }),
  };
  return [
    ...results,
    await compare('Verify a package', 'unzip and xmlsec1', bench.verify(signed), xmlsec),
  ];
}
