// Options are checked here, once, at the edge, for all three fronts.
import { usage } from '../../core/errors.ts';
import { type NamedOption, optionsOf, propertyOf } from '../../core/options/index.ts';
import type { Command } from '../../core/options/option.ts';
import { option } from '../../core/spelling.ts';
import type { Callbacks } from './options.ts';
import type { Checked, Given, NamesOf } from './types.ts';
import { many } from './validate.ts';
import { CHECKS } from './values.ts';

/** The options that all of these commands take, checked and in one spelling. */
export type Settings<Commands extends Command> = Checked<NamesOf<Commands>> & Callbacks;

function checkOption(entry: NamedOption, value: unknown): unknown {
  const check = CHECKS[entry.type];
  if (entry.required && many(value).length === 0) {
    throw usage(`${option(entry.name)} is missing. ${entry.help}`);
  }
  if (entry.type === 'limits') return check(value ?? {}, entry);
  if (entry.type === 'switch') return check(value ?? false, entry);
  if (entry.repeats) return many(value).map((item) => check(item, entry));
  return value === undefined ? undefined : check(value, entry);
}

function refuseDetachedPackage({ detached, format = 'xml' }: Partial<Settings<'sign'>>): void {
  if (!detached || format === 'xml') return;
  throw usage(
    `${option('detached')} makes a plain XML signature, so ${option('format')} cannot be ` +
      `${format}. Drop one of them.`,
  );
}

/** Options of other commands are passed over, so that one object can serve several calls. */
export function checkOptions<Name extends Command>(
  command: Name,
  given: (Given<NamesOf<Name>> & Callbacks) | undefined,
): Settings<Name> {
  const values = (given ?? {}) as Record<string, unknown>;
  const settings: Record<string, unknown> = {
    onProgress: given?.onProgress,
    onNotice: given?.onNotice,
  };
  for (const entry of optionsOf('library', command)) {
    const property = propertyOf(entry);
    settings[property] = checkOption(entry, values[property] ?? undefined);
  }
  if (command === 'sign') refuseDetachedPackage(settings);
  return settings as Settings<Name>;
}
