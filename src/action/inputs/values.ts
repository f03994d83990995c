import { getInput } from '@actions/core';
import { usage } from '../../core/errors.ts';
import { keyword, truthOf } from '../../operations/options/validate.ts';
import type { InputName } from './table.ts';

const NOT_A_REF_NAME = /^$|^refs\/|[\s\p{Cc}~^:?*[\\]|\.\./u;

/** The input without the white space around it. Empty counts as absent. */
export function text(name: InputName): string | undefined {
  return getInput(name) || undefined;
}

/** Whether the input asks for anything: `false` does not. */
export function isSet(name: InputName): boolean {
  return !/^(false|no|off)?$/i.test(getInput(name));
}

function split(name: InputName, separator: RegExp): string[] | undefined {
  return text(name)
    ?.split(separator)
    .map((item) => item.trim())
    .filter(Boolean);
}

export function lines(name: InputName): string[] | undefined {
  return split(name, /[\r\n]/);
}

/** Undefined unless the text is a JSON array of strings. `[ab]*.wgt` is a glob. */
function jsonStrings(value: string): string[] | undefined {
  try {
    const parsed: unknown = JSON.parse(value);
    if (!Array.isArray(parsed)) return undefined;
    return parsed.every((item) => typeof item === 'string') ? parsed : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Paths or globs: one a line, among comments that start with `#`. A JSON array, such as the output
 * `files` of an earlier step, may be the whole input or a line of it.
 */
export function patterns(name: InputName): string[] {
  const whole = jsonStrings(text(name) ?? '');
  if (whole) return whole;
  const uncommented = (lines(name) ?? []).filter((line) => !line.startsWith('#'));
  return uncommented.flatMap((line) => jsonStrings(line) ?? line);
}

/** Words on lines of their own, or parted by commas or spaces. */
export function words(name: InputName): string[] | undefined {
  return split(name, /[\s,]/);
}

export function flag(name: InputName): boolean {
  const truth = truthOf(getInput(name));
  if (truth === undefined) throw usage(`The input ${name} must be true or false.`);
  return truth;
}

/** For an input that is a name, or `true` for the usual one. */
export function nameOrFlag(name: InputName, usual: string): string | undefined {
  const truth = truthOf(getInput(name));
  if (truth === undefined) return text(name);
  return truth ? usual : undefined;
}

export function choice<T extends string>(name: InputName, allowed: readonly T[]): T | undefined {
  const value = text(name);
  return value === undefined ? undefined : keyword(`The input ${name}`, value, allowed);
}

export function choices<T extends string>(name: InputName, allowed: readonly T[]): T[] | undefined {
  return words(name)?.map((value) => keyword(`The input ${name}`, value, allowed));
}

export function repositoryName(name: InputName): string | undefined {
  const value = text(name);
  if (value === undefined || /^[\w-]+\/(?!\.\.?$)[\w.-]+$/.test(value)) return value;
  throw usage(`The input ${name} must be OWNER/NAME, such as octo-org/app.`);
}

/** A tag or a branch, with or without its `refs/…/` prefix. */
export function refName(name: InputName, kind: 'tags' | 'heads'): string | undefined {
  const value = text(name)?.replace(new RegExp(`^refs/${kind}/`), '');
  if (value === undefined || !NOT_A_REF_NAME.test(value)) return value;
  const noun = kind === 'tags' ? 'tag' : 'branch';
  throw usage(`The input ${name} is not the name of a ${noun}: ${value}. Correct it.`);
}

/** The I and the N of `shard`. The operations refuse it if it is malformed. */
export function shardNumbers(): string[] | undefined {
  return text('shard')?.match(/\d+/g) ?? undefined;
}
