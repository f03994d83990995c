import type { CodeTable } from './table.ts';

export const innerCodes = {
  'inner-no-match': [
    'A pattern of `--inner` matches no file in the package.',
    'Correct the pattern, or drop it.',
  ],
  'inner-failed': [
    'The tool of `--inner-command` did not start, failed, or took too long. Nothing was written.',
    "Read the tool's own words in the message. For a slow tool, raise `--inner-timeout`.",
  ],
  'inner-no-output': [
    'The tool reported success, but left no file, an empty one, or an executable as it was.',
    'Have it change `{file}` itself, or write the signed copy to `{output}`.',
  ],
  'inner-not-signed': [
    'A warning: after the tool, a file is unchanged, or an executable has no signature.',
    'Check the command, or narrow `--inner` to the files that the tool can sign.',
  ],
} as const satisfies CodeTable;
