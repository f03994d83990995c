import { type OptionName, OPTIONS } from '../../core/options/index.ts';

/** Names an option as a workflow writes it: `cert`, `replace: true` or `revocation: online`. */
export function asInput(name: OptionName, value: string | undefined): string {
  if (OPTIONS[name].type === 'switch') return `\`${name}: true\``;
  return value === undefined ? `\`${name}\`` : `\`${name}: ${value}\``;
}
