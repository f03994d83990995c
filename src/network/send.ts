// One HTTP request and its answer. It follows no redirect, and tries nothing again.
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { ConnectionOptions } from 'node:tls';
import { clientFor, proxyRefusal, type Connections } from './connections.ts';

const PROXY_AUTHENTICATION_REQUIRED = 407;

export type TlsSettings = Pick<ConnectionOptions, 'ca' | 'cert' | 'key' | 'servername'>;

export interface Request {
  method: string;
  headers: Record<string, string>;
  body?: Uint8Array | string | undefined;
  signal: AbortSignal;
  /** The most that the answer's body may hold. */
  maxBytes: number;
  tls?: TlsSettings;
}

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

export class AnswerTooLarge extends Error {}

export function isRedirect({ status, headers }: Answer): boolean {
  return [301, 302, 303, 307, 308].includes(status) && headers.location !== undefined;
}

/** The body of anything but a success is only ever quoted, so a long one is cut, not refused. */
async function readBody(response: IncomingMessage, maxBytes: number): Promise<Buffer> {
  const isSuccess = (response.statusCode ?? 0) < 300;
  const limit = isSuccess ? maxBytes : Math.min(maxBytes, 64 * 1024);
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    size += chunk.length;
    if (size <= limit) continue;
    if (isSuccess) throw new AnswerTooLarge(`the answer is larger than ${maxBytes} bytes`);
    break;
  }
  return Buffer.concat(chunks);
}

export async function send(url: URL, request: Request, connections: Connections): Promise<Answer> {
  const { method, body, signal } = request;
  const length = body === undefined ? {} : { 'content-length': Buffer.byteLength(body) };
  const headers = { 'user-agent': 'packseal', ...request.headers, ...length };
  const options = { ...request.tls, method, headers, signal, agent: connections.agentFor(url) };
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    // A request that still waits for a proxy's tunnel has no socket, and reports no abort itself.
    signal.addEventListener('abort', () => reject(signal.reason as Error), { once: true });
    clientFor(url).request(url, options, resolve).on('error', reject).end(body);
  });
  const status = response.statusCode ?? 0;
  if (status === PROXY_AUTHENTICATION_REQUIRED) {
    response.destroy();
    throw proxyRefusal(status);
  }
  return { status, headers: response.headers, body: await readBody(response, request.maxBytes) };
}
