import { cpSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { authority, issue } from '../support/keys.js';
import { scratch, scratchFile } from '../support/paths.js';
import { vault } from '../support/vault.js';
import { accepted, refused, signBatch, signWidget } from './support/signing.js';

const ca = authority();
const [author, next] = ['Author', 'Next'].map((name) => issue(name, { issuer: ca, type: 'P-256' }));
const serverNamed = (name) =>
  issue('Vault', { issuer: ca, type: 'P-256', extensions: [`subjectAltName=${name}`] });
const tls = serverNamed('IP:127.0.0.1');

async function start(options) {
  const server = await vault(options);
  onTestFinished(async () => {
    await server.close();
    expect(server.violations).toEqual([]);
  });
  const key = server.addKey(author.key);
  const using = (env, more) => ({
    key: key.uri,
    cert: author.chain,
    env: { ...server.env, ...env },
    secrets: server.secrets,
    ...more,
  });
  return { server, key, using, sign: (env, more) => signWidget(using(env, more)) };
}

describe('the version', () => {
  it('is the one that fits the certificate, given or stored', async () => {
    const { key, sign } = await start();
    key.rotate(next.key, next.chain);
    key.rotate(issue('Newest', { type: 'P-256' }).key);
    await accepted(await sign(), ca.root);
    const stored = await sign({}, { cert: undefined });
    await accepted(stored, ca.root);
    expect(stored.pkg.signatures[0].signer.subject).toBe('CN=Next');
  });

  it('can be named, which a token that may only sign needs after a rotation', async () => {
    const { key, sign } = await start();
    key.rotate(next.key);
    refused(await sign({}, { key: `${key.uri}/3` }), 3, 'key-not-found', /one of: 2, 1/);
    key.allow = ['sign'];
    refused(await sign(), 2, 'key-certificate-mismatch');
    refused(await sign({}, { key: `${key.uri}/3` }), 3, 'key-not-found', /higher than/);
    await accepted(await sign({}, { key: `${key.uri}/1` }), ca.root);
  });

  it('stays the same when the key is rotated during a batch', async () => {
    const { key, using } = await start();
    key.allow = ['sign'];
    key.afterSigning = () => key.rotate(next.key);
    expect((await signBatch(5, using())).code).toBe(0);
  });
});

describe('the settings', () => {
  it('name a mount and a namespace', async () => {
    const { sign } = await start({ mount: 'team/signing', namespace: 'admin/build' });
    const env = { VAULT_NAMESPACE: 'admin/build' };
    refused(await sign(env), 3, 'key-not-found', /no transit engine at transit\//);
    await accepted(await sign({ ...env, TRANSIT_SECRET_ENGINE_PATH: '/team/signing/' }), ca.root);
  });

  it("are the product's own first, and else the other's", async () => {
    const { key, sign } = await start();
    const openbao = { key: key.uri.replace('hashivault', 'openbao') };
    await accepted(await sign({}, openbao), ca.root);
    await accepted(await sign({ BAO_TOKEN: 'other' }), ca.root);
    refused(await sign({ BAO_TOKEN: 'other' }, openbao), 3, 'key-permission-denied', /BAO_TOKEN/);
  });

  it('take the token that a login saved, and say so when there is none', async () => {
    const { server, sign } = await start();
    const HOME = dirname(scratchFile('.vault-token', `\ufeff${server.token}\r\n`));
    // A worker's changes to HOME do not reach the system call that finds it.
    await accepted(await sign({ VAULT_TOKEN: undefined, HOME }, { args: [] }), ca.root);
    refused(await sign({ VAULT_TOKEN: undefined }, { args: [] }), 3, 'key-credentials', /Log in/);
  });

  it.each([
    [{ VAULT_ADDR: undefined }, /VAULT_ADDR must be/],
    [{ VAULT_ADDR: 'https://user:hush@127.0.0.1' }, /VAULT_ADDR must be/],
    [{ VAULT_TOKEN: 'hush\nhush' }, /VAULT_TOKEN has a line break/],
    [{ VAULT_CLIENT_CERT: author.cert }, /VAULT_CLIENT_KEY/],
  ])('are refused when wrong: %j', async (env, words) => {
    const { sign } = await start();
    refused(await sign(env, { secrets: ['hush'] }), 2, 'usage', words);
  });
});

describe('a private CA', () => {
  it('is named by a file, its text or a folder, and takes the place of the others', async () => {
    const { sign } = await start({ tls });
    const folder = scratch();
    cpSync(ca.root, join(folder, 'root.pem'));
    await accepted(await sign({ VAULT_CACERT: ca.root }), ca.root);
    await accepted(await sign({ BAO_CACERT_BYTES: readFileSync(ca.root, 'utf8') }), ca.root);
    await accepted(await sign({ VAULT_CAPATH: folder }), ca.root);
    const wrong = { VAULT_CACERT: next.cert, NODE_EXTRA_CA_CERTS: ca.root, VAULT_SKIP_VERIFY: '1' };
    refused(await sign(wrong), 3, 'key-store-unavailable', /VAULT_CACERT/);
  });

  it('may know the server by another name, and want a certificate of its clients', async () => {
    const { sign } = await start({ tls: serverNamed('DNS:vault.test'), clientCa: ca.root });
    const client = issue('Client', {
      issuer: ca,
      type: 'P-256',
      extensions: ['keyUsage=digitalSignature'],
    });
    const env = { VAULT_CACERT: ca.root, VAULT_TLS_SERVER_NAME: 'vault.test' };
    refused(await sign(env), 3, 'key-store-unavailable', /VAULT_CLIENT_CERT/);
    const pair = { VAULT_CLIENT_CERT: client.chain, VAULT_CLIENT_KEY: client.key };
    await accepted(await sign({ ...env, ...pair }), ca.root);
  });
});

describe("a standby's redirect", () => {
  async function cluster(activeOptions) {
    const standby = await start({ tls });
    const active = await start({ token: standby.server.token, ...activeOptions });
    const redirect = (from, to) =>
      from.inject('redirect', { headers: { location: `${to.url}/v1/transit/sign/key-0` } });
    redirect(standby.server, active.server);
    const sign = () => standby.sign({ VAULT_CACERT: ca.root });
    return { standby: standby.server, active: active.server, redirect, sign };
  }

  it('is followed, with the token and the body', async () => {
    const { active, sign } = await cluster({ tls });
    await accepted(await sign(), ca.root);
    expect(active.count()).toBe(1);
  });

  it('is followed only once', async () => {
    const { standby, active, redirect, sign } = await cluster({ tls });
    redirect(active, standby);
    refused(await sign(), 3, 'key-store-failed', /more than once/);
    expect(standby.count()).toBe(1);
  });

  it('is not followed down to plain HTTP', async () => {
    const { active, sign } = await cluster();
    refused(await sign(), 3, 'key-store-failed', /away from HTTPS.*api_addr/);
    expect(active.requests).toEqual([]);
  });
});

it('says that the server is sealed, or is no Vault, and waits for one that is behind', async () => {
  const { server, sign } = await start();
  server.inject('sealed');
  refused(await sign(), 3, 'key-store-unavailable', /unseal/);
  server.inject('page');
  refused(await sign(), 3, 'key-store-failed', /VAULT_ADDR/);
  server.inject('behind');
  await accepted(await sign(), ca.root);
});

it('refuses a key of another type, whether or not it may be read', async () => {
  const { key, sign } = await start();
  key.type = 'aes256-gcm96';
  refused(await sign(), 3, 'key-not-for-signing', /aes256-gcm96.*rsa-2048/);
  key.allow = ['sign'];
  refused(await sign(), 3, 'key-not-for-signing', /does not support signing/);
});
