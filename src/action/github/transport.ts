// How requests reach GitHub: through the proxy that fits each host, and with writes paced.
import { setTimeout as sleep } from 'node:timers/promises';
import { Agent, fetch, Pool, ProxyAgent, type Dispatcher, type RequestInit } from 'undici';
import { proxyFor } from '../../network/connections.ts';
import { httpUrl } from '../../network/urls.ts';

/**
 * GitHub asks for a second between writes when there are many, and allows about 80 a minute. An
 * ordinary step stays within the first ten, and so never waits.
 */
const UNPACED_WRITES = 10;
const WRITE_INTERVAL_MS = 1000;

let writes = 0;
let lastWriteEnded = 0;
let dispatcher: Dispatcher | undefined;

/** The client's own complaint about a proxy's address would quote the password in it. */
export function checkProxySetting(url: string): void {
  const parsed = httpUrl(url);
  if (parsed) proxyFor(parsed);
}

/** The API, uploads and downloads are on different hosts, and NO_PROXY may name only some. */
function connectTo(origin: string | URL): Dispatcher {
  const proxy = proxyFor(new URL(origin));
  return proxy ? new ProxyAgent(proxy.href) : new Pool(origin);
}

/** `fetch` says that it failed or was cancelled. Why, such as a proxy's refusal, lies deeper. */
function deepestReason(error: unknown): string {
  if (!(error instanceof Error)) return '';
  const { cause, message, code } = error as NodeJS.ErrnoException;
  return deepestReason(cause) || message || (code ?? '');
}

async function send(url: string, init: RequestInit): ReturnType<typeof fetch> {
  dispatcher ??= new Agent({ factory: connectTo });
  try {
    return await fetch(url, { ...init, dispatcher });
  } catch (error) {
    throw new Error(deepestReason(error), { cause: error });
  }
}

/** The `fetch` for Octokit. The Action makes one request at a time. */
export async function fetchFromGitHub(url: string, init: RequestInit): ReturnType<typeof fetch> {
  if (init.method === 'GET') return send(url, init);

  writes += 1;
  const pauseMs = lastWriteEnded + WRITE_INTERVAL_MS - performance.now();
  if (writes > UNPACED_WRITES && pauseMs > 0) await sleep(pauseMs);
  try {
    return await send(url, init);
  } finally {
    lastWriteEnded = performance.now();
  }
}
