import type { CodeTable } from './table.ts';

export const generalCodes = {
  usage: [
    'A flag or input is missing, unknown or contradicts another.',
    'Follow the message; see `packseal COMMAND --help`.',
  ],
  'no-input': ['A path or glob matches nothing.', 'Check the path and the working folder.'],
  'read-failed': ['A file cannot be read.', 'Check its path and permissions.'],
  'write-failed': [
    'The output cannot be written. The original is untouched.',
    'Free space, or choose another `--output`.',
  ],
  'input-changed': [
    'The input changed while it was being read. Nothing was written.',
    'Let the step that writes it finish first.',
  ],
  'limit-exceeded': [
    'The input is over one of the stated limits.',
    'If you trust it, raise the limit with `--limit`.',
  ],
  'unknown-format': [
    'A ZIP or folder fits no format.',
    'Give `--format`, or sign it with `--detached`.',
  ],
  'nested-package': [
    'The package was zipped with its parent folder.',
    'Zip the files inside the folder, or give packseal the folder.',
  ],
  'internal-error': ['packseal itself failed.', 'Report it as a bug.'],
} as const satisfies CodeTable;
