import { KMSClient } from '@aws-sdk/client-kms';
import { NodeHttpHandler } from '@smithy/node-http-handler';
import { ServiceError } from '../../core/errors.ts';
import { Connections } from '../../network/connections.ts';
import { quote } from '../cloud/answers.ts';
import { callService } from '../cloud/calls.ts';
import { requestTimeout } from '../cloud/faults.ts';
import { proxyForKeyStore } from '../cloud/routes.ts';
import { credentialsError, kmsError, SERVICE, type Operation } from './errors.ts';
import type { AwsKeyName } from './name.ts';

type Call<T> = (sdk: KMSClient, options: { abortSignal: AbortSignal }) => Promise<T>;

/** The SDK's requests for credentials also pass through this, on their way to other hosts. */
function handlerOver(connections: Connections): NodeHttpHandler {
  const handler = new NodeHttpHandler();
  handler.handle = (request, options) => {
    const { protocol, hostname, port } = request;
    const agent = connections.agentFor(new URL(`${protocol}//${hostname}:${port ?? ''}`));
    const settings = { httpAgent: agent, httpsAgent: agent, socketTimeout: requestTimeout() };
    return new NodeHttpHandler(settings).handle(request, options);
  };
  return handler;
}

/** The SDK, with our proxy settings, timeouts, retries and errors in place of its own. */
export class Client implements Disposable {
  readonly #connections = new Connections(proxyForKeyStore);
  readonly #sdk: KMSClient;
  readonly #keyId: string;

  constructor({ keyId, region }: AwsKeyName) {
    // The SDK is bundled, so its advice to upgrade Node is not something that a user can act on.
    process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
    // The AWS CLI reads AWS_DEFAULT_REGION, and this SDK does not.
    const { AWS_REGION, AWS_DEFAULT_REGION } = process.env;
    this.#keyId = keyId;
    this.#sdk = new KMSClient({
      region: [region, AWS_REGION, AWS_DEFAULT_REGION].find(Boolean),
      requestHandler: handlerOver(this.#connections),
      maxAttempts: 1,
    });
  }

  async #region(): Promise<string> {
    try {
      return await this.#sdk.config.region();
    } catch {
      throw new ServiceError(
        'key-region-missing',
        `No valid AWS region is set for ${this.#keyId}. ` +
          'Set AWS_REGION, or name the key by its ARN.',
      );
    }
  }

  /** Gets the credentials, and returns those parts that no message may show. */
  async #logIn(): Promise<(string | undefined)[]> {
    try {
      const { secretAccessKey, sessionToken } = await this.#sdk.config.credentials();
      return [secretAccessKey, sessionToken];
    } catch (error) {
      const secrets = [process.env.AWS_SECRET_ACCESS_KEY, process.env.AWS_SESSION_TOKEN];
      throw credentialsError(error as Error, quote(error, secrets));
    }
  }

  async send<T>(operation: Operation, call: Call<T>): Promise<T> {
    const region = await this.#region();
    const key = this.#keyId.startsWith('arn:') ? this.#keyId : `${this.#keyId} in ${region}`;
    const quotaRemedy = "raise the account's KMS request quota";
    return callService({ name: SERVICE, quota: region, quotaRemedy }, async ({ signal }) => {
      const secrets = await this.#logIn();
      try {
        return await call(this.#sdk, { abortSignal: signal });
      } catch (error) {
        throw kmsError(error as Error, quote(error, secrets), operation, key);
      }
    });
  }

  [Symbol.dispose](): void {
    this.#sdk.destroy();
    this.#connections[Symbol.dispose]();
  }
}
