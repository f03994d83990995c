// How a request reaches its server: directly, or through the proxy that the environment names.
import { setMaxListeners } from 'node:events';
import type { Agent } from 'node:http';
import type { Socket } from 'node:net';
import type { ConnectionOptions, PeerCertificate } from 'node:tls';
import { HttpProxyAgent } from 'http-proxy-agent';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { getProxyForUrl } from 'proxy-from-env';
import { usage } from '../core/errors.ts';
import { httpUrl } from './urls.ts';

type HttpClient = Pick<typeof import('node:http'), 'Agent' | 'request'>;

/**
 * Node's client for a URL. An `import` of these modules would run all their lazy getters, and so
 * load a WebSocket client and the root certificates into every run, even one with no request.
 */
export function clientFor({ protocol }: URL): HttpClient {
  if (protocol === 'https:') return process.getBuiltinModule('node:https');
  return process.getBuiltinModule('node:http');
}

/** The proxy that HTTP_PROXY, HTTPS_PROXY, ALL_PROXY and NO_PROXY choose for a URL, if any. */
export function proxyFor(url: URL): URL | undefined {
  const chosen = getProxyForUrl(url.origin);
  if (!chosen) return undefined;
  // As with curl, a proxy without a scheme speaks plain HTTP. proxy-from-env lends it the URL's.
  const hasOwnScheme = Object.entries(process.env).some(
    ([name, value]) => /_proxy$/i.test(name) && value === chosen,
  );
  const proxy = httpUrl(hasOwnScheme ? chosen : chosen.replace(/^https:/, 'http:'));
  if (proxy) return proxy;
  const variable = url.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY';
  throw usage(`${variable} (or ALL_PROXY) must be a URL such as http://proxy.example:3128.`);
}

/** A proxy's refusal, which must not be passed off as the server's answer. */
export function proxyRefusal(status: number): Error {
  const error = new Error(`the proxy answered ${status}`);
  return Object.assign(error, { code: `PROXY_STATUS_${status}` });
}

class TunnelAgent extends HttpsProxyAgent<string> {
  override async connect(
    ...[request, options]: Parameters<HttpsProxyAgent<string>['connect']>
  ): Promise<Socket> {
    let status = 0;
    request.once('proxyConnect', (answer: { statusCode: number }) => {
      status = answer.statusCode;
    });
    // Left alone, the base class checks a server that is named by its address against "localhost".
    const { servername, host } = options as ConnectionOptions;
    const tls = process.getBuiltinModule('node:tls');
    const checkServerIdentity = (_: string, certificate: PeerCertificate): Error | undefined =>
      tls.checkServerIdentity(servername || (host ?? ''), certificate);
    const socket = await super.connect(request, Object.assign(options, { checkServerIdentity }));
    if (status !== 200) throw proxyRefusal(status);
    return socket;
  }
}

/** The connections of one client, which are kept open until it closes them. */
export class Connections implements Disposable {
  readonly #agents = new Map<string, Agent>();
  readonly #closing = new AbortController();
  readonly #chooseProxy: typeof proxyFor;

  constructor(chooseProxy = proxyFor) {
    this.#chooseProxy = chooseProxy;
    setMaxListeners(0, this.#closing.signal);
  }

  agentFor(url: URL): Agent {
    const proxy = this.#chooseProxy(url);
    const route = `${url.protocol} ${proxy?.href ?? 'direct'}`;
    const agent = this.#agents.get(route) ?? this.#createAgent(url, proxy);
    this.#agents.set(route, agent);
    return agent;
  }

  #createAgent(url: URL, proxy: URL | undefined): Agent {
    if (!proxy) return new (clientFor(url).Agent)({ keepAlive: true });
    const isSecure = url.protocol === 'https:';
    const options = { keepAlive: true, signal: this.#closing.signal };
    return isSecure ? new TunnelAgent(proxy, options) : new HttpProxyAgent(proxy, options);
  }

  /** It also ends requests that still hang, which would keep the process alive. */
  [Symbol.dispose](): void {
    for (const agent of this.#agents.values()) agent.destroy();
    this.#closing.abort();
  }
}
