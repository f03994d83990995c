import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { onPullRequest, onPush, onTag, runAction, workspaceWith } from '../support/action.js';
import { awsKms } from '../support/aws-kms.js';
import { gcpKms } from '../support/gcp-kms.js';
import { addAsset, assetData } from '../support/github-releases.js';
import { badGateway, startGitHub, TOKEN } from '../support/github.js';
import { authority, issue } from '../support/keys.js';
import { javaOracle, xmlsecWidget } from '../support/oracles.js';
import { dist, hasShared, root, scratch, scratchFile } from '../support/paths.js';
import { softhsm } from '../support/softhsm.js';
import { editZip, WIDGET } from '../support/zip.js';
import { annotations, author, issuer, messages, pem, widget } from './support.js';

const store = authority('Store');

/** The inputs of an example's packseal step, with these in place of its keys and expressions. */
function example(name, replacements) {
  const [{ steps }] = Object.values(parse(readFileSync(join(root, 'examples', name), 'utf8')).jobs);
  const inputs = {
    ...steps.find(({ uses }) => uses === 'packseal/packseal@v1').with,
    ...replacements,
  };
  expect(JSON.stringify(inputs)).not.toContain('${{');
  return inputs;
}

test('the examples sign on a tag, attach, download, countersign, commit, and verify on a pull request', async (context) => {
  const [github, aws, gcp] = [await startGitHub(context), await awsKms(), await gcpKms()];
  context.onTestFinished(() => Promise.all([aws.close(), gcp.close()]));
  const [vendor, shop] = [github.repo('vendor/app'), github.repo()];
  github.grants[TOKEN][vendor.name] = ['contents: read'];
  github.grants.vendorToken = { [vendor.name]: ['contents: write'] };

  const source = Object.fromEntries(
    Object.entries(WIDGET).map(([name, data]) => [`app/${name}`, data]),
  );
  const tagged = vendor.git.push('main', {
    ...source,
    'certs/author-chain.pem': pem(author.chain),
  });
  github.inject(
    'repos/upload-release-asset',
    () => (addAsset(vendor.releases.all[0], 'app.wgt', '', 'starter'), badGateway()),
  );
  const signed = await runAction(
    example('release.yml', {
      key: aws.addKey(author.key).uri,
      repository: vendor.name,
      token: 'vendorToken',
    }),
    {
      ...{ github, cwd: vendor.git.checkout(tagged, scratch()), event: onTag('v1', tagged) },
      env: { ...aws.env, GITHUB_REPOSITORY: vendor.name },
    },
  );
  expect(signed.code, messages(signed)).toBe(0);
  Object.assign(vendor.releases.all[0], { draft: false, immutable: true });

  const distributor = issue('Distributor', { issuer: store, type: 'P-256' });
  const base = shop.git.push('main', { 'certs/author-root.pem': pem(issuer.root) });
  shop.git.push('import', {}, base);
  github.inject(
    'git/update-ref',
    (_, proceed) => (shop.git.push('import', { 'NEWS.md': 'v1' }), proceed()),
  );
  const inputs = example('distribute.yml', {
    ...{ 'from-release': 'v1', 'release-tag': 'app-v1', 'trust-author': pem(author.cert) },
    ...{ key: gcp.addKey(distributor.key).uri, cert: pem(distributor.chain) },
    ...{ publish: 'release, commit', 'commit-branch': 'import', output: 'packages/' },
  });
  const countersigned = await runAction(inputs, {
    github,
    event: onPush('main', base),
    env: gcp.env,
  });
  expect(countersigned.code, messages(countersigned)).toBe(0);
  const bytes = shop.git.read('import', 'packages/app.wgt');
  expect(assetData(shop.releases.all[0], 'app.wgt')).toEqual(bytes);

  const review = () => {
    const cwd = shop.git.checkout('import', scratch());
    shop.git.checkout('main', join(cwd, '.base'));
    return runAction(example('pull-request.yml'), {
      github,
      cwd,
      event: onPullRequest(shop, 'import'),
    });
  };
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
