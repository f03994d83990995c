import { readFileSync } from 'node:fs';
import { describe, test } from 'vitest';
import { startProxy } from '../network/proxy.js';
import { startGitHub } from '../support/github.js';
import { issue } from '../support/keys.js';
import { issuer, keyOf, messages, signedWidget, signJob } from './support.js';

/** The artifact's client would never send an address of loopback to a proxy, so GitHub has a name. */
const host = 'github.localhost';
const extensions = [`subjectAltName=DNS:${host},IP:127.0.0.1`];
const server = issue('GitHub', { issuer, type: 'P-256', extensions });
const tls = { key: readFileSync(server.key), cert: readFileSync(server.chain) };
const distributor = keyOf(issue('Store', { issuer, type: 'P-256' }));

/** The job downloads a package, countersigns it, and attaches it to another release. */
async function start(context, options, mode) {
  const github = await startGitHub(context, options);
  github.repo().releases.add('v0', { assets: { 'app.wgt': await signedWidget() } });
  const targetOf = (name) => new URL(github[name]).host;
  const ports = ['api', 'uploads', 'storage', 'results'].map((name) => new URL(github[name]).port);
  const proxy = await startProxy(ports, mode);
  context.onTestFinished(() => proxy.close());
  const job = (publish, env) =>
    signJob(
      github,
      { command: 'countersign', 'from-release': 'v0', trust: issuer.root, ...distributor, publish },
      { env: { NODE_EXTRA_CA_CERTS: issuer.root, ...proxy.env, ...env } },
    );
  const proxied = () => [...new Set(proxy.requests.map(({ target }) => target))];
  return { github, proxy, job, targetOf, proxied, expect: context.expect };
}

describe.concurrent('a proxy', () => {
  test.for([
    ['HTTP', { host }],
    ['HTTPS', { host, tls }],
  ])('carries the API, downloads, uploads and artifacts over %s', async ([, options], context) => {
    const { github, proxy, job, targetOf, proxied, expect } = await start(context, options);
    const result = await job('release artifact');
    expect(result.code, messages(result)).toBe(0);
    expect(proxied()).toEqual(['api', 'storage', 'uploads', 'results'].map(targetOf));
    // Two calls of the artifact service, and at least one connection to its storage.
    const toArtifacts = proxy.requests.filter(({ target }) => target === targetOf('results'));
    expect([toArtifacts.length > 2, github.artifacts[0].finished]).toEqual([true, true]);
    expect(new Set(proxy.requests.map(({ login }) => login))).toEqual(
      new Set(['user:proxy-secret']),
    );
    expect(result.log + result.summary).not.toContain('proxy-secret');
  });

  test('is passed by for the hosts in NO_PROXY, and for no other', async (context) => {
    const { job, targetOf, proxied, expect } = await start(context, { tls });
    const result = await job('release', { NO_PROXY: targetOf('api') });
    expect([result.code, proxied()]).toEqual([0, ['storage', 'uploads'].map(targetOf)]);
  });

  test('that refuses is named, and its password is not', async (context) => {
    const { github, job, expect } = await start(context, { tls }, 'wants-login');
    const result = await job('release');
    expect([result.code, github.calls]).toEqual([3, []]);
    expect(messages(result)).toMatch(/407.*proxy/);
    expect(result.log + result.summary).not.toContain('proxy-secret');
  });

  test('setting of any kind leaves a step alone that does not call GitHub', async ({ expect }) => {
    const env = { HTTPS_PROXY: 'socks5://127.0.0.1:9' };
    expect((await signJob(undefined, {}, { env })).code).toBe(0);
  });

  test('setting that is no URL is refused, without its password', async (context) => {
    const { job, expect } = await start(context, { tls });
    const result = await job('release', { HTTPS_PROXY: 'http://user:proxy-secret@[' });
    expect(messages(result)).toContain('HTTPS_PROXY (or ALL_PROXY) must be a URL');
    expect(result.log + result.summary).not.toContain('proxy-secret');
  });
});
