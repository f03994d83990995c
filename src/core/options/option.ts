// The shape of the table of options, and the names that its entries are written in.

export const SIGNING_COMMANDS = ['sign', 'countersign'] as const;
export const JUDGING_COMMANDS = ['countersign', 'verify'] as const;
export const READING_COMMANDS = ['verify', 'inspect'] as const;
export const PACKAGE_COMMANDS = [...SIGNING_COMMANDS, ...READING_COMMANDS, 'unsign'] as const;
export const REQUEST_COMMANDS = ['key csr', 'key self-sign'] as const;
export const KEY_COMMANDS = ['key check', ...REQUEST_COMMANDS] as const;
export const COMMANDS = [...PACKAGE_COMMANDS, ...KEY_COMMANDS, 'init', 'demo'] as const;

export type Command = (typeof COMMANDS)[number];

/** How a value is written. operations/options/values.ts has the check of each type. */
export type OptionType =
  | 'switch'
  | 'text'
  | 'choice'
  | 'count'
  | 'time'
  | 'url'
  | 'code'
  | 'key'
  | 'material'
  | 'bytes'
  | 'limits';

export type Front = 'cli' | 'action' | 'library';

export interface Option {
  type: OptionType;
  /** The word that stands for the value in help, such as `FILE`. A switch has none. */
  value?: string;
  /** The words that a `choice` can be. */
  choices?: readonly string[];
  repeats?: true;
  required?: true;
  /** The letter of a short flag. */
  short?: string;
  /** The fronts that have the option, if not all do. A secret is never a flag. */
  only?: readonly Front[];
  commands: readonly Command[];
  /** Whole sentences. They name no other option, since each front spells those in its own way. */
  help: string;
  /** The page under docs/ that tells more, with an anchor if one is needed. */
  see?: string;
}

export type OptionTable = Record<string, Option>;
