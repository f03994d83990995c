import { createPublicKey, sign } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { loadCertificates } from '../../src/pki/material/material.ts';
import { checkSigningChain } from '../../src/pki/signing/preflight.ts';
import { createRequest, createSelfSigned } from '../../src/pki/signing/request.ts';
import { generateKey, openssl } from '../support/keys.js';
import { scratchFile } from '../support/paths.js';
import { run } from '../support/run.js';

function optionsFor(type, hash = 'sha256') {
  const key = generateKey(type);
  const signWithKey = async (data) => sign(hash, data, { key, dsaEncoding: 'ieee-p1363' });
  return {
    subject: 'CN=Signer',
    sans: [],
    publicKey: createPublicKey(key),
    hash,
    sign: signWithKey,
  };
}

const base = optionsFor('P-256');
const SANS = [
  'URI:URN:tizen:packageid=',
  'URI:URN:tizen:deviceid=2.0#aB+/=',
  'DNS:a.test',
  'email:a@b.test',
];

describe.each([
  ['rsa', 'sha256'],
  ['rsa', 'sha512'],
  ['P-256', 'sha256'],
  ['P-384', 'sha384'],
  ['P-521', 'sha512'],
])('with %s and %s', (type, hash) => {
  const options = { ...optionsFor(type, hash), sans: SANS };

  it('OpenSSL verifies the request, and finds its names unchanged', async () => {
    const { stdout, stderr } = await run('openssl', ['req', '-verify', '-text', '-noout'], {
      input: await createRequest(options),
    });
    expect(stdout + stderr).toContain('verify OK');
    expect(stdout).toContain(SANS.join(', '));
    expect(stdout.toLowerCase()).toContain(hash);
  });

  it('OpenSSL verifies the self-signed certificate, a code-signing leaf', async () => {
    const path = scratchFile('cert.pem', await createSelfSigned({ ...options, days: 90 }));
    expect(String(openssl(['verify', '-check_ss_sig', '-trusted', path, path]))).toContain('OK');
    expect(String(openssl(['x509', '-in', path, '-text', '-noout']))).toMatch(
      /CA:FALSE[^]*Digital Signature\n[^]*Code Signing\n[^]*packageid=,/,
    );
    expect(
      checkSigningChain(await loadCertificates(path, '--cert'), { allowLegacy: false }),
    ).toEqual([]);
  });
});

describe('a request', () => {
  it.each([
    'CN=Zoë,O=A\\, Inc.,C=KR',
    ' CN = Zoë, O="A, Inc.", c=KR ',
    '/C=KR/O=A, Inc./CN=Zoë',
    '/C=KR/O=A, Inc./CN=Zoë/',
  ])('encodes the subject %j', async (subject) => {
    const input = await createRequest({ ...base, subject });
    expect(
      String(
        openssl(['req', '-noout', '-subject', '-nameopt', 'RFC2253,-esc_msb,show_type'], { input }),
      ),
    ).toBe('subject=CN=UTF8STRING:Zoë,O=UTF8STRING:A\\, Inc.,C=PRINTABLESTRING:KR\n');
  });

  it.each([
    [{ subject: '' }, 'it is empty'],
    [{ subject: 'My Company' }, 'is not TYPE=VALUE'],
    [{ subject: 'O=A, Inc.' }, '"Inc." is not TYPE=VALUE'],
    [{ subject: 'CN=' }, 'CN has no value'],
    [{ subject: 'XY=a' }, 'not a known attribute'],
    [{ subject: 'CN=a,C=Korea' }, 'two-letter'],
    [{ subject: 'E=zoë@a.test' }, 'cannot hold'],
    [{ sans: ['a.test'] }, '--san a.test'],
    [{ sans: ['DNS:zoë.test'] }, 'ASCII'],
  ])('refuses %j before it signs', async (options, reason) => {
    await expect(createRequest({ ...base, sign: expect.unreachable, ...options })).rejects.toThrow(
      reason,
    );
  });

  it('is not handed out with a signature from another key', async () => {
    await expect(createRequest({ ...base, sign: optionsFor('P-256').sign })).rejects.toMatchObject({
      code: 'request-not-signed',
    });
  });
});

describe('a self-signed certificate', () => {
  it.each([1, 20_000])('lasts %i days', async (days) => {
    const printed = openssl(['x509', '-noout', '-enddate'], {
      input: await createSelfSigned({ ...base, days }),
    });
    expect((new Date(String(printed).split('=')[1]) - Date.now()) / 864e5).toBeCloseTo(days, 2);
  });

  it.each([0, 1.5, NaN, 1e9])('cannot last %d days', async (days) => {
    await expect(createSelfSigned({ ...base, days })).rejects.toThrow('--days');
  });
});
