// Words the failures of Google Cloud. Each `said` is the error's own text, made safe to print.
import { ServiceError } from '../../core/errors.ts';
import { option } from '../../core/spelling.ts';
import { Throttled } from '../../network/pace.ts';
import { networkFault, PassingFault, proxyRefused } from '../cloud/faults.ts';

export const SERVICE = 'Google Cloud KMS';
export const SIGNING_KEY =
  'Use an ASYMMETRIC_SIGN key with an RSA_SIGN_PKCS1, RSA_SIGN_RAW_PKCS1, EC_SIGN_P256 or ' +
  'EC_SIGN_P384 algorithm';
const LOG_IN =
  'Run google-github-actions/auth first, in a job with "id-token: write", ' +
  'or "gcloud auth application-default login"';

export type Permission = 'useToSign' | 'viewPublicKey';

const ROLES: Record<Permission, string> = {
  useToSign: 'roles/cloudkms.signer',
  viewPublicKey: 'roles/cloudkms.publicKeyViewer',
};

/** The values of google.rpc.Code. */
const STATUS = {
  CANCELLED: 1,
  UNKNOWN: 2,
  INVALID_ARGUMENT: 3,
  DEADLINE_EXCEEDED: 4,
  NOT_FOUND: 5,
  PERMISSION_DENIED: 7,
  RESOURCE_EXHAUSTED: 8,
  FAILED_PRECONDITION: 9,
  ABORTED: 10,
  INTERNAL: 13,
  UNAVAILABLE: 14,
  UNAUTHENTICATED: 16,
} as const;

const PASSING: unknown[] = [
  STATUS.CANCELLED,
  STATUS.UNKNOWN,
  STATUS.DEADLINE_EXCEEDED,
  STATUS.ABORTED,
  STATUS.INTERNAL,
  STATUS.UNAVAILABLE,
];

export function damaged(what: string): PassingFault {
  const remedy = 'Check the network and any proxy, then run again';
  return new PassingFault(`exchanged damaged data (${what})`, remedy);
}

/** A failure to get an access token. */
export function credentialsError(error: unknown, said: string): Error {
  const { status } = error as { status?: unknown };
  if (status === 407) return proxyRefused(SERVICE, 'HTTP 407');
  if (status === 429) return new Throttled(said);
  if (Number(status) >= 500) return new PassingFault(`got no access token (${said})`);
  const remedy = status
    ? "Check the identity provider's attribute condition, and who may act as the service account"
    : LOG_IN;
  const message = `There are no usable Google Cloud credentials (${said}). ${remedy}.`;
  return networkFault(SERVICE, error) ?? new ServiceError('key-credentials', message);
}

/** A refusal that is about the key, which `key` names at the start of a sentence. */
function keyError(code: unknown, said: string, key: string): ServiceError {
  if (code === STATUS.NOT_FOUND) {
    const message = `${key} does not exist. Check each part of the name, and the version.`;
    return new ServiceError('key-not-found', message);
  }
  const isAboutState = /not enabled|state|DISABLED|DESTROY|PENDING/.test(said);
  if (code === STATUS.FAILED_PRECONDITION && isAboutState) {
    const remedy = 'Enable or restore the version, or name another';
    return new ServiceError('key-disabled', `${key} is not enabled (${said}). ${remedy}.`);
  }
  if (code === STATUS.INVALID_ARGUMENT && /digest/i.test(said)) {
    return new ServiceError(
      'hash-unavailable',
      `${key} does not take this digest (${said}). Give the ${option('hash')} of its algorithm, ` +
        `or grant ${ROLES.viewPublicKey} so that it can be looked up.`,
    );
  }
  if (/purpose/i.test(said)) {
    const message = `${key} is not for signing (${said}). ${SIGNING_KEY}.`;
    return new ServiceError('key-not-for-signing', message);
  }
  const remedy = 'Check the key, and PACKSEAL_GCP_KMS_ENDPOINT if it is set';
  return new ServiceError('key-store-failed', `${key} failed (${said}). ${remedy}.`);
}

/** A failure of KMS itself. */
export function kmsError(
  error: unknown,
  said: string,
  permission: Permission,
  name: string,
): Error {
  const fault = networkFault(SERVICE, error);
  if (fault) return fault;
  const { code, httpStatusCode = 0 } = error as { code?: unknown; httpStatusCode?: number };
  if (code === STATUS.RESOURCE_EXHAUSTED) return new Throttled(said);
  if (PASSING.includes(code) || httpStatusCode >= 500) return new PassingFault(`failed (${said})`);
  if (code === STATUS.INVALID_ARGUMENT && /checksum|crc32c/i.test(said)) {
    return damaged("the request's CRC32C");
  }
  if (code === STATUS.PERMISSION_DENIED) {
    return new ServiceError(
      permission === 'useToSign' ? 'key-permission-denied' : 'public-key-hidden',
      `${SERVICE} denied cloudkms.cryptoKeyVersions.${permission} on ${name} (${said}). ` +
        `Grant ${ROLES[permission]} on the key.`,
    );
  }
  if (code === STATUS.UNAUTHENTICATED) {
    return new ServiceError('key-credentials', `${SERVICE} refused the credentials. ${LOG_IN}.`);
  }
  return keyError(code, said, `${SERVICE} key ${name}`);
}
