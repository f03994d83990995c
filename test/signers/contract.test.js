// What every key store must do, through the bundle, with xmlsec1 as the judge.
import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { awsKms } from '../support/aws-kms.js';
import { gcpKms } from '../support/gcp-kms.js';
import { authority, issue, openssl } from '../support/keys.js';
import { scratchFile } from '../support/paths.js';
import { cli, run } from '../support/run.js';
import { softhsm } from '../support/softhsm.js';
import { readZip } from '../support/zip.js';
import {
  accepted,
  guarded,
  lazily,
  LOOPBACK_ONLY,
  refused,
  signWidget,
} from './support/signing.js';

const ca = authority();
const person = lazily((type) => issue(`Author ${type}`, { issuer: ca, type }));
const stranger = issue('Stranger', { issuer: ca, type: 'P-256' });

const cloud = (start) => async () => {
  const kms = await start();
  return { ...kms, add: ({ key }) => kms.addKey(key).uri };
};

const STORES = {
  'a key file': () => ({ add: ({ key }) => key }),
  'AWS KMS': cloud(awsKms),
  'Google Cloud KMS': cloud(gcpKms),
  'a PKCS#11 token': () => {
    const hsm = softhsm();
    const token = hsm.token();
    const add = (made, type) => token.importKey(type, made, { certificates: false });
    return { add, env: { ...hsm.env, PACKSEAL_PIN: hsm.pin }, secrets: [hsm.pin] };
  },
};

describe.each(Object.keys(STORES))('%s', (name) => {
  let store;
  const keyOf = lazily((type) => store.add(person(type), type));
  const using = (type) => ({
    key: keyOf(type),
    cert: person(type).chain,
    env: store.env,
    secrets: store.secrets,
  });
  const isGoogle = name.startsWith('Google');
  beforeAll(async () => void (store = await STORES[name]()));
  afterAll(async () => {
    await store.close?.();
    expect(store.violations ?? []).toEqual([]);
  });

  it.each([
    ['rsa', 'rsa-sha256'],
    ['rsa:3072', 'rsa-sha256'],
    ['rsa:4096', 'rsa-sha256'],
    ['P-256', 'ecdsa-sha256'],
    ['P-384', 'ecdsa-sha384'],
    ...(isGoogle ? [] : [['P-521', 'ecdsa-sha512']]),
  ])('signs with %s as %s', async (type, algorithm) => {
    expect(await accepted(await signWidget(using(type)), ca.root)).toBe(algorithm);
  });

  it.each(isGoogle ? [] : ['sha384', 'sha512'])('signs with RSA and --hash %s', async (hash) => {
    expect(
      await accepted(await signWidget({ ...using('rsa'), args: ['--hash', hash] }), ca.root),
    ).toBe(`rsa-${hash}`);
  });

  it('signs as author and distributor in one pass, with the chain ordered and strangers dropped', async () => {
    const pems = [stranger.cert, ca.cert, person('P-256').cert, person('rsa').cert].map((file) =>
      readFileSync(file),
    );
    const cert = scratchFile('all.pem', pems.join(''));
    const args = ['--distributor-key', keyOf('P-256'), '--distributor-cert', cert];
    const result = await signWidget({ ...using('rsa'), cert, args });
    expect(await accepted(result, ca.root)).toBe('rsa-sha256');
    expect(await accepted(result, ca.root, 'signature1.xml')).toBe('ecdsa-sha256');
    const carried = [
      ...String(readZip(result.path)['author-signature.xml']).matchAll(/<X509Certificate>([^<]+)/g),
    ];
    const subjects = carried.map(
      ([, text]) => new X509Certificate(Buffer.from(text, 'base64')).subject,
    );
    expect(subjects).toEqual(['CN=Author rsa', 'CN=Test CA']);
  });

  it("refuses another key's certificate without asking for a signature", async () => {
    const before = store.count?.();
    refused(
      await signWidget({ ...using('P-256'), cert: stranger.chain }),
      2,
      'key-certificate-mismatch',
      /Stranger/,
    );
    expect(store.count?.()).toBe(before);
  });

  const keyCommand = async (type, ...args) => {
    const result = await cli(['key', ...args, '--key', keyOf(type)], {
      env: { ...store.env, ...LOOPBACK_ONLY },
    });
    expect(result.code, result.stderr).toBe(0);
    return scratchFile('out.pem', result.stdout);
  };

  it.each(['rsa', 'P-384'])(
    'makes a request for its %s key that OpenSSL verifies',
    async (type) => {
      const sans = ['URI:URN:tizen:packageid=', 'URI:URN:tizen:deviceid=XTCJYJZXZBZVK'];
      const request = await keyCommand(
        type,
        'csr',
        '--subject',
        'CN=TizenSDK',
        ...sans.flatMap((san) => ['--san', san]),
      );
      const { stdout, stderr } = await run('openssl', [
        'req',
        '-in',
        request,
        '-verify',
        '-noout',
        '-text',
        '-pubkey',
      ]);
      expect(stdout + stderr).toContain('verify OK');
      expect(stdout).toContain(sans.join(', '));
      expect(stdout).toContain(String(openssl(['pkey', '-in', person(type).key, '-pubout'])));
    },
  );

  it('makes a self-signed certificate that OpenSSL verifies, and that passes key check', async () => {
    const cert = await keyCommand('P-256', 'self-sign', '--subject', 'CN=Example', '--days', '90');
    expect(String(openssl(['verify', '-check_ss_sig', '-CAfile', cert, cert]))).toContain('OK');
    const { code, report } = await guarded(
      ['key', 'check', '--key', keyOf('P-256'), '--cert', cert],
      store,
    );
    expect(code).toBe(0);
    expect(report).toMatchObject({
      ok: true,
      algorithm: 'ecdsa-sha256',
      key: 'ECDSA P-256',
      matchesCertificate: true,
      chain: [{ subject: 'CN=Example' }],
      daysLeft: 89,
      problems: [],
    });
  });
});
