import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Report } from '../core/report.ts';
import { countersign } from './countersign.ts';
import { selfSign } from './key.ts';
import { writeSample, writeThrowawayKey } from './sample/sample.ts';
import { sign } from './sign.ts';
import { verify } from './verify.ts';

export interface DemoStep {
  title: string;
  /** The arguments of the `packseal` command that does the same. */
  command: string[];
  report?: Report;
}

export interface DemoOptions {
  /** A new or empty folder to work in. Defaults to a temporary one, which is kept. */
  folder?: string;
  onStep?: (step: DemoStep) => void;
}

async function makeIdentity(
  folder: string,
  role: string,
  onStep: DemoOptions['onStep'],
): Promise<{ key: string; cert: string }> {
  const key = join(folder, `${role}.key`);
  const cert = join(folder, `${role}.pem`);
  const subject = `CN=Demo ${role}`;
  writeThrowawayKey(key);
  writeFileSync(cert, await selfSign({ key, subject }));
  onStep?.({
    title: `A certificate for a throwaway ${role} key`,
    command: ['key', 'self-sign', '--key', key, '--subject', subject, '--output', cert],
  });
  return { key, cert };
}

/** Signs, countersigns and verifies a sample with throwaway keys. Resolves to the last report. */
export async function demo({ folder: chosen, onStep }: DemoOptions = {}): Promise<Report> {
  const folder = writeSample(chosen);
  const app = join(folder, 'app');
  const wgt = join(folder, 'app.wgt');
  const author = await makeIdentity(folder, 'author', onStep);
  const store = await makeIdentity(folder, 'distributor', onStep);
  const trustingAuthor = ['--trust-author', author.cert];

  const signed = await sign(app, { ...author, output: wgt });
  onStep?.({
    title: 'The author packs and signs the folder',
    command: ['sign', app, '--key', author.key, '--cert', author.cert, '--output', wgt],
    report: signed,
  });
  if (!signed.ok) return signed;

  const countersigned = await countersign(wgt, { ...store, trustAuthor: author.cert });
  onStep?.({
    title: 'The distributor vets it and countersigns',
    command: ['countersign', wgt, '--key', store.key, '--cert', store.cert, ...trustingAuthor],
    report: countersigned,
  });
  if (!countersigned.ok) return countersigned;

  const verified = await verify(wgt, { trustAuthor: author.cert, trustDistributor: store.cert });
  onStep?.({
    title: 'Anyone verifies both signatures',
    command: ['verify', wgt, ...trustingAuthor, '--trust-distributor', store.cert],
    report: verified,
  });
  return verified;
}
