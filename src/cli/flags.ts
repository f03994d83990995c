// Makes a command's flags from the table of options, and reads them back as the library's options.
import { Option } from 'commander';
import { usage } from '../core/errors.ts';
import { parseLimits } from '../core/limits.ts';
import { helpOf, type NamedOption, optionsOf } from '../core/options/index.ts';
import type { Command } from '../core/options/option.ts';

/** What Commander has parsed. Its names are in camel case, as the library's are. */
export interface Flags {
  json?: boolean;
  limit?: string[];
}

function syntaxOf({ name, short, value }: NamedOption): string {
  const names = short ? `-${short}, --${name}` : `--${name}`;
  return value ? `${names} <${value}>` : names;
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function flagOf(entry: NamedOption): Option {
  const syntax = syntaxOf(entry);
  const help = helpOf(entry).replaceAll('`', '');
  if (entry.type === 'switch') return new Option(syntax, help);
  if (entry.repeats) return new Option(syntax, `${help} Repeatable.`).argParser(collect);
  return new Option(syntax, help).argParser((value: string, earlier: string | undefined) => {
    if (earlier === undefined) return value;
    throw usage(`--${entry.name} is given twice, but takes one value. Drop one.`);
  });
}

export function flagsOf(command: Command): Option[] {
  return optionsOf('cli', command).map(flagOf);
}

/** The operations check every value, so only the limits need another form. */
export function asOptions(flags: Flags): object {
  return { ...flags, limits: parseLimits(flags.limit ?? []) };
}
