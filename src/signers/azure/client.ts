// The way to one Azure host. Every request with a token passes here, and here it is kept to that
// host, whatever a challenge, a redirect or a link in an answer may say.
import type { TokenCredential } from '@azure/identity';
import type { SignatureAlgorithm } from '../../core/algorithms.ts';
import { ServiceError } from '../../core/errors.ts';
import { Connections } from '../../network/connections.ts';
import { isRedirect, send, type Answer } from '../../network/send.ts';
import { fieldsOf, MAX_ANSWER_BYTES, quote } from '../cloud/answers.ts';
import { callService, type Deadline, type Service } from '../cloud/calls.ts';
import { networkFault, statusFault } from '../cloud/faults.ts';
import { endpointFrom, proxyForKeyStore } from '../cloud/routes.ts';
import type { Audience } from './name.ts';
import { sdkOptions, type AzureRequest, type SdkOptions } from './sdk.ts';
import { Tokens } from './tokens.ts';

/** An answer of 4xx that is about the request, for the store to put into words. */
export class Refusal extends Error {
  readonly status: number;

  /** `said` holds the service's codes and its message, and is safe to print. */
  constructor(status: number, said: string) {
    super(said);
    this.status = status;
  }
}

interface ErrorBody {
  code?: unknown;
  message?: unknown;
  title?: unknown;
  innererror?: { code?: unknown };
  error?: ErrorBody;
  errorDetail?: ErrorBody;
}

/** Both services name an algorithm as JSON Web Signature does, such as RS256. */
export function algorithmName({ keyType, hash }: SignatureAlgorithm): string {
  return hash.replace('sha', keyType === 'rsa' ? 'RS' : 'ES');
}

export class Client implements Disposable {
  readonly origin: string;
  readonly #service: Service;
  readonly #endpoint = endpointFrom('PACKSEAL_AZURE_ENDPOINT');
  readonly #connections = new Connections(proxyForKeyStore);
  readonly #tokens: Tokens;

  constructor(service: Service, audience: Audience) {
    this.origin = `https://${audience.host}`;
    this.#service = service;
    this.#tokens = new Tokens(audience);
  }

  /** For an SDK's client. It gets this host's token, whichever resource a challenge asks for. */
  get credential(): TokenCredential {
    return { getToken: (_, options) => this.#tokens.get(options?.tenantId) };
  }

  /** For an SDK's client, which must see a 401 in order to answer its challenge. */
  get sdkOptions(): SdkOptions {
    return sdkOptions((url, request) => this.#send(url, request));
  }

  /** Whether a link in an answer leads back to this host. */
  isOwn(url: URL): boolean {
    return url.origin === this.origin || url.origin === this.#endpoint?.origin;
  }

  /** The codes and the message of an error body, in any of the shapes that Azure uses. */
  describe(body: ErrorBody): string {
    const { code, innererror, message, title } = body.error ?? body.errorDetail ?? body;
    const parts = [code, innererror?.code, message ?? title];
    return quote(parts.filter((part) => typeof part === 'string').join(': '), this.#tokens.secrets);
  }

  /** Makes one call with the usual pacing and retries. `explain` words a Refusal. */
  call<T>(
    work: (deadline: Deadline) => Promise<T>,
    explain: (refusal: Refusal) => Error,
  ): Promise<T> {
    return callService(this.#service, async (deadline) => {
      try {
        return await work(deadline);
      } catch (error) {
        if (error instanceof Refusal) throw explain(error);
        throw networkFault(this.#service.name, error) ?? this.#unexpected(error);
      }
    });
  }

  /** A request with a token, for a service that has no SDK. */
  async request(url: URL, request: AzureRequest): Promise<Answer> {
    const { token } = await this.#tokens.get();
    request.signal.throwIfAborted();
    const headers = { ...request.headers, authorization: `Bearer ${token}` };
    return this.#send(url, { ...request, headers });
  }

  async #send(url: URL, request: AzureRequest): Promise<Answer> {
    if (!this.isOwn(url)) throw this.#ledAway('a link to another host');
    const target = new URL(this.#endpoint ?? this.origin);
    target.pathname = url.pathname;
    target.search = url.search;
    const answer = await send(
      target,
      { ...request, maxBytes: MAX_ANSWER_BYTES },
      this.#connections,
    );
    if (isRedirect(answer)) throw this.#ledAway('a redirect');
    if (answer.status < 300) return answer;
    const isChallenge = answer.status === 401 && !request.headers.authorization;
    if (isChallenge) return answer;
    const said = this.describe(fieldsOf(answer.body)) || `HTTP ${answer.status}`;
    if (answer.status === 401) throw this.#tokenRefused(said);
    throw statusFault(answer, said) ?? new Refusal(answer.status, said);
  }

  #tokenRefused(said: string): ServiceError {
    return new ServiceError(
      'key-credentials',
      `${this.#service.name} refused the token (${said}). ` +
        `Sign in to the tenant that owns ${this.origin}, and check AZURE_TENANT_ID.`,
    );
  }

  #ledAway(by: string): ServiceError {
    return new ServiceError(
      'key-store-failed',
      `${this.#service.name} answered with ${by}, which a token must not follow. ` +
        'Check the host, PACKSEAL_AZURE_ENDPOINT and any proxy.',
    );
  }

  #unexpected(error: unknown): ServiceError {
    // After its first sentence, the SDK advises options that a user of packseal does not have.
    const [said] = quote(error, this.#tokens.secrets).split('. ');
    return new ServiceError(
      'key-store-failed',
      `${this.#service.name} sent an answer that cannot be used (${said ?? ''}). ` +
        'Check the host, PACKSEAL_AZURE_ENDPOINT and any proxy.',
    );
  }

  [Symbol.dispose](): void {
    this.#connections[Symbol.dispose]();
    this.#tokens[Symbol.dispose]();
  }
}
