// The options that say how inputs are found and read, and how the result is shown.
import { FORMAT_NAMES } from '../report.ts';
import {
  COMMANDS,
  KEY_COMMANDS,
  type OptionTable,
  PACKAGE_COMMANDS,
  READING_COMMANDS,
} from './option.ts';

const EXAMINING = ['countersign', ...READING_COMMANDS] as const;

export const READING_OPTIONS = {
  detached: {
    type: 'switch',
    commands: ['sign', ...READING_COMMANDS],
    help: 'The signature is in `INPUT.sig.xml`, whatever kind of file the input is.',
    see: 'xml.md',
  },
  resolve: {
    type: 'text',
    value: 'URI=FILE',
    repeats: true,
    commands: EXAMINING,
    help: 'Local content for a reference that leads outside, as `URI=FILE`.',
  },
  'hmac-key': {
    type: 'bytes',
    value: 'FILE',
    commands: EXAMINING,
    help: 'A file with the exact bytes of an HMAC secret, for plain XML.',
  },
  'signed-content': {
    type: 'switch',
    only: ['library'],
    commands: ['verify'],
    help: 'For plain XML, also returns the bytes that each intact signature covers.',
  },
  format: {
    type: 'choice',
    value: 'FORMAT',
    choices: FORMAT_NAMES,
    commands: PACKAGE_COMMANDS,
    help: 'Overrides detection.',
    see: 'reference.md#formats',
  },
  shard: {
    type: 'text',
    value: 'I/N',
    commands: PACKAGE_COMMANDS,
    help: '`I/N` sorts the inputs, and takes every Nth from the Ith on, counting from 1.',
  },
  limit: {
    type: 'limits',
    value: 'NAME=N',
    repeats: true,
    commands: PACKAGE_COMMANDS,
    help:
      'Changes a limit, as in `size=64GiB`. The names are `entries`, `size`, `xml-size`, ' +
      '`depth`, `signatures` and `certificates`.',
    see: 'archives.md#limits',
  },
  'allow-legacy': {
    type: 'switch',
    commands: [...PACKAGE_COMMANDS, ...KEY_COMMANDS],
    help: 'Accepts SHA-1, DSA and RSA keys of 1024 to 2047 bits. Shorter keys and MD5 never pass.',
  },
  json: {
    type: 'switch',
    only: ['cli'],
    commands: COMMANDS,
    help: 'Prints the report alone on standard output.',
  },
} as const satisfies OptionTable;
