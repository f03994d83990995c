// Small readers of values, which the fronts share with the checks of options.
import { usage } from '../../core/errors.ts';
import type { Many } from './types.ts';

export function many<T>(value: Many<T> | undefined): T[] {
  if (value === undefined) return [];
  return Array.isArray(value) ? [...(value as readonly T[])] : [value as T];
}

/** One of a fixed set of words, in any letter case and with any spaces around it. */
export function keyword<T extends string>(label: string, value: string, allowed: readonly T[]): T {
  const spelled = value.trim().toLowerCase().replace(/^sha-/, 'sha');
  const word = allowed.find((candidate) => candidate === spelled);
  if (word !== undefined) return word;
  throw usage(`${label} cannot be "${value}". Use one of: ${allowed.join(', ')}.`);
}

/** Reads the usual words for yes and no. An empty text is a no, and any other word is neither. */
export function truthOf(text: string): boolean | undefined {
  if (/^(true|yes|on|1)$/i.test(text)) return true;
  if (/^(false|no|off|0)?$/i.test(text)) return false;
  return undefined;
}
