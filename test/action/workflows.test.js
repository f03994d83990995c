import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { COMMANDS, INPUTS } from '../../src/action/inputs/table.ts';
import { actionFaults, workflowFaults } from '../support/github-linters.js';
import { runJob } from '../support/github-runner.js';
import { startGitHub } from '../support/github.js';
import { manifest, onPush, runAction, workspaceWith } from '../support/action.js';
import { operationsNamed, replyFaults, requestFaults } from '../support/github-openapi.js';
import { dist, root, scratch, scratchFile } from '../support/paths.js';
import { baseEnv, cli } from '../support/run.js';
import { readZip } from '../support/zip.js';

const read = (path) => readFileSync(join(root, path), 'utf8');
const filesIn = (folder, suffix) =>
  readdirSync(join(root, folder)).flatMap((name) =>
    name.endsWith(suffix) ? `${folder}/${name}` : [],
  );

function packsealSteps(node) {
  if (node === null || typeof node !== 'object') return [];
  return /^packseal\/packseal\b/.test(node.uses)
    ? [node]
    : Object.values(node).flatMap(packsealSteps);
}

const workflows = [...filesIn('examples', '.yml'), ...filesIn('.github/workflows', '.yml')].map(
  (path) => [path, read(path)],
);
const blocks = ['README.md', ...filesIn('docs', '.md')]
  .filter((path) => existsSync(join(root, path)))
  .flatMap((path) =>
    [...read(path).matchAll(/^ *```ya?ml\n([\s\S]*?)^ *```/gm)].map(([, text], n) => [
      `${path} block ${n + 1}`,
      text,
    ]),
  );

describe("GitHub's workflow parser, with actionlint,", () => {
  test('accepts action.yml', () => {
    expect(actionFaults(read('action.yml'))).toEqual([]);
  });

  test.for([...workflows, ...blocks.filter(([, text]) => /^jobs:/m.test(text))])(
    'accepts %s',
    async ([name, text]) => {
      expect(await workflowFaults(name, text)).toEqual([]);
    },
  );

  test('refuses a workflow with a misspelt key', async () => {
    expect(
      await workflowFaults('bad.yml', read('examples/release.yml').replace('runs-on', 'run-on')),
    ).not.toEqual([]);
  });

  test('refuses what only actionlint sees', async () => {
    const text = read('examples/attest.yml').replace('id: packseal', 'id: other');
    expect(await workflowFaults('bad.yml', text)).toEqual([expect.stringContaining('packseal')]);
  });
});

describe('the inputs of action.yml', () => {
  const names = Object.keys(manifest.inputs);

  test('are those that the Action reads', () => {
    expect(Object.keys(INPUTS)).toEqual(names);
  });

  test.for([...workflows, ...blocks].filter(([, text]) => text.includes('packseal/packseal')))(
    'fit each step of %s',
    ([, text]) => {
      for (const { uses, with: inputs = {} } of packsealSteps(parse(text))) {
        expect(uses).toBe('packseal/packseal@v1');
        expect(
          Object.keys(inputs).filter(
            (name) => !INPUTS[name]?.commands.includes(inputs.command ?? 'sign'),
          ),
        ).toEqual([]);
      }
    },
  );

  test('are the ones documented, each with its commands', () => {
    const section = /^## Inputs\n([\s\S]*?)^## /m.exec(read('docs/action.md'))[1];
    const documented = [...section.matchAll(/^\| (`.*?) \| (.*?) \|/gm)].flatMap(
      ([, cell, commands]) =>
        cell
          .match(/[\w-]+/g)
          .map((name) => [name, commands === 'all' ? COMMANDS : commands.split(', ')]),
    );
    expect(documented).toEqual(
      Object.entries(INPUTS).map(([name, { commands }]) => [name, commands]),
    );
  });

  test.for(COMMANDS)('include every flag of %s, and no other flag', async (command) => {
    const flagsOf = async (name) =>
      [...(await cli([name, '--help'])).stdout.matchAll(/^ {2}(?:-\w, )?--([\w-]+)/gm)].map(
        ([, flag]) => flag,
      );
    const terminalOnly = ['help', 'json', 'quiet'];
    const actionOnly = /^(command|files|allow-local-key|allow-unreviewed)$|pin$|password$/;
    const flags = (await flagsOf(command)).filter((flag) => !terminalOnly.includes(flag));
    const inputs = names
      .slice(0, names.indexOf('publish'))
      .filter((name) => INPUTS[name].commands.includes(command) && !actionOnly.test(name));
    expect(inputs.sort()).toEqual(flags.sort());
  });
});

test('the outputs of action.yml are those that the Action sets and the docs list', async () => {
  const names = Object.keys(manifest.outputs).sort();
  const section = /^## Outputs\n([\s\S]*?)^## /m.exec(read('docs/action.md'))[1];
  expect(Object.keys((await runAction({})).outputs).sort()).toEqual(names);
  expect([...section.matchAll(/^\| `([\w-]+)`/gm)].map(([, name]) => name).sort()).toEqual(names);
});

test("the loopback GitHub's judge notices a departure from the OpenAPI description", () => {
  const [create] = operationsNamed(['repos/create-release']);
  expect(requestFaults(create, { page: '1' }, { tag: 'v1' })).toHaveLength(3);
  expect(replyFaults(create, 201, { id: 1 })).toHaveLength(1);
  expect(replyFaults(create, 200, {})).toHaveLength(1);
});

test('the release workflow moves the major tag forward only, and only to the version in package.json', () => {
  const script = parse(read('.github/workflows/release.yml')).jobs.move.steps.at(-1).run;
  const [origin, cwd] = [scratch(), scratch()];
  const shell = (text, env) =>
    execFileSync('bash', ['-ec', text], {
      cwd,
      env: { ...baseEnv, ...env },
      encoding: 'utf8',
      stdio: 'pipe',
    });
  shell(`git init --bare "$ORIGIN"; git init; git remote add origin "$ORIGIN"`, { ORIGIN: origin });
  const release = (tag, version = tag.slice(1)) => {
    workspaceWith({ 'package.json': JSON.stringify({ version }) }, cwd);
    shell(
      `git add .; git -c user.name=test -c user.email=test@example.org commit -m ${tag}; git ` +
        `tag ${tag}`,
    );
    shell(script, { GITHUB_REF_NAME: tag });
    return shell('git -C "$ORIGIN" log -1 --format=%s v1', { ORIGIN: origin }).trim();
  };
  expect(['v1.9.0', 'v1.10.0', 'v1.9.1', 'v2.0.0'].map((tag) => release(tag))).toEqual([
    'v1.9.0',
    'v1.10.0',
    'v1.10.0',
    'v1.10.0',
  ]);
  expect(() => release('v1.11.0', '1.10.0')).toThrow();
});

test("the steps of the project's own job for the Action pass here", async (context) => {
  const github = await startGitHub(context);
  const { action } = parse(read('.github/workflows/ci.yml')).jobs;
  const cwd = scratch();
  symlinkSync(dist, join(cwd, 'dist'));
  const sha = github.repo().git.push('main', { 'README.md': '' });
  const values = { 'matrix.os': 'ubuntu-latest' };
  const results = await runJob(action, { github, cwd, event: onPush('main', sha), values });
  expect(results.map(({ outputs }) => outputs.status)).toEqual(['signed', 'valid', 'untrusted']);
  const { 'app (tv).wgt': signed } = readZip(scratchFile('a.zip', github.artifacts[0].zip));
  expect(Object.keys(readZip(scratchFile('app.wgt', signed))).sort()).toEqual([
    'author-signature.xml',
    'config.xml',
    'index.html',
  ]);
});
