import { ServiceError } from '../../core/errors.ts';
import { Connections } from '../../network/connections.ts';
import { isRedirect, send, type Answer, type Request } from '../../network/send.ts';
import { httpUrl } from '../../network/urls.ts';
import { fieldsOf, MAX_ANSWER_BYTES, quote } from '../cloud/answers.ts';
import { callService } from '../cloud/calls.ts';
import { networkFault } from '../cloud/faults.ts';
import { proxyForKeyStore } from '../cloud/routes.ts';
import { transitError, type Endpoint } from './errors.ts';
import type { TransitName } from './name.ts';
import type { Settings } from './settings.ts';

/** The transit engine's HTTP API, for one key. Neither product has an official JavaScript SDK. */
export class Client implements Disposable {
  readonly #key: TransitName;
  readonly #settings: Settings;
  readonly #connections = new Connections(proxyForKeyStore);

  constructor(key: TransitName, settings: Settings) {
    this.#key = key;
    this.#settings = settings;
  }

  /** The `data` of the answer. The call is a POST if it has a body. */
  call(endpoint: Endpoint, body?: object): Promise<object> {
    const { address, mount } = this.#settings;
    const url = new URL(
      `${address.href.replace(/\/+$/, '')}/v1/${mount}/${endpoint}/${this.#key.name}`,
    );
    const quotaRemedy = "raise the server's rate limit";
    const service = { name: this.#key.product, quota: address.origin, quotaRemedy };
    return callService(service, async ({ signal }) => {
      const answer = await this.#sendToActive(url, this.#requestOf(body, signal));
      if (answer.status >= 300) throw transitError(answer, endpoint, this.#key, this.#settings);
      const { data } = fieldsOf(answer.body);
      if (data instanceof Object) return data;
      throw this.unusable('an answer with no data');
    });
  }

  unusable(what: string): ServiceError {
    const remedy = `Check that ${this.#settings.prefix}_ADDR is the server's API, and any proxy`;
    return new ServiceError('key-store-failed', `${this.#key.product} sent ${what}. ${remedy}.`);
  }

  #requestOf(body: object | undefined, signal: AbortSignal): Request {
    const { token, namespace, tls } = this.#settings;
    // An agent or proxy of Vault's can be set to refuse requests without this header.
    const headers: Record<string, string> = { 'x-vault-request': 'true' };
    if (token) headers['x-vault-token'] = token;
    if (namespace) headers['x-vault-namespace'] = namespace;
    if (body) headers['content-type'] = 'application/json';
    const method = body ? 'POST' : 'GET';
    const content = body && JSON.stringify(body);
    return { method, headers, body: content, signal, tls, maxBytes: MAX_ANSWER_BYTES };
  }

  /** A standby sends its clients on to the active server, which gets the token too. */
  async #sendToActive(url: URL, request: Request): Promise<Answer> {
    const first = await this.#send(url, request);
    if (!isRedirect(first)) return first;
    const active = httpUrl(first.headers.location ?? '', url);
    if (!active || (url.protocol === 'https:' && active.protocol !== 'https:')) {
      throw this.#misdirected('redirects away from HTTPS, where the token must not follow');
    }
    const second = await this.#send(active, request);
    if (isRedirect(second)) throw this.#misdirected('redirects more than once');
    return second;
  }

  #misdirected(fault: string): ServiceError {
    return new ServiceError(
      'key-store-failed',
      `${this.#key.product} ${fault}. Correct the api_addr of its servers, ` +
        `or name the active one in ${this.#settings.prefix}_ADDR.`,
    );
  }

  async #send(url: URL, request: Request): Promise<Answer> {
    const { prefix, token } = this.#settings;
    try {
      return await send(url, request, this.#connections);
    } catch (error) {
      const trustRemedy =
        `Name the server's CA in ${prefix}_CACERT, and check its name in ${prefix}_ADDR ` +
        `and whether it wants ${prefix}_CLIENT_CERT`;
      const fault = networkFault(this.#key.product, error, trustRemedy);
      throw fault ?? this.unusable(`an answer that cannot be read (${quote(error, [token])})`);
    }
  }

  [Symbol.dispose](): void {
    this.#connections[Symbol.dispose]();
  }
}
