import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { splitMaterial } from '../../src/action/inputs/material.ts';
import { loadCertificates } from '../../src/pki/material/material.ts';
import { onPush, runAction, workspaceWith } from '../support/action.js';
import { authority, openssl } from '../support/keys.js';
import { run } from '../support/run.js';
import {
  annotations,
  author,
  issuer,
  messages,
  pem,
  signedWidget,
  signJob,
  widget,
} from './support.js';

const body = (path) => pem(path).replace(/-----.*\n/g, '');
const oneLine = (path) => body(path).replaceAll('\n', '');

describe('a certificate input', () => {
  const [a, b] = [author.cert, issuer.cert];
  const spellings = {
    paths: () => `  ${a}  \r\n\r\n${b}\n`,
    PEM: () => pem(a) + pem(b),
    'indented PEM with CRLF': () => (pem(a) + pem(b)).replaceAll('\n', '\r\n    '),
    'PEM with literal \\n, in quotes': () => JSON.stringify(pem(a) + pem(b)),
    'PEM on one line': () => (pem(a) + pem(b)).replaceAll('\n', ' '),
    'PEM with bag attributes': () => {
      const input = openssl([
        'pkcs12',
        '-export',
        '-name',
        'me',
        '-in',
        author.chain,
        '-inkey',
        author.key,
        '-passout',
        'pass:',
      ]);
      return String(openssl(['pkcs12', '-nokeys', '-passin', 'pass:'], { input }));
    },
    'a line of base64 each': () => `${oneLine(a)}\n${oneLine(b)}`,
    'wrapped base64': () => body(a) + body(b),
    'wrapped base64 with literal \\n': () => (body(a) + body(b)).replaceAll('\n', '\\n'),
    'base64 of PEM, wrapped at 76': () => btoa(pem(a) + pem(b)).replace(/.{76}/g, '$&\n'),
    'PEM, then a path': () => `${pem(a)}${b}`,
    'a path, then base64': () => `${a}\n${body(b)}`,
    'base64, then PEM': () => `${body(a)}${pem(b)}`,
  };
  test.for(Object.keys(spellings))('may be %s', async (kind) => {
    const loaded = await Promise.all(
      splitMaterial(spellings[kind]()).map((item) => loadCertificates(item, 'cert')),
    );
    expect(loaded.flat().map(({ subject }) => subject)).toEqual(['CN=Author', 'CN=Test CA']);
  });

  test.for([
    'C:\\certs\\new\\root.pem',
    '/home/runner/work/myrepository/myrepository/certificates/root',
    'my certs/a.crl',
  ])('keeps the path %s beside PEM', (path) =>
    expect(splitMaterial(`${pem(a)}${path}`)[1]).toBe(path),
  );

  test('is not displaced by a file that has the pasted text for its name', async () => {
    const anchor = authority('Other').root;
    const trust = String(openssl(['x509', '-in', anchor, '-pubkey', '-noout'])).replace(
      /-----.*|\n/g,
      '',
    );
    const cwd = workspaceWith({ 'app.wgt': await signedWidget(), [trust]: pem(issuer.root) });
    const { outputs } = await runAction({ command: 'verify', files: 'app.wgt', trust }, { cwd });
    expect(outputs.status).toBe('untrusted');
  });
});

describe.concurrent('a mistake is reported before anything is signed', () => {
  test.for([
    [{ command: 'seal' }, /command.*sign, countersign/],
    [{ files: ' \n' }, /files is empty/],
    [{ files: '*.wgt\nmissing/*.tpk' }, /missing\/\*\.tpk/],
    [{ key: '' }, /key is empty/],
    [{ 'allow-local-key': '' }, /allow-local-key: true/],
    [
      { 'allow-local-key': '', key: 'pkcs11:token=t', 'distributor-key': 'key.p12' },
      /distributor-key is a private key/,
    ],
    [
      { 'trust-author': 'root.pem', 'changed-only': true },
      /not take trust-author \(for countersign and verify\), changed-only/,
    ],
    [{ command: 'countersign', trust_author: 'root.pem' }, /no input trust_author/],
    [{ 'allow-local-key': '', key: '', profile: 'profiles.xml' }, /profile is a private key/],
    [{ replace: 'maybe' }, /replace must be true or false/],
    [{ publish: 'releases' }, /publish.*release, commit/],
    [{ publish: 'release' }, /Set release-tag/],
    [{ publish: 'release', 'release-tag': 'refs/heads/main' }, /not the name of a tag/],
    [{ publish: 'commit', token: '' }, /token is empty/],
    [{ publish: 'commit' }, /GITHUB_API_URL is not set/],
    [{ repository: 'acme/app/../x' }, /OWNER\/NAME/],
    [{ limit: 'size' }, /NAME=NUMBER/],
  ])('%j', async ([inputs, message], { expect }) => {
    const result = await signJob(undefined, inputs, { event: onPush('main') });
    expect([result.code, result.read('app.wgt')]).toEqual([2, widget()]);
    expect(annotations(result, 'error')).toMatchObject([
      { message: expect.stringMatching(message) },
    ]);
    expect(result.outputs).toMatchObject({
      status: 'error',
      files: '[]',
      'asset-urls': '[]',
      'commit-sha': '',
    });
    expect(result.summary).toContain('❌');
  });
});

