// Every option, stated once. The flags, the Action's inputs, the library's types and checks,
// action.yml and the tables of the reference all follow from here.
import { INIT_OPTIONS } from './init.ts';
import { KEY_OPTIONS } from './keys.ts';
import type { Command, Front, Option } from './option.ts';
import { STRICTNESS_OPTIONS, TRUST_OPTIONS } from './policy.ts';
import { READING_OPTIONS } from './reading.ts';
import { WRITING_OPTIONS } from './writing.ts';

export const OPTIONS = {
  ...KEY_OPTIONS,
  ...WRITING_OPTIONS,
  ...TRUST_OPTIONS,
  ...STRICTNESS_OPTIONS,
  ...INIT_OPTIONS,
  ...READING_OPTIONS,
};

export type OptionName = keyof typeof OPTIONS;

export interface NamedOption extends Option {
  name: OptionName;
}

/** The options that a front has for any of these commands, in the table's order. */
export function optionsOf(front: Front, ...commands: Command[]): NamedOption[] {
  return Object.entries<Option>(OPTIONS)
    .map(([name, option]) => ({ ...option, name: name as OptionName }))
    .filter(({ only }) => only?.includes(front) ?? true)
    .filter((option) => option.commands.some((command) => commands.includes(command)));
}

/** The option's name in the library: in camel case, and `limits` for the object of limits. */
export function propertyOf({ name, type }: NamedOption): string {
  if (type === 'limits') return 'limits';
  return name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
}

/** The help with the words of a choice, in Markdown. */
export function helpOf({ help, choices }: Pick<Option, 'help' | 'choices'>): string {
  if (!choices) return help;
  const words = choices.map((choice) => `\`${choice}\``);
  return `One of ${words.join(', ')}. ${help}`;
}
