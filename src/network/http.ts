// One bounded HTTP exchange, for OCSP, CRLs and timestamps. Its errors are clauses, and never quote
// a URL, which may hold a password.
import { unescape } from 'node:querystring';
import { clauseOf, PacksealError } from '../core/errors.ts';
import { Connections } from './connections.ts';
import { retryAfterMs } from './retry.ts';
import { AnswerTooLarge, isRedirect, send, type Answer } from './send.ts';
import { httpUrl } from './urls.ts';

const MAX_REDIRECTS = 3;
const MAX_QUOTED = 200;
/** Hiding anything shorter would garble a server's words, and hide nothing worth having. */
const SHORTEST_SECRET = 4;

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
  /** Set if the server answered. */
  readonly status: number | undefined;

  constructor(message: string, transient = false, status?: number) {
    super(message);
    this.status = status;
    this.transient = transient;
  }
}

/** The server did not answer in time. */
export class NoAnswer extends HttpError {
  constructor(timeoutMs: number) {
    super(`no answer within ${timeoutMs / 1000} s`, true);
  }
}

/** The server asks for fewer requests. */
export class TooManyRequests extends HttpError {
  /** From its Retry-After header. */
  readonly afterMs: number | undefined;

  constructor(message: string, afterMs: number | undefined) {
    super(message, true);
    this.afterMs = afterMs;
  }
}

/** What a server repeats of a request must not show the secrets in its URL. */
function withoutSecrets(text: string, url: URL): string {
  const parts = [url.username, url.password, url.pathname.slice(1), url.search.slice(1)];
  const secrets = [...parts, ...parts.map((part) => unescape(part)), ...url.searchParams.values()];
  return secrets
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .reduce((rest, secret) => rest.replaceAll(secret, '***'), text)
    .replace(/\bBasic \S+/g, '***');
}

/** The start of a refusal's text, without the markup of an error page. Empty if it is no text. */
function reasonIn({ body }: Answer, url: URL): string {
  const text = body.subarray(0, 4096).toString();
  if (/[^\P{Cc}\s]|\ufffd./su.test(text)) return '';
  const words = text.replace(/<(style|script)\b.*?(<\/\1>|$)|<[^<>]*>/gis, ' ');
  return withoutSecrets(words, url).replace(/\s+/g, ' ').trim().slice(0, MAX_QUOTED);
}

function refusalOf(answer: Answer, url: URL): HttpError {
  const { status, headers } = answer;
  const reason = reasonIn(answer, url);
  const message = reason ? `HTTP ${status}, saying "${reason}"` : `HTTP ${status}`;
  const afterMs = retryAfterMs(headers['retry-after']);
  if (status === 429 || (status === 503 && afterMs !== undefined)) {
    return new TooManyRequests(message, afterMs);
  }
  return new HttpError(message, status >= 500 || status === 408, status);
}

/** Credentials stay with their origin, because only a relative location inherits them. */
function redirectTarget(from: URL, location = ''): URL {
  const to = httpUrl(location, from);
  const isDowngrade = from.protocol === 'https:' && to?.protocol !== 'https:';
  if (!to || isDowngrade) throw new HttpError('it redirects to another protocol');
  return to;
}

async function follow(start: URL, exchange: Exchange, signal: AbortSignal): Promise<Buffer> {
  using connections = new Connections();
  let url = start;
  let { body } = exchange;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const content = body
      ? { method: 'POST', headers: { 'content-type': body.type }, body: body.bytes }
      : { method: 'GET', headers: {} as Record<string, string> };
    const answer = await send(
      url,
      { ...content, signal, maxBytes: exchange.maxBytes },
      connections,
    );
    // Some timestamp servers answer 201 Created.
    if (answer.status === 200 || answer.status === 201) return answer.body;
    if (!isRedirect(answer)) throw refusalOf(answer, start);
    url = redirectTarget(url, answer.headers.location);
    if (answer.status === 303) body = undefined;
  }
  throw new HttpError('it redirects too often');
}

function connectionError(error: unknown): HttpError {
  if (error instanceof AnswerTooLarge || error instanceof PacksealError) {
    return new HttpError(clauseOf(error));
  }
  const code = (error as NodeJS.ErrnoException).code ?? 'no code';
  if (code.startsWith('PROXY_STATUS_')) {
    return new HttpError(clauseOf(error), code.startsWith('PROXY_STATUS_5'));
  }
  const isLasting = /CERT|ENOTFOUND|^ERR_|^UNABLE_/.test(code);
  return new HttpError(`the connection failed with ${code}`, !isLasting);
}

/** The body of a successful answer. Anything else is thrown as an HttpError. */
export async function exchange(url: URL, options: Exchange): Promise<Buffer> {
  const signal = AbortSignal.timeout(options.timeoutMs);
  try {
    return await follow(url, options, signal);
  } catch (error) {
    if (error instanceof HttpError) throw error;
    throw signal.aborted ? new NoAnswer(options.timeoutMs) : connectionError(error);
  }
}
