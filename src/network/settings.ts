import { usage } from '../core/errors.ts';

const MOST_SECONDS = 3600;

/** A time that an environment variable sets in seconds, or else the default, in milliseconds. */
export function durationFrom(variable: string, defaultSeconds: number): number {
  const setting = process.env[variable];
  const seconds = setting ? Number(setting) : defaultSeconds;
  if (seconds > 0 && seconds <= MOST_SECONDS) return Math.ceil(seconds * 1000);
  throw usage(`${variable} must be a number of seconds, above 0 and at most ${MOST_SECONDS}.`);
}
