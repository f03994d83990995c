import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'vitest';
import { onPullRequest, onPush, runAction, workspaceWith } from '../support/action.js';
import { REPOSITORY, startGitHub, TOKEN } from '../support/github.js';
import { authority, issue } from '../support/keys.js';
import { scratch, scratchFile } from '../support/paths.js';
import { readZip } from '../support/zip.js';
import { annotations, issuer, messages, pem, signedWidget, signJob, widget } from './support.js';

const [good, newer, unsigned] = [await signedWidget(), await signedWidget({ v: '2' }), widget()];
const filler = (length) =>
  Object.fromEntries(Array.from({ length }, (_, n) => [`docs/${n}.md`, `${n}`]));

/**
 * main has a good package and an unsigned one. `job` runs on a pull request that makes `changes`.
 */
async function start(context, changes, files = { 'pkg/good.wgt': good, 'pkg/old.wgt': unsigned }) {
  const github = await startGitHub(context);
  const repo = github.repo();
  repo.git.push(
    'topic',
    changes,
    repo.git.push('main', { 'root.pem': pem(issuer.root), ...files }),
  );
  const job = (inputs, { cwd = repo.git.checkout('topic', scratch()), event, ...kind } = {}) =>
    runAction(
      {
        command: 'verify',
        files: 'pkg/*.wgt',
        trust: pem(issuer.root),
        'changed-only': true,
        ...inputs,
      },
      { github, cwd, event: event ?? onPullRequest(repo, 'topic', kind) },
    );
  return { github, repo, job, expect: context.expect };
}

const verdicts = ({ report }) => report.packages.map(({ path, status }) => `${path} ${status}`);
const EVERY = ['pkg/good.wgt valid', 'pkg/old.wgt unsigned'];

