import { afterEach, beforeEach, expect, it } from 'vitest';
import { crc32c, gcpKms } from '../support/gcp-kms.js';
import { authority, issue } from '../support/keys.js';
import { scratchFile } from '../support/paths.js';
import { TIZEN } from '../support/zip.js';
import { accepted, refused, signWidget } from './support/signing.js';

const ca = authority();
const author = issue('Author', { issuer: ca });

let kms;
beforeEach(async () => void (kms = await gcpKms()));
afterEach(async () => {
  await kms.close();
  expect(kms.violations).toEqual([]);
});

const add = (settings) => kms.addKey(author.key, settings);
const sign = (key, { env, ...more } = {}) =>
  signWidget({
    key,
    cert: author.chain,
    env: { ...kms.env, ...env },
    secrets: kms.secrets,
    ...more,
  });

it('is tested against a server with the standard CRC-32C', () => {
  expect(crc32c(Buffer.from('123456789'))).toBe(String(0xe3069283));
});

it.each([
  ['its bare name', ({ name }) => name],
  ["cosign's /versions/", ({ uri }) => uri.replace('cryptoKeyVersions', 'versions')],
])('finds a key by %s', async (_, spell) => {
  await accepted(await sign(spell(add())), ca.root);
});

it.each(['impersonation', 'serviceAccountKey'])('logs in by %s', async (way) => {
  await accepted(await sign(add().uri, { env: kms[way]() }), ca.root);
});

it('signs for Tizen with SHA-256 where the key allows nothing else, and with SHA-512 on a raw key', async () => {
  const raw = add({ algorithm: 'RSA_SIGN_RAW_PKCS1_2048' });
  expect(await accepted(await sign(add().uri, { files: TIZEN }), ca.root)).toBe('rsa-sha256');
  expect(await accepted(await sign(raw.uri, { files: TIZEN }), ca.root)).toBe('rsa-sha512');
});

it('takes the hash of an RSA-4096 key from its algorithm, or from --hash when that may not be read', async () => {
  const { key, chain: cert } = issue('Long', { issuer: ca, type: 'rsa:4096' });
  const version = kms.addKey(key, { algorithm: 'RSA_SIGN_PKCS1_4096_SHA512' });
  expect(await accepted(await sign(version.uri, { cert }), ca.root)).toBe('rsa-sha512');
  version.allow = ['useToSign'];
  refused(await sign(version.uri, { cert }), 2, 'hash-unavailable', /Give --hash/);
  refused(
    await sign(version.uri, { cert, args: ['--hash', 'sha256'] }),
    3,
    'hash-unavailable',
    /does not take/,
  );
  expect(
    await accepted(await sign(version.uri, { cert, args: ['--hash', 'sha512'] }), ca.root),
  ).toBe('rsa-sha512');
});

it.each(['RSA_SIGN_PSS_2048_SHA256', 'RSA_DECRYPT_OAEP_2048_SHA256'])(
  'refuses a %s key before any signing',
  async (algorithm) => {
    refused(await sign(add({ algorithm }).uri), 3, 'key-not-for-signing', algorithm);
    expect(kms.count()).toBe(0);
  },
);

it('tries again after a wrong CRC, an unverified digest or an answer about another key', async () => {
  kms.inject('crc', { operation: 'publicKey' });
  for (const fault of ['unverified', 'name', 'request-crc']) kms.inject(fault);
  await accepted(await sign(add().uri), ca.root);
  expect([kms.count('publicKey'), kms.count()]).toEqual([2, 4]);
});

it("gives up when the signature's CRC stays wrong", async () => {
  kms.inject('crc', { times: Infinity });
  refused(
    await sign(add().uri, { env: { PACKSEAL_KEY_TIMEOUT: '0.7' } }),
    3,
    'key-store-unavailable',
    /CRC32C/,
  );
});

it.each([
  ['there are none', () => undefined],
  ['their file is gone', () => '/nonexistent/gha-creds.json'],
  ['their file is damaged', () => scratchFile('creds.json', '{"private_key": hush-hush}')],
])('names the login action when it looks for credentials and %s', async (_, file) => {
  const result = await sign(add().uri, {
    env: { GOOGLE_APPLICATION_CREDENTIALS: file() },
    secrets: ['hush'],
  });
  refused(result, 3, 'key-credentials', /google-github-actions\/auth/);
});

it('tells a refused login from a missing permission on the key', async () => {
  kms.inject('rejected', { operation: 'token' });
  refused(await sign(add().uri), 3, 'key-credentials', /rejected by the attribute condition/);
  kms.inject('PERMISSION_DENIED', { operation: 'generateAccessToken' });
  refused(
    await sign(add().uri, { env: kms.impersonation() }),
    3,
    'key-credentials',
    /service account/,
  );
});

it.each(['UNAVAILABLE', 'hang'])('signs after the token exchange fails with %s', async (fault) => {
  kms.inject(fault, { operation: 'token' });
  await accepted(await sign(add().uri, { env: { PACKSEAL_KEY_TIMEOUT: '1.5' } }), ca.root);
});
