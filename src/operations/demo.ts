import { generateKeyPairSync } from 'node:crypto';
import { mkdirSync, mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileError, usage } from '../core/errors.ts';
import type { Report } from '../core/report.ts';
import { countersign } from './countersign.ts';
import { selfSign } from './key.ts';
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

const APP = {
  'app/config.xml':
    '<widget xmlns="http://www.w3.org/ns/widgets" id="http://example.org/demo" version="1.0.0">\n  <name>Demo</name>\n  <content src="index.html"/>\n</widget>\n',
  'app/index.html': '<!doctype html>\n<title>Demo</title>\n<script src="js/main.js"></script>\n',
  'app/js/main.js': "document.title = 'Signed with packseal';\n",
};

function prepare(chosen: string | undefined): string {
  const folder = chosen ?? mkdtempSync(join(tmpdir(), 'packseal-demo-'));
  try {
    mkdirSync(folder, { recursive: true });
    if (readdirSync(folder).length > 0)
      throw usage(
        `${folder} is not empty, and the demo overwrites nothing. Name a new folder, or none.`,
      );
    for (const [name, content] of Object.entries(APP)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), content);
    }
    return folder;
  } catch (error) {
    throw fileError('write', folder, error);
  }
}

/** Makes a small widget and throwaway keys, then signs, countersigns and verifies it. Resolves to the last report. */
export async function demo({ folder: chosen, onStep }: DemoOptions = {}): Promise<Report> {
  const folder = prepare(chosen);
  const [app, wgt] = [join(folder, 'app'), join(folder, 'app.wgt')];

  async function identity(role: string): Promise<{ key: string; cert: string }> {
    const [key, cert, subject] = [
      join(folder, `${role}.key`),
      join(folder, `${role}.pem`),
      `CN=Demo ${role}`,
    ];
    const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
    writeFileSync(key, privateKey.export({ type: 'pkcs8', format: 'pem' }), { mode: 0o600 });
    writeFileSync(cert, await selfSign({ key, subject }));
    onStep?.({
      title: `A certificate for a throwaway ${role} key`,
      command: ['key', 'self-sign', '--key', key, '--subject', subject, '--output', cert],
    });
    return { key, cert };
  }
  const author = await identity('author');
  const store = await identity('distributor');
  const trust = ['--trust-author', author.cert];

  const steps: [string, string[], () => Promise<Report>][] = [
    [
      'The author packs and signs the folder',
      ['sign', app, '--key', author.key, '--cert', author.cert, '--output', wgt],
      () => sign(app, { ...author, output: wgt }),
    ],
    [
      'The distributor vets it and countersigns',
      ['countersign', wgt, '--key', store.key, '--cert', store.cert, ...trust],
      () => countersign(wgt, { ...store, trustAuthor: author.cert }),
    ],
    [
      'Anyone verifies both signatures',
      ['verify', wgt, ...trust, '--trust-distributor', store.cert],
      () => verify(wgt, { trustAuthor: author.cert, trustDistributor: store.cert }),
    ],
  ];
  let last: Report | undefined;
  for (const [title, command, run] of steps) {
    last = await run();
    onStep?.({ title, command, report: last });
    if (!last.ok) break;
  }
  return last as Report;
}
