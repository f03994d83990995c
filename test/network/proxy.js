import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import { connect } from 'node:net';

/** Both lead to 127.0.0.1. The name is for a client that never sends an address to a proxy. */
const HOSTS = ['127.0.0.1', 'github.localhost'];
const REFUSALS = { refuse: 403, 'wants-login': 407 };

/**
 * A proxy on loopback that forwards plain HTTP and tunnels CONNECT, to the given loopback ports and
 * nowhere else. `mode` is `open`, `refuse`, `wants-login` or `hang`. `requests` collects each
 * `{ method, target, login }`, and `env` sends a program through it.
 */
export async function startProxy(ports, mode = 'open') {
  const requests = [];
  const sockets = [];

  /** Notes the request, and returns the status that refuses it, if any does. */
  function refusalOf({ method, headers }, target) {
    const login = atob(headers['proxy-authorization']?.replace('Basic ', '') ?? '');
    requests.push({ method, target, login });
    const isKnown = ports.some((port) => HOSTS.some((host) => target === `${host}:${port}`));
    return REFUSALS[mode] ?? (isKnown ? undefined : 403);
  }

  const server = createServer((request, response) => {
    const url = new URL(request.url, 'http://not-a-proxy-request');
    const refusal = refusalOf(request, url.host);
    if (mode === 'hang') return;
    if (refusal) return void response.writeHead(refusal).end();
    const { method, headers } = request;
    url.hostname = '127.0.0.1';
    const onward = forward(url, { method, headers, agent: false }, (answer) => {
      answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    });
    request.pipe(onward.on('error', () => response.destroy()));
  });
  server.on('connect', (request, client) => {
    const refusal = refusalOf(request, request.url);
    if (mode === 'hang') return;
    if (refusal) return void client.end(`HTTP/1.1 ${refusal} No\r\n\r\n`);
    const port = Number(request.url.split(':')[1]);
    const target = connect(port, '127.0.0.1', () => client.write('HTTP/1.1 200 OK\r\n\r\n'));
    sockets.push(target.on('error', () => {}));
    client.pipe(target).pipe(client);
  });
  server.on('connection', (socket) => sockets.push(socket.on('error', () => {})));
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const address = `127.0.0.1:${server.address().port}`;
  const url = `http://user:proxy-secret@${address}`;
  return {
    address,
    requests,
    env: { HTTP_PROXY: url, HTTPS_PROXY: url },
    close() {
      for (const socket of sockets) socket.destroy();
      server.close();
    },
  };
}
