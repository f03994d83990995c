import { durationFrom } from '../network/settings.ts';

/** How long one call to a key store may take, in milliseconds. The user's setting comes first. */
export function callTimeout(defaultSeconds: number): number {
  return durationFrom('PACKSEAL_KEY_TIMEOUT', defaultSeconds);
}
