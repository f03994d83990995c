import { createHash } from 'node:crypto';
import type { Handle } from 'pkcs11js';
import { ServiceError } from '../../core/errors.ts';
import { CKF } from './constants.ts';
import { CallError } from './errors.ts';
import type { Module } from './module.ts';
import type { Token } from './token.ts';

/** The PINs that tokens have refused, for the life of this process. */
const refusals = new Map<string, ServiceError>();

const LOCKS = {
  locked: 'is locked. Unlock it',
  expired: 'has expired. Change it',
  finalTry: 'has one try left, which packseal does not risk. Reset the count by logging in once',
};

function locked(name: string, lock: keyof typeof LOCKS): ServiceError {
  const message = `The PIN of token "${name}" ${LOCKS[lock]} with the token's own tool.`;
  return new ServiceError('pin-locked', message);
}

/**
 * Libraries differ in how they refuse a PIN, so every answer counts as a refusal but a lost
 * connection.
 */
function refusalOf(error: unknown, name: string): ServiceError | undefined {
  if (!(error instanceof CallError) || error.code === 'key-store-unavailable') return undefined;
  if (CallError.is(error, 'CKR_PIN_LOCKED')) return locked(name, 'locked');
  if (CallError.is(error, 'CKR_PIN_EXPIRED')) return locked(name, 'expired');
  return new ServiceError(
    'pin-refused',
    `Token "${name}" refused the PIN (${error.returned}), so it was not tried again. Correct ` +
      'it before the next run: repeated failures lock a token.',
  );
}

/** Logs in, unless that could lock the token or this PIN was refused before. */
export async function login(
  module: Module,
  token: Token,
  session: Handle,
  user: number,
  pin: string,
): Promise<void> {
  const { token: name, serial, manufacturer } = token.attributes;
  const attempt = createHash('sha256')
    .update(JSON.stringify([name, serial, manufacturer, pin]))
    .digest('hex');
  const earlier = refusals.get(attempt);
  if (earlier) throw earlier;
  if (token.flags & CKF.USER_PIN_LOCKED) throw locked(name, 'locked');
  if (token.flags & CKF.USER_PIN_FINAL_TRY) throw locked(name, 'finalTry');
  try {
    await module.call('C_Login', session, user, pin);
  } catch (error) {
    if (CallError.is(error, 'CKR_USER_ALREADY_LOGGED_IN')) return;
    const refusal = refusalOf(error, name);
    if (refusal) refusals.set(attempt, refusal);
    throw refusal ?? error;
  }
}
