import { existsSync } from 'node:fs';
import type { Agent } from 'node:http';
// The package's index would bring five more clients into the bundle.
import { KeyManagementServiceClient } from '@google-cloud/kms/build/src/v1/key_management_service_client.js';
import { GoogleAuth, type AuthClient } from 'google-auth-library';
import { quote } from '../cloud/answers.ts';
import { Network } from '../cloud/network.ts';
import { requestTimeout, withRetries } from '../cloud/retry.ts';
import { credentialsError, kmsError, SERVICE, type Permission } from './errors.ts';
import { endpointOptions } from './name.ts';

type Call<T> = (
  sdk: KeyManagementServiceClient,
  options: { timeout: number; retry: null },
) => Promise<T>;
type WithTransporter = Pick<AuthClient, 'transporter'>;

/** The SDK over REST, with our proxy settings, timeouts, retries and errors in place of its own. */
export class Client {
  readonly #name: string;
  readonly #endpoint = endpointOptions();
  readonly #network = new Network();
  readonly #auth: GoogleAuth;
  #sdk: Promise<KeyManagementServiceClient> | undefined;

  constructor(name: string, projectId: string) {
    this.#name = name;
    // Without a project the library looks for one: it runs gcloud, and asks the Resource Manager.
    this.#auth = new GoogleAuth({ projectId, scopes: KeyManagementServiceClient.scopes });
    this.#auth.useJWTAccessWithScope = true;
  }

  #takeOver({ transporter }: WithTransporter): void {
    const agent = (url: URL): Agent => this.#network.agentFor(new URL(url.href));
    // The default keeps the transport from making a proxy agent; the interceptor replaces the SDK's direct one.
    transporter.defaults.agent = agent;
    transporter.interceptors.request.add({
      resolved(request) {
        // A token request that hangs must end, or every later attempt would wait for the same one.
        const signal = request.signal ?? AbortSignal.timeout(requestTimeout());
        return Promise.resolve(
          Object.assign(request, { agent, signal, retry: false, retryConfig: undefined }),
        );
      },
    });
  }

  /** The credentials are loaded first: where the SDK fails to, it leaves an unhandled rejection. */
  async #start(): Promise<KeyManagementServiceClient> {
    const path = process.env.GOOGLE_APPLICATION_CREDENTIALS;
    // The library would quote the value, which may be the credentials themselves.
    if (path && !existsSync(path))
      throw new Error('GOOGLE_APPLICATION_CREDENTIALS is not the path of a file that exists');
    const credentials = await this.#auth.getClient();
    // Token exchange and impersonation each have a transport of their own.
    const { stsCredential, sourceClient } = credentials as unknown as Record<
      string,
      WithTransporter | undefined
    >;
    for (const part of [credentials, stsCredential, sourceClient]) if (part) this.#takeOver(part);
    const { universeDomain } = credentials;
    const sdk = new KeyManagementServiceClient({
      fallback: true,
      auth: this.#auth,
      universeDomain,
      ...this.#endpoint,
    });
    await sdk.initialize();
    return sdk;
  }

  async #logIn(): Promise<{ sdk: KeyManagementServiceClient; token: string | undefined }> {
    try {
      const sdk = await (this.#sdk ??= this.#start());
      const headers = await this.#auth.getRequestHeaders(`https://${sdk.apiEndpoint}/`);
      return { sdk, token: headers.get('authorization')?.replace(/^Bearer /, '') };
    } catch (error) {
      throw credentialsError(error, quote(error, []));
    }
  }

  /** `call` may throw a PassingFault of its own, to be tried again. */
  send<T>(permission: Permission, call: Call<T>): Promise<T> {
    return withRetries(SERVICE, async ({ signal, timeout }) => {
      const { sdk, token } = await this.#logIn();
      signal.throwIfAborted();
      return call(sdk, { timeout, retry: null }).catch((error: unknown) => {
        throw kmsError(error, quote(error, [token]), permission, this.#name);
      });
    });
  }

  close(): void {
    this.#network.close();
  }
}
