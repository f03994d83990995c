import { helpOf, type NamedOption, optionsOf, propertyOf } from '../../src/core/options/index.ts';
import {
  type Command,
  COMMANDS,
  KEY_COMMANDS,
  PACKAGE_COMMANDS,
  SIGNING_COMMANDS,
} from '../../src/core/options/option.ts';
import { fillIn, table } from './markdown.ts';

/** Words for sets of commands, the widest first. */
const GROUPS: Record<string, readonly Command[]> = {
  all: COMMANDS,
  'package commands': PACKAGE_COMMANDS,
  signing: SIGNING_COMMANDS,
  '`key`': KEY_COMMANDS,
};

function commandsOf({ commands }: NamedOption): string {
  const words: string[] = [];
  let rest = commands;
  for (const [word, group] of Object.entries(GROUPS)) {
    if (!group.every((command) => rest.includes(command))) continue;
    words.push(word);
    rest = rest.filter((command) => !group.includes(command));
  }
  return [...words, ...rest.map((command) => `\`${command}\``)].join(', ');
}

function syntaxOf({ name, short, value, repeats }: NamedOption): string {
  let syntax = value ? `\`--${name} ${value}\`` : `\`--${name}\``;
  if (short) syntax += `, \`-${short}\``;
  return repeats ? `${syntax} +` : syntax;
}

function meaningOf(entry: NamedOption): string {
  return entry.see ? `${helpOf(entry)} [More](${entry.see})` : helpOf(entry);
}

function flagsTable(): string {
  const flags = optionsOf('cli', ...COMMANDS);
  const rows = flags.map((entry) => [syntaxOf(entry), commandsOf(entry), meaningOf(entry)]);
  return table(['Flag', 'Commands', 'Meaning'], rows);
}

function libraryTable(): string {
  const isNoFlag = ({ only }: NamedOption): boolean => only !== undefined && !only.includes('cli');
  const rows = optionsOf('library', ...COMMANDS)
    .filter(isNoFlag)
    .map((entry) => [`\`${propertyOf(entry)}\``, commandsOf(entry), meaningOf(entry)]);
  return table(['Option that is no flag', 'Commands', 'Meaning'], rows);
}

export function referencePage(present: string): string {
  const withFlags = fillIn(present, 'flags', flagsTable());
  return fillIn(withFlags, 'library options', libraryTable());
}
