import { basename, join } from 'node:path';
import { describe, test } from 'vitest';
import { onPullRequest, onPush, runAction, workspaceWith } from '../support/action.js';
import { publishFolder, snapshot } from '../support/clickonce.js';
import { startGitHub } from '../support/github.js';
import { issue } from '../support/keys.js';
import { scratch, scratchFile } from '../support/paths.js';
import { library } from '../support/run.js';
import { readZip } from '../support/zip.js';
import { issuer, keyOf, messages, signJob } from './support.js';

const publisher = issue('Publisher', { issuer });
const name = basename(publishFolder().deployment);
const manifest = `docs/${name}`;

/** A folder's files, as they are to lie under docs/. */
function underDocs(folder) {
  const files = Object.entries(snapshot(folder));
  return Object.fromEntries(
    files.map(([path, text]) => [`docs/${path}`, Buffer.from(text, 'latin1')]),
  );
}

async function start(context, committed) {
  const github = await startGitHub(context);
  const repo = github.repo();
  repo.git.push('main', { 'README.md': 'App', ...committed });
  const job = (inputs, built = {}) =>
    signJob(
      github,
      { files: manifest, ...keyOf(publisher), ...inputs },
      {
        cwd: workspaceWith(built, repo.git.checkout('main', scratch())),
        event: onPush('main', repo.git.branches.main),
      },
    );
  return { github, repo, git: repo.git, job, expect: context.expect };
}

async function statusOf(path) {
  const { packages } = await (await library()).verify(path, { trust: issuer.root });
  return packages[0].status;
}

describe.concurrent('a ClickOnce folder', () => {
  const unsigned = underDocs(publishFolder().folder);

  test.for([
    ['that the job has built', {}, {}, manifest],
    ['that is in the repository', unsigned, {}, manifest],
    ['that is signed into another folder', {}, { output: 'site/' }, `site/${name}`],
  ])('%s is committed whole, in one commit', async ([, committed, inputs, path], context) => {
    const { git, job, expect } = await start(context, committed);
    const base = git.branches.main;
    const result = await job({ publish: 'commit', ...inputs }, { ...unsigned, 'docs/stray': '' });
    expect([messages(result), JSON.parse(result.outputs.files)]).toEqual(['', [path]]);
    expect(git.commit('main')).toMatchObject({ parents: [base], message: `Sign ${name}` });
    expect(Object.keys(git.files('main'))).toHaveLength(Object.keys(unsigned).length + 1);
    expect(await statusOf(join(git.checkout('main', scratch()), path))).toBe('valid');
  });

  test('settles with skip-signed', async (context) => {
    const { git, job, expect } = await start(context, unsigned);
    const inputs = { publish: 'commit', 'skip-signed': true };
    const [first, second] = [await job(inputs), await job(inputs)];
    expect([first.outputs.status, second.outputs.status]).toEqual(['signed', 'unchanged']);
    expect(git.branches.main).toBe(first.outputs['commit-sha']);
  });

  test('goes into an artifact with its folders, and is refused by a release', async (context) => {
    const { github, job, expect } = await start(context, unsigned);
    const refused = await job({ publish: 'release', 'release-tag': 'v1' });
    expect([refused.errors, refused.report.packages]).toEqual([['asset-is-folder'], []]);
    await job({ publish: 'artifact' });
    const unpacked = workspaceWith(readZip(scratchFile('artifact.zip', github.artifacts[0].zip)));
    expect(await statusOf(join(unpacked, name))).toBe('valid');
  });

  test('is verified by changed-only when a listed file changes, and only then', async (context) => {
    const { folder, deployment } = publishFolder();
    await (await library()).sign(deployment, { key: publisher.key, cert: publisher.chain });
    const { github, repo, git, expect } = await start(context, underDocs(folder));
    const listed = Object.keys(unsigned).find((path) => path.endsWith('.deploy'));
    git.push('other', { 'README.md': 'Changed' }, git.branches.main);
    git.push('topic', { [listed]: 'Changed' }, git.branches.main);
    const inputs = { command: 'verify', files: manifest, trust: issuer.root, 'changed-only': true };
    const review = (head, checkout = head, kind = {}) =>
      runAction(inputs, {
        github,
        cwd: git.checkout(checkout, scratch()),
        event: onPullRequest(repo, head, kind),
      });
    expect((await review('other')).outputs.status).toBe('skipped');
    expect((await review('topic')).outputs.status).toBe('invalid');
    const onBase = await review('topic', 'main', { name: 'pull_request_target' });
    expect(onBase.errors).toEqual(['checkout-stale']);
  });
});
