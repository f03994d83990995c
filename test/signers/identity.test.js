// Keys and certificates as users hand them over, whatever the store.
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { authority, issue, openssl } from '../support/keys.js';
import { scratchFile } from '../support/paths.js';
import { cli } from '../support/run.js';
import { accepted, guarded, refused, signWidget } from './support/signing.js';

const ca = authority();
const make = (options) => issue('Author', { issuer: ca, type: 'P-256', ...options });
const author = make();
const sign = ({ key, chain }, more) => signWidget({ key, cert: chain, ...more });
const check = (...args) => guarded(['key', 'check', ...args]);

describe('before signing', () => {
  it.each([
    ['has expired', { from: -20, to: -10 }, /expired/],
    ['is not yet valid', { from: 10 }, /not valid|not yet/],
    ['is not for signing', { extensions: ['keyUsage=critical,keyAgreement'] }, /sign/],
    ['has a weak key', { type: 'rsa:1024' }, /--allow-legacy/],
    ['is on a curve that XML Signature consumers lack', { type: 'P-224' }, /P-256, P-384 or P-521/],
  ])('a certificate is refused that %s', async (_, options, words) => {
    const { code, message } = await sign(make(options));
    expect(code).toBe(2);
    expect(message).toMatch(words);
  });

  it.each([
    ['it expires within 30 days', () => make({ to: 20 }), 'certificate-expires-soon'],
    [
      'its issuer does',
      () => make({ issuer: issue('Brief', { issuer: ca, ca: true, type: 'P-256', to: 20 }) }),
      'certificate-expires-soon',
    ],
    ['its issuer is missing', () => ({ ...author, chain: author.cert }), 'incomplete-chain'],
  ])('there is a warning when %s', async (_, made, code) => {
    expect(await sign(made())).toMatchObject({ code: 0, warnings: [code] });
  });

  it('the certificate in force is chosen among those of a renewed key', async () => {
    const files = [
      make({ key: author.key, from: -20, to: -10 }).cert,
      make({ key: author.key, from: 10, to: 999 }).cert,
      author.chain,
    ];
    const chain = scratchFile('all.pem', files.map((file) => readFileSync(file)).join(''));
    await accepted(await sign({ ...author, chain }), ca.root);
  });

  it('a missing certificate is asked for', async () => {
    refused(
      await signWidget({ key: author.key }),
      2,
      'signing-certificate-missing',
      /--cert.*key csr/,
    );
  });
});

describe('the key', () => {
  const pem = readFileSync(author.key, 'utf8');
  const base64 = pem.replace(/-----.*|\n/g, '');

  it('may be a PKCS#12 file with its chain', async () => {
    const p12 = openssl([
      'pkcs12',
      '-export',
      '-inkey',
      author.key,
      '-in',
      author.chain,
      '-passout',
      'pass:hush-1',
    ]);
    const open = (password) =>
      signWidget({
        key: scratchFile('author.p12', p12),
        env: { PACKSEAL_KEY_PASSWORD: password },
        secrets: [password],
      });
    await accepted(await open('hush-1'), ca.root);
    expect(await open('hush-2')).toMatchObject({
      code: 2,
      message: expect.stringMatching(/password/),
    });
  });

  it.each([
    ['PEM', `\n${pem}`],
    ['base64', base64],
  ])('may be the %s text itself, which is not shown even when it is damaged', async (_, key) => {
    const secrets = [base64.slice(48, 60)];
    await accepted(await sign({ ...author, key }, { secrets }), ca.root);
    expect((await sign({ ...author, key: key.replace('MIG', 'AAA') }, { secrets })).code).toBe(2);
  });

  it.each([
    ['pkcs1:token=t?pin-value=hush', /starts with pkcs1:/],
    ['token=t;pin-value=hush', /without pkcs11:/],
    ['alias/release', /without awskms:/],
  ])('is refused with the right spellings when it is %s', async (key, words) => {
    refused(await signWidget({ key, secrets: ['hush'] }), 2, 'key-name-invalid', words);
  });

  it('loads no SDK and no PKCS#11 code when it is a file', async () => {
    const log = scratchFile('loaded.txt', '');
    const hooks = `import { appendFileSync } from 'node:fs';
      export async function load(url, context, next) {
        const loaded = await next(url, context);
        appendFileSync(${JSON.stringify(log)}, String(loaded.source));
        return loaded;
      }`;
    const register = `require('node:module').register('${pathToFileURL(scratchFile('hooks.mjs', hooks))}');`;
    const env = {
      NODE_OPTIONS: `--no-warnings --require ${scratchFile('register.cjs', register)}`,
    };
    expect((await sign(author, { env })).code).toBe(0);
    const words = new Set(
      readFileSync(log, 'utf8').match(/ieee-p1363|TrentService|asymmetricSign|C_Login/g),
    );
    expect([...words]).toEqual(['ieee-p1363']);
  });
});

describe('key check', () => {
  it('passes a key that has no certificate yet, with a warning', async () => {
    const { code, report, warnings } = await check('--key', author.key);
    expect([code, warnings]).toEqual([0, ['signing-certificate-missing']]);
    expect(report).toMatchObject({ ok: true, algorithm: 'ecdsa-sha256', chain: [] });
    expect(report).not.toHaveProperty('matchesCertificate');
  });

  it("fails a key that signs but is not the certificate's", async () => {
    const { code, report } = await check('--key', author.key, '--cert', make().chain);
    expect(code).not.toBe(0);
    expect(report).toMatchObject({
      ok: false,
      algorithm: 'ecdsa-sha256',
      matchesCertificate: false,
    });
  });

  it('fails an expired certificate, and tells how long ago', async () => {
    const { report } = await check(...make({ from: -20, to: -9.5 }).args);
    expect(report).toMatchObject({ ok: false, matchesCertificate: true, daysLeft: -10 });
  });
});

it('makes no request for a weak key without --allow-legacy', async () => {
  const args = ['key', 'csr', '--subject', 'CN=Old', '--key', make({ type: 'rsa:1024' }).key];
  expect(await cli(args)).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining('RSA-1024'),
  });
  expect((await cli([...args, '--allow-legacy'])).stdout).toContain('BEGIN CERTIFICATE REQUEST');
});
