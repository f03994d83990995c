import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';

/** A CONNECT proxy that leads to one loopback port and nowhere else. `mode` is `open`, `refuse` or `hang`. */
export async function proxyTo(port, mode = 'open') {
  const [tunnels, sockets] = [[], []];
  const server = createServer((request, response) => response.writeHead(405).end());
  server.on('connect', ({ url, headers }, client) => {
    tunnels.push(Buffer.from(headers['proxy-authorization']?.slice(6) ?? '', 'base64').toString());
    sockets.push(client.on('error', () => {}));
    if (mode === 'hang') return;
    if (mode === 'refuse' || url !== `127.0.0.1:${port}`)
      return void client.end('HTTP/1.1 403 Forbidden\r\n\r\n');
    const target = connect(port, '127.0.0.1', () => client.write('HTTP/1.1 200 OK\r\n\r\n'));
    sockets.push(target.on('error', () => {}));
    client.pipe(target).pipe(client);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    address: `127.0.0.1:${server.address().port}`,
    /** The `user:password` of each tunnel that was asked for. */
    tunnels,
    close() {
      for (const socket of sockets) socket.destroy();
      server.close();
    },
  };
}
