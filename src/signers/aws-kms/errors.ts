import type { Code } from '../../core/codes/index.ts';
import { ServiceError } from '../../core/errors.ts';
import { networkFault, PassingFault } from '../cloud/retry.ts';

export const SERVICE = 'AWS KMS';
export type Operation = 'Sign' | 'GetPublicKey';

interface AwsError extends Error {
  $metadata?: { httpStatusCode?: number; clockSkewCorrected?: boolean };
}

const LOG_IN =
  'Run aws-actions/configure-aws-credentials first, in a job with "id-token: write", or set AWS_PROFILE';
export const SIGNING_KEY =
  'Use an RSA or ECC_NIST_P256, P384 or P521 key whose usage is SIGN_VERIFY';

/** By the name of the exception: the code, what is wrong with the key, and the remedy. */
const REFUSALS: [RegExp, Code, string, string][] = [
  [
    /^(NotFound|InvalidArn)/,
    'key-not-found',
    'does not exist',
    'Check the name, the account and the region',
  ],
  [/^Disabled/, 'key-disabled', 'is disabled', 'Enable it with "aws kms enable-key"'],
  [
    /^KMSInvalidState/,
    'key-disabled',
    'is not ready for use',
    'Cancel its deletion, or import its key material',
  ],
  [
    /^(InvalidKeyUsage|UnsupportedOperation)/,
    'key-not-for-signing',
    'cannot make this signature',
    `${SIGNING_KEY}, with its own certificate`,
  ],
  [
    /^(UnrecognizedClient|InvalidSignature|IncompleteSignature|ExpiredToken|InvalidClientTokenId|MissingAuthenticationToken)/,
    'key-credentials',
    'cannot be used with these credentials, which are wrong or have expired',
    LOG_IN,
  ],
];

function passingFault(error: AwsError): Error | undefined {
  const { httpStatusCode: status = 0, clockSkewCorrected } = error.$metadata ?? {};
  if (/^(Throttl|TooManyRequests|RequestLimitExceeded)/.test(error.name) || status === 429) {
    return new PassingFault(
      'throttled the request',
      "Run again later, or raise the account's KMS request quota",
    );
  }
  const fault = networkFault(SERVICE, error);
  if (fault) return fault;
  if (
    status >= 500 ||
    /^(KeyUnavailable|DependencyTimeout|KMSInternal|IDPCommunication)/.test(error.name)
  ) {
    return new PassingFault(`failed with ${error.name}${status ? ` (HTTP ${status})` : ''}`);
  }
  if (clockSkewCorrected)
    return new PassingFault("refused the request's time", "Correct this machine's clock");
  return status === 200 ? new PassingFault('sent an answer that cannot be read') : undefined;
}

/** A failure to get credentials. `said` is the error's own text, made safe. */
export function credentialsError(error: AwsError, said: string): Error {
  const remedy = error.$metadata
    ? "Check the role's trust policy against the token's sub and aud"
    : LOG_IN;
  return (
    passingFault(error) ??
    new ServiceError('key-credentials', `There are no usable AWS credentials (${said}). ${remedy}.`)
  );
}

/** A failure of KMS itself. `key` names the key and its region. */
export function kmsError(error: AwsError, said: string, operation: Operation, key: string): Error {
  const passing = passingFault(error);
  if (passing) return passing;
  if (error.name.startsWith('AccessDenied')) {
    return new ServiceError(
      operation === 'Sign' ? 'key-permission-denied' : 'public-key-hidden',
      `${SERVICE} denied kms:${operation} on ${key} (${said}). Allow kms:${operation} in the role's policy and the key's policy.`,
    );
  }
  const [, code, fault, remedy] = REFUSALS.find(([name]) => name.test(error.name)) ?? [];
  // A refused signature is explained with the whole request, session token included.
  const detail = code === 'key-credentials' ? error.name : `${error.name}: ${said}`;
  return new ServiceError(
    code ?? 'key-store-failed',
    `${SERVICE} key ${key} ${fault ?? `failed in ${operation}`} (${detail}). ${remedy ?? 'Check the key, and AWS_ENDPOINT_URL_KMS if it is set'}.`,
  );
}
