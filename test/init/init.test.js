import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { manifest, workspaceWith } from '../support/action.js';
import { workflowFaults } from '../support/github-linters.js';
import { root, scratch } from '../support/paths.js';
import { cli } from '../support/run.js';
import { clone, init, KEYS, remote } from './support.js';

const doubts = ({ problems }) => problems.map(({ message }) => message).join('\n');

describe('the workflow', () => {
  const stores = Object.keys(KEYS).map((store) => [store, { key: KEYS[store] }]);
  const two = ['two stores', { key: KEYS.google, distributorKey: KEYS.pkcs11, cert: 'a.pem' }];

  test.for([...stores, two])(
    'for %s is sound, and all that it reads is told',
    async ([, options]) => {
      const { workflow, parsed, inputs, instructions, path } = await init(options);
      expect(readFileSync(path, 'utf8')).toBe(workflow);
      expect(await workflowFaults('release.yml', workflow)).toEqual([]);
      expect(Object.keys(manifest.inputs)).toEqual(expect.arrayContaining(Object.keys(inputs)));
      expect([parsed.permissions, parsed.jobs.build.permissions]).toEqual([
        {},
        { contents: 'read' },
      ]);
      expect(parsed.jobs.sign.steps.filter((step) => step.run)).toEqual([]);

      const read = [...workflow.matchAll(/(?:vars|secrets)\.(\w+)/g)].map(([, name]) => name);
      const told = instructions.at(-1).text.match(/(?<=(variable|secret) `)\w+/g);
      expect(new Set(told)).toEqual(new Set(read));
    },
  );

  test('is the release example, for the same flags', async () => {
    const { workflow } = await init({ files: 'build/*.wgt' });
    expect(workflow).toBe(readFileSync(join(root, 'examples/release.yml'), 'utf8'));
  });

  test('takes the certificate from the repository, the store, or a variable', async () => {
    const certOf = async (options) => (await init(options)).inputs.cert;
    const { parsed, inputs } = await init({ cert: ['certs/a.pem', './b.pem'] });
    expect(inputs.cert).toBe('certs/a.pem\nb.pem\n');
    expect(parsed.jobs.sign.steps[0].uses).toMatch(/^actions\/checkout@/);
    expect(await certOf({ key: KEYS.keyVault })).toBeUndefined();
    expect(await certOf({ key: KEYS.managedHsm })).toBe('${{ vars.SIGNING_CERTIFICATE }}');
  });

  test('has a timestamp server for Artifact Signing, unless another is given', async () => {
    const key = KEYS.artifactSigning;
    expect((await init({ key })).inputs.timestamp).toBe('http://timestamp.acs.microsoft.com');
    const timestamp = 'https://tsa.example/';
    expect((await init({ key, timestamp })).inputs.timestamp).toBe(timestamp);
  });

  test('holds nothing of a key file, and warns of it', async () => {
    const { parsed, inputs, ...report } = await init({ key: KEYS.file });
    expect(JSON.stringify(report)).not.toContain('secret-name');
    expect(inputs).toMatchObject({ key: '${{ secrets.SIGNING_KEY }}', 'allow-local-key': true });
    expect(parsed.jobs.sign.permissions).toEqual({ contents: 'write' });
    expect(doubts(report)).toContain('can copy a key file');
  });

  test.for([
    "echo 'a: b' # c",
    '*x',
    'true',
    '123',
    '- a',
    '[ -f a ] && b',
    'a\n\n  b:\nc\n',
    'é:',
  ])('keeps the build command %j', async (build) => {
    const { parsed } = await init({ build });
    expect(parsed.jobs.build.steps[1].run.trim()).toBe(build.trim());
  });

  // The artifact's root is the one that the search of actions/upload-artifact gives.
  test.for([
    [['app.wgt'], 'unsigned', ['unsigned/app.wgt']],
    [['out/tv/app.wgt'], 'unsigned/out/tv', ['unsigned/out/tv/app.wgt']],
    [['app'], 'unsigned/app', ['unsigned/app/']],
    [['my.app'], 'unsigned/my.app', ['unsigned/my.app/']],
    [['apps/*/'], 'unsigned/apps', ['unsigned/apps/*/']],
    [['out/{a,b}/*.wgt'], 'unsigned/out', ['unsigned/out/{a,b}/*.wgt']],
    [['a/**/*.wgt', '!a/debug'], 'unsigned/a', ['unsigned/a/**/*.wgt', '!unsigned/a/debug']],
    [['a/b/*.wgt', 'a/c/d.tpk'], 'unsigned/a', ['unsigned/a/b/*.wgt', 'unsigned/a/c/d.tpk']],
    [['.'], 'unsigned/My.App', ['unsigned/My.App/']],
  ])('hands %j over to %s', async ([files, folder, patterns]) => {
    const { parsed, inputs } = await init({ files, cwd: clone({ 'my.app/config.xml': '' }) });
    expect(parsed.jobs.build.steps.at(-1).with.path).not.toMatch(/[{}]/);
    expect(parsed.jobs.sign.steps[0].with.path).toBe(folder);
    expect(inputs.files.trim().split('\n')).toEqual(patterns);
  });
});

describe('the repository', () => {
  const subjectIn = async (files) => (await init({ cwd: workspaceWith(files) })).subject;

  test.for([
    remote('https://github.com/acme/app'),
    remote('https://user:token@github.com/acme/app.git/').replaceAll('\n', '\r\n'),
    remote('ssh://git@ssh.github.com:443/acme/app.git'),
    remote('github-work:acme/app.git', 'work'),
    remote('https://github.com/vendor/app', 'upstream') + remote('git@github.com:acme/app'),
    remote('https://gitlab.com/mirror/app') + remote('git@github.com:acme/app', 'github'),
    `[submodule "x"]\n\turl = https://github.com/x/x\n${remote('git@github.com:acme/app')}`,
  ])('is read from %j', async (config) => {
    expect(await subjectIn({ '.git/config': config })).toBe('repo:acme/app:environment:release');
  });

  test('is found from a subfolder of a linked work tree, where paths start', async () => {
    const main = clone({ '.git/worktrees/w/commondir': '../..\n' });
    const tree = workspaceWith({ '.git': `gitdir: ${main}/.git/worktrees/w\n`, 'tv/a.pem': '' });
    const report = await init({ cwd: join(tree, 'tv'), cert: 'a.pem', files: join(tree, 'b.wgt') });
    expect(report).toMatchObject({
      path: join(tree, '.github/workflows/release.yml'),
      subject: 'repo:Acme/My.App:environment:release',
      inputs: { cert: 'tv/a.pem', files: 'unsigned/b.wgt' },
      problems: [],
    });
  });

  test('may be unknown, or on another host', async () => {
    const on = (host) => workspaceWith({ '.git/config': remote(`https://${host}/acme/app`) });
    expect(doubts(await init({ cwd: workspaceWith({ '.git/HEAD': '' }) }))).toContain('OWNER/REPO');
    expect(doubts(await init({ cwd: on('git.example.org') }))).toContain('git.example.org');
    const { instructions } = await init({ cwd: on('acme.ghe.com') });
    expect(instructions[1].code).toContain('"token.actions.acme.ghe.com:sub"');
  });
});

test.for([
  [{ key: undefined }, /--key is missing/],
  [{ files: [] }, /--files is missing/],
  [{ key: 'hunter2' }, /neither a key store nor a key file/],
  [{ key: `${KEYS.pkcs11}&pin-value=hunter2` }, /must not be committed/],
  [{ key: '-----BEGIN PRIVATE KEY-----\nhunter2\n' }, /one line of plain text/],
  [{ key: 'alias/release' }, /without awskms/],
  [{ key: 'gcpkms://projects/p/locations/l/keyRings/r/cryptoKeys/k' }, /no key version/],
  [{ timestamp: 'https://me:hunter2@tsa.example/' }, /has a login/],
  [{ distributorCert: 'store.pem' }, /--distributor-key is missing/],
  [{ files: '../elsewhere/*.wgt' }, /outside the repository/],
  [{ files: '${{ github.head_ref }}' }, /plain text/],
  [{ files: '!debug' }, /only takes files away/],
  [{ files: 'publish/App.application' }, /commit\.yml/],
  [{ repository: 'acme' }, /like octo-org\/app/],
  [{ environment: "a'b" }, /--environment cannot be/],
  [{ output: 'release.txt' }, /like release\.yml/],
])('%j is refused, with nothing written and no secret repeated', async ([options, message]) => {
  const cwd = clone();
  const error = await init({ ...options, cwd }).catch((thrown) => thrown);
  expect([error.name, error.message]).toEqual(['PacksealError', expect.stringMatching(message)]);
  expect([error.message.includes('hunter2'), existsSync(join(cwd, '.github'))]).toEqual([
    false,
    false,
  ]);
});

test('the command prints what the report holds, and overwrites nothing', async () => {
  const cwd = workspaceWith({ '.git/HEAD': '' }, scratch());
  const args = ['init', '--key', KEYS.vault, '--files', 'app', '--repository', 'acme/app'];
  const first = await cli(args, { cwd });
  const second = await cli([...args, '--tags', 'other'], { cwd });
  const json = JSON.parse((await cli([...args, '--json', '-o', 'ci/release.yml'], { cwd })).stdout);
  expect([first.code, second.code]).toEqual([0, 2]);
  expect(second.stderr).toContain('release.yml exists already');
  expect(readFileSync(join(cwd, '.github/workflows/release.yml'), 'utf8')).toBe(json.workflow);
  for (const { text, code = '' } of json.instructions) {
    expect(first.stdout).toContain(text);
    expect(first.stdout).toContain(`\n${code}\n`);
  }
  expect(doubts(json)).toContain('only as .github/workflows/release.yml');
});
