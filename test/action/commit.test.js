import { randomBytes } from 'node:crypto';
import { symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'vitest';
import { onPullRequest, onPush, onTag, workspaceWith } from '../support/action.js';
import { assetData } from '../support/github-releases.js';
import { refusal } from '../support/github-replies.js';
import { badGateway, REPOSITORY, startGitHub, TOKEN } from '../support/github.js';
import { scratch, scratchFile } from '../support/paths.js';
import { readZip } from '../support/zip.js';
import { messages, signedWidget, signJob, widget } from './support.js';

/** A repository with these files on main. `job` runs on that commit, in a checkout of its own. */
async function start(context, files) {
  const github = await startGitHub(context);
  const { git } = github.repo();
  const base = git.push('main', { 'README.md': 'App', 'out/app.wgt': widget(), ...files });
  const job = (inputs, options) =>
    signJob(
      github,
      { files: 'out/*.wgt', publish: 'commit', ...inputs },
      { cwd: git.checkout(base, scratch()), event: onPush('main', base), ...options },
    );
  const meanwhile = (changes) =>
    github.inject('git/update-ref', (_, proceed) => (git.push('main', changes), proceed()));
  return { github, git, base, job, meanwhile, expect: context.expect };
}

const changed = (git, from, to) => git.diff(from, to).map(({ filename }) => filename);

describe.concurrent('publish: commit', () => {
  test('makes one unforced commit of only the signed files, with no author and their modes kept', async (context) => {
    const { github, git, base, job, expect } = await start(context, {
      'out/run.wgt': { data: widget(), mode: '100755' },
    });
    const cwd = workspaceWith(
      { 'README.md': 'edited', 'gha-creds-1.json': '{}', 'out/new.wgt': widget() },
      git.checkout(base, scratch()),
    );
    const result = await job({}, { cwd });
    expect([result.code, result.outputs['commit-sha']]).toEqual([0, git.branches.main]);
    expect(git.commit('main')).toEqual({
      message: 'Sign app.wgt, new.wgt, run.wgt',
      parents: [base],
      tree: expect.any(String),
    });
    expect(changed(git, base, 'main')).toEqual(['out/app.wgt', 'out/new.wgt', 'out/run.wgt']);
    expect(['new', 'run'].map((name) => git.files('main')[`out/${name}.wgt`].mode)).toEqual([
      '100644',
      '100755',
    ]);
    expect(git.read('main', 'out/app.wgt')).toEqual(result.read('out/app.wgt'));
    expect(github.callsTo('git/update-ref').map(({ body }) => body.force)).toEqual([false]);
    expect(result.summary).toContain(`/acme/app/commit/${git.branches.main}"`);
  });

  test('uses the path in the repository when the checkout is in a subfolder', async (context) => {
    const { git, base, job, expect } = await start(context);
    const cwd = scratch();
    git.checkout(base, join(cwd, 'source'));
    await job(
      { files: 'source/out/app.wgt', output: 'source/signed/app.wgt', 'commit-message': 'Seal' },
      { cwd },
    );
    expect([changed(git, base, 'main'), git.commit('main').message]).toEqual([
      ['signed/app.wgt'],
      'Seal',
    ]);
  });

  test('commits a packed folder under the extension that its content decides', async (context) => {
    const { git, base, job, expect } = await start(context, {
      'tv/tizen-manifest.xml': '<manifest xmlns="http://tizen.org/ns/packages"/>',
    });
    await job({ files: 'tv', output: 'signed/' });
    expect(changed(git, base, 'main')).toEqual(['signed/tv.tpk']);
  });

  test('builds the commit again on a branch that moved, and sends no file twice', async (context) => {
    const { github, git, job, meanwhile, expect } = await start(context);
    meanwhile({ 'README.md': 'newer' });
    const result = await job();
    expect([String(git.read('main', 'README.md')), git.read('main', 'out/app.wgt')]).toEqual([
      'newer',
      result.read('out/app.wgt'),
    ]);
    expect(github.callsTo('git/create-blob')).toHaveLength(1);
  });

  test.for([
    ['changes', widget({ newer: '1' })],
    ['is deleted', null],
  ])('refuses when the same file %s during the commit', async ([, change], context) => {
    const { git, job, meanwhile, expect } = await start(context);
    meanwhile({ 'out/app.wgt': change });
    const result = await job();
    expect([result.code, result.errors, git.commit('main').message]).toEqual([
      3,
      ['commit-conflict'],
      'Push',
    ]);
  });

  test.for(['a push', 'a tag'])(
    'publishes nowhere when the file has changed since the commit of %s',
    async (kind, context) => {
      const { github, git, base, job, expect } = await start(context);
      git.push('main', { 'out/app.wgt': widget({ newer: '1' }) });
      const inputs = { publish: 'release commit', 'release-tag': 'v1', 'commit-branch': 'main' };
      const result = await job(inputs, kind === 'a tag' && { event: onTag('v1', base) });
      expect([result.errors, github.writes()]).toEqual([['commit-conflict'], []]);
    },
  );

  test('replaces the last release on a branch with a history of its own', async (context) => {
    const { git, base, job, expect } = await start(context);
    git.push('signed/packages', { 'out/app.wgt': 'the last release' });
    const result = await job({ 'commit-branch': 'signed/packages' }, { event: onTag('v1', base) });
    expect([git.read('signed/packages', 'out/app.wgt'), git.branches.main]).toEqual([
      result.read('out/app.wgt'),
      base,
    ]);
  });

  test('commits on top of what an earlier step of the job committed', async (context) => {
    const { git, base, job, expect } = await start(context);
    const cwd = git.checkout(base, scratch());
    await job({}, { cwd });
    const result = await job({ command: 'countersign' }, { cwd });
    expect([result.errors, git.read('main', 'out/app.wgt')]).toEqual([
      [],
      result.read('out/app.wgt'),
    ]);
  });

  test('commits once when the reply to moving the branch is lost', async (context) => {
    const { github, git, base, job, expect } = await start(context);
    github.inject(
      'git/update-ref',
      (_, proceed) => (proceed(), git.push('main', { later: '1' }), badGateway()),
    );
    expect((await job()).code).toBe(0);
    expect(git.commit(git.commit('main').parents[0]).parents).toEqual([base]);
  });

  test.for([
    'Protected branch update failed for refs/heads/main. Changes must be made through a pull ' +
      'request.',
    'Repository rule violations found\n\nRequired status check "ci" is expected.\n\n',
  ])('explains a protected branch: %j', async (words, context) => {
    const { github, git, job, expect } = await start(context);
    git.protected.main = words;
    const result = await job();
    expect([result.code, result.errors, github.callsTo('git/update-ref').length]).toEqual([
      3,
      ['branch-protected'],
      1,
    ]);
    expect(messages(result)).toContain('open a pull request');
  });

  test('names the permissions line for a 403', async (context) => {
    const { github, job, expect } = await start(context);
    github.grants[TOKEN][REPOSITORY] = ['contents: read'];
    expect(messages(await job())).toContain('Add "contents: write"');
  });

  test('explains a blob that GitHub finds too large', async (context) => {
    const { github, job, expect } = await start(context);
    github.inject('git/create-blob', () =>
      refusal(422, 'Sorry, your input was too large to process.'),
    );
    expect((await job()).errors).toEqual(['commit-too-large']);
  });
});

describe.concurrent('the branch of publish: commit', () => {
  test('is found to be protected before a release or an artifact is made', async (context) => {
    const { github, git, job, expect } = await start(context);
    git.protected.main = 'Protected branch update failed for refs/heads/main.';
    const result = await job({ publish: 'release artifact commit', 'release-tag': 'v1' });
    expect(result.errors).toEqual(['branch-protected']);
    expect([github.repo().releases.all, github.artifacts]).toEqual([[], []]);
    expect(result.summary).toContain('Nothing was published');
  });

  test('is created from the commit that was built, also by two shards at once', async (context) => {
    const { github, git, base, job, expect } = await start(context);
    git.push('main', { later: '1' });
    const otherShard = (_, proceed) => (git.push('signed', { 'b.wgt': 'b' }, base), proceed());
    github.inject('git/create-ref', otherShard);
    const results = [
      await job({ 'commit-branch': 'signed' }),
      await job({ 'commit-branch': 'new' }),
    ];
    expect(results.map(({ errors }) => errors)).toEqual([[], []]);
    expect(changed(git, base, 'signed')).toEqual(['b.wgt', 'out/app.wgt']);
    expect(git.commit('new').parents).toEqual([base]);
  });

  test("is created from another repository's default branch", async (context) => {
    const { github, job, expect } = await start(context);
    const { git: site } = github.repo('acme/site');
    const head = site.push('main', { 'index.html': 'Site' });
    github.grants[TOKEN]['acme/site'] = ['contents: write'];
    await job({ repository: 'acme/site', 'commit-branch': 'import' });
    expect(site.commit('import').parents).toEqual([head]);
  });

  test('is not brought back when the pushed one has been deleted', async (context) => {
    const { github, base, job, expect } = await start(context);
    const result = await job({}, { event: onPush('gone', base) });
    expect([result.errors, github.writes()]).toEqual([['branch-not-found'], []]);
  });
});

describe.concurrent("an output in another repository's checkout", () => {
  test.for([
    ['inside this one', '', 'site/out/app.wgt'],
    ['beside this one', 'app', 'site/out/app.wgt'],
    ['that has no remote', '', 'bare/out/app.wgt'],
    ['behind a link', '', 'link/app.wgt'],
  ])('is refused: %s', async ([, folder, output], context) => {
    const { github, git, base, job, expect } = await start(context);
    const { git: site } = github.repo('acme/site');
    const cwd = workspaceWith({ 'bare/.git/HEAD': '' });
    git.checkout(base, join(cwd, folder));
    site.checkout(site.push('main', { 'out/other': '' }), join(cwd, 'site'));
    symlinkSync('site/out', join(cwd, 'link'));
    const result = await job({ files: join(folder, 'out/app.wgt'), output }, { cwd });
    expect([result.errors, github.writes()]).toEqual([['commit-path-invalid'], []]);
    expect(messages(result)).toContain('checkout of another repository');
  });

  test('is committed there when the step names that repository', async (context) => {
    const { github, git, base, job, expect } = await start(context);
    const { git: site } = github.repo('acme/site');
    github.grants[TOKEN]['acme/site'] = ['contents: write'];
    const cwd = git.checkout(base, scratch());
    site.checkout(site.push('main', { 'index.html': '' }), join(cwd, 'site'));
    const result = await job({ output: 'site/apps/', repository: 'acme/site' }, { cwd });
    expect(site.read('main', 'apps/app.wgt')).toEqual(result.read('site/apps/app.wgt'));
  });
});

describe.concurrent('skip-signed', () => {
  /** Runs on the newest commit of main, as the next push does. */
  const onNewest = (git) => ({
    cwd: git.checkout('main', scratch()),
    event: onPush('main', git.branches.main),
  });

  test('signs and commits only what is new, and then settles', async (context) => {
    const { github, git, job, expect } = await start(context, {
      'out/old.wgt': await signedWidget(),
    });
    const before = git.branches.main;
    const first = await job({ 'skip-signed': true }, onNewest(git));
    expect([first.outputs.status, changed(git, before, 'main')]).toEqual([
      'signed',
      ['out/app.wgt'],
    ]);
    expect(first.summary).toContain('1 package signed, 1 unchanged');

    const writes = github.writes().length;
    const second = await job({ 'skip-signed': true }, onNewest(git));
    expect([second.code, github.writes().length]).toEqual([0, writes]);
    expect(second.outputs).toMatchObject({
      status: 'unchanged',
      paths: 'out/app.wgt\nout/old.wgt',
      'commit-sha': git.branches.main,
    });
    expect(second.summary).toMatch(/^### ✅ 2 packages unchanged[^]*Nothing to commit/);
  });

  test('settles on a branch and a release that the checkout does not hold', async (context) => {
    const { github, git, job, expect } = await start(context);
    const inputs = {
      ...{ 'skip-signed': true, publish: 'commit release', 'commit-branch': 'signed' },
      ...{ 'release-tag': 'nightly', overwrite: true },
    };
    await job(inputs);
    const writes = github.writes().length;
    git.push('main', { 'README.md': 'newer' });
    const second = await job(inputs, onNewest(git));
    expect([second.errors, github.writes().length]).toEqual([[], writes]);
    expect(second.read('out/app.wgt')).toEqual(git.read('signed', 'out/app.wgt'));
  });
});

test.concurrent(
  'a large commit is paced, and resumes after a quota as one commit',
  async (context) => {
    const names = Array.from({ length: 13 }, (_, n) => `out/${n + 10}.wgt`);
    const files = Object.fromEntries(names.map((name) => [name, widget({ name })]));
    const { github, git, base, job, expect } = await start(context, files);
    const quota = () =>
      refusal(403, 'secondary rate limit', { headers: { 'retry-after': '3000' } });
    github.inject('git/create-blob', quota, { skip: 10 });
    const first = await job();
    expect([first.errors, git.branches]).toEqual([['github-rate-limit'], { main: base }]);
    const times = github.writes().map(({ time }) => time);
    const gaps = times.slice(10).map((time, n) => time - times[n + 9]);
    expect([gaps.length, Math.min(...gaps) > 990]).toEqual([4, true]);

    const second = await job();
    expect([second.errors, github.callsTo('git/create-blob').length]).toEqual([[], 11 + 4]);
    expect([git.commit('main').parents, git.refs]).toEqual([[base], {}]);
    expect(changed(git, base, 'main')).toEqual([...names, 'out/app.wgt']);
    for (const name of names) expect(git.read('main', name)).toEqual(second.read(name));
  },
);

describe.concurrent('before signing, publish: commit refuses', () => {
  const lfs = 'filter=lfs diff=lfs merge=lfs -text';
  test.for([
    ['a path under Git LFS', 'commit-lfs', {}, { '.gitattributes': `*.wgt ${lfs}` }],
    [
      'an output in a folder under Git LFS',
      'commit-lfs',
      { output: 'big/app.wgt' },
      { 'big/.gitattributes': `* ${lfs}` },
    ],
    ['an output outside the workspace', 'commit-path-invalid', { output: '../app.wgt' }],
    [
      'a symbolic link',
      'commit-path-invalid',
      { output: 'link.wgt' },
      { 'link.wgt': { data: 'x', mode: '120000' } },
    ],
    [
      'a path in a submodule',
      'commit-path-invalid',
      { output: 'sub/app.wgt' },
      { sub: { data: 'x', mode: '160000' } },
    ],
  ])('%s', async ([, code, inputs, files], context) => {
    const { job, expect } = await start(context, files);
    const result = await job(inputs, { cwd: workspaceWith({ 'out/app.wgt': widget() }) });
    expect([result.code, result.errors, result.report.packages]).toEqual([2, [code], []]);
  });

  test('a file over the size that the API takes', async (context) => {
    const { job, expect } = await start(context);
    const cwd = workspaceWith({ 'out/app.wgt': '' });
    truncateSync(join(cwd, 'out/app.wgt'), 41 * 2 ** 20);
    expect((await job({}, { cwd })).errors).toEqual(['commit-too-large']);
  });

  test('to guess a branch on pull_request_target', async (context) => {
    const { github, job, expect } = await start(context);
    const result = await job(
      {},
      { event: onPullRequest(github.repo(), 'main', { name: 'pull_request_target' }) },
    );
    expect(messages(result)).toContain('Set commit-branch');
  });
});

describe.concurrent('publish: artifact', () => {
  const entries = ({ zip }) => readZip(scratchFile('artifact.zip', zip));

  test("keeps the files' folders, and names each shard's artifact", async (context) => {
    const big = widget({ noise: randomBytes(300_000) });
    const { github, job, expect } = await start(context, { 'out/tv/app.wgt': big });
    const result = await job({ files: 'out/**/*.wgt', publish: 'artifact', shard: '2/2' });
    expect(github.artifacts).toMatchObject([{ name: 'signed-packages-2-of-2', finished: true }]);
    expect(entries(github.artifacts[0])).toEqual({ 'tv/app.wgt': result.read('out/tv/app.wgt') });
    expect([result.outputs['artifact-id'], github.calls]).toEqual(['1', []]);
    expect(result.summary).toContain('/acme/app/actions/runs/77/artifacts/1"');
  });

  test('a re-run after the last of three targets failed leaves the same bytes in all', async (context) => {
    const { github, git, base, job, expect } = await start(context);
    const inputs = { publish: 'Release\nCOMMIT, artifact', 'release-tag': 'v1' };
    github.artifacts.push({ name: 'signed-packages' });
    const first = await job(inputs);
    expect([first.code, first.errors, first.outputs['commit-sha']]).toEqual([
      3,
      ['artifact-failed'],
      git.branches.main,
    ]);
    expect(messages(first)).toContain('its own artifact-name');
    const second = await job({ ...inputs, 'artifact-name': 'again' });
    expect([second.code, git.commit('main').parents]).toEqual([0, [base]]);
    const copies = [
      assetData(github.repo().releases.all[0], 'app.wgt'),
      git.read('main', 'out/app.wgt'),
      entries(github.artifacts[1])['app.wgt'],
    ];
    expect(copies).toEqual(Array(3).fill(first.read('out/app.wgt')));
  });

  test.for([
    ['a name with a slash', { 'artifact-name': 'a/b' }, {}],
    ['a file name with a colon', { output: 'a:b.wgt' }, {}],
    ['an Enterprise Server', {}, { GITHUB_SERVER_URL: 'http://127.0.0.1' }],
  ])('refuses %s before signing', async ([, inputs, env], context) => {
    const { job, expect } = await start(context);
    const result = await job({ publish: 'artifact', ...inputs }, { env });
    expect([result.code, result.errors, result.report.packages]).toEqual([2, ['usage'], []]);
  });
});
