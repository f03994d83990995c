import { existsSync } from 'node:fs';
import type { Agent } from 'node:http';
// The package's index would bring five more clients into the bundle.
import { KeyManagementServiceClient } from '@google-cloud/kms/build/src/v1/key_management_service_client.js';
import { GoogleAuth, type AuthClient } from 'google-auth-library';
import { Connections } from '../../network/connections.ts';
import { Throttled } from '../../network/pace.ts';
import { retryAfterMs } from '../../network/retry.ts';
import { quote } from '../cloud/answers.ts';
import { callService, type Service } from '../cloud/calls.ts';
import { proxyRefused, requestTimeout } from '../cloud/faults.ts';
import { endpointFrom, proxyForKeyStore } from '../cloud/routes.ts';
import { credentialsError, kmsError, SERVICE, type Permission } from './errors.ts';

type Sdk = KeyManagementServiceClient;
type Call<T> = (sdk: Sdk, options: { timeout: number; retry: null }) => Promise<T>;
type WithTransporter = Pick<AuthClient, 'transporter'>;

/** PACKSEAL_GCP_KMS_ENDPOINT, as the SDK takes it. */
function endpointOptions(): { apiEndpoint?: string; port?: number; protocol?: string } {
  const url = endpointFrom('PACKSEAL_GCP_KMS_ENDPOINT');
  if (!url) return {};
  const defaultPort = url.protocol === 'http:' ? 80 : 443;
  return {
    apiEndpoint: url.hostname,
    port: Number(url.port || defaultPort),
    protocol: url.protocol.slice(0, -1),
  };
}

/** Token exchange and impersonation each have a transport of their own. */
function transportsOf(credentials: AuthClient): WithTransporter[] {
  const { stsCredential, sourceClient } = credentials as {
    stsCredential?: WithTransporter;
    sourceClient?: WithTransporter;
  };
  return [credentials, stsCredential, sourceClient].filter((part) => part !== undefined);
}

/** The SDK over REST, with our proxy settings, timeouts, retries and errors in place of its own. */
export class Client implements Disposable {
  readonly #name: string;
  readonly #service: Service;
  readonly #endpoint = endpointOptions();
  readonly #connections = new Connections(proxyForKeyStore);
  readonly #auth: GoogleAuth;
  #sdk: Promise<Sdk> | undefined;
  /** The SDK's errors keep neither the status nor the headers, so they are noted on the way. */
  #lastAnswer: { status: number; headers: Headers } | undefined;

  constructor(name: string, projectId: string) {
    this.#name = name;
    this.#service = { name: SERVICE, quota: projectId, quotaRemedy: "raise the project's quota" };
    // Without a project the library looks for one: it runs gcloud, and asks the Resource Manager.
    this.#auth = new GoogleAuth({ projectId, scopes: KeyManagementServiceClient.scopes });
    this.#auth.useJWTAccessWithScope = true;
  }

  #takeOver({ transporter }: WithTransporter): void {
    const agent = (url: URL): Agent => this.#connections.agentFor(new URL(url.href));
    // This default keeps the transport from making a proxy agent of its own.
    transporter.defaults.agent = agent;
    // The SDK sets a direct agent on each request, which this replaces.
    transporter.interceptors.request.add({
      resolved(request) {
        // A token request that hangs must end, or every later attempt would wait for the same one.
        const signal = request.signal ?? AbortSignal.timeout(requestTimeout());
        const ours = { agent, signal, retry: false, retryConfig: undefined };
        return Promise.resolve(Object.assign(request, ours));
      },
    });
    transporter.interceptors.response.add({
      resolved: (response) => {
        if (response.status >= 400) this.#lastAnswer = response;
        return Promise.resolve(response);
      },
    });
  }

  /** The credentials are loaded first: where the SDK fails to, it leaves an unhandled rejection. */
  async #start(): Promise<Sdk> {
    const path = process.env.GOOGLE_APPLICATION_CREDENTIALS;
    // The library would quote the value, which may be the credentials themselves.
    if (path && !existsSync(path)) {
      throw new Error('GOOGLE_APPLICATION_CREDENTIALS is not the path of a file that exists');
    }
    const credentials = await this.#auth.getClient();
    for (const transport of transportsOf(credentials)) this.#takeOver(transport);
    const sdk = new KeyManagementServiceClient({
      fallback: true,
      auth: this.#auth,
      universeDomain: credentials.universeDomain,
      ...this.#endpoint,
    });
    await sdk.initialize();
    return sdk;
  }

  async #logIn(): Promise<{ sdk: Sdk; token: string | undefined }> {
    try {
      this.#sdk ??= this.#start();
      const sdk = await this.#sdk;
      const headers = await this.#auth.getRequestHeaders(`https://${sdk.apiEndpoint}/`);
      return { sdk, token: headers.get('authorization')?.replace(/^Bearer /, '') };
    } catch (error) {
      throw credentialsError(error, quote(error, []));
    }
  }

  #explain(error: unknown, said: string, permission: Permission): Error {
    if (this.#lastAnswer?.status === 407) return proxyRefused(SERVICE, 'HTTP 407');
    const fault = kmsError(error, said, permission, this.#name);
    if (!(fault instanceof Throttled)) return fault;
    return new Throttled(said, retryAfterMs(this.#lastAnswer?.headers.get('retry-after')));
  }

  /** `call` may throw a PassingFault of its own, to be tried again. */
  send<T>(permission: Permission, call: Call<T>): Promise<T> {
    return callService(this.#service, async ({ signal, timeout }) => {
      const { sdk, token } = await this.#logIn();
      signal.throwIfAborted();
      try {
        return await call(sdk, { timeout, retry: null });
      } catch (error) {
        throw this.#explain(error, quote(error, [token]), permission);
      }
    });
  }

  [Symbol.dispose](): void {
    this.#connections[Symbol.dispose]();
  }
}