describe.concurrent('inputs', () => {
  test('may have stray spaces, blank lines and any letter case', async ({ expect }) => {
    const inputs = {
      command: ' Sign\n',
      files: '\r\n  app.wgt \r\n\r\n',
      hash: 'SHA384 ',
      format: 'Widget',
      'allow-local-key': ' TRUE',
    };
    const { pkg } = await signJob(undefined, {
      ...inputs,
      'integrity-only': 'False',
      publish: 'none',
    });
    expect(pkg.signatures).toMatchObject([{ status: 'signed', algorithm: 'ecdsa-sha384' }]);
  });

  test('take comments and JSON arrays, and the outputs feed sha256sum and the next step', async ({
    expect,
  }) => {
    const names = ['#1.wgt', '[a] b.wgt', 'c\\d.wgt', 'e\n.wgt'];
    const cwd = workspaceWith(
      Object.fromEntries(['x.wgt', ...names].map((name) => [name, widget()])),
    );
    const files = '# Apps\n*.wgt\n  # but not:\n["!x.wgt"]';
    const { outputs } = await signJob(undefined, { files }, { cwd });
    expect([JSON.parse(outputs.files), outputs.paths]).toEqual([
      names,
      names.slice(0, 3).join('\n'),
    ]);
    const sums = await run('sha256sum', ['--', ...names], { cwd });
    expect(readFileSync(outputs.checksums, 'utf8')).toBe(sums.stdout);
    const next = await runAction(
      { command: 'verify', files: outputs.files, trust: issuer.root },
      { cwd },
    );
    expect([next.outputs.status, next.report.packages.map(({ path }) => path)]).toEqual([
      'valid',
      names,
    ]);
  });

  test('make output a folder for a glob that matches one file', async ({ expect }) => {
    const { outputs } = await signJob(undefined, { output: 'signed' });
    expect(JSON.parse(outputs.files)).toEqual(['signed/app.wgt']);
  });

  test('that publish would use get a warning without it', async ({ expect }) => {
    const result = await signJob(undefined, { 'release-tag': 'v1' });
    expect([result.code, result.warnings]).toEqual([0, ['input-unused']]);
  });

  test.for([
    [{}, 'untrusted'],
    [{ 'integrity-only': true }, 'valid'],
    [{ trust: issuer.root }, 'valid'],
    [{ trust: issuer.root, require: 'Author, distributor' }, 'untrusted'],
    [{ trust: issuer.root, at: '2099-01-01T00:00:00Z' }, 'untrusted'],
    [{ trust: issuer.root, 'trust-distributor': issuer.root }, 'untrusted'],
    [{ 'same-author-as': 'app.wgt' }, 'valid'],
    [{ trust: issuer.root, crl: 'missing.crl' }, 'error'],
    [{ trust: issuer.root, limit: 'entries=2' }, 'error'],
  ])('of verify decide the verdict: %#', async ([inputs, status], { expect }) => {
    const cwd = workspaceWith({ 'app.wgt': await signedWidget() });
    const result = await runAction({ command: 'verify', files: 'app.wgt', ...inputs }, { cwd });
    expect(result.outputs.status, messages(result)).toBe(status);
    expect(result.code).toBe({ valid: 0, untrusted: 1, error: 2 }[status]);
    expect(result.summary.includes('not who signed')).toBe('integrity-only' in inputs);
  });
});

describe.concurrent('secrets', () => {
  const keyLine = body(author.key).split('\n')[1];
  test.for([
    [
      { pin: 'pin-1', 'key-password': 'word-2', 'distributor-pin': 'pin-3', 'from-token': 't-4' },
      ['pin-1', 'word-2', 'pin-3', 't-4'],
    ],
    [{ key: 'pkcs11:token=t?pin-value=a%3Fb-5&module-path=none.so' }, ['a%3Fb-5', 'a?b-5']],
    [{ 'distributor-key': 'pkcs11:token=t;pin-value=pin-7?module-path=none.so' }, ['pin-7']],
    [{ key: pem(author.key) }, [keyLine]],
    [{ key: body(author.key) }, [keyLine]],
    [{ cert: pem(author.key).replaceAll('\n', '\\n') }, [keyLine]],
    [{ 'hmac-key': 'pasted-6', key: 'a password' }, ['pasted-6', 'a password']],
  ])(
    'are masked before all other output, also when the step cannot start: %#',
    async ([inputs, secrets], { expect }) => {
      const result = await runAction({ command: 'none', ...inputs });
      expect(annotations(result, 'add-mask').map(({ message }) => message)).toEqual(
        expect.arrayContaining(secrets),
      );
      expect(result.stdout).toMatch(/^(::add-mask::.*\n)+::error.*\n$/);
    },
  );

  test('a pasted key signs, and is in no log, summary or report', async ({ expect }) => {
    const result = await signJob(undefined, { key: pem(author.key) });
    expect(result.code).toBe(0);
    expect(result.log + result.summary + readFileSync(result.outputs.report)).not.toContain(
      keyLine,
    );
  });
});
