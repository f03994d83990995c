import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { onPullRequest, onPush, onTag, runAction, workspaceWith } from '../support/action.js';
import { awsKms } from '../support/aws-kms.js';
import { gcpKms } from '../support/gcp-kms.js';
import { addAsset, assetData } from '../support/github-releases.js';
import { runJob } from '../support/github-runner.js';
import { badGateway, startGitHub, TOKEN } from '../support/github.js';
import { authority, issue } from '../support/keys.js';
import { javaOracle, xmlsecWidget } from '../support/oracles.js';
import { dist, hasShared, root, scratch, scratchFile } from '../support/paths.js';
import { cli } from '../support/run.js';
import { softhsm } from '../support/softhsm.js';
import { editZip, WIDGET } from '../support/zip.js';
import { annotations, author, issuer, messages, pem, widget } from './support.js';

const store = authority('Store');

const jobsOf = (path) => parse(readFileSync(path, 'utf8')).jobs;

/** The inputs of an example's packseal step, with these in place of its keys and expressions. */
function example(name, replacements) {
  const [{ steps }] = Object.values(jobsOf(join(root, 'examples', name)));
  const inputs = {
    ...steps.find(({ uses }) => uses === 'packseal/packseal@v1').with,
    ...replacements,
  };
  expect(JSON.stringify(inputs)).not.toContain('${{');
  return inputs;
}

test('from init to a published release that a distributor countersigns and a pull request verifies', async (context) => {
  const [github, aws, gcp] = [await startGitHub(context), await awsKms(), await gcpKms()];
  context.onTestFinished(() => Promise.all([aws.close(), gcp.close()]));
  const [vendor, shop] = [github.repo('vendor/app'), github.repo()];
  github.grants[TOKEN][vendor.name] = ['contents: read'];

  // The author runs init in a clone, and pushes a tag.
  const source = Object.entries(WIDGET).map(([name, data]) => [`src/${name}`, data]);
  const tagged = vendor.git.push('main', Object.fromEntries(source));
  const clone = vendor.git.checkout('main', scratch());
  const build = 'mkdir build && cp -r src build/app';
  const flags = ['--key', aws.addKey(author.key).uri, '--files', 'build/app', '--build', build];
  const { stdout } = await cli(['init', ...flags], { cwd: clone });
  expect(stdout).toContain('"repo:vendor/app:environment:release"');

  const jobs = jobsOf(join(clone, '.github/workflows/release.yml'));
  const run = {
    ...{ github, repository: vendor.name, event: onTag('v1', tagged), artifacts: {} },
    values: {
      'vars.SIGNING_ROLE_ARN': aws.webIdentity.role,
      'vars.AWS_REGION': aws.env.AWS_REGION,
      'vars.SIGNING_CERTIFICATE': pem(author.chain),
    },
    signIn: { 'aws-actions/configure-aws-credentials': aws.env },
  };
  // Each variable that the workflow reads is one that init has told of.
  for (const name of Object.keys(run.values)) expect(stdout).toContain(name.slice('vars.'.length));
  github.inject(
    'repos/upload-release-asset',
    () => (addAsset(vendor.releases.all[0], 'app.wgt', '', 'starter'), badGateway()),
  );
  await runJob(jobs.build, run);
  await runJob(jobs.sign, run);
  expect(vendor.releases.all).toMatchObject([{ tag: 'v1', draft: false, immutable: true }]);
  const released = scratchFile('app.wgt', assetData(vendor.releases.all[0], 'app.wgt'));
  expect(await xmlsecWidget(released, 'author-signature.xml', issuer.root)).toBe('OK');

  // The distributor countersigns it, releases it, and commits it to a new branch.
  const distributor = issue('Distributor', { issuer: store, type: 'P-256' });
  const base = shop.git.push('main', { 'certs/author-root.pem': pem(issuer.root) });
  const inputs = example('distribute.yml', {
    ...{ 'from-release': 'latest', 'release-tag': 'app-v1', 'trust-author': pem(author.cert) },
    ...{ key: gcp.addKey(distributor.key).uri, cert: pem(distributor.chain) },
    ...{ publish: 'release, commit', 'commit-branch': 'import', output: 'packages/' },
  });
  const event = { ...onPush('main', base), name: 'workflow_dispatch' };
  const countersigned = await runAction(inputs, { github, event, env: gcp.env });
  expect(countersigned.code, messages(countersigned)).toBe(0);
  const bytes = shop.git.read('import', 'packages/app.wgt');
  expect(assetData(shop.releases.all[0], 'app.wgt')).toEqual(bytes);
  expect(shop.releases.all[0].draft).toBe(false);

  // A pull request from that branch passes, until the package is changed.
  const review = () =>
    runAction(example('pull-request.yml'), {
      github,
      cwd: shop.git.checkout('import', scratch()),
      event: onPullRequest(shop, 'import'),
    });
  const passed = await review();
  expect([passed.code, passed.pkg.signatures.map(({ role }) => role)]).toEqual([
    0,
    ['distributor', 'author'],
  ]);

  shop.git.push('import', {
    'packages/app.wgt': readFileSync(editZip(scratchFile('app.wgt', bytes), { 'js/main.js': 'x' })),
  });
  const failed = await review();
  expect([failed.code, annotations(failed, 'error')[0].file]).toEqual([1, 'packages/app.wgt']);
  expect(shop.checks.map(({ conclusion }) => conclusion)).toEqual(['success', 'failure']);
  expect([...aws.violations, ...gcp.violations]).toEqual([]);
});

describe.for(['rsa', 'P-256'])(
  'action.yml, package.json and dist/ alone, with %s keys in SoftHSM2',
  (type) => {
    const cwd = workspaceWith({ 'app.wgt': widget() });
    const results = [];

    beforeAll(async () => {
      const home = scratch();
      for (const name of ['action.yml', 'package.json']) cpSync(join(root, name), join(home, name));
      cpSync(dist, join(home, 'dist'), { recursive: true });
      const hsm = softhsm();
      const token = hsm.token();
      const steps = [
        { key: token.importKey('author', issue('Author', { issuer, type })), pin: hsm.pin },
        {
          command: 'countersign',
          key: token.importKey('store', issue('Store', { issuer: store, type })),
          pin: hsm.pin,
          'trust-author': issuer.root,
        },
        { command: 'verify', 'trust-author': issuer.root, 'trust-distributor': pem(store.root) },
      ];
      for (const step of steps)
        results.push(await runAction({ files: 'app.wgt', ...step }, { home, cwd, env: hsm.env }));
    });

    test('sign, countersign and verify', () => {
      expect(results.map(({ code, outputs, errors }) => [code, outputs.status, errors])).toEqual([
        [0, 'signed', []],
        [0, 'signed', []],
        [0, 'valid', []],
      ]);
    });

    test('make signatures that xmlsec1 accepts', async () => {
      expect(await xmlsecWidget(join(cwd, 'app.wgt'), 'author-signature.xml', issuer.root)).toBe(
        'OK',
      );
      expect(await xmlsecWidget(join(cwd, 'app.wgt'), 'signature1.xml', store.root)).toBe('OK');
    });

    test.skipIf(!hasShared)('make signatures that the JDK accepts', async () => {
      const rows = await javaOracle('WidgetOracle', join(cwd, 'app.wgt'));
      expect(rows.map(({ verdict }) => verdict)).toEqual(['valid', 'valid']);
    });
  },
);
