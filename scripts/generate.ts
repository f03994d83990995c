// Writes the files that follow from tables in the source. Usage: npm run generate [-- --check]
import { readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { actionManifest, actionPage } from './generated/action.ts';
import { problemsPage } from './generated/problems.ts';
import { referencePage } from './generated/reference.ts';
import { workflowGenerators } from './workflows.ts';

/** A generator gets the file's present text, since some of them fill in only a part of it. */
type Generator = (present: string) => string | Promise<string>;

const GENERATORS: [path: string, Generator][] = [
  ['action.yml', actionManifest],
  ['docs/action.md', actionPage],
  ['docs/problems.md', problemsPage],
  ['docs/reference.md', referencePage],
  ...Object.entries(workflowGenerators()),
];

const { values } = parseArgs({ options: { check: { type: 'boolean' } } });

for (const [path, generate] of GENERATORS) {
  const present = readFileSync(path, 'utf8');
  const fresh = await generate(present);
  if (fresh === present) continue;
  if (values.check) {
    console.error(`${path} is stale. Run \`npm run generate\` and commit the result.`);
    process.exitCode = 1;
  } else {
    writeFileSync(path, fresh);
  }
}
