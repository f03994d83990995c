// Messages name options through this file, so that each front shows them as its user writes them.

/** Writes an option, with a value if one is meant, as the user of a front would. */
export type Spelling = (name: string, value: string | true | undefined) => string;

/** `--replace`, or `--revocation online`. The library's messages use this form too. */
const asFlag: Spelling = (name, value) => {
  return typeof value === 'string' ? `--${name} ${value}` : `--${name}`;
};

let spelling = asFlag;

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
 * option('revocation', 'online'); // `--revocation online`, and `revocation: online` in the Action.
 */
export function option(name: string, value?: string): string {
  return spelling(name, value);
}
