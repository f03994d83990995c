import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { startProxy } from '../network/proxy.js';
import { azureKeyVault } from '../support/azure-key-vault.js';
import { authority, issue } from '../support/keys.js';
import { scratchFile } from '../support/paths.js';
import { serve } from '../support/responders.js';
import { run } from '../support/run.js';
import {
  accepted,
  checkKey,
  passesOnOldestNode,
  refused,
  signBatch,
  signWidget,
} from './support/signing.js';

const ca = authority();
const [author, next] = ['Author', 'Next'].map((name) => issue(name, { issuer: ca, type: 'P-256' }));
const tls = issue('Azure', {
  issuer: ca,
  type: 'P-256',
  extensions: ['subjectAltName=IP:127.0.0.1'],
});

let kms, key;
async function start(options) {
  await kms?.close();
  kms = await azureKeyVault(options);
  key = kms.addKey(author.key, { cert: author.cert });
}
beforeEach(() => start());
afterEach(async () => {
  await kms.close();
  expect(kms.violations).toEqual([]);
});

const using = ({ env, ...more } = {}) => ({
  key: key.uri,
  cert: ca.cert,
  env: { ...kms.env, NODE_EXTRA_CA_CERTS: ca.root, ...env },
  secrets: kms.secrets,
  ...more,
});
const sign = (more) => signWidget(using(more));

async function signerOf(more) {
  const result = await sign(more);
  await accepted(result, ca.root);
  return result.pkg.signatures[0].signer.subject;
}

/** A server that no token may reach. */
async function elsewhere() {
  const server = await serve(() => 404);
  onTestFinished(server.close);
  return server;
}

describe('the certificate and the version', () => {
  it('come from the vault, whose latest key may still await its certificate', async () => {
    key.rotate(next.key);
    expect(await signerOf()).toBe('CN=Author');
    key.rotate(next.key, next.cert);
    expect(await signerOf()).toBe('CN=Next');
  });

  it("follow the key's identifier", async () => {
    key.rotate(next.key, next.cert);
    expect(await signerOf({ key: key.versions[0].kid })).toBe('CN=Author');
  });

  it('follow a given certificate to an earlier version', async () => {
    key.rotate(next.key, next.cert);
    expect(await signerOf({ cert: author.chain })).toBe('CN=Author');
    expect(kms.count('certificate')).toBe(0);
  });

  it('need no right to read the key', async () => {
    key.allow = ['sign', 'certificate'];
    expect(await signerOf()).toBe('CN=Author');
  });

  it('name the role when the certificate may not be read', async () => {
    key.allow = ['sign', 'get', 'versions'];
    refused(await sign(), 2, 'signing-certificate-missing', /Key Vault Certificate User.*--cert/);
    const { report } = await checkKey(using({ cert: undefined }));
    expect(report).toMatchObject({ ok: true, algorithm: 'ecdsa-sha256' });
  });

  it('are asked for on a Managed HSM, which keeps none', async () => {
    await start({ hsm: true });
    refused(await sign({ cert: undefined }), 2, 'signing-certificate-missing');
  });
});

it.each([
  ['ForbiddenByFirewall', 'key-store-unavailable', /firewall/],
  ['KeyExpired', 'key-disabled', /expiry date/],
  ['Conflict', 'key-store-failed', /Conflict: Busy for \*\*\*/],
])('has a remedy for %s', async (fault, code, words) => {
  kms.inject(fault);
  refused(await sign(), 3, code, words);
});

it('refuses a key that may not sign, whether or not it may be read', async () => {
  key.operations = ['verify'];
  refused(await sign(), 3, 'key-not-for-signing', /for verify/);
  key.allow = ['sign', 'certificate'];
  refused(await sign(), 3, 'key-not-for-signing', /not permitted/);
});

describe('the token', () => {
  it('does not follow a redirect', async () => {
    const other = await elsewhere();
    kms.inject('redirect', { headers: { location: other.url } });
    refused(await sign(), 3, 'key-store-failed', /redirect/);
    expect(other.requests).toEqual([]);
  });

  it('does not follow a link to the next page', async () => {
    const other = await elsewhere();
    key.rotate(next.key);
    key.nextLink = other.url.replace('http', 'https');
    refused(await sign({ cert: author.chain }), 3, 'key-store-failed', /does not match/);
    expect(other.requests).toEqual([]);
  });

  it('is for the vault alone, whichever resource a challenge names', async () => {
    kms.challengeResource = 'https://management.azure.com';
    refused(await sign(), 3, 'key-store-failed', /challenge resource/);
    expect(kms.signIn.cliCalls()).toEqual([]);
    kms.challengeResource = 'https://azure.net';
    expect(await signerOf()).toBe('CN=Author');
  });
});

