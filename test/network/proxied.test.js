// Timestamps, OCSP and CRLs through a proxy, on the bundle. The key stores' tests do the same.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer as createPlainServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { guarded, refused, signWidget } from '../signers/support/signing.js';
import { issue } from '../support/keys.js';
import { makeCrl, ocspReply, timestamper, timestampReply } from '../support/responders.js';
import { startProxy } from './proxy.js';

const type = 'P-256';
const root = issue('Root', { ca: true, type });
const tsa = timestamper({ issuer: root, type });
const tls = issue('Server', { issuer: root, type, extensions: ['subjectAltName=IP:127.0.0.1'] });

const SERVERS = {
  http: () => createPlainServer(),
  https: () => createTlsServer({ key: readFileSync(tls.key), cert: readFileSync(tls.cert) }),
};

describe.each(Object.keys(SERVERS))('over %s', async (protocol) => {
  const server = SERVERS[protocol]();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterAll(() => server.close());
  const { port } = server.address();
  const url = `${protocol}://127.0.0.1:${port}`;
  const extensions = [
    `authorityInfoAccess=OCSP;URI:${url}/ocsp`,
    `crlDistributionPoints=URI:${url}/crl`,
  ];
  const author = issue('Author', { issuer: root, type, extensions });
  const answers = {
    '/time': (query) => timestampReply(query, tsa),
    // The responder does not know the certificate, so the CRL is asked for too.
    '/ocsp': (request) => ocspReply(request, root),
    '/crl': () => makeCrl(root, { revoked: [author] }).der,
  };
  const asked = [];
  server.on('request', async (request, response) => {
    asked.push(request.url);
    response.end(answers[request.url](await buffer(request)));
  });

  async function through(mode) {
    const proxy = await startProxy([port], mode);
    onTestFinished(proxy.close);
    const variable = `${protocol.toUpperCase()}_PROXY`;
    const env = { [variable]: proxy.env[variable], NODE_EXTRA_CA_CERTS: root.cert };
    return { proxy, setting: { env, secrets: ['proxy-secret'] } };
  }
  const signing = { key: author.key, cert: author.cert };

  it('each request goes through the proxy, with its login', async () => {
    const { proxy, setting } = await through('open');
    const signed = await signWidget({
      ...signing,
      ...setting,
      args: ['--timestamp', `${url}/time`],
    });
    expect(signed.pkg.signatures[0].timestamp.authority).toBe('CN=Test TSA');
    const args = ['verify', signed.path, '--trust', root.cert, '--revocation', 'online'];
    expect((await guarded(args, setting)).errors).toEqual(['certificate-revoked']);
    expect(asked).toEqual(['/time', '/ocsp', '/crl']);
    expect(proxy.requests.map(({ login }) => login)).toEqual(Array(3).fill('user:proxy-secret'));
  });

  it('a proxy that wants a login is blamed, and is not asked again', async () => {
    const { proxy, setting } = await through('wants-login');
    const result = await signWidget({ ...signing, ...setting, options: { timestamp: url } });
    refused(result, 3, 'timestamp-failed', /the proxy answered 407/);
    expect(proxy.requests).toHaveLength(1);
  });
});
