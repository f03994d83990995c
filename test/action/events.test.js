import { describe, test } from 'vitest';
import {
  onDefaultBranch,
  onMergeGroup,
  onPullRequest,
  onPush,
  onTag,
  onWorkflowRun,
  runAction,
} from '../support/action.js';
import { startGitHub } from '../support/github.js';
import { authority, issue } from '../support/keys.js';
import { scratch } from '../support/paths.js';
import { issuer, messages, pem, signedWidget, signJob, widget } from './support.js';

const good = await signedWidget();
const stranger = issue('Stranger', { issuer: authority('Own CA'), type: 'P-256' });
const forged = await signedWidget({}, stranger);

const COMMENT_ON_PULL_REQUEST = { issue: { number: 1, pull_request: { url: '' } } };

/** Each makes its event for a repository with the branches main and topic. */
const EVENTS = {
  schedule: (repo) => onDefaultBranch(repo, 'schedule'),
  workflow_dispatch: ({ git }) => ({
    ...onPush('topic', git.branches.topic),
    name: 'workflow_dispatch',
  }),
  release: ({ git }) => ({ ...onTag('v1', git.branches.topic), name: 'release' }),
  merge_group: (repo) => onMergeGroup(repo, 'topic'),
  pull_request_target: (repo) => onPullRequest(repo, 'topic', { name: 'pull_request_target' }),
  'pull_request of a fork': (repo) => onPullRequest(repo, 'topic', { fork: true }),
  'pull_request_target of a fork': (repo) =>
    onPullRequest(repo, 'topic', { name: 'pull_request_target', fork: true }),
  'workflow_run of a push': (repo) => onWorkflowRun(repo, 'topic', 'push'),
  'workflow_run of a tag': (repo) => onWorkflowRun(repo, 'topic', 'push', { head_branch: 'v1' }),
  'workflow_run of a pull request': (repo) => onWorkflowRun(repo, 'topic', 'pull_request'),
  'workflow_run of a fork': (repo) =>
    onWorkflowRun(repo, 'topic', 'pull_request', { fork: true, head_branch: 'main' }),
  'workflow_run of a comment': (repo) => onWorkflowRun(repo, 'main', 'issue_comment'),
  'issue_comment on a pull request': (repo) =>
    onDefaultBranch(repo, 'issue_comment', COMMENT_ON_PULL_REQUEST),
  'issue_comment on an issue': (repo) => onDefaultBranch(repo, 'issue_comment', { issue: {} }),
  'check_suite of any commit': (repo) => onDefaultBranch(repo, 'check_suite'),
};

async function start(context, main, topic) {
  const github = await startGitHub(context);
  const repo = github.repo();
  repo.git.push('topic', topic, repo.git.push('main', main));
  const options = (name, checkout) => ({
    github,
    cwd: repo.git.checkout(checkout, scratch()),
    event: EVENTS[name](repo),
  });
  return { github, repo, git: repo.git, options, expect: context.expect };
}

describe.concurrent('signing', () => {
  const startSigning = (context) =>
    start(context, { 'app.wgt': widget() }, { 'app.wgt': widget({ v: '2' }) });

  test.for([
    ['schedule', 'main'],
    ['workflow_dispatch', 'topic'],
    ['workflow_run of a push', 'topic'],
  ])('on %s commits to %s', async ([name, branch], context) => {
    const { github, git, options, expect } = await startSigning(context);
    const before = { ...git.branches };
    const result = await signJob(github, { publish: 'commit' }, options(name, branch));
    expect(git.branches, messages(result)).toEqual({
      ...before,
      [branch]: result.outputs['commit-sha'],
    });
    expect(git.commit(branch).parents).toEqual([before[branch]]);
  });

  test('on release attaches to that release', async (context) => {
    const { github, repo, options, expect } = await startSigning(context);
    const { assets } = repo.releases.add('v1');
    await signJob(github, { publish: 'release' }, options('release', 'topic'));
    expect(assets).toMatchObject([{ name: 'app.wgt' }]);
  });

  test('on workflow_run aims a new tag at the commit that was built', async (context) => {
    const { github, repo, git, options, expect } = await startSigning(context);
    const inputs = { publish: 'release', 'release-tag': 'v1' };
    await signJob(github, inputs, options('workflow_run of a push', 'topic'));
    expect(repo.releases.all).toMatchObject([{ target: git.branches.topic }]);
  });

  const commit = { publish: 'commit' };
  const toMain = { ...commit, 'commit-branch': 'main' };
  test.for([
    ['workflow_run of a fork', 'event-refused', toMain],
    ['workflow_run of a comment', 'event-refused', toMain],
    ['pull_request_target of a fork', 'event-refused', { publish: 'artifact' }],
    ['pull_request of a fork', 'event-refused', { publish: 'release', 'release-tag': 'v1' }],
    ['issue_comment on a pull request', 'event-refused', {}],
    ['check_suite of any commit', 'event-refused', commit],
    ['issue_comment on an issue', 'usage', commit],
    ['merge_group', 'usage', commit],
    ['release', 'usage', commit],
    ['workflow_run of a pull request', 'usage', commit],
    ['workflow_run of a tag', 'branch-not-found', commit],
    ['workflow_run of a push', 'checkout-stale', commit, 'main'],
  ])(
    'on %s fails with %s, and names the event',
    async ([name, code, inputs, checkout], context) => {
      const { github, options, expect } = await startSigning(context);
      const result = await signJob(github, inputs, options(name, checkout ?? 'topic'));
      expect([result.code, result.errors, result.report.packages]).toEqual([2, [code], []]);
      expect([github.writes(), github.artifacts]).toEqual([[], []]);
      expect(messages(result)).toContain(` ${name.split(' ')[0]}`);
    },
  );

  test("takes a fork's commit with allow-unreviewed, or once it is merged", async (context) => {
    const { github, options, expect } = await startSigning(context);
    const fork = () => options('pull_request_target of a fork', 'topic');
    const merged = fork();
    merged.event.payload.pull_request.merged = true;
    const results = [
      await signJob(github, { 'allow-unreviewed': true }, fork()),
      await signJob(github, {}, merged),
    ];
    expect(results.map(({ outputs }) => outputs.status)).toEqual(['signed', 'signed']);
  });
});

