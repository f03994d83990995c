import type { AccessToken } from '@azure/identity';
import { ServiceError, usage } from '../../core/errors.ts';
import { Connections } from '../../network/connections.ts';
import { send, type Answer } from '../../network/send.ts';
import { httpUrl } from '../../network/urls.ts';
import { fieldsOf, MAX_ANSWER_BYTES, quote } from '../cloud/answers.ts';
import { networkFault, requestTimeout, statusFault } from '../cloud/faults.ts';
import { proxyForKeyStore } from '../cloud/routes.ts';
import type { Audience } from './name.ts';
import { sdkOptions, type AzureRequest } from './sdk.ts';
import { AZURE_CLI, chooseSignIn, MANAGED_IDENTITY } from './sign-in.ts';

const SERVICE = "Azure's sign-in service";
const RENEW_BEFORE_MS = 2 * 60_000;
const SECRET_VARIABLES = [
  'AZURE_CLIENT_SECRET',
  'AZURE_CLIENT_CERTIFICATE_PASSWORD',
  'ACTIONS_ID_TOKEN_REQUEST_TOKEN',
  'IDENTITY_HEADER',
];

/** AZURE_AUTHORITY_HOST, or else the sign-in service of the key's own cloud. */
function authorityOf({ authority }: Audience): URL {
  const setting = process.env.AZURE_AUTHORITY_HOST?.trim() || authority;
  const url = httpUrl(setting.includes('://') ? setting : `https://${setting}`);
  if (url?.protocol === 'https:') return url;
  throw usage('AZURE_AUTHORITY_HOST must be an https URL. Correct it, or unset it.');
}

/** Gets access tokens for one resource, and keeps each for as long as it lasts. */
export class Tokens implements Disposable {
  /** Everything secret that has passed through here, for messages to leave out. */
  readonly secrets = SECRET_VARIABLES.map((name) => process.env[name]?.trim());
  readonly #signIn = chooseSignIn();
  readonly #audience: Audience;
  readonly #authority: URL;
  readonly #connections: Connections;
  #token: AccessToken | undefined;
  #fetching: Promise<AccessToken> | undefined;
  /** The SDK words a failure of the transport anew and drops the cause, so it is kept here. */
  #transportFault: Error | undefined;

  constructor(audience: Audience) {
    this.#audience = audience;
    this.#authority = authorityOf(audience);
    // A machine asks for its managed identity on its own link, which no proxy can reach.
    const isLocal = this.#signIn === MANAGED_IDENTITY;
    this.#connections = new Connections(isLocal ? () => undefined : proxyForKeyStore);
  }

  /** `tenantHint` is the tenant that the service says it belongs to. */
  async get(tenantHint?: string): Promise<AccessToken> {
    if (this.#token && this.#token.expiresOnTimestamp - Date.now() > RENEW_BEFORE_MS) {
      return this.#token;
    }
    this.#fetching ??= this.#fetch(tenantHint).finally(() => {
      this.#fetching = undefined;
    });
    this.#token = await this.#fetching;
    return this.#token;
  }

  async #fetch(tenantHint: string | undefined): Promise<AccessToken> {
    this.#transportFault = undefined;
    try {
      const credential = this.#signIn.credential({
        sdk: {
          ...sdkOptions((url, request) => this.#askAuthority(url, request)),
          authorityHost: this.#authority.href,
          disableInstanceDiscovery: true,
        },
        runnerToken: () => this.#runnerToken(),
      });
      // Only the CLI can be signed in to several tenants. The other ways have theirs already.
      const cliTenant = process.env.AZURE_TENANT_ID?.trim() || tenantHint;
      const tenantId = this.#signIn === AZURE_CLI ? cliTenant : undefined;
      const token = await credential.getToken(`${this.#audience.resource}/.default`, { tenantId });
      if (!token?.token) throw new Error('no token came back');
      this.secrets.push(token.token);
      return token;
    } catch (error) {
      throw this.#explain(error);
    }
  }

  #explain(error: unknown): Error {
    if (this.#transportFault) return this.#transportFault;
    // Entra ID's own sentence is wrapped in the SDK's words, and followed by numbers for support.
    const text = quote(error, this.secrets);
    const said = /AADSTS\d+: .*?(?=\.? Trace ID|\.? - Correlation ID|$)/.exec(text)?.[0] ?? text;
    const message = `There are no usable Azure credentials (${said}). ${this.#signIn.remedy}.`;
    return new ServiceError('key-credentials', message);
  }

  /** The application's secret goes to the authority alone, wherever its documents may point. */
  #askAuthority(url: URL, request: AzureRequest): Promise<Answer> {
    if (this.#signIn !== MANAGED_IDENTITY && url.origin !== this.#authority.origin) {
      return Promise.reject(new Error(`the sign-in led to another host, ${url.host}`));
    }
    return this.#send(url, request);
  }

  async #send(url: URL, request: AzureRequest): Promise<Answer> {
    try {
      const answer = await send(url, { ...request, maxBytes: MAX_ANSWER_BYTES }, this.#connections);
      const fault = statusFault(answer, `HTTP ${answer.status} from ${url.host}, at the sign-in`);
      if (fault) throw fault;
      return answer;
    } catch (error) {
      this.#transportFault = networkFault(SERVICE, error);
      throw error;
    }
  }

  async #runnerToken(): Promise<string> {
    const url = httpUrl(process.env.ACTIONS_ID_TOKEN_REQUEST_URL ?? '');
    if (!url) throw new Error('ACTIONS_ID_TOKEN_REQUEST_URL is not a URL');
    url.searchParams.set('audience', this.#audience.exchangeAudience);
    const answer = await this.#send(url, {
      method: 'GET',
      headers: { authorization: `Bearer ${process.env.ACTIONS_ID_TOKEN_REQUEST_TOKEN ?? ''}` },
      signal: AbortSignal.timeout(requestTimeout()),
    });
    const { value } = fieldsOf(answer.body);
    if (typeof value !== 'string') {
      this.#transportFault = new ServiceError(
        'key-credentials',
        `The runner gave no OIDC token (HTTP ${answer.status}). Give the job "id-token: write".`,
      );
      throw this.#transportFault;
    }
    this.secrets.push(value);
    return value;
  }

  [Symbol.dispose](): void {
    this.#connections[Symbol.dispose]();
  }
}
