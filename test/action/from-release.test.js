import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { describe, test } from 'vitest';
import { onPush, runAction } from '../support/action.js';
import { addAsset, assetNames } from '../support/github-releases.js';
import { reply } from '../support/github-replies.js';
import { startGitHub } from '../support/github.js';
import { authority, issue } from '../support/keys.js';
import { as, sign } from '../support/packages.js';
import { scratch, scratchFile } from '../support/paths.js';
import { readZip } from '../support/zip.js';
import { issuer, keyOf, messages, pem, signedWidget } from './support.js';

const distributor = issue('Distributor', { issuer: authority('Store'), type: 'P-256' });
const signed = await signedWidget();

async function start(context, assets, inputs) {
  const github = await startGitHub(context);
  github.grants.vendorToken = { 'vendor/app': ['contents: read'] };
  const source = github.repo('vendor/app').releases.add('v1', { assets });
  const cwd = scratch();
  const all = {
    ...{
      command: 'countersign',
      files: '*.wgt',
      ...keyOf(distributor),
      'trust-author': pem(issuer.root),
    },
    ...{
      'from-release': 'v1',
      'from-repository': 'vendor/app',
      'from-token': 'vendorToken',
      ...inputs,
    },
  };
  return {
    github,
    source,
    cwd,
    expect: context.expect,
    job: (event) => runAction(all, { github, cwd, event }),
  };
}

describe.concurrent('from-release', () => {
  test('downloads from one repository and publishes to another, and no token reaches the storage', async (context) => {
    const assets = { 'a.wgt': signed, 'b.wgt': signed, 'debug.wgt': 'x', 'notes.txt': 'x' };
    const { github, cwd, job, expect } = await start(context, assets, {
      files: '*.wgt\n!debug*',
      publish: 'release',
      'release-tag': 'v1',
    });
    const result = await job();
    const [release] = github.repo().releases.all;
    expect([result.code, assetNames(release), readdirSync(cwd)]).toEqual([
      0,
      ['a.wgt', 'b.wgt'],
      [],
    ]);
    const [written] = JSON.parse(result.outputs.files);
    expect(release.assets[0].data).toEqual(readFileSync(written));
    expect(Object.keys(readZip(written))).toContain('signature1.xml');
    expect(github.downloads.map(({ headers }) => headers.authorization)).toEqual([
      undefined,
      undefined,
    ]);
  });

  test('brings a detached signature along with its file', async (context) => {
    const path = scratchFile('notes.txt', 'Notes');
    await sign(path, { ...as(distributor), detached: true });
    const assets = { 'notes.txt': 'Notes', 'notes.txt.sig.xml': readFileSync(`${path}.sig.xml`) };
    const github = await startGitHub(context);
    github.repo().releases.add('v1', { assets });
    const inputs = {
      command: 'verify',
      files: 'notes.txt',
      detached: true,
      'from-release': 'v1',
      trust: pem(distributor.root),
    };
    context
      .expect((await runAction(inputs, { github, cwd: scratch() })).outputs.status)
      .toBe('valid');
  });

  test('refuses a token with a line break without repeating it', async (context) => {
    const { job, expect } = await start(
      context,
      { 'a.wgt': signed },
      { 'from-token': 'first-half\nsecond-half' },
    );
    const result = await job();
    expect([result.errors, messages(result).includes('half')]).toEqual([['usage'], false]);
  });

  test('takes repository and token for the source when it has none of its own', async (context) => {
    const inputs = {
      'from-repository': '',
      'from-token': '',
      repository: 'vendor/app',
      token: 'vendorToken',
    };
    const { job, expect } = await start(context, { 'a.wgt': signed }, inputs);
    expect((await job()).outputs.status).toBe('signed');
  });

  test('commits a download under its own name when there is no output', async (context) => {
    const { github, job, expect } = await start(
      context,
      { 'a.wgt': signed },
      { publish: 'commit' },
    );
    const { git } = github.repo();
    await job(onPush('main', git.push('main', { 'README.md': 'Store' })));
    expect(Object.keys(git.files('main')).sort()).toEqual(['README.md', 'a.wgt']);
  });

  test('publishes nothing when one author is not trusted', async (context) => {
    const assets = { 'a.wgt': signed, 'b.wgt': await signedWidget({}, distributor) };
    const { github, job, expect } = await start(context, assets, {
      publish: 'release',
      'release-tag': 'v1',
    });
    const result = await job();
    expect([result.code, result.outputs.status, github.writes()]).toEqual([1, 'untrusted', []]);
  });

  test('warns when nothing vets the author', async (context) => {
    const { job, expect } = await start(context, { 'a.wgt': signed }, { 'trust-author': '' });
    expect((await job()).warnings).toContain('source-unvetted');
  });

  test('fails with require when the variable that holds the anchor is empty', async (context) => {
    const { job, expect } = await start(
      context,
      { 'a.wgt': signed },
      { 'trust-author': '', require: 'author' },
    );
    const result = await job();
    expect([result.code > 0, result.outputs.files]).toEqual([true, '[]']);
  });

  test('skips unfinished uploads, and reads an asset whose replacement was interrupted', async (context) => {
    const { source, job, expect } = await start(
      context,
      { 'a.wgt.packseal-old': signed, 'a.wgt.packseal-new': 'x' },
      { files: '*' },
    );
    addAsset(source, 'b.wgt', '', 'starter');
    const result = await job();
    expect([result.code, JSON.parse(result.outputs.files).map((path) => basename(path))]).toEqual([
      0,
      ['a.wgt'],
    ]);
  });

  test('downloads again what arrives cut short or altered', async (context) => {
    const { github, job, expect } = await start(context, { 'a.wgt': signed });
    github.inject('download', () => reply(200, signed.subarray(0, 99)));
    github.inject('download', () => reply(200, Buffer.alloc(signed.length)));
    expect([(await job()).code, github.downloads.length]).toEqual([0, 3]);
  });

  test.for([['..\\a.wgt'], ['sub/a.wgt'], ['C:a.wgt'], ['nul.wgt'], ['a.wgt', 'A.wgt']])(
    'saves no asset named %s',
    async (names, context) => {
      const { github, job, expect } = await start(
        context,
        Object.fromEntries(names.map((name) => [name, signed])),
        {
          files: '**',
        },
      );
      expect([(await job()).errors, github.downloads]).toEqual([['asset-name-unsafe'], []]);
    },
  );

  test('fails on a line that matches no asset, and lists those that there are', async (context) => {
    const { job, expect } = await start(context, { 'a.wgt': signed }, { files: '*.wgt\n*.tpk' });
    expect(messages(await job())).toMatch(/\*\.tpk matches no asset .* It has a\.wgt/);
  });

  test('latest is the newest full release, unless a release has that tag', async (context) => {
    const inputs = { 'from-release': 'latest' };
    const { github, source, job, expect } = await start(context, { 'a.wgt': signed }, inputs);
    const { releases } = github.repo('vendor/app');
    releases.add('v2-rc', { prerelease: true });
    expect((await job()).log).toContain('Downloaded a.wgt from vendor/app v1.');
    source.draft = true;
    expect(messages(await job())).toContain('has no latest release');
    releases.add('latest', { prerelease: true, assets: { 'b.wgt': signed } });
    expect((await job()).log).toContain('Downloaded b.wgt from vendor/app latest.');
  });

  test('says that a draft is hidden from a token that can only read', async (context) => {
    const { source, job, expect } = await start(context, {});
    source.draft = true;
    const result = await job();
    expect([result.code, result.errors]).toEqual([2, ['release-not-found']]);
    expect(messages(result)).toContain('"contents: write"');
  });
});
