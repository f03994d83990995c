// Keys and certificates as users hand them over, whatever the store.
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { describe, expect, it } from 'vitest';
import { authority, issue, openssl } from '../support/keys.js';
import { scratchFile } from '../support/paths.js';
import { cli, library } from '../support/run.js';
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
    expect((await sign(author, { env, args: [] })).code).toBe(0);
    const words = new Set(
      readFileSync(log, 'utf8').match(
        /ieee-p1363|TrentService|asymmetricSign|C_Login|x-vault-token|azsdk-js/g,
      ),
    );
    expect([...words]).toEqual(['ieee-p1363']);
  });
});

describe('of several certificates for the key', () => {
  const other = (name, options) => issue(name, { issuer: ca, key: author.key, ...options }).cert;
  const selfSigned = { issuer: undefined, to: 3650 };
  const lapsed = { from: -20, to: -10 };
  const server = { to: 900, extensions: ['extendedKeyUsage=serverAuth'] };
  const AMBIGUOUS = ['certificate-ambiguous'];

  it.each([
    ['an issued one beats a self-signed one', {}, selfSigned, AMBIGUOUS],
    ['one for code beats one for a server', {}, server, []],
    [
      'one that names code signing beats one that is silent',
      {},
      { to: 900, extensions: [] },
      AMBIGUOUS,
    ],
    ['the longer-lived of two equals wins', { to: 900 }, {}, AMBIGUOUS],
    ['a renewal wins with no warning', {}, lapsed, []],
    ['a self-signed one beats a lapsed one, with a warning', selfSigned, lapsed, AMBIGUOUS],
  ])('%s', async (_, winner, loser, warnings) => {
    const cert = [other('Loser', loser), other('Winner', winner), ca.cert];
    const result = await signWidget({ key: author.key, cert });
    expect(result.pkg.signatures[0].signer.subject).toBe('CN=Winner');
    expect(result.warnings).toEqual(warnings);
  });
});

describe('a key file that holds its own certificate', () => {
  const key = scratchFile(
    'both.pem',
    [author.key, author.cert].map((file) => readFileSync(file)).join(''),
  );

  it('takes its issuer from those given', async () => {
    await accepted(await signWidget({ key, cert: ca.cert }), ca.root);
  });

  it.each([
    ['an issued one', () => make().chain],
    ['one that OpenSSL marked as a CA', () => issue('Author', { type: 'P-256', ca: true }).cert],
  ])("does not put it in the place of another key's that was given: %s", async (_, cert) => {
    refused(await signWidget({ key, cert: cert() }), 2, 'key-certificate-mismatch');
  });
});

describe('a password given as the key', () => {
  const PASSWORDS = [
    'hunter2',
    'hunter2:x',
    'hunter2.p12',
    'a/hunter2',
    'alias/hunter2!',
    'https://hunter2',
  ];

  it.each(PASSWORDS)('is not repeated by the library: %s', async (key) => {
    const secrets = ['hunter2'];
    expect((await signWidget({ key, secrets })).code).toBe(2);
    const distributor = { options: { distributorKey: key }, secrets };
    expect((await sign(author, distributor)).code).toBe(2);
    const error = await (await library()).createCsr({ key, subject: 'CN=x' }).catch((e) => e);
    expect(error.code).toMatch(/^(key-name-invalid|read-failed)$/);
    expect(inspect(error, { depth: null })).not.toContain('hunter2');
  });

  it('is not repeated on the command line', async () => {
    const { code, stdout, stderr } = await cli(['key', 'check', '--key', 'hunter2']);
    expect(code).toBe(2);
    expect(stdout + stderr).toMatch(/--key/);
    expect(stdout + stderr).not.toContain('hunter2');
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
