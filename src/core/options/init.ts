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
    see: 'init.md',
  },
  build: {
    type: 'text',
    value: 'COMMAND',
    commands: ['init'],
    help: 'The command that builds them. Without it they are taken as they are committed.',
  },
  repository: {
    type: 'text',
    value: 'OWNER/NAME',
    commands: ['init'],
    help: "The repository that the policy trusts. The default is the checkout's remote.",
  },
  environment: {
    type: 'text',
    value: 'NAME',
    commands: ['init'],
    help: 'The GitHub environment of the signing job. The default is `release`.',
  },
  tags: {
    type: 'text',
    value: 'PATTERN',
    commands: ['init'],
    help: 'The tags that start a release. The default is `v*`.',
  },
} as const satisfies OptionTable;
