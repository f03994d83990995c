// Messages name options through this file, so that each front shows them as its user writes them.
import type { OptionName } from './options/index.ts';

/** Writes an option, with a value if one is meant, as the user of a front would. */
export type Spelling = (name: OptionName, value: string | undefined) => string;

/** `--replace`, or `--revocation online`. The library's messages use this form too. */
function asFlag(name: OptionName, value: string | undefined): string {
  return value === undefined ? `--${name}` : `--${name} ${value}`;
}

let spelling: Spelling = asFlag;

/** A front that is not the command line calls this once, before it does any work. */
export function spellOptionsAs(chosen: Spelling): void {
  spelling = chosen;
}

/**
 * Names an option in a message. Call it when the message is made, and never while a module loads.
 *
 * @example
 * option('cert'); // `--cert`, and `cert` in the Action.
 * option('replace'); // `--replace`, and `replace: true` in the Action.
 * option('at', '2026-01-31'); // `--at 2026-01-31`, and `at: 2026-01-31` in the Action.
 */
export function option(name: OptionName, value?: string): string {
  return spelling(name, value);
}
