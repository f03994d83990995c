import { createPublicKey, type KeyObject } from 'node:crypto';
import {
  GetPublicKeyCommand,
  KMSClient,
  SignCommand,
  type SigningAlgorithmSpec,
} from '@aws-sdk/client-kms';
import { NodeHttpHandler } from '@smithy/node-http-handler';
import {
  SIGNING_HASHES,
  type SignatureAlgorithm,
  type SigningHash,
} from '../../core/algorithms.ts';
import { ServiceError } from '../../core/errors.ts';
import { curveHashOf, digestOf } from '../algorithms.ts';
import { quote, xmlSignatureValue } from '../cloud/answers.ts';
import { Network } from '../cloud/network.ts';
import { requestTimeout, withRetries } from '../cloud/retry.ts';
import type { Signer, StoreOptions } from '../signer.ts';
import { credentialsError, kmsError, SERVICE, SIGNING_KEY, type Operation } from './errors.ts';
import { parseName } from './name.ts';

const ALGORITHMS: Record<
  SignatureAlgorithm['keyType'],
  Record<SigningHash, SigningAlgorithmSpec>
> = {
  rsa: {
    sha256: 'RSASSA_PKCS1_V1_5_SHA_256',
    sha384: 'RSASSA_PKCS1_V1_5_SHA_384',
    sha512: 'RSASSA_PKCS1_V1_5_SHA_512',
  },
  ecdsa: { sha256: 'ECDSA_SHA_256', sha384: 'ECDSA_SHA_384', sha512: 'ECDSA_SHA_512' },
};

function createClient(region: string | undefined, network: Network): KMSClient {
  // The SDK also sends its requests for credentials through this, to other hosts.
  const requestHandler = new NodeHttpHandler();
  requestHandler.handle = (request, options) => {
    const { protocol, hostname, port } = request;
    const agent = network.agentFor(new URL(`${protocol}//${hostname}:${port ?? ''}`));
    return new NodeHttpHandler({
      httpAgent: agent,
      httpsAgent: agent,
      socketTimeout: requestTimeout(),
    }).handle(request, options);
  };
  // The SDK is bundled, so its advice to upgrade Node is not something that a user can act on.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  return new KMSClient({ region, requestHandler, maxAttempts: 1 });
}

class AwsKmsSigner implements Signer {
  readonly #network = new Network();
  readonly #client: KMSClient;
  readonly #keyId: string;

  constructor(keyId: string, region: string | undefined) {
    this.#keyId = keyId;
    this.#client = createClient(region, this.#network);
  }

  async #send<T>(
    operation: Operation,
    send: (options: { abortSignal: AbortSignal }) => Promise<T>,
  ): Promise<T> {
    const region = await this.#client.config.region().catch(() => {
      throw new ServiceError(
        'key-region-missing',
        `No valid AWS region is set for ${this.#keyId}. Set AWS_REGION, or name the key by its ARN.`,
      );
    });
    return withRetries(SERVICE, async ({ signal }) => {
      const { secretAccessKey, sessionToken } = await this.#client.config
        .credentials()
        .catch((error: unknown) => {
          throw credentialsError(
            error as Error,
            quote(error, [process.env.AWS_SECRET_ACCESS_KEY, process.env.AWS_SESSION_TOKEN]),
          );
        });
      return send({ abortSignal: signal }).catch((error: unknown) => {
        const key = this.#keyId.startsWith('arn:') ? this.#keyId : `${this.#keyId} in ${region}`;
        throw kmsError(
          error as Error,
          quote(error, [secretAccessKey, sessionToken]),
          operation,
          key,
        );
      });
    });
  }

  async sign(data: Uint8Array, algorithm: SignatureAlgorithm): Promise<Uint8Array> {
    const input = {
      KeyId: this.#keyId,
      Message: digestOf(data, algorithm.hash),
      MessageType: 'DIGEST',
      SigningAlgorithm: ALGORITHMS[algorithm.keyType][algorithm.hash],
    } as const;
    const { Signature } = await this.#send('Sign', (options) =>
      this.#client.send(new SignCommand(input), options),
    );
    return xmlSignatureValue(SERVICE, Signature ?? new Uint8Array(), algorithm);
  }

  async publicKey(): Promise<KeyObject> {
    const { PublicKey, KeySpec, KeyUsage } = await this.#send('GetPublicKey', (options) =>
      this.#client.send(new GetPublicKeyCommand({ KeyId: this.#keyId }), options),
    );
    if (
      (KeyUsage && KeyUsage !== 'SIGN_VERIFY') ||
      (KeySpec && !/^(RSA_|ECC_NIST_P)/.test(KeySpec))
    ) {
      const message = `${SERVICE} key ${this.#keyId} is ${String(KeySpec)} for ${String(KeyUsage)}. ${SIGNING_KEY}.`;
      throw new ServiceError('key-not-for-signing', message);
    }
    try {
      return createPublicKey({ key: Buffer.from(PublicKey ?? []), format: 'der', type: 'spki' });
    } catch {
      const message = `${SERVICE} sent no readable public key for ${this.#keyId}. Check AWS_ENDPOINT_URL_KMS and HTTPS_PROXY.`;
      throw new ServiceError('key-store-failed', message);
    }
  }

  hashes(publicKey: KeyObject): Promise<SigningHash[]> {
    const fixed = curveHashOf(publicKey);
    return Promise.resolve(fixed ? [fixed] : [...SIGNING_HASHES]);
  }

  [Symbol.asyncDispose](): Promise<void> {
    this.#client.destroy();
    this.#network.close();
    return Promise.resolve();
  }
}

/** A key in AWS KMS. */
export function openSigner(key: string, { label }: StoreOptions): Signer {
  const { keyId, region } = parseName(key, label);
  // The AWS CLI reads AWS_DEFAULT_REGION, and this SDK does not.
  const { AWS_REGION, AWS_DEFAULT_REGION } = process.env;
  return new AwsKmsSigner(keyId, [region, AWS_REGION, AWS_DEFAULT_REGION].find(Boolean));
}
