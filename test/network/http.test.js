import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { once } from 'node:events';
import { connect } from 'node:net';
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { exchange } from '../../src/network/http.ts';
import { serve } from '../support/responders.js';
import { leaf } from '../pki/support.js';

const get = (url, options) =>
  exchange(new URL(url), { timeoutMs: 20_000, maxBytes: 1000, ...options });
const redirect = (response, location) => void response.writeHead(302, { location }).end();

async function start(answer) {
  const server = await serve(answer);
  onTestFinished(server.close);
  return server;
}

beforeEach(() => {
  for (const name of Object.keys(process.env).filter((name) => /proxy/i.test(name)))
    vi.stubEnv(name, undefined);
});
afterEach(() => vi.unstubAllEnvs());

describe('an HTTP exchange', () => {
  it.each([
    ['never answers', () => {}],
    ['stops in the middle of the body', (_, response) => void response.write('x')],
  ])('gives up on a server that %s', async (_, answer) => {
    const { url } = await start(answer);
    await expect(get(url, { timeoutMs: 200 })).rejects.toMatchObject({
      message: 'no answer within 0.2 s',
      transient: true,
    });
  });

  it('refuses a body over the limit', async () => {
    const { url } = await start(() => 'x'.repeat(1001));
    await expect(get(url)).rejects.toThrow('larger than 1000 bytes');
  });

  it('follows a redirect with its body, and keeps credentials from another origin', async () => {
    const target = await start(({ body }) => body);
    const first = await start((_, response) => redirect(response, target.url));
    const body = { type: 'text/plain', bytes: Buffer.from('hello') };
    expect(String(await get(first.url.replace('//', '//user:p%40ss@'), { body }))).toBe('hello');
    expect(first.requests[0].headers.authorization).toBe(`Basic ${btoa('user:p@ss')}`);
    expect(target.requests[0].headers.authorization).toBeUndefined();
  });

  it('stops after three redirects', async () => {
    const { url, requests } = await start((_, response) => redirect(response, '/again'));
    await expect(get(url)).rejects.toThrow('too often');
    expect(requests).toHaveLength(4);
  });

  it('does not follow a redirect to another protocol', async () => {
    const { url } = await start((_, response) => redirect(response, 'data:,hello'));
    await expect(get(url)).rejects.toThrow('another protocol');
  });

  it('goes through HTTP_PROXY, unless NO_PROXY names the host', async () => {
    const [origin, proxy] = [
      await start(() => 'direct'),
      await start(({ url }) => `proxied ${url}`),
    ];
    vi.stubEnv('HTTP_PROXY', proxy.url);
    expect(String(await get(origin.url))).toBe(`proxied ${origin.url}`);
    vi.stubEnv('NO_PROXY', '127.0.0.1');
    expect(String(await get(origin.url))).toBe('direct');
  });

  it("tunnels through HTTPS_PROXY, and checks the server's certificate", async () => {
    const { key, cert } = leaf();
    const origin = createServer({ key: readFileSync(key), cert: readFileSync(cert) });
    await once(origin.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => origin.close());
    const { port } = origin.address();
    const proxy = await start(() => 400);
    const tunnels = [];
    proxy.server.on('connect', ({ url }, socket) => {
      tunnels.push(url);
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      const onward = connect(port, '127.0.0.1').on('error', () => socket.destroy());
      socket
        .on('error', () => onward.destroy())
        .pipe(onward)
        .pipe(socket);
    });
    vi.stubEnv('HTTPS_PROXY', proxy.url);
    await expect(get(`https://127.0.0.1:${port}/`)).rejects.toMatchObject({
      message: expect.stringMatching(/CERT|VERIFY/),
      transient: false,
    });
    expect(tunnels).toEqual([`127.0.0.1:${port}`]);
  });

  it('gives up on a proxy that never opens the tunnel', async () => {
    const proxy = await start(() => 400);
    proxy.server.on('connect', (_, socket) =>
      socket
        .on('error', () => {})
        .on('end', () => socket.destroy())
        .resume(),
    );
    vi.stubEnv('HTTPS_PROXY', proxy.url);
    await expect(get(proxy.url.replace('http', 'https'), { timeoutMs: 300 })).rejects.toThrow(
      'no answer within',
    );
  });
});