describe('signing in', () => {
  const NO_CLI = 'echo "az: not found" >&2; exit 127';
  const by = (way, env) => ({
    env: { ...kms.signIn.variables(kms.url)[way], ...kms.signIn.cli(NO_CLI), ...env },
  });
  const proofs = () => kms.requests.flatMap(({ proof }) => proof ?? []);
  beforeEach(() => start({ tls }));

  it("asks the CLI once for a batch, for the vault's tenant", async () => {
    expect((await signBatch(20, using())).code).toBe(0);
    expect(kms.signIn.cliCalls()).toEqual([
      expect.stringContaining(`--tenant ${kms.signIn.tenant}`),
    ]);
  });

  it.each([
    ['secret', 'client'],
    ['tokenFile', 'oidc'],
    ['runner', 'oidc'],
  ])('works by the %s, through a proxy', async (way, proof) => {
    const proxy = await startProxy([kms.port]);
    onTestFinished(proxy.close);
    await accepted(await sign(by(way, { HTTPS_PROXY: proxy.address })), ca.root);
    expect(proofs()).toEqual([kms.signIn.secrets[proof]]);
    expect(proxy.requests).toHaveLength(kms.connections);
  });

  it('works on the oldest Node that is at hand, though the SDKs ask for a newer one', async () => {
    await passesOnOldestNode(using(by('runner')));
  });

  it("works by the application's certificate", async () => {
    const { key: secret, cert } = issue('Application');
    const path = scratchFile('app.pem', [secret, cert].map((file) => readFileSync(file)).join(''));
    await accepted(await sign(by('application', { AZURE_CLIENT_CERTIFICATE_PATH: path })), ca.root);
    expect(proofs()).toEqual([expect.stringMatching(/^eyJ/)]);
  });

  it('uses a managed identity only when asked to', async () => {
    refused(await sign(by('identity')), 3, 'key-credentials', /azure\/login/);
    expect(kms.count('identity')).toBe(0);
    const asked = by('identity', { AZURE_TOKEN_CREDENTIALS: 'ManagedIdentityCredential' });
    await accepted(await sign({ ...asked, args: [] }), ca.root);
  });

  it('can be held to the CLI, and refuses a way that it does not know', async () => {
    const env = (way) => ({
      ...kms.signIn.variables(kms.url).secret,
      AZURE_TOKEN_CREDENTIALS: way,
    });
    await accepted(await sign({ env: env('AzureCliCredential') }), ca.root);
    expect(proofs()).toEqual([]);
    refused(await sign({ env: env('Other') }), 2, 'usage', /AZURE_TOKEN_CREDENTIALS/);
  });

  it("quotes Entra ID's reason without the assertion, and points to the subject", async () => {
    kms.inject('rejected', { operation: 'token' });
    const words = /\(AADSTS700213: No matching .* for \*\*\*\)\. .*repo:OWNER\/REPO/;
    refused(await sign(by('runner')), 3, 'key-credentials', words);
  });

  it('names the permission when the runner gives no token', async () => {
    kms.inject('refused', { operation: 'oidc' });
    refused(await sign(by('runner')), 3, 'key-credentials', /HTTP 403.*id-token: write/);
  });

  it.each(['html-502', 'drop', 'throttled'])('goes on after %s from Entra ID', async (fault) => {
    kms.inject(fault, { operation: 'token' });
    await accepted(await sign(by('secret')), ca.root);
  });

  it("keeps the application's secret to the authority", async () => {
    const other = await elsewhere();
    kms.inject({ elsewhere: other.url.replace('http', 'https') }, { operation: 'discovery' });
    refused(await sign(by('secret')), 3, 'key-credentials');
    expect([other.requests, proofs()]).toEqual([[], []]);
  });

  it.each(['AZURE_CLIENT_CERTIFICATE_PATH', 'AZURE_FEDERATED_TOKEN_FILE'])(
    'does not repeat a secret that stands in %s',
    async (name) => {
      const result = await sign({ ...by('application', { [name]: 'hush' }), secrets: ['hush'] });
      refused(result, 3, 'key-credentials', name);
    },
  );
});

// Debian's python3-azure is over 500 MB, so this runs on demand. The variable names its Python.
it.runIf(process.env.PACKSEAL_TEST_AZURE_PYTHON)(
  "has a stand-in that Azure's Python SDK takes for a vault",
  async () => {
    await start({ tls });
    const rsa = issue('RSA', { issuer: ca });
    const names = [key.name, kms.addKey(rsa.key, { cert: rsa.cert }).name];
    const script = join(import.meta.dirname, 'support/azure-client.py');
    const { stdout, stderr } = await run(
      process.env.PACKSEAL_TEST_AZURE_PYTHON,
      [script, kms.url, kms.signIn.secrets.access, ca.root, ...names],
      { env: { PYTHONPATH: process.env.PYTHONPATH } },
    );
    expect(stdout + stderr).toBe('key-0 CN=Author 1\nkey-1 CN=RSA 1\nmissing KeyNotFound\n');
  },
);
