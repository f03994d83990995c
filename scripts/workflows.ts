// Fills in the workflows and policies of the README and the guides, by running `packseal init`.
//
//     <!-- init: --key awskms:///alias/release --files build/*.wgt -->
//     <!-- /init -->
//
// With `init workflow:` in place of `init:`, the policies are left out.
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { split } from 'shlex';
import { TemporaryFolder } from '../src/archive/files/temporary.ts';
import type { Instruction } from '../src/init/setup.ts';
import { init, type InitReport } from '../src/operations/init.ts';
import { EXAMPLES } from './workflow-examples.ts';

const REGION = /^(?<start><!-- init(?<only> workflow)?: (?<flags>.*) -->)\n[^]*?^<!-- \/init -->/gm;
const ONE = { type: 'string' } as const;
const MANY = { type: 'string', multiple: true } as const;
const FLAGS = { key: ONE, files: MANY, cert: MANY, timestamp: MANY, build: ONE };

async function runInit(flags: string): Promise<InitReport> {
  const { values } = parseArgs({ args: split(flags), options: FLAGS });
  using folder = new TemporaryFolder();
  mkdirSync(join(folder.path, '.git'));
  return await init({ ...values, files: values.files ?? [], cwd: folder.path });
}

function fenced(language: string, code: string): string {
  return `\`\`\`${language}\n${code.trimEnd()}\n\`\`\``;
}

function blocksOf({ text, language = 'sh', code }: Instruction): string[] {
  return code === undefined ? [text] : [text, fenced(language, code)];
}

async function regionFor({
  start = '',
  only,
  flags = '',
}: Record<string, string>): Promise<string> {
  const { workflow, instructions } = await runInit(flags);
  const blocks = [fenced('yaml', workflow)];
  if (!only) {
    blocks.unshift(`\`packseal init ${flags}\` writes \`.github/workflows/release.yml\`:`);
    blocks.push('It prints these steps, with your repository for `OWNER/REPO`.');
    blocks.push(...instructions.flatMap(blocksOf));
  }
  return [start, ...blocks, '<!-- /init -->'].join('\n\n');
}

async function fillIn(page: string): Promise<string> {
  let filled = page;
  for (const { 0: region, groups = {} } of page.matchAll(REGION)) {
    const fresh = await regionFor(groups);
    filled = filled.replace(region, () => fresh);
  }
  return filled;
}

/** A generator for each example, and for each page that has such a region. */
export function workflowGenerators(): Record<
  string,
  (present: string) => string | Promise<string>
> {
  const pages = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)]
    .filter((path) => path.endsWith('.md'))
    .filter((path) => readFileSync(path, 'utf8').includes('<!-- /init -->'));
  return { ...EXAMPLES, ...Object.fromEntries(pages.map((path) => [path, fillIn])) };
}
