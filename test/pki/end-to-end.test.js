import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { openssl } from '../support/keys.js';
import { scratch, scratchFile } from '../support/paths.js';
import {
  makeCrl,
  makeOcsp,
  ocspReply,
  startStatusServer,
  startTsa,
} from '../support/responders.js';
import { packseal } from '../support/run.js';
import { bundle, ca, daysFromNow, derOf, leaf } from './support.js';

const root = ca('Root');
const middle = ca('Middle', root);
const signer = leaf(middle);
const TRUST = ['--trust', root.cert];
const source = join(
  scratchFile('config.xml', '<widget xmlns="http://www.w3.org/ns/widgets"/>'),
  '..',
);

async function trySign(args, env) {
  const output = join(scratch(), 'app.wgt');
  return { output, ...(await packseal(['sign', source, '--output', output, ...args], { env })) };
}

async function signed(args, env) {
  const { output, code, problems } = await trySign(args, env);
  expect({ code, problems }).toMatchObject({ code: 0 });
  return output;
}

async function verdict(path, ...args) {
  const { code, pkg, errors } = await packseal(['verify', path, ...args]);
  return [code, pkg?.status, ...errors];
}

const VALID = [0, 'valid'];
const untrusted = (code) => [1, 'untrusted', code];
const REVOKED = untrusted('certificate-revoked');

describe('--trust and --crl', () => {
  it('accept a root, an intermediate or the leaf, but not a root that only the package carries', async () => {
    const path = await signed(['--key', signer.key, '--cert', bundle([root, middle, signer])]);
    for (const anchor of [root, middle, signer])
      expect(await verdict(path, '--trust', anchor.cert)).toEqual(VALID);
    expect(await verdict(path, '--trust', ca('Root').cert)).toEqual(untrusted('untrusted-chain'));
  });

  it('refuse a revoked signer, pinned or not, and a stale CRL', async () => {
    const path = await signed(signer.args);
    const revoking = scratchFile('list.crl', makeCrl(middle, { revoked: [signer] }).der);
    expect(await verdict(path, ...TRUST, '--crl', makeCrl(middle).path)).toEqual(VALID);
    expect(await verdict(path, ...TRUST, '--crl', revoking)).toEqual(REVOKED);
    expect(await verdict(path, '--trust', signer.cert, '--crl', revoking)).toEqual(REVOKED);
    expect(
      await verdict(path, ...TRUST, '--crl', makeCrl(middle, { from: -9, to: -2 }).path),
    ).toEqual(untrusted('revocation-unknown'));
  });
});

describe.each([
  ['--embed-crl', (options) => makeCrl(middle, options)],
  ['--embed-ocsp', (options) => makeOcsp(middle, signer, options)],
])('%s', (flag, make) => {
  it('carries data that does no harm when it is good, and revokes when it is not', async () => {
    expect(await verdict(await signed([...signer.args, flag, make().path]), ...TRUST)).toEqual(
      VALID,
    );
    expect(
      await verdict(
        await signed([...signer.args, flag, make({ revoked: [signer] }).path]),
        ...TRUST,
      ),
    ).toEqual(REVOKED);
  });
});

describe('--revocation online', () => {
  it('asks about each certificate once for a batch, and fails closed', async () => {
    const server = await startStatusServer();
    onTestFinished(server.close);
    const issuer = ca('Online', root, { add: [server.crlExtension] });
    const subject = leaf(issuer, { add: [server.ocspExtension] });
    const paths = [await signed(subject.args), await signed(subject.args)];
    const online = () => verdict(...paths, ...TRUST, '--revocation', 'online');
    server.crl = () => makeCrl(root).der;
    server.ocsp = ({ body }) => ocspReply(body, issuer, { good: [subject] });
    expect(await online()).toEqual(VALID);
    expect(server.requests.map(({ url }) => url)).toEqual(['/crl', '/ocsp']);
    server.ocsp = ({ body }) => ocspReply(body, issuer, { revoked: [subject] });
    expect(await online()).toEqual(REVOKED);
    server.ocsp = () => 503;
    expect((await online()).slice(1)).toEqual(['untrusted', 'revocation-unknown']);
  });
});

describe('--timestamp', () => {
  it('lets a package outlive its certificate, if the authority is trusted and the key was not stolen', async () => {
    const [down, tsa] = [await startTsa({ signer, answer: () => 404 }), await startTsa()];
    onTestFinished(() => Promise.all([down.close(), tsa.close()]));
    const path = await signed([...signer.args, '--timestamp', down.url, '--timestamp', tsa.url]);
    const later = [...TRUST, '--at', daysFromNow(400).toISOString()];
    const stamped = [...later, '--trust-timestamp', tsa.root];
    const revokedAfter = (reason) => [
      '--crl',
      makeCrl(middle, { revoked: [{ ...signer, reason, on: 1 }] }).path,
    ];
    expect(await verdict(path, ...stamped)).toEqual(VALID);
    expect(await verdict(path, ...later)).toEqual(untrusted('certificate-expired'));
    expect(await verdict(path, ...later, '--trust-timestamp', root.cert)).toEqual(
      untrusted('certificate-expired'),
    );
    expect(await verdict(path, ...stamped, ...revokedAfter('superseded'))).toEqual(VALID);
    expect(await verdict(path, ...stamped, ...revokedAfter('keyCompromise'))).toEqual(REVOKED);
  });

  it('fails as a service, and keeps the password in the URL to itself', async () => {
    const tsa = await startTsa({ signer, answer: () => 401 });
    onTestFinished(tsa.close);
    const { code, errors, stdout, stderr } = await trySign([
      ...signer.args,
      '--timestamp',
      tsa.url.replace('//', '//me:hunter2@'),
    ]);
    expect([code, errors]).toEqual([3, ['timestamp-failed']]);
    expect(stdout + stderr).not.toContain('hunter2');
  });
});

describe('keys and certificates as people have them', () => {
  it('sign from base64 of an RC2 PKCS#12 file, and verify against a UTF-16 anchor', async () => {
    const p12 = openssl([
      'pkcs12',
      '-export',
      '-legacy',
      '-inkey',
      signer.key,
      '-in',
      signer.chain,
      '-passout',
      'pass:비밀',
    ]);
    const key = ['--key', scratchFile('author.txt', p12.toString('base64'))];
    const anchor = scratchFile(
      'root.pem',
      Buffer.from(`\ufeff${readFileSync(root.cert)}`, 'utf16le'),
    );
    expect(
      await verdict(await signed(key, { PACKSEAL_KEY_PASSWORD: '비밀' }), '--trust', anchor),
    ).toEqual(VALID);
    expect(await trySign(key)).toMatchObject({ code: 2, errors: ['wrong-password'] });
  });

  it('sign with a PKCS#7 chain, and verify against a DER anchor', async () => {
    const p7b = scratchFile(
      'chain.p7b',
      openssl(['crl2pkcs7', '-nocrl', '-certfile', signer.chain, '-outform', 'DER']),
    );
    expect(
      await verdict(
        await signed(['--key', signer.key, '--cert', p7b]),
        '--trust',
        scratchFile('root.cer', derOf(root)),
      ),
    ).toEqual(VALID);
  });
});
