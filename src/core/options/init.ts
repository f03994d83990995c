// The options that only `init` has.
import type { OptionTable } from './option.ts';

export const INIT_OPTIONS = {
  files: {
    type: 'text',
    value: 'GLOB',
    repeats: true,
    required: true,
    commands: ['init'],
    help: 'The packages or folders that the workflow signs.',
  },
} as const satisfies OptionTable;
