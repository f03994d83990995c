// Words the failures of AWS. Each `said` is the error's own text, made safe to print.
import type { Code } from '../../core/codes/index.ts';
import { ServiceError } from '../../core/errors.ts';
import { Throttled } from '../../network/pace.ts';
import { retryAfterMs } from '../../network/retry.ts';
import { networkFault, PassingFault, proxyRefused } from '../cloud/faults.ts';

export const SERVICE = 'AWS KMS';
export const SIGNING_KEY =
  'Use an RSA or ECC_NIST_P256, P384 or P521 key whose usage is SIGN_VERIFY';
const LOG_IN =
  'Run aws-actions/configure-aws-credentials first, in a job with "id-token: write", ' +
  'or set AWS_PROFILE';

export type Operation = 'Sign' | 'GetPublicKey';

interface AwsError extends Error {
  $metadata?: { httpStatusCode?: number; clockSkewCorrected?: boolean };
  $response?: { headers?: Record<string, string> };
}

interface Refusal {
  /** How the names of its exceptions start. */
  names: string[];
  code: Code;
  /** What is wrong with the key. */
  fault: string;
  remedy: string;
}

const REFUSALS: Refusal[] = [
  {
    names: ['NotFound', 'InvalidArn'],
    code: 'key-not-found',
    fault: 'does not exist',
    remedy: 'Check the name, the account and the region',
  },
  {
    names: ['Disabled'],
    code: 'key-disabled',
    fault: 'is disabled',
    remedy: 'Enable it with "aws kms enable-key"',
  },
  {
    names: ['KMSInvalidState'],
    code: 'key-disabled',
    fault: 'is not ready for use',
    remedy: 'Cancel its deletion, or import its key material',
  },
  {
    names: ['InvalidKeyUsage', 'UnsupportedOperation'],
    code: 'key-not-for-signing',
    fault: 'cannot make this signature',
    remedy: `${SIGNING_KEY}, with its own certificate`,
  },
  {
    names: [
      'UnrecognizedClient',
      'InvalidSignature',
      'IncompleteSignature',
      'ExpiredToken',
      'InvalidClientTokenId',
      'MissingAuthenticationToken',
    ],
    code: 'key-credentials',
    fault: 'cannot be used with these credentials, which are wrong or have expired',
    remedy: LOG_IN,
  },
];

const THROTTLING = /^(Throttl|TooManyRequests|RequestLimitExceeded)/;
const PASSING = /^(KeyUnavailable|DependencyTimeout|KMSInternal|IDPCommunication)/;

/** A failure that says nothing about the key or the credentials. */
function serviceFault(error: AwsError): Error | undefined {
  const { httpStatusCode: status = 0, clockSkewCorrected } = error.$metadata ?? {};
  if (THROTTLING.test(error.name) || status === 429) {
    return new Throttled(error.name, retryAfterMs(error.$response?.headers?.['retry-after']));
  }
  if (status === 407) return proxyRefused(SERVICE, 'HTTP 407');
  const fault = networkFault(SERVICE, error);
  if (fault) return fault;
  if (status >= 500 || PASSING.test(error.name)) {
    return new PassingFault(`failed with ${error.name}${status ? ` (HTTP ${status})` : ''}`);
  }
  if (clockSkewCorrected) {
    return new PassingFault("refused the request's time", "Correct this machine's clock");
  }
  return status === 200 ? new PassingFault('sent an answer that cannot be read') : undefined;
}

/** A failure to get credentials. */
export function credentialsError(error: AwsError, said: string): Error {
  const remedy = error.$metadata
    ? "Check the role's trust policy against the token's sub and aud"
    : LOG_IN;
  const message = `There are no usable AWS credentials (${said}). ${remedy}.`;
  return serviceFault(error) ?? new ServiceError('key-credentials', message);
}

/** A failure of KMS itself. `key` names the key and its region. */
export function kmsError(error: AwsError, said: string, operation: Operation, key: string): Error {
  const general = serviceFault(error);
  if (general) return general;
  if (error.name.startsWith('AccessDenied')) {
    return new ServiceError(
      operation === 'Sign' ? 'key-permission-denied' : 'public-key-hidden',
      `${SERVICE} denied kms:${operation} on ${key} (${said}). ` +
        `Allow kms:${operation} in the role's policy and the key's policy.`,
    );
  }
  const known = REFUSALS.find(({ names }) => names.some((name) => error.name.startsWith(name)));
  const { code, fault, remedy } = known ?? {
    code: 'key-store-failed',
    fault: `failed in ${operation}`,
    remedy: 'Check the key, and AWS_ENDPOINT_URL_KMS if it is set',
  };
  // AWS explains refused credentials with the whole request, session token included.
  const detail = code === 'key-credentials' ? error.name : `${error.name}: ${said}`;
  return new ServiceError(code, `${SERVICE} key ${key} ${fault} (${detail}). ${remedy}.`);
}
