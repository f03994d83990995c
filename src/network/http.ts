// One bounded HTTP exchange, for OCSP, CRLs and timestamps. Its errors never quote a URL, which may hold credentials.
import { request as httpRequest, type Agent, type IncomingMessage } from 'node:http';
import { getProxyForUrl } from 'proxy-from-env';
import { attempt } from '../pki/encoding/der.ts';

const MAX_REDIRECTS = 3;
const REDIRECTS = [301, 302, 303, 307, 308];

export interface Exchange {
  /** Makes it a POST. */
  body?: { type: string; bytes: Uint8Array };
  /** For the whole exchange, redirects and a slow body included. */
  timeoutMs: number;
  maxBytes: number;
}

export class HttpError extends Error {
  /** Whether trying again may help. */
  readonly transient: boolean;

  constructor(message: string, transient = false) {
    super(message);
    this.transient = transient;
  }
}

/** Undefined unless `text` is an http or https URL. */
export function httpUrl(text: string, base?: URL): URL | undefined {
  const url = attempt(() => new URL(text, base));
  return url?.protocol === 'http:' || url?.protocol === 'https:' ? url : undefined;
}

/** Follows HTTP_PROXY, HTTPS_PROXY and NO_PROXY. Without a proxy, `false` asks for a connection that is not kept. */
async function agentFor(url: URL, signal: AbortSignal): Promise<Agent | false> {
  const proxy = getProxyForUrl(url.href);
  if (!proxy) return false;
  if (!httpUrl(proxy)) throw new HttpError('the proxy setting is not an http or https URL');
  if (url.protocol === 'http:')
    return new (await import('http-proxy-agent')).HttpProxyAgent(proxy, { signal });
  return new (await import('https-proxy-agent')).HttpsProxyAgent(proxy, { signal });
}

async function send(
  url: URL,
  body: Exchange['body'],
  signal: AbortSignal,
): Promise<IncomingMessage> {
  const request = url.protocol === 'https:' ? (await import('node:https')).request : httpRequest;
  const headers = {
    'user-agent': 'packseal',
    ...(body && { 'content-type': body.type, 'content-length': body.bytes.length }),
  };
  const options = {
    method: body ? 'POST' : 'GET',
    headers,
    agent: await agentFor(url, signal),
    signal,
  };
  return new Promise((resolve, reject) =>
    request(url, options, resolve).on('error', reject).end(body?.bytes),
  );
}

async function readBody(response: IncomingMessage, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > maxBytes) throw new HttpError(`the answer is larger than ${maxBytes} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Credentials stay with their origin, because only a relative location inherits them. */
function redirectTarget(from: URL, location: string): URL {
  const to = httpUrl(location, from);
  if (!to || (from.protocol === 'https:' && to.protocol !== 'https:'))
    throw new HttpError('it redirects to another protocol');
  return to;
}

async function follow(
  start: URL,
  { body, maxBytes }: Exchange,
  signal: AbortSignal,
): Promise<Buffer> {
  let url = start;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await send(url, body, signal);
    const { statusCode: status = 0, headers } = response;
    if (status === 200) return readBody(response, maxBytes);
    response.destroy();
    if (!REDIRECTS.includes(status) || !headers.location) {
      throw new HttpError(`HTTP ${status}`, status >= 500 || status === 429 || status === 408);
    }
    url = redirectTarget(url, headers.location);
    if (status === 303) body = undefined;
  }
  throw new HttpError('it redirects too often');
}

/** The body of a 200 answer. Throws HttpError otherwise. */
export async function exchange(url: URL, options: Exchange): Promise<Buffer> {
  const signal = AbortSignal.timeout(options.timeoutMs);
  try {
    return await follow(url, options, signal);
  } catch (error) {
    if (error instanceof HttpError) throw error;
    if (signal.aborted) throw new HttpError(`no answer within ${options.timeoutMs / 1000} s`, true);
    const code = (error as NodeJS.ErrnoException).code ?? 'no code';
    throw new HttpError(
      `the connection failed with ${code}`,
      !/CERT|ENOTFOUND|^ERR_|^UNABLE_/.test(code),
    );
  }
}
