import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

/** A request that the real service would refuse as malformed or unauthenticated. */
export class Violation extends Error {}

export function demand(condition, complaint) {
  if (!condition) throw new Violation(complaint);
}

const TRANSPORT_FAULTS = {
  hang: () => {},
  drop: (response) => response.destroy(),
  stall: (response) => response.writeHead(200, { 'content-length': 999 }).write('{'),
  cut: (response) =>
    response.writeHead(200, { 'content-length': 999 }).write('{', () => response.destroy()),
  'html-502': (response) =>
    response.writeHead(502, { 'content-type': 'text/html' }).end('<h1>Bad Gateway</h1>'),
};

/**
 * Admits `count` requests in any `windowMs`. For one more, it returns the milliseconds until there
 * is room again.
 */
export function quota(count, windowMs) {
  let admitted = [];
  return () => {
    const now = performance.now();
    admitted = admitted.filter((time) => now - time < windowMs);
    if (admitted.length >= count) return admitted[0] + windowMs - now;
    admitted.push(now);
    return undefined;
  };
}

/**
 * What the stand-ins share. `operationOf(request)` names a request; `answer(request, record,
 * fault)` returns `{ status, type, headers, body }`; `refuse(complaint)` answers a Violation. `tls`
 * is what `issue()` made, and with `clientCa` a client must show a certificate from that CA.
 */
export async function loopback(
  { latency = 0, tls, clientCa },
  { operationOf, answer, refuse, signing },
) {
  const state = { requests: [], violations: [], connections: 0, mostInFlight: 0 };
  const faults = [];
  let inFlight = 0;
  let limit;

  async function serve(request, response) {
    request.body = await buffer(request);
    const record = { operation: operationOf(request) };
    state.requests.push(record);
    const injected = faults.find((item) => item.operation === record.operation && item.times-- > 0);
    const isOverQuota = record.operation === signing && limit?.isFull() !== undefined;
    const fault = isOverQuota ? limit.fault : injected?.fault;
    state.mostInFlight = Math.max(state.mostInFlight, ++inFlight);
    if (latency) await sleep(latency);
    inFlight -= 1;
    if (Object.hasOwn(TRANSPORT_FAULTS, fault)) return TRANSPORT_FAULTS[fault](response);
    let reply;
    try {
      reply = answer(request, record, fault);
    } catch (error) {
      state.violations.push(error.message);
      reply = refuse(error.message);
    }
    const { status = 200, type = 'application/json', headers, body } = reply;
    const isRaw = typeof body === 'string' || Buffer.isBuffer(body);
    response
      .writeHead(status, { 'content-type': type, ...headers, ...injected?.headers })
      .end(isRaw ? body : JSON.stringify(body));
  }

  const handler = (request, response) => serve(request, response).catch(() => response.destroy());
  const clients = clientCa && { requestCert: true, ca: readFileSync(clientCa) };
  const server = tls
    ? createTlsServer(
        { key: readFileSync(tls.key), cert: readFileSync(tls.chain), ...clients },
        handler,
      )
    : createServer(handler);
  server.on('connection', () => (state.connections += 1));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  return Object.assign(state, {
    port,
    url: `${tls ? 'https' : 'http'}://127.0.0.1:${port}`,
    /**
     * Makes the next `times` requests for an operation fail: with `hang`, `drop`, `stall`, `cut`,
     * `html-502`, or a fault of the service's own. `headers` are added to the answer.
     */
    inject: (fault, { times = 1, operation = signing, headers } = {}) =>
      void faults.push({ fault, times, operation, headers }),
    /** Answers with `fault` to more than `count` signatures in `windowMs`. */
    limit: (count, windowMs, fault) => void (limit = { isFull: quota(count, windowMs), fault }),
    count: (operation = signing) =>
      state.requests.filter((request) => request.operation === operation).length,
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  });
}
