// The options that say what is written, and where.
import { type OptionTable, REQUEST_COMMANDS, SIGNING_COMMANDS } from './option.ts';

export const WRITING_OPTIONS = {
  output: {
    type: 'text',
    value: 'PATH',
    short: 'o',
    commands: [...SIGNING_COMMANDS, 'unsign', ...REQUEST_COMMANDS, 'init'],
    help:
      'The file to write, or a folder for several inputs. By default a package is replaced in ' +
      'place, a request or certificate is printed, and a workflow is `release.yml`.',
    see: 'reference.md#inputs-and-outputs',
  },
  replace: {
    type: 'switch',
    commands: SIGNING_COMMANDS,
    help: "`sign` drops every signature, and `countersign` drops the other distributors'.",
  },
  'skip-signed': {
    type: 'switch',
    commands: SIGNING_COMMANDS,
    help: 'Leaves a package `unchanged` if this key has signed the same content already.',
    see: 'reference.md#signing-only-what-is-new',
  },
  timestamp: {
    type: 'url',
    value: 'URL',
    repeats: true,
    commands: [...SIGNING_COMMANDS, 'init'],
    help: 'An RFC 3161 server. Several are tried in order. A Tizen signature gets no timestamp.',
  },
  'embed-crl': {
    type: 'material',
    value: 'FILE',
    repeats: true,
    commands: SIGNING_COMMANDS,
    help: 'A CRL to carry in the signature whose chain it is about.',
  },
  'embed-ocsp': {
    type: 'material',
    value: 'FILE',
    repeats: true,
    commands: SIGNING_COMMANDS,
    help: 'An OCSP response to carry in the signature whose chain it is about.',
  },
  exclude: {
    type: 'text',
    value: 'GLOB',
    repeats: true,
    commands: ['sign'],
    help: 'Leaves files out of a folder or a ZIP. `!GLOB` keeps one that is left out by default.',
    see: 'archives.md#folders',
  },
  inner: {
    type: 'text',
    value: 'GLOB',
    repeats: true,
    commands: ['sign'],
    help: 'Files inside the package that your own tool signs first, such as `**/*.dll`.',
  },
  'inner-command': {
    type: 'text',
    value: 'COMMAND',
    commands: ['sign'],
    help: 'That tool. `{file}` stands for the file, and `{output}` for a copy that it writes.',
  },
  'inner-timeout': {
    type: 'count',
    value: 'SECONDS',
    commands: ['sign'],
    help: 'How long one run of that tool may take. The default is 300.',
  },
  'inner-jobs': {
    type: 'count',
    value: 'N',
    commands: ['sign'],
    help: 'How many runs of that tool go on at once. The default is 1.',
  },
  number: {
    type: 'count',
    value: 'N',
    commands: ['countersign'],
    help: 'The N of `signatureN.xml` or `sigN.xml`. The default is the highest plus one.',
  },
  only: {
    type: 'text',
    value: 'SIGNATURE',
    repeats: true,
    commands: ['unsign'],
    help: 'A signature to remove, as `inspect` names it. The default is all of them.',
  },
} as const satisfies OptionTable;
