import { createPublicKey, type KeyObject } from 'node:crypto';
import { GetPublicKeyCommand, SignCommand, type SigningAlgorithmSpec } from '@aws-sdk/client-kms';
import type { SignatureAlgorithm, SigningHash } from '../../core/algorithms.ts';
import { ServiceError } from '../../core/errors.ts';
import { digest } from '../../pki/encoding/signed.ts';
import { hashesOfCurve } from '../algorithms.ts';
import { xmlSignatureValue } from '../cloud/answers.ts';
import type { Signer, StoreOptions } from '../signer.ts';
import { Client } from './client.ts';
import { SERVICE, SIGNING_KEY } from './errors.ts';
import { parseName, type AwsKeyName } from './name.ts';

type AlgorithmNames = Record<SigningHash, SigningAlgorithmSpec>;

const ALGORITHMS: Record<SignatureAlgorithm['keyType'], AlgorithmNames> = {
  rsa: {
    sha256: 'RSASSA_PKCS1_V1_5_SHA_256',
    sha384: 'RSASSA_PKCS1_V1_5_SHA_384',
    sha512: 'RSASSA_PKCS1_V1_5_SHA_512',
  },
  ecdsa: { sha256: 'ECDSA_SHA_256', sha384: 'ECDSA_SHA_384', sha512: 'ECDSA_SHA_512' },
};

class AwsKmsSigner implements Signer {
  readonly hashes = hashesOfCurve;
  readonly #client: Client;
  readonly #keyId: string;

  constructor(name: AwsKeyName) {
    this.#keyId = name.keyId;
    this.#client = new Client(name);
  }

  async sign(data: Uint8Array, algorithm: SignatureAlgorithm): Promise<Uint8Array> {
    const input = {
      KeyId: this.#keyId,
      Message: digest(algorithm.hash, data),
      MessageType: 'DIGEST',
      SigningAlgorithm: ALGORITHMS[algorithm.keyType][algorithm.hash],
    } as const;
    const { Signature } = await this.#client.send('Sign', (sdk, options) =>
      sdk.send(new SignCommand(input), options),
    );
    return xmlSignatureValue(SERVICE, Signature ?? new Uint8Array(), algorithm);
  }

  async publicKey(): Promise<KeyObject> {
    const { PublicKey, KeySpec, KeyUsage } = await this.#client.send(
      'GetPublicKey',
      (sdk, options) => sdk.send(new GetPublicKeyCommand({ KeyId: this.#keyId }), options),
    );
    const hasWrongUsage = KeyUsage !== undefined && KeyUsage !== 'SIGN_VERIFY';
    const hasWrongKind = KeySpec !== undefined && !/^(RSA_|ECC_NIST_P)/.test(KeySpec);
    if (hasWrongUsage || hasWrongKind) {
      const kind = `${String(KeySpec)} for ${String(KeyUsage)}`;
      const message = `${SERVICE} key ${this.#keyId} is ${kind}. ${SIGNING_KEY}.`;
      throw new ServiceError('key-not-for-signing', message);
    }
    try {
      return createPublicKey({ key: Buffer.from(PublicKey ?? []), format: 'der', type: 'spki' });
    } catch {
      throw new ServiceError(
        'key-store-failed',
        `${SERVICE} sent no readable public key for ${this.#keyId}. ` +
          'Check AWS_ENDPOINT_URL_KMS and HTTPS_PROXY.',
      );
    }
  }

  [Symbol.asyncDispose](): Promise<void> {
    this.#client[Symbol.dispose]();
    return Promise.resolve();
  }
}

/** A key in AWS KMS. */
export function openSigner(key: string, { label }: StoreOptions): Signer {
  return new AwsKmsSigner(parseName(key, label));
}
