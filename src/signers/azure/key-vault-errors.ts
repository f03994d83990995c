import type { Code } from '../../core/codes/index.ts';
import { ServiceError } from '../../core/errors.ts';
import type { Refusal } from './client.ts';
import type { KeyVaultName } from './name.ts';

export const SIGNING_KEY = 'Use an RSA key, or an EC key on P-256, P-384 or P-521, that may sign';

/** What a call needs the right to do. */
export type Right = 'sign with the key' | 'read the key' | 'read the certificate';

const DENIAL_CODES: Record<Right, Code> = {
  'sign with the key': 'key-permission-denied',
  'read the key': 'public-key-hidden',
  'read the certificate': 'key-permission-denied',
};

export function serviceName({ isManagedHsm }: KeyVaultName): string {
  return isManagedHsm ? 'Azure Managed HSM' : 'Azure Key Vault';
}

function roleFor(right: Right, { isManagedHsm }: KeyVaultName): string {
  if (isManagedHsm) return 'Managed HSM Crypto User';
  return right === 'read the certificate' ? 'Key Vault Certificate User' : 'Key Vault Crypto User';
}

/**
 * Azure answers 403 to all of these, as it does to a missing role, so its words tell them apart.
 */
const CAUSES: { words: RegExp; code: Code; fault: string; remedy: string }[] = [
  {
    words: /ForbiddenBy(Firewall|Connection)|Client address is not auth|Public network access/i,
    code: 'key-store-unavailable',
    fault: 'is closed to this network',
    remedy: "Allow this machine in the vault's firewall, or run inside its private network",
  },
  {
    words: /KeyDisabled|CertificateDisabled|on a disabled/i,
    code: 'key-disabled',
    fault: 'is disabled',
    remedy: 'Enable it, or name another version',
  },
  {
    words: /KeyExpired|KeyNotYetValid|expired key|not yet valid/i,
    code: 'key-disabled',
    fault: 'is outside its dates',
    remedy: 'Change its activation or expiry date, or name another version',
  },
  {
    words: /KeyOperationForbidden|not permitted on this key|algorithm are incompatible/i,
    code: 'key-not-for-signing',
    fault: 'cannot make this signature',
    remedy: `${SIGNING_KEY}, with its own certificate`,
  },
];

export function keyVaultError(refusal: Refusal, right: Right, key: KeyVaultName): ServiceError {
  const { status, message: said } = refusal;
  const subject = `${serviceName(key)} key ${key.name} in ${key.host}`;
  const cause = CAUSES.find(({ words }) => words.test(said));
  if (cause) {
    return new ServiceError(cause.code, `${subject} ${cause.fault} (${said}). ${cause.remedy}.`);
  }
  if (status === 404) {
    const message = `${subject} does not exist (${said}). Check the name and the version.`;
    return new ServiceError('key-not-found', message);
  }
  if (status === 403) {
    return new ServiceError(
      DENIAL_CODES[right],
      `${serviceName(key)} denied the right to ${right} ${key.name} in ${key.host} (${said}). ` +
        `Assign the role "${roleFor(right, key)}" on it.`,
    );
  }
  const remedy = 'Check the key, and PACKSEAL_AZURE_ENDPOINT if it is set';
  return new ServiceError('key-store-failed', `${subject} failed (${said}). ${remedy}.`);
}
