// What every key store must do, through the bundle, with xmlsec1 as the judge.
import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { awsKms } from '../support/aws-kms.js';
import { azureKeyVault } from '../support/azure-key-vault.js';
import { azureSigning } from '../support/azure-signing.js';
import { gcpKms } from '../support/gcp-kms.js';
import { authority, issue, openssl } from '../support/keys.js';
import { scratchFile } from '../support/paths.js';
import { startTsa, timestamper } from '../support/responders.js';
import { run } from '../support/run.js';
import { vault } from '../support/vault.js';
import { readZip } from '../support/zip.js';
import { nssToken, softhsmToken, throughP11Kit } from './support/modules.js';
import {
  accepted,
  checkKey,
  lazily,
  passesOnOldestNode,
  refused,
  signWidget,
  withLibrary,
} from './support/signing.js';

const ca = authority();
const person = lazily((type) => issue(`Author ${type}`, { issuer: ca, type }));
const stranger = issue('Stranger', { issuer: ca, type: 'P-256' });

const softToken = softhsmToken();

const cloud = (start) => async () => {
  const kms = await start();
  return { ...kms, add: ({ key }) => kms.addKey(key).uri };
};

const STORES = {
  'a key file': () => ({ add: ({ key }) => key }),
  'AWS KMS': cloud(awsKms),
  'Google Cloud KMS': cloud(gcpKms),
  'Azure Key Vault': cloud(azureKeyVault),
  'Azure Managed HSM': cloud(() => azureKeyVault({ hsm: true })),
  async 'Azure Artifact Signing'() {
    const service = await azureSigning();
    const tsa = await startTsa({ signer: timestamper({ issuer: ca, type: 'P-256' }) });
    return {
      ...service,
      add: (made) => service.addProfile(made).uri,
      options: { timestamp: tsa.url },
      close: () => Promise.all([service.close(), tsa.close()]),
    };
  },
  Vault: cloud(vault),
  async OpenBao() {
    const store = await cloud(vault)();
    const add = (made) => store.add(made).replace('hashivault', 'openbao');
    return { ...store, add, env: { BAO_ADDR: store.url, BAO_TOKEN: store.token } };
  },
  SoftHSM2: () => softToken,
  "p11-kit's remote module": () => throughP11Kit(softToken),
  "NSS's software token": nssToken,
};

describe.each(Object.keys(STORES))('%s', (name) => {
  let store;
  const keyOf = lazily((type) => store.add(person(type), type));
  const using = (type, options) => ({
    key: keyOf(type),
    cert: person(type).chain,
    env: store.env,
    secrets: store.secrets,
    options: { ...store.options, ...options },
  });
  const isGoogle = name.startsWith('Google');
  /** Such a service issues its own certificates, and its root comes with them. */
  const isIssuer = name === 'Azure Artifact Signing';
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

  it.each(isGoogle ? [] : ['sha384', 'sha512'])('signs with RSA and the hash %s', async (hash) => {
    expect(await accepted(await signWidget(using('rsa', { hash })), ca.root)).toBe(`rsa-${hash}`);
  });

  it('signs as author and distributor at once, with the chain ordered and no strangers', async () => {
    const files = [stranger.cert, ca.cert, person('P-256').cert, person('rsa').cert];
    const cert = scratchFile('all.pem', files.map((file) => readFileSync(file)).join(''));
    const distributor = { distributorKey: keyOf('P-256'), distributorCert: cert };
    const result = await signWidget({ ...using('rsa', distributor), cert });
    expect(await accepted(result, ca.root)).toBe('rsa-sha256');
    expect(await accepted(result, ca.root, 'signature1.xml')).toBe('ecdsa-sha256');
    const signature = String(readZip(result.path)['author-signature.xml']);
    const subjects = [...signature.matchAll(/<X509Certificate>([^<]+)/g)].map(
      ([, text]) => new X509Certificate(Buffer.from(text, 'base64')).subject,
    );
    expect(subjects).toEqual([
      'CN=Author rsa',
      'CN=Test CA',
      ...(isIssuer ? ['CN=Test Root'] : []),
    ]);
  });

  it("refuses another key's certificate without asking for a signature", async () => {
    const before = store.count?.();
    const result = await signWidget({ ...using('P-256'), cert: stranger.chain });
    refused(result, 2, 'key-certificate-mismatch', /Stranger/);
    expect(store.count?.()).toBe(before);
  });

  it('passes key check on the command line, on the oldest Node that is at hand', async () => {
    await passesOnOldestNode(using('P-256'));
  });

  async function pemFrom(command, type, options) {
    const key = keyOf(type);
    const pem = await withLibrary(store.env, (bundle) => bundle[command]({ key, ...options }));
    return scratchFile('out.pem', pem);
  }

  it.each(isIssuer ? ['createCsr', 'selfSign'] : [])('refuses %s', async (command) => {
    await expect(pemFrom(command, 'rsa', { subject: 'CN=x' })).rejects.toThrow(/every few days/);
  });

  it.each(isIssuer ? [] : ['rsa', 'P-384'])(
    'makes a request for its %s key that OpenSSL verifies',
    async (type) => {
      const san = ['URI:URN:tizen:packageid=', 'URI:URN:tizen:deviceid=XTCJYJZXZBZVK'];
      const request = await pemFrom('createCsr', type, { subject: 'CN=TizenSDK', san });
      const args = ['req', '-in', request, '-verify', '-noout', '-text', '-pubkey'];
      const { stdout, stderr } = await run('openssl', args);
      expect(stdout + stderr).toContain('verify OK');
      expect(stdout).toContain(san.join(', '));
      expect(stdout).toContain(String(openssl(['pkey', '-in', person(type).key, '-pubout'])));
    },
  );

  it.each(isIssuer ? [] : ['P-256'])(
    'self-signs with %s, as OpenSSL and key check accept',
    async (type) => {
      const cert = await pemFrom('selfSign', type, { subject: 'CN=Example', days: 90 });
      expect(String(openssl(['verify', '-check_ss_sig', '-CAfile', cert, cert]))).toContain('OK');
      const { report } = await checkKey({ ...using(type), cert });
      expect(report).toMatchObject({
        ok: true,
        algorithm: 'ecdsa-sha256',
        key: 'ECDSA P-256',
        matchesCertificate: true,
        chain: [{ subject: 'CN=Example' }],
        daysLeft: 89,
        problems: [],
      });
    },
  );
});
