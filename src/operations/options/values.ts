// The check of one value of each type of option. A message never repeats what may be a secret.
import { parseTime } from '../../core/clock.ts';
import { type Code, isCode } from '../../core/codes/index.ts';
import { usage } from '../../core/errors.ts';
import { limitsOf } from '../../core/limits.ts';
import type { NamedOption } from '../../core/options/index.ts';
import type { OptionType } from '../../core/options/option.ts';
import { option } from '../../core/spelling.ts';
import type { Signer } from '../../signers/signer.ts';
import type { CheckedValues } from './types.ts';
import { keyword, truthOf } from './validate.ts';

function checkText(value: unknown, { name }: NamedOption): string {
  if (typeof value === 'string') return value;
  throw usage(`${option(name)} must be a string. Check the value that is passed.`);
}

function checkSwitch(value: unknown, { name }: NamedOption): boolean {
  const truth = truthOf(String(value));
  if (truth !== undefined) return truth;
  throw usage(`${option(name)} must be true or false.`);
}

function checkChoice(value: unknown, entry: NamedOption): string {
  return keyword(option(entry.name), checkText(value, entry), entry.choices ?? []);
}

function checkCount(value: unknown, { name }: NamedOption): bigint {
  const digits = String(value).trim();
  if (/^[1-9]\d{0,199}$/.test(digits)) return BigInt(digits);
  throw usage(
    `${option(name)} cannot be "${digits}". Use a whole number from 1 up, with no leading zero.`,
  );
}

function checkTime(value: unknown, { name }: NamedOption): Date {
  const time = typeof value === 'string' ? parseTime(value) : value;
  if (time instanceof Date && !Number.isNaN(time.getTime())) return time;
  throw usage(
    `${option(name)} cannot be "${String(value)}". Write it as 2026-01-31 or 2026-01-31T12:00:00Z.`,
  );
}

/** The address is not repeated, since it may hold a password. */
function checkUrl(value: unknown, entry: NamedOption): string {
  const url = checkText(value, entry).trim();
  if (/^https?:\/\//i.test(url) && URL.canParse(url)) return url;
  throw usage(`${option(entry.name)} must be the http or https address of a server.`);
}

/** A report shows a code in brackets, so one that was copied with them is understood. */
function checkCode(value: unknown, entry: NamedOption): Code {
  const text = checkText(value, entry);
  const word = text.replace(/[\s[\]]/g, '').toLowerCase();
  if (isCode(word)) return word;
  throw usage(
    `${option(entry.name)} cannot be "${text}", which is no problem code. ` +
      'Use the code that the report shows with the warning.',
  );
}

/** Whether an object is a whole Signer is checked when the key is opened. */
function checkKey(value: unknown, { name }: NamedOption): string | Signer {
  if (typeof value === 'string' || typeof value === 'object') return value as string | Signer;
  throw usage(`${option(name)} must be the name of a key, or a Signer.`);
}

function checkTextOrBytes(value: unknown, { name }: NamedOption): string | Uint8Array {
  if (typeof value === 'string' || value instanceof Uint8Array) return value;
  throw usage(`${option(name)} must be a string or bytes. Check the value that is passed.`);
}

function checkLimits(value: unknown): CheckedValues['limits'] {
  if (typeof value === 'object' && value !== null) return limitsOf(value);
  throw usage('limits must be an object, such as { entries: 500000 }.');
}

type Checks = { [Type in OptionType]: (value: unknown, entry: NamedOption) => CheckedValues[Type] };

export const CHECKS: Checks = {
  switch: checkSwitch,
  text: checkText,
  choice: checkChoice,
  count: checkCount,
  time: checkTime,
  url: checkUrl,
  code: checkCode,
  key: checkKey,
  material: checkTextOrBytes,
  bytes: checkTextOrBytes,
  limits: checkLimits,
};