describe.concurrent('changed-only', () => {
  test('verifies only the changed package, which is on a later page', async (context) => {
    const { job, expect } = await start(context, { ...filler(250), 'pkg/good.wgt': newer });
    const result = await job();
    expect([result.code, verdicts(result)]).toEqual([0, ['pkg/good.wgt valid']]);
  });

  test('passes without calling anything valid when no package changes', async (context) => {
    const { job, expect } = await start(context, { 'README.md': 'x', 'good.wgt': 'not in files' });
    const result = await job();
    expect([result.code, result.outputs.status]).toEqual([0, 'skipped']);
    expect(result.summary).toContain('No package to verify');
  });

  test('verifies a renamed package under its new name, and annotates it', async (context) => {
    const { job, expect } = await start(context, {
      'pkg/old.wgt': null,
      'pkg/new [1].wgt': unsigned,
    });
    const result = await job();
    expect([result.code, verdicts(result)]).toEqual([1, ['pkg/new [1].wgt unsigned']]);
    expect(annotations(result, 'error')).toMatchObject([{ file: 'pkg/new [1].wgt' }]);
  });

  test('passes when the last package is removed, and fails on a glob that never matched', async (context) => {
    const { job, expect } = await start(context, { 'pkg/good.wgt': null, 'pkg/old.wgt': null });
    expect([(await job()).errors, (await job({ files: 'pgk/*.wgt' })).errors]).toEqual([
      [],
      ['no-input'],
    ]);
  });

  test('passes in a repository with no package and no anchor yet', async (context) => {
    const { job, expect } = await start(context, { 'README.md': 'x' }, {});
    const result = await job({ files: 'packages/**/*.wgt', trust: 'certs/root.pem', strict: true });
    expect([result.code, result.outputs.status]).toEqual([0, 'skipped']);
  });

  test('fails on a glob with a misspelt extension, and names a package that it misses', async (context) => {
    const { job, expect } = await start(context, { 'README.md': 'x' });
    expect(messages(await job({ files: 'pkg/*.wtg' }))).toContain('has pkg/good.wgt');
  });

  const folder = Object.fromEntries(
    Object.entries(readZip(scratchFile('a.wgt', good))).map(([name, data]) => [
      `app/${name}`,
      data,
    ]),
  );
  test.for([
    ['deleted from', { 'app/js/main.js': null }, ['app invalid']],
    [
      'moved out of',
      { 'app/js/main.js': null, 'main.js': folder['app/js/main.js'] },
      ['app invalid'],
    ],
    ['added beside', { 'app2/main.js': 'x' }, []],
  ])('judges a folder package when a file is %s it', async ([, changes, expected], context) => {
    const { job, expect } = await start(context, changes, folder);
    expect(verdicts(await job({ files: 'app' }))).toEqual(expected);
  });

  test.for(['with', 'without'])(
    'finds the change in a subfolder checkout %s a .git folder',
    async (kind, context) => {
      const { repo, job, expect } = await start(context, { 'pkg/good.wgt': unsigned });
      const cwd = scratch();
      repo.git.checkout('topic', join(cwd, 'src'));
      if (kind === 'without') rmSync(join(cwd, 'src/.git'), { recursive: true });
      const result = await job({ files: 'src/pkg/*.wgt' }, { cwd });
      expect(verdicts(result)).toEqual(['src/pkg/good.wgt unsigned']);
      if (kind === 'with') expect(annotations(result, 'error')[0].file).toBe('pkg/good.wgt');
    },
  );

  test('verifies a link whose target changes', async (context) => {
    const { repo, job, expect } = await start(context, { 'store/app.bin': unsigned });
    const cwd = repo.git.checkout('topic', scratch());
    symlinkSync('../store/app.bin', join(cwd, 'pkg/link.wgt'));
    expect(verdicts(await job({}, { cwd }))).toEqual(['pkg/link.wgt unsigned']);
  });

  test.for([true, false])(
    'sees past an added file that is named like the glob (changed-only: %s)',
    async (only, context) => {
      const { job, expect } = await start(context, { 'pkg/*.wgt': good, 'pkg/good.wgt': unsigned });
      expect(verdicts(await job({ 'changed-only': only }))).toContain('pkg/good.wgt unsigned');
    },
  );

  test('verifies a detached signature when the file that it signs changes', async (context) => {
    const signed = await signJob(
      undefined,
      { files: 'a.bin', detached: true },
      { files: { 'a.bin': '1' } },
    );
    const { job, expect } = await start(
      context,
      { 'pkg/a.bin': '2' },
      { 'pkg/a.bin': '1', 'pkg/a.bin.sig.xml': signed.read('a.bin.sig.xml') },
    );
    expect(verdicts(await job({ files: 'pkg/*.sig.xml' }))).toEqual(['pkg/a.bin.sig.xml invalid']);
  });

  test("verifies everything when the list reaches GitHub's cap", async (context) => {
    const { repo, job, expect } = await start(context, filler(3000));
    expect(verdicts(await job({}, { cwd: repo.git.checkout('main', scratch()) }))).toEqual(EVERY);
  });

  test('verifies everything on an event that is no pull request', async (context) => {
    const { job, expect } = await start(context, {});
    expect(verdicts(await job({}, { event: onPush('main') }))).toEqual(EVERY);
  });

  test.for([
    ['lacks an added package', { 'pkg/new.wgt': 'x' }, 'pull_request'],
    ['still has a removed package', { 'pkg/old.wgt': null }, 'pull_request_target'],
    [
      "has the base's version, as on pull_request_target",
      { 'pkg/good.wgt': unsigned },
      'pull_request_target',
    ],
  ])('fails when the checkout %s', async ([, changes, name], context) => {
    const { repo, job, expect } = await start(context, changes);
    expect((await job({}, { cwd: repo.git.checkout('main', scratch()), name })).errors).toEqual([
      'checkout-stale',
    ]);
  });

  test('is not needed for pull_request_target to notice a checkout of the base', async (context) => {
    const { repo, job, expect } = await start(
      context,
      { 'pkg/good.wgt': unsigned },
      { 'pkg/good.wgt': good },
    );
    const result = await job(
      { 'changed-only': false },
      { cwd: repo.git.checkout('main', scratch()), name: 'pull_request_target' },
    );
    expect(result.errors).toEqual(['checkout-stale']);
  });

  test('fails, naming the permission, when it cannot list the files', async (context) => {
    const { github, job, expect } = await start(context, {});
    github.grants[TOKEN][REPOSITORY] = ['contents: read'];
    const result = await job();
    expect([result.code, messages(result)]).toEqual([
      3,
      expect.stringContaining('Add "pull-requests: read"'),
    ]);
  });
});

