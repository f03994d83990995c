// Reads the inputs that are options of the library, as the table of options describes them.
import { PacksealError, usage } from '../../core/errors.ts';
import { parseLimits } from '../../core/limits.ts';
import { type NamedOption, optionsOf, propertyOf } from '../../core/options/index.ts';
import { globMeansFolder } from '../../operations/batch/outputs.ts';
import { isLocalKey } from '../../operations/key.ts';
import { checkOptions, type Settings } from '../../operations/options/check.ts';
import { splitMaterial } from './material.ts';
import type { Command } from './table.ts';
import { flag, lines, patterns, text, words } from './values.ts';

export type Signing =
  | { command: 'sign'; options: Settings<'sign'> }
  | { command: 'countersign'; options: Settings<'countersign'> };

export type Operation = Signing | { command: 'verify'; options: Settings<'verify'> };

function readOption({ name, type, repeats, value: placeholder }: NamedOption): unknown {
  const value = text(name);
  if (value === undefined) return undefined;
  if (type === 'switch') return flag(name);
  if (type === 'material') return splitMaterial(value);
  if (type === 'limits') return parseLimits(lines(name) ?? []);
  if (!repeats) return value;
  if (placeholder === 'GLOB') return patterns(name);
  return type === 'choice' || type === 'code' ? words(name) : lines(name);
}

/** The first input that brings a private key onto the runner. A profile names key files. */
function inputWithLocalKey(): string | undefined {
  if (text('profile') !== undefined) return 'profile';
  return (['key', 'distributor-key'] as const).find((name) => {
    const key = text(name);
    return key !== undefined && isLocalKey(key);
  });
}

function checkKeyInputs(): void {
  if (text('key') === undefined && text('profile') === undefined) {
    throw usage(
      'The input key is empty. Name the signing key; if it comes from a secret or a variable, ' +
        'set that.',
    );
  }
  const name = inputWithLocalKey();
  if (flag('allow-local-key') || name === undefined) return;
  throw new PacksealError(
    'local-key-refused',
    `The input ${name} is a private key on the runner, where every step can copy it. Name a key ` +
      'in a KMS or HSM (awskms:///…, gcpkms://…, pkcs11:…), or set allow-local-key: true.',
  );
}

/** The operations get the packages, not the globs. One glob means a folder, whatever it matches. */
function outputPath(): string | undefined {
  const path = text('output');
  if (path === undefined || /[/\\]$/.test(path)) return path;
  return globMeansFolder(patterns('files'), path) ? `${path}/` : path;
}

export function readOperation(command: Command): Operation {
  if (command !== 'verify') checkKeyInputs();
  const given: Record<string, unknown> = {};
  for (const entry of optionsOf('action', command)) given[propertyOf(entry)] = readOption(entry);
  given.output = outputPath();
  return { command, options: checkOptions(command, given) } as Operation;
}
