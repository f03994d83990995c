import { chmodSync, readdirSync, readlinkSync, statSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'vitest';
import { onPush, workspaceWith } from '../support/action.js';
import { addAsset, assetData, assetNames } from '../support/github-releases.js';
import { refusal, reply } from '../support/github-replies.js';
import { badGateway, REPOSITORY, startGitHub, TOKEN } from '../support/github.js';
import { issue } from '../support/keys.js';
import { WIDGET, zipBytes } from '../support/zip.js';
import {
  annotations,
  issuer,
  keyOf,
  messages,
  sha256,
  signedWidget,
  signJob,
  widget,
} from './support.js';

const UPLOAD = 'repos/upload-release-asset';
const always = { times: Infinity };
const release = (github, inputs, options) =>
  signJob(github, { publish: 'release', ...inputs }, options);
const two = { 'a.wgt': widget({ a: '1' }), 'b.wgt': widget({ b: '2' }) };

async function start(context, settings) {
  const github = await startGitHub(context);
  return {
    github,
    expect: context.expect,
    v1: settings && github.repo().releases.add('v1', settings),
  };
}

describe.concurrent('finding the release', () => {
  test('creates a draft when the tag has no release, and reports what it attached', async (context) => {
    const { github, expect } = await start(context);
    const result = await release(github);
    const [draft, ...others] = github.repo().releases.all;
    expect([result.code, result.outputs.status, others]).toEqual([0, 'signed', []]);
    expect(draft).toMatchObject({ tag: 'v1', draft: true, target: undefined });
    expect(assetData(draft, 'app.wgt')).toEqual(result.read('app.wgt'));
    const url = `${github.server}/acme/app/releases/download/untagged-${draft.id}/app.wgt`;
    expect(JSON.parse(result.outputs['asset-urls'])).toEqual([url]);
    expect(result.summary).toContain(`href="${url}"`);
    expect(result.summary).toContain(sha256(result.read('app.wgt')));
    const advice = /still a draft.*Publish it on its page, or set \S*publish-release: true/;
    expect(annotations(result, 'notice')).toMatchObject([
      { message: expect.stringMatching(advice) },
    ]);
    expect(result.summary).toMatch(advice);
  });

  test('aims a draft for a new tag at the commit that was built', async (context) => {
    const { github, expect } = await start(context);
    await release(
      github,
      { 'release-tag': 'refs/tags/nightly' },
      { event: onPush('main', 'c'.repeat(40)) },
    );
    expect(github.repo().releases.all).toMatchObject([{ tag: 'nightly', target: 'c'.repeat(40) }]);
  });

  test('finds a draft, and a taken name, on later pages', async (context) => {
    const assets = Object.fromEntries([...Array(120).keys()].map((n) => [`${n}.txt`, 'x']));
    const { github, expect, v1 } = await start(context, {
      draft: true,
      assets: { ...assets, 'app.wgt': 'old' },
    });
    for (let n = 0; n < 120; n++) github.repo().releases.add(`v0.${n}`);
    const result = await release(github, { overwrite: true });
    expect(assetData(v1, 'app.wgt')).toEqual(result.read('app.wgt'));
    expect(github.callsTo('repos/create-release')).toEqual([]);
  });

  test('reads the list once in a repository with over 1,000 releases', async (context) => {
    const { github, expect } = await start(context);
    for (let n = 0; n < 1100; n++) github.repo().releases.add(`v0.${n}`);
    expect((await release(github)).code).toBe(0);
    // Ten pages, then the first one after creating the draft and after attaching to it.
    expect(github.callsTo('repos/list-releases')).toHaveLength(12);
  });

  test('names no commit for a tag that exists', async (context) => {
    const { github, expect } = await start(context);
    github.repo().git.refs['tags/v1'] = 'a'.repeat(40);
    await release(github, { 'release-tag': 'v1' }, { event: onPush('main') });
    expect(github.repo().releases.all).toMatchObject([{ tag: 'v1', target: undefined }]);
  });

  test('makes one draft when the reply to creating it is lost', async (context) => {
    const { github, expect } = await start(context);
    github.inject('repos/create-release', (_, proceed) => (proceed(), badGateway()));
    expect((await release(github)).code).toBe(0);
    expect(github.repo().releases.all.map(assetNames)).toEqual([['app.wgt']]);
  });

  test('refuses an immutable release before signing, with the remedy', async (context) => {
    const { github, expect } = await start(context, { immutable: true });
    const result = await release(github);
    expect([result.code, result.errors, result.read('app.wgt')]).toEqual([
      3,
      ['release-immutable'],
      widget(),
    ]);
    expect(messages(result)).toMatch(/while the release is a draft, and publish it afterwards/);
  });

  test('gives the same remedy when the release turns immutable during the job', async (context) => {
    const { github, expect, v1 } = await start(context, { draft: true });
    github.inject(
      UPLOAD,
      (_, proceed) => (Object.assign(v1, { draft: false, immutable: true }), proceed()),
    );
    expect((await release(github)).errors).toEqual(['release-immutable']);
  });
});

describe.concurrent('uploading', () => {
  test('deletes the starter asset that a 502 leaves, and sends the whole file again', async (context) => {
    const { github, expect, v1 } = await start(context, {});
    github.inject(UPLOAD, () => (addAsset(v1, 'app.wgt', '', 'starter'), badGateway()), {
      times: 2,
    });
    const result = await release(github);
    expect([result.code, assetNames(v1)]).toEqual([0, ['app.wgt']]);
    expect(assetData(v1, 'app.wgt')).toEqual(result.read('app.wgt'));
  });

  test.for([true, false])(
    'survives a connection that breaks after the upload (digests: %s)',
    async (digests, context) => {
      const { github, expect, v1 } = await start(context, {});
      github.digests = digests;
      github.inject(UPLOAD, (_, proceed) => (proceed(), 'hang up'));
      const result = await release(github);
      expect([result.code, assetData(v1, 'app.wgt')]).toEqual([0, result.read('app.wgt')]);
    },
  );

  test('takes away an asset that arrived damaged', async (context) => {
    const { github, expect, v1 } = await start(context, {});
    github.inject(UPLOAD, (call, proceed) => ((call.body[40] ^= 1), proceed()));
    expect([(await release(github)).code, assetNames(v1)]).toEqual([3, []]);
  });

  test('does not follow a redirect of an upload', async (context) => {
    const { github, expect } = await start(context, {});
    github.inject(UPLOAD, () => ({
      ...reply(307, undefined, { location: github.store('') }),
      undescribed: true,
    }));
    expect([(await release(github)).code, github.downloads]).toEqual([0, []]);
  });

  test('replaces an asset under the name that GitHub gave it', async (context) => {
    const { github, expect, v1 } = await start(context, { assets: { 'My.Cafe.1.wgt': 'old' } });
    const result = await release(
      github,
      { overwrite: true },
      { files: { 'My Café (1).wgt': widget() } },
    );
    expect(assetNames(v1)).toEqual(['My.Cafe.1.wgt']);
    expect(assetData(v1, 'My.Cafe.1.wgt')).toEqual(result.read('My Café (1).wgt'));
  });

  test('refuses before signing two files that would share a name, also in different shards', async (context) => {
    const { github, expect } = await start(context);
    const result = await release(
      github,
      { shard: '1/2' },
      { files: { 'a b.wgt': widget(), 'A.b.wgt': widget() } },
    );
    expect([result.code, result.errors, result.report.packages]).toEqual([
      2,
      ['asset-name-clash'],
      [],
    ]);
  });

  test('keeps apart apps whose names have no Latin letter, also with overwrite', async (context) => {
    const { github, expect, v1 } = await start(context, {});
    const runs = [
      ['天気.wgt', 'が-1.wgt', '#.wgt'],
      ['Погода.wgt', 'か-1.wgt', '$.wgt'],
      ['天気.wgt'],
    ];
    for (const names of runs) {
      const files = Object.fromEntries(names.map((name) => [name, widget({ name })]));
      expect((await release(github, { overwrite: true }, { files })).errors).toEqual([]);
    }
    expect(v1.assets.map(({ label }) => label).sort()).toEqual(runs.slice(0, 2).flat().sort());
    for (const name of assetNames(v1)) expect(name).toMatch(/^[\da-f]{8}\.(-1\.)?wgt$/);
  });

  test('refuses a file of 2 GiB before it is read', async (context) => {
    const { github, expect } = await start(context);
    const cwd = workspaceWith({ 'app.wgt': '' });
    truncateSync(join(cwd, 'app.wgt'), 2 * 2 ** 30);
    const result = await release(github, {}, { cwd });
    expect([result.code, result.errors, github.calls]).toEqual([2, ['asset-too-large'], []]);
    expect(statSync(join(cwd, 'app.wgt')).size).toBe(2 * 2 ** 30);
  });

  test('refuses to fill a release beyond 1,000 assets before it uploads any', async (context) => {
    const assets = Object.fromEntries(Array.from({ length: 999 }, (_, n) => [`${n}.txt`, '']));
    const { github, expect } = await start(context, { assets });
    const result = await release(github, {}, { files: two });
    expect([result.errors, github.writes()]).toEqual([['release-full'], []]);
  });

  test('publishes nothing unless every package is signed', async (context) => {
    const { github, expect } = await start(context);
    const result = await release(
      github,
      { publish: 'release, artifact' },
      { files: { ...two, 'c.wgt': 'no ZIP' } },
    );
    expect([result.code, result.outputs.status, github.writes(), github.artifacts]).toEqual([
      2,
      'error',
      [],
      [],
    ]);
    expect(JSON.parse(result.outputs.files)).toEqual(['a.wgt', 'b.wgt']);
    expect(result.summary).toContain('Nothing was published');
  });
});

describe.concurrent('an asset that is already there', () => {
  const others = {
    'is no package': () => 'old',
    'is unsigned': () => widget({ b: '2' }),
    'has other content': () => signedWidget({ b: '3' }),
    'has another signer of the same name': () =>
      signedWidget({ b: '2' }, issue('Author', { issuer, type: 'P-256' })),
  };
  test.for(Object.keys(others))(
    'stops the whole upload without overwrite when it %s',
    async (kind, context) => {
      const { github, expect } = await start(context, {
        assets: { 'b.wgt': await others[kind]() },
      });
      const result = await release(github, {}, { files: two });
      expect([result.code, result.errors, github.writes()]).toEqual([2, ['asset-exists'], []]);
      expect(messages(result)).toContain('overwrite: true');
    },
  );

  test.for([true, false])(
    'is kept by a re-run that builds and signs to other bytes (digests: %s)',
    async (digests, context) => {
      const { github, expect, v1 } = await start(context, {});
      github.digests = digests;
      github.inject(UPLOAD, badGateway, { skip: 1, ...always });
      const first = await release(github, {}, { files: two });
      expect([first.code, first.errors, JSON.parse(first.outputs['asset-urls']).length]).toEqual([
        3,
        ['github-failed'],
        1,
      ]);
      github.heal();
      const rebuilt = zipBytes({ a: '1', ...WIDGET });
      const second = await release(github, {}, { files: { ...two, 'a.wgt': rebuilt } });
      expect([second.code, assetNames(v1)]).toEqual([0, ['a.wgt', 'b.wgt']]);
      expect([assetData(v1, 'a.wgt'), second.read('a.wgt')]).toEqual([
        first.read('a.wgt'),
        first.read('a.wgt'),
      ]);
      expect(second.pkg.sha256).toBe(sha256(first.read('a.wgt')));
    },
  );

  test('is kept through a link, with the mode of the file that it replaces', async (context) => {
    const { github, expect, v1 } = await start(context, {});
    await release(github);
    const cwd = workspaceWith({ 'store/app.bin': widget() });
    chmodSync(join(cwd, 'store/app.bin'), 0o640);
    symlinkSync('store/app.bin', join(cwd, 'app.wgt'));
    const result = await release(github, {}, { cwd });
    expect([result.code, result.read('store/app.bin')]).toEqual([0, assetData(v1, 'app.wgt')]);
    expect(readlinkSync(join(cwd, 'app.wgt'))).toBe('store/app.bin');
    expect(statSync(join(cwd, 'app.wgt')).mode & 0o777).toBe(0o640);
    expect(readdirSync(join(cwd, 'store'))).toEqual(['app.bin']);
  });

  test('is refused when the same distributor signed it under another number', async (context) => {
    const { github, expect } = await start(context, {});
    const files = { 'app.wgt': await signedWidget({ a: '1' }) };
    const distributor = keyOf(issue('Distributor', { issuer, type: 'P-256' }));
    const job = (number) =>
      release(github, { command: 'countersign', ...distributor, number }, { files });
    const results = [await job(1), await job(1), await job(2)];
    expect(results.map(({ errors }) => errors)).toEqual([[], [], ['asset-exists']]);
  });

  const types =
    '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"><Default ' +
    'Extension="txt" ContentType="text/plain"/></Types>';
  test.for([
    ['a detached signature', 'my data.bin', (text) => text, { detached: true, output: 'out/' }],
    ['an XML document', 'bom.xml', (text) => `<bom>${text}</bom>`, {}],
    [
      'an OPC package',
      'a.vsix',
      (text) => zipBytes({ '[Content_Types].xml': types, 'a.txt': text }),
      { format: 'vsix', ...keyOf(issue('RSA', { issuer })) },
    ],
  ])(
    'is kept as %s of the same content, and refused as one of other content',
    async ([, name, make, inputs], context) => {
      const { github, expect, v1 } = await start(context, {});
      const job = (text) =>
        release(github, { files: name, ...inputs }, { files: { [name]: make(text) } });
      const results = [await job('one'), await job('one'), await job('two')];
      expect(results.map(({ errors }) => errors)).toEqual([[], [], ['asset-exists']]);
      expect(v1.assets.map(({ data }) => data)).toEqual([results[1].read(results[1].pkg.output)]);
    },
  );

  test.for([
    [UPLOAD, always],
    ['repos/update-release-asset', always],
    ['repos/update-release-asset', { skip: 1, times: 5 }],
  ])('stays in place when overwriting fails at %s %j', async ([id, when], context) => {
    const { github, expect, v1 } = await start(context, { assets: { 'app.wgt': 'old' } });
    github.inject(id, badGateway, when);
    const result = await release(github, { overwrite: true });
    expect([result.code, String(assetData(v1, 'app.wgt'))]).toEqual([3, 'old']);
  });

  test.for([1, 2, 3, 4])(
    'is replaced by a re-run when the job is killed after write %i',
    async (writes, context) => {
      const { github, expect, v1 } = await start(context, { assets: { 'app.wgt': 'old' } });
      v1.assets[0].label = 'For TVs';
      let child;
      const stop = (_, proceed) => {
        const answer = proceed();
        return github.writes().length === writes ? (child.kill('SIGKILL'), 'hang up') : answer;
      };
      github.inject('*', stop, always);
      const killed = await release(
        github,
        { overwrite: true },
        { onSpawn: (process) => (child = process) },
      );
      expect([killed.signal, v1.assets.length > 0]).toEqual(['SIGKILL', true]);
      github.heal();
      const result = await release(github, { overwrite: true });
      expect(v1.assets).toMatchObject([
        { name: 'app.wgt', label: 'For TVs', data: result.read('app.wgt') },
      ]);
    },
  );
});

describe.concurrent('shards', () => {
  test('that each create a draft end with one release that has every file', async (context) => {
    const { github, expect } = await start(context);
    const { promise: allAsked, resolve } = Promise.withResolvers();
    const together = (_, proceed) => (
      github.callsTo('repos/create-release').length === 3 && resolve(),
      allAsked.then(proceed)
    );
    github.inject('repos/create-release', together, { times: 3 });
    const files = Object.fromEntries([...'abcde'].map((name) => [`${name}.wgt`, widget()]));
    const results = await Promise.all(
      [1, 2, 3].map((n) => release(github, { shard: `${n}/3` }, { files })),
    );
    expect(results.map(({ code }) => code)).toEqual([0, 0, 0]);
    expect(github.repo().releases.all.map(assetNames)).toEqual([Object.keys(files)]);
  });

  test('move to an older draft that is listed only after their upload', async (context) => {
    const { github, expect, v1 } = await start(context, { draft: true, hidden: true });
    github.inject(UPLOAD, (_, proceed) => ((v1.hidden = false), proceed()));
    const result = await release(github);
    expect([github.repo().releases.all, assetNames(v1)]).toEqual([[v1], ['app.wgt']]);
    expect(result.outputs['asset-urls']).toContain(`untagged-${v1.id}/`);
  });

  test('move on when another job deletes the draft that they chose', async (context) => {
    const { github, expect, v1 } = await start(context, { draft: true, hidden: true });
    const { releases } = github.repo();
    releases.add('v1', { draft: true });
    github.inject(UPLOAD, (_, proceed) => ((v1.hidden = false), releases.all.pop(), proceed()));
    expect([(await release(github)).code, assetNames(v1)]).toEqual([0, ['app.wgt']]);
  });

  test("leave a spare draft that holds another job's file, and say so", async (context) => {
    const { github, expect, v1 } = await start(context, { draft: true, hidden: true });
    const { all } = github.repo().releases;
    github.inject(
      UPLOAD,
      (_, proceed) => ((v1.hidden = false), addAsset(all[1], 'other.wgt', 'x'), proceed()),
    );
    const result = await release(github);
    expect([result.warnings, all.map(assetNames)]).toEqual([
      ['release-duplicated'],
      [['app.wgt'], ['other.wgt']],
    ]);
  });

  test('with no package pass, and create nothing', async (context) => {
    const { github, expect } = await start(context);
    const result = await release(github, { shard: '2/2' });
    expect([result.code, result.outputs.status, github.writes()]).toEqual([0, 'skipped', []]);
  });
});

describe.concurrent('publish-release', () => {
  const publishing = { 'publish-release': true };

  test('publishes the draft, gives its final addresses, and can run again', async (context) => {
    const { github, expect } = await start(context);
    const results = [await release(github, publishing), await release(github, publishing)];
    expect(github.repo().releases.all).toMatchObject([{ draft: false, prerelease: false }]);
    for (const { code, outputs, log, commands } of results) {
      expect([code, commands.filter(({ name }) => name === 'notice')]).toEqual([0, []]);
      expect(JSON.parse(outputs['asset-urls'])).toEqual([
        `${github.server}/acme/app/releases/download/v1/app.wgt`,
      ]);
      expect(outputs['release-url']).toBe(`${github.server}/acme/app/releases/tag/v1`);
      expect(log).toContain('The release v1 is published');
    }
  });

  test('is left to the last shard, and marks a release candidate', async (context) => {
    const { github, expect } = await start(context);
    const files = {
      ...two,
      'tv/tizen-manifest.xml': '<manifest xmlns="http://tizen.org/ns/packages"/>',
    };
    const inputs = {
      ...publishing,
      files: '*.wgt\ntv',
      output: 'out/',
      'release-tag': 'v2.0.0-rc.1',
    };
    const first = await release(github, { ...inputs, shard: '1/2' }, { files });
    const [made] = github.repo().releases.all;
    expect([first.code, made.draft]).toEqual([0, true]);
    expect(first.log).toContain('It lacks 1 file of other shards');
    await release(github, { ...inputs, shard: '2/2' }, { files });
    expect([made.draft, made.prerelease]).toEqual([false, true]);
    expect(assetNames(made)).toEqual(['a.wgt', 'b.wgt', 'tv.tpk']);
  });

  test('leaves the draft when another target fails', async (context) => {
    const { github, expect } = await start(context);
    github.artifacts.push({ name: 'signed-packages' });
    const result = await release(github, { ...publishing, publish: 'release artifact' });
    expect([result.code, github.repo().releases.all[0].draft]).toEqual([3, true]);
    expect(result.log).toContain('Do not publish it before this job has passed');
  });
});

describe.concurrent('strict', () => {
  test('publishes nothing when one package has a warning', async (context) => {
    const { github, expect } = await start(context);
    const expiring = keyOf(issue('Soon', { issuer, type: 'P-256', to: 2 }));
    const result = await release(github, { strict: true, ...expiring });
    expect([result.code, result.errors, github.writes()]).toEqual([1, ['strict-warning'], []]);
    expect([result.read('app.wgt'), result.outputs.files]).toEqual([widget(), '[]']);
  });

  test("counts the Action's own warnings, unless they are accepted", async (context) => {
    const { github, expect } = await start(context);
    const inputs = { strict: true, 'commit-message': 'Unused' };
    const refused = await release(github, inputs);
    expect([refused.code, refused.outputs.status, refused.report.ok]).toEqual([
      1,
      'untrusted',
      false,
    ]);
    expect([refused.read('app.wgt'), github.writes()]).toEqual([widget(), []]);
    expect(messages(refused)).toContain('`accept: input-unused`');
    const accepted = await release(github, { ...inputs, accept: 'input-unused' });
    expect([accepted.code, accepted.warnings]).toEqual([0, ['input-unused']]);
  });
});

describe.concurrent('refusals', () => {
  const limited = (seconds) => () =>
    refusal(403, 'API rate limit exceeded', {
      headers: {
        'x-ratelimit-remaining': '0',
        'x-ratelimit-reset': Math.floor(Date.now() / 1000) + seconds,
      },
    });

  test('waits for as long as a rate limit asks', async (context) => {
    const { github, expect } = await start(context, {});
    const times = [];
    const timed = (answer) => (_, proceed) => (times.push(Date.now()), (answer ?? proceed)());
    github.inject(
      UPLOAD,
      timed(() => refusal(429, 'secondary rate limit', { headers: { 'retry-after': '1' } })),
    );
    github.inject(UPLOAD, timed(limited(2)));
    github.inject(UPLOAD, timed());
    expect((await release(github)).code).toBe(0);
    expect(Math.min(times[1] - times[0], times[2] - times[1])).toBeGreaterThanOrEqual(990);
  });

  test('gives up at once on a rate limit that lasts an hour', async (context) => {
    const { github, expect } = await start(context, {});
    github.inject('*', limited(3600), always);
    const result = await release(github);
    expect([result.code, result.errors, github.calls.length]).toEqual([
      3,
      ['github-rate-limit'],
      1,
    ]);
  });

  test('names the permissions line for a 403', async (context) => {
    const { github, expect } = await start(context);
    github.grants[TOKEN][REPOSITORY] = ['contents: read'];
    const result = await release(github);
    expect([result.code, result.outputs.status]).toEqual([3, 'error']);
    expect(messages(result)).toContain('Add "contents: write" under "permissions:"');
    expect(result.log).not.toContain(TOKEN);
  });

  test.for([
    [403, 'Resource not accessible by integration', 'write', /workflow files.*Push the tag first/],
    [404, 'Not Found', 'write', /workflow files.*Push the tag first/],
    [403, 'Resource not accessible by integration', 'read', /Add "contents: write"/],
    [
      422,
      'tag_name was used by an immutable release',
      'write',
      /This refusal is permanent[^.]*\.$/,
    ],
  ])(
    'of a new tag with %i %s, for a token that may %s',
    async ([status, words, may, remedy], context) => {
      const { github, expect } = await start(context);
      github.grants[TOKEN][REPOSITORY] = [`contents: ${may}`];
      github.inject('repos/create-release', () => refusal(status, words), always);
      const result = await release(github, { 'release-tag': 'v1' }, { event: onPush('main') });
      expect([result.code, messages(result)]).toEqual([3, expect.stringMatching(remedy)]);
    },
  );

  test('does not advise overwrite when it is set', async (context) => {
    const { github, expect, v1 } = await start(context, {});
    github.inject(UPLOAD, (_, proceed) => (addAsset(v1, 'app.wgt', 'other'), proceed()));
    const result = await release(github, { overwrite: true });
    expect(messages(result)).toMatch(/^Another job attached app.wgt/);
    expect(messages(result)).not.toContain('overwrite');
  });

  test('does not advise "permissions:" for a personal token', async (context) => {
    const { github, expect } = await start(context);
    github.grants.github_pat_1 = { [REPOSITORY]: ['contents: read'] };
    const result = await release(github, { token: 'github_pat_1' });
    expect(messages(result)).toContain('Give "contents: write" to the token that the step passes');
  });

  test('says that permissions do not reach another repository', async (context) => {
    const { github, expect } = await start(context);
    expect(messages(await release(github, { repository: 'vendor/app' }))).toMatch(
      /vendor\/app: 404.*pass a token/,
    );
  });
});