describe.concurrent('a pull request that changes a trust file', () => {
  const changes = { 'root.pem': `${pem(issuer.root)}\n` };

  test.for([true, false])(
    'gets a warning, and all packages verified (changed-only: %s)',
    async (only, context) => {
      const { job, expect } = await start(context, changes);
      const result = await job({ trust: './root.pem', 'changed-only': only });
      expect([result.warnings, verdicts(result)]).toEqual([['trust-file-changed'], EVERY]);
    },
  );

  test('gets none when the anchor comes from a checkout of the base', async (context) => {
    const { repo, job, expect } = await start(context, changes);
    const cwd = repo.git.checkout('topic', scratch());
    repo.git.checkout('main', join(cwd, '.base'));
    expect((await job({ trust: '.base/root.pem' }, { cwd })).problems).toEqual([]);
  });

  const stranger = issue('Stranger', { issuer: authority('Own CA'), type: 'P-256' });
  const link = (data) => ({ data, mode: '120000' });
  const own = pem(stranger.root);
  const forged = async () => ({ 'pkg/good.wgt': await signedWidget({}, stranger) });
  const linked = {
    'pkg/good.wgt': good,
    'certs/root.pem': link('../middle.pem'),
    'middle.pem': link('root.pem'),
    'test/root.pem': own,
  };

  test.for([
    ['replaces it', { 'root.pem': own }, 'root.pem'],
    ['deletes it', { 'root.pem': null }, 'root.pem'],
    ["replaces a link's target", { 'root.pem': own }, 'certs/root.pem'],
    ['turns a link on the way', { 'middle.pem': link('test/root.pem') }, 'certs/root.pem'],
    [
      'links its folder to the checkout',
      { 'certs/root.pem': null, certs: link('.'), 'root.pem': own },
      'certs/root.pem',
    ],
  ])("is judged by the base's version when it %s", async ([, edits, trust], context) => {
    const { job, expect } = await start(context, { ...edits, ...(await forged()) }, linked);
    const result = await job({ trust });
    expect([result.code, verdicts(result)]).toEqual([1, ['pkg/good.wgt untrusted']]);
    expect(result.warnings).toContain('trust-file-changed');
  });

  test('cannot replace the earlier release that it is compared with', async (context) => {
    const { 'pkg/good.wgt': bytes } = await forged();
    const both = (data) => ({ 'pkg/good.wgt': data, 'last.wgt': data });
    const { job, expect } = await start(context, both(bytes), both(good));
    const result = await job({ trust: '', 'same-author-as': 'last.wgt' });
    expect(verdicts(result)).toEqual(['pkg/good.wgt untrusted']);
  });

  test('fails when the base has no such file', async (context) => {
    const { job, expect } = await start(context, { 'new.pem': own, ...(await forged()) });
    const result = await job({ trust: 'new.pem' });
    expect([result.code, result.errors]).toEqual([2, ['trust-file-new']]);
  });

  test('gains nothing from a token that cannot list its files', async (context) => {
    const { github, repo, job, expect } = await start(context, {
      'root.pem': own,
      ...(await forged()),
    });
    const cwd = workspaceWith({ 'made.pem': own }, repo.git.checkout('topic', scratch()));
    const status = async (trust) =>
      (await job({ files: 'pkg/good.wgt', trust, 'changed-only': false }, { cwd })).outputs.status;
    github.grants[TOKEN][REPOSITORY] = ['contents: read'];
    // A file that the job itself has made is not the pull request's.
    expect([await status('root.pem'), await status('made.pem')]).toEqual(['untrusted', 'valid']);
    github.grants[TOKEN][REPOSITORY] = [];
    expect(await status('root.pem')).toBe('error');
  });
});

describe.concurrent('check-run', () => {
  test("reports on the head commit, within GitHub's limits", async (context) => {
    const many = Object.fromEntries(
      Array.from({ length: 60 }, (_, n) => [`pkg/${'長'.repeat(70)}${n}.wgt`, unsigned]),
    );
    const { repo, job, expect } = await start(context, many);
    const result = await job({ 'check-run': 'Signatures' });
    const [check] = repo.checks;
    expect(check).toMatchObject({
      name: 'Signatures',
      head_sha: repo.git.branches.topic,
      conclusion: 'failure',
    });
    expect(check.output).toMatchObject({
      title: '60 of 60 packages failed verification',
      text: expect.stringMatching(/^10 more/),
    });
    expect([result.code, annotations(result, 'error').length]).toEqual([1, 10]);
    expect(annotations(result, 'error').at(-1).message).toContain('51 more');
  });

  test('has a name for each shard, so that one cannot hide another', async (context) => {
    const { repo, job, expect } = await start(context, {
      'pkg/a.wgt': unsigned,
      'pkg/b.wgt': good,
    });
    for (const shard of ['1/2', '2 / 2']) await job({ 'check-run': true, shard });
    expect(repo.checks).toMatchObject([
      { name: 'packseal (1/2)', conclusion: 'failure' },
      { name: 'packseal (2/2)', conclusion: 'success' },
    ]);
  });

  test('fails the check when the step fails before any verdict', async (context) => {
    const { repo, job, expect } = await start(context, {});
    await job({ 'check-run': true, files: 'none.wgt' });
    expect(repo.checks).toMatchObject([{ name: 'packseal', conclusion: 'failure' }]);
  });

  test.for([
    ['says nothing on a fork', true, []],
    ['names the permission otherwise', false, ['checks: write']],
  ])('with a read-only token %s', async ([, fork, expected], context) => {
    const { github, job, expect } = await start(context, { 'pkg/good.wgt': newer });
    github.grants[TOKEN][REPOSITORY] = ['pull-requests: read'];
    const result = await job({ 'check-run': true }, { fork });
    expect([
      result.code,
      annotations(result, 'warning').map(({ message }) => /Add "(.*?)"/.exec(message)?.[1]),
    ]).toEqual([0, expected]);
  });
});