describe.concurrent('changed-only with check-run', () => {
  const inputs = {
    ...{ command: 'verify', files: '*.wgt', trust: 'root.pem' },
    ...{ 'changed-only': true, 'check-run': true },
  };
  const main = { 'root.pem': pem(issuer.root), 'a.wgt': good, 'b.wgt': good };
  const verdicts = ({ report }) => report.packages.map(({ path, status }) => `${path} ${status}`);

  test.for([
    ['merge_group', ['b.wgt unsigned']],
    ['pull_request_target', ['b.wgt unsigned']],
    ['workflow_run of a fork', ['b.wgt unsigned']],
    ['workflow_run of a push', ['a.wgt valid', 'b.wgt unsigned']],
    ['workflow_dispatch', ['a.wgt valid', 'b.wgt unsigned']],
    ['release', ['a.wgt valid', 'b.wgt unsigned']],
  ])('on %s judges %j, and reports on that commit', async ([name, expected], context) => {
    const { repo, git, options, expect } = await start(context, main, { 'b.wgt': widget() });
    expect(verdicts(await runAction(inputs, options(name, 'topic')))).toEqual(expected);
    expect(repo.checks).toMatchObject([{ head_sha: git.branches.topic, conclusion: 'failure' }]);
  });

  test.for(['merge_group', 'workflow_run of a fork'])(
    'on %s takes the anchor from the base',
    async (name, context) => {
      const topic = { 'root.pem': pem(stranger.root), 'b.wgt': forged };
      const { options, expect } = await start(context, main, topic);
      const result = await runAction(inputs, options(name, 'topic'));
      expect(verdicts(result)).toEqual(['a.wgt valid', 'b.wgt untrusted']);
    },
  );

  test.for([
    ['workflow_run of a fork', 'checkout-stale', 1],
    ['workflow_run of a push', 'checkout-stale', 1],
    ['issue_comment on a pull request', 'event-refused', 0],
  ])('on %s does not pass the default checkout: %s', async ([name, code, checks], context) => {
    const { repo, options, expect } = await start(context, main, { 'b.wgt': widget() });
    const result = await runAction(inputs, options(name, 'main'));
    expect([result.code, result.errors]).toEqual([2, [code]]);
    expect(messages(result)).toContain(name.split(' ')[0]);
    expect(repo.checks.map(({ conclusion }) => conclusion)).toEqual(Array(checks).fill('failure'));
  });

  test('needs the head checked out when a package may lie beyond the listed files', async (context) => {
    const docs = Object.fromEntries(Array.from({ length: 300 }, (_, n) => [`a/${n}`, `${n}`]));
    const { git, options, expect } = await start(context, main, { ...docs, 'b.wgt': widget() });
    const on = (checkout) => runAction(inputs, options('workflow_run of a fork', checkout));
    expect((await on('main')).errors).toEqual(['checkout-stale']);
    expect(verdicts(await on(git.branches.topic))).toEqual(['a.wgt valid', 'b.wgt unsigned']);
  });
});

test("verify on a pull request's comment takes the anchor from the default branch", async (context) => {
  const topic = { 'root.pem': pem(stranger.root), 'a.wgt': forged };
  const { options, expect } = await start(context, { 'root.pem': pem(issuer.root) }, topic);
  const inputs = { command: 'verify', files: 'a.wgt', trust: 'root.pem' };
  const result = await runAction(inputs, options('issue_comment on a pull request', 'topic'));
  expect(result.outputs.status).toBe('untrusted');
});
