import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { awsKms } from '../support/aws-kms.js';
import { gcpKms } from '../support/gcp-kms.js';
import { issue } from '../support/keys.js';
import { dist, root, scratch } from '../support/paths.js';
import { run } from '../support/run.js';
import { softhsm } from '../support/softhsm.js';
import { makeZip, WIDGET } from '../support/zip.js';

async function succeed(command, args, options) {
  const { code, stdout, stderr } = await run(command, args, options);
  expect(code, stdout + stderr).toBe(0);
  return stdout.trim();
}

async function tarball() {
  const folder = scratch();
  return join(
    folder,
    await succeed('npm', ['pack', '--silent', '--offline', '--pack-destination', folder], {
      cwd: root,
    }),
  );
}

async function gitUrl() {
  const cwd = scratch();
  for (const name of ['package.json', 'package-lock.json', 'action.yml', 'dist'])
    cpSync(join(root, name), join(cwd, name), { recursive: true });
  await succeed(
    'sh',
    [
      '-ec',
      'git init -q; git add .; git -c user.name=test -c user.email=test@example.org commit -qm test',
    ],
    { cwd },
  );
  return `git+file://${cwd}`;
}

const CONSUMER = `
import { sign, verify, type Report, type Signer } from 'packseal';
export const withOwn = (key: Signer): Promise<Report> => sign('a.wgt', { key, hash: 'sha384' });
// @ts-expect-error
export const wrong = () => verify('a.wgt', { require: 'nobody' });
console.log((await verify('demo/app.wgt', { integrityOnly: true })).packages[0]?.status);
`;

describe.each([
  ['npm pack', tarball],
  ['a git URL', gitUrl],
])('installed from %s', (_, source) => {
  it('with no compiler and no network, the demo runs and the library imports with its types', async () => {
    const cwd = scratch();
    // The one dependency comes from this checkout, so that npm needs no registry.
    const types = `file:${join(root, 'node_modules/@types/node')}`;
    writeFileSync(
      join(cwd, 'package.json'),
      JSON.stringify({ type: 'module', dependencies: { '@types/node': types } }),
    );
    const env = {
      CC: 'false',
      CXX: 'false',
      npm_config_registry: 'http://127.0.0.1:9/',
      npm_config_fetch_retries: '0',
      npm_config_update_notifier: 'false',
    };
    await succeed(
      'npm',
      ['install', '--no-audit', '--no-fund', '--allow-git=all', await source()],
      { cwd, env },
    );
    expect(
      await succeed(join(cwd, 'node_modules/.bin/packseal'), ['demo', 'demo'], { cwd }),
    ).toContain('valid (widget)');
    expect(existsSync(join(cwd, 'node_modules/packseal/dist/THIRD-PARTY-LICENSES.txt'))).toBe(true);

    writeFileSync(join(cwd, 'consumer.ts'), CONSUMER);
    await succeed(
      join(root, 'node_modules/.bin/tsc'),
      ['--strict', '--module', 'nodenext', '--target', 'es2022', 'consumer.ts'],
      { cwd },
    );
    expect(await succeed(process.execPath, ['consumer.js'], { cwd })).toBe('valid');
  });
});

it('the licence of every bundled package is shipped, and the lockfile names no host to install from', () => {
  const licences = readFileSync(join(dist, 'THIRD-PARTY-LICENSES.txt'), 'utf8');
  for (const name of [
    'saxes',
    'commander',
    'node-forge',
    'xpath',
    '@aws-sdk/client-kms',
    '@google-cloud/kms',
    '@actions/core',
  ])
    expect(licences).toContain(`\n${name} `);
  expect(readFileSync(join(root, 'package-lock.json'), 'utf8')).not.toContain('"resolved"');
});

it.skipIf(!process.env.PACKSEAL_TEST_SYSTEM_NODE)(
  "the system's own Node signs with every key store, on several threads, and verifies",
  async () => {
    const author = issue('Author');
    const [aws, google, hsm] = [await awsKms(), await gcpKms(), softhsm()];
    const env = { ...aws.env, ...google.env, ...hsm.env, PACKSEAL_PIN: hsm.pin };
    const large = Object.fromEntries(
      [1, 2, 3, 4].map((number) => [`${number}.txt`, Buffer.alloc(8 << 20, `${number} `)]),
    );
    const packseal = (...args) =>
      run(process.env.PACKSEAL_TEST_SYSTEM_NODE, [join(dist, 'cli.js'), ...args], { env });
    for (const key of [
      author.key,
      aws.addKey(author.key).uri,
      google.addKey(author.key).uri,
      hsm.token().importKey('author', author),
    ]) {
      const path = makeZip({ ...WIDGET, ...large });
      expect(await packseal('sign', path, '--key', key, '--cert', author.cert)).toMatchObject({
        code: 0,
        stderr: '',
      });
      expect(await packseal('verify', path, '--trust', author.cert)).toMatchObject({
        code: 0,
        stderr: '',
      });
    }
    await Promise.all([aws.close(), google.close()]);
  },
);
