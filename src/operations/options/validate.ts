// Option values are checked here, once, for all three fronts.
import { parseTime } from '../../core/clock.ts';
import { usage } from '../../core/errors.ts';
import type { Many } from './options.ts';

export function many<T>(value: Many<T> | undefined): T[] {
  if (value === undefined) return [];
  return Array.isArray(value) ? [...(value as readonly T[])] : [value as T];
}

/** One of a fixed set of words, in any letter case and with any spaces around it. */
export function keyword<T extends string>(flag: string, value: string, allowed: readonly T[]): T {
  const spelled = value.trim().toLowerCase().replace(/^sha-/, 'sha');
  const word = allowed.find((candidate) => candidate === spelled);
  if (word === undefined)
    throw usage(`${flag} cannot be "${value}". Use one of: ${allowed.join(', ')}.`);
  return word;
}

export function optionalKeyword<T extends string>(
  flag: string,
  value: string | undefined,
  allowed: readonly T[],
): T | undefined {
  return value === undefined ? undefined : keyword(flag, value, allowed);
}

export function timeOption(flag: string, value: string | Date): Date {
  const time = typeof value === 'string' ? parseTime(value) : value;
  if (time && !Number.isNaN(time.getTime())) return time;
  throw usage(
    `${flag} cannot be "${String(value)}". Write it as 2026-01-31 or 2026-01-31T12:00:00Z.`,
  );
}

export function countingNumber(flag: string, value: number | bigint | string): bigint {
  const digits = String(value).trim();
  if (!/^[1-9]\d{0,199}$/.test(digits))
    throw usage(
      `${flag} cannot be "${digits}". Use a whole number from 1 up, with no leading zero.`,
    );
  return BigInt(digits);
}
