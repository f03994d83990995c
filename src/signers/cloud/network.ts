import { setMaxListeners } from 'node:events';
import { Agent } from 'node:http';
import { Agent as TlsAgent } from 'node:https';
import type { Socket } from 'node:net';
import { checkServerIdentity, type PeerCertificate } from 'node:tls';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { getProxyForUrl } from 'proxy-from-env';
import { usage } from '../../core/errors.ts';

/** Fails when the proxy refuses the tunnel. Its base class would pass the refusal off as the service's answer. */
class TunnelAgent extends HttpsProxyAgent<string> {
  override async connect(
    ...[request, options]: Parameters<HttpsProxyAgent<string>['connect']>
  ): Promise<Socket> {
    let status = 0;
    request.once('proxyConnect', (answer: { statusCode: number }) => (status = answer.statusCode));
    // Left alone, the base class checks the certificate of a server named by its IP address against "localhost".
    const check = (_: string, certificate: PeerCertificate): Error | undefined =>
      checkServerIdentity(options.host ?? '', certificate);
    const socket = await super.connect(
      request,
      Object.assign(options, { checkServerIdentity: check }),
    );
    if (status === 200) return socket;
    throw Object.assign(new Error(`the proxy answered ${status}`), {
      code: `PROXY_STATUS_${status}`,
    });
  }
}

/** The connections of one SDK client. Neither SDK honours HTTPS_PROXY and NO_PROXY by itself. */
export class Network {
  readonly #agents = new Map<string, Agent>();
  readonly #closing = new AbortController();

  constructor() {
    setMaxListeners(0, this.#closing.signal);
  }

  agentFor({ protocol, origin }: URL): Agent {
    const proxy = protocol === 'https:' ? getProxyForUrl(origin) : '';
    const agent = this.#agents.get(proxy || protocol) ?? this.#create(protocol, proxy);
    this.#agents.set(proxy || protocol, agent);
    return agent;
  }

  #create(protocol: string, proxy: string): Agent {
    if (!proxy) return new (protocol === 'https:' ? TlsAgent : Agent)({ keepAlive: true });
    if (!/^https?:/i.test(proxy) || !URL.canParse(proxy)) {
      throw usage('HTTPS_PROXY (or ALL_PROXY) must be a URL such as http://proxy.example:3128.');
    }
    // As with curl, a proxy without a scheme speaks plain HTTP; proxy-from-env would make it https.
    const stated = Object.entries(process.env).some(
      ([name, value]) => /_proxy$/i.test(name) && value === proxy,
    );
    const url = stated ? proxy : proxy.replace(/^https:/, 'http:');
    return new TunnelAgent(url, { keepAlive: true, signal: this.#closing.signal });
  }

  /** Also ends requests that still hang, which would keep the process alive. */
  close(): void {
    for (const agent of this.#agents.values()) agent.destroy();
    this.#closing.abort();
  }
}
