import { getInput } from '@actions/core';
import { usage } from '../../core/errors.ts';
import { keyword, truthOf } from '../../operations/options/validate.ts';
import type { InputName } from './table.ts';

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

/** A tag or branch, with or without its `refs/…/` prefix. */
export function refName(name: InputName, kind: 'tags' | 'heads'): string | undefined {
  const value = text(name)?.replace(new RegExp(`^refs/${kind}/`), '');
  if (value === undefined || !/^$|^refs\/|[\s\p{Cc}~^:?*[\\]|\.\./u.test(value)) return value;
  throw usage(
    `The input ${name} is not the name of a ${kind === 'tags' ? 'tag' : 'branch'}: ${value}. Correct it.`,
  );
}
