// Every input and output of the Action. action.yml and docs/action.md's tables follow from here.
import { helpOf, type NamedOption, type OptionName, optionsOf } from '../../core/options/index.ts';
import { SIGNING_COMMANDS } from '../../core/options/option.ts';

export const COMMANDS = [...SIGNING_COMMANDS, 'verify'] as const;
export type Command = (typeof COMMANDS)[number];

export interface Input {
  commands: readonly Command[];
  /** Whole sentences, in Markdown. */
  help: string;
  required?: true;
  default?: string;
}

/** What the step does, and to what. The command line takes these as arguments. */
const STEP_INPUTS = {
  command: {
    commands: COMMANDS,
    help: '`sign`, `countersign` or `verify`.',
    default: 'sign',
  },
  files: {
    commands: COMMANDS,
    help:
      'Packages, folders or globs: one a line, with `#` comments, or a JSON array. ' +
      'One that matches nothing fails.',
    required: true,
  },
  'allow-local-key': {
    commands: SIGNING_COMMANDS,
    help: "`true` accepts a key file or a key's content, which any step of the job could copy.",
  },
  'allow-unreviewed': {
    commands: SIGNING_COMMANDS,
    help: "`true` signs also when the event is for a fork's commit, or does not say whose it is.",
  },
} as const satisfies Record<string, Input>;

/** Where packages come from and go to on GitHub. */
const GITHUB_INPUTS = {
  publish: {
    commands: SIGNING_COMMANDS,
    help: 'Where the signed files go: any of `release`, `commit` and `artifact`. None by default.',
  },
  'release-tag': {
    commands: SIGNING_COMMANDS,
    help: 'The release to attach to. The default is the tag of the run.',
  },
  'publish-release': {
    commands: SIGNING_COMMANDS,
    help: '`true` publishes the draft once the files of all shards are attached.',
  },
  overwrite: {
    commands: SIGNING_COMMANDS,
    help: '`true` replaces a release asset of the same name.',
  },
  'commit-branch': {
    commands: SIGNING_COMMANDS,
    help: 'The branch to commit to. It is created if need be. The default is the pushed one.',
  },
  'commit-message': {
    commands: SIGNING_COMMANDS,
    help: "The commit's message. By default it names the files.",
  },
  'artifact-name': {
    commands: SIGNING_COMMANDS,
    help: 'The default is `signed-packages`, or `signed-packages-I-of-N` for a shard.',
  },
  'from-release': {
    commands: COMMANDS,
    help: "A tag, or `latest`. `files` then matches that release's assets, which are downloaded.",
  },
  'from-repository': {
    commands: COMMANDS,
    help: '`OWNER/NAME` of the repository to download from, if it differs from `repository`.',
  },
  'from-token': {
    commands: COMMANDS,
    help: 'The token to download with, if it differs from `token`.',
  },
  'changed-only': {
    commands: ['verify'],
    help: '`true` verifies only the packages that a pull request changes.',
  },
  'check-run': {
    commands: ['verify'],
    help:
      'Also reports as a check of this name. `true` names it `packseal`. ' +
      'A shard adds `(I/N)`.',
  },
  token: {
    commands: COMMANDS,
    help: "The token for GitHub's API.",
    default: '${{ github.token }}',
  },
  repository: {
    commands: COMMANDS,
    help: '`OWNER/NAME` of the repository to publish to and download from.',
    default: '${{ github.repository }}',
  },
} as const satisfies Record<string, Input>;

export type InputName = keyof typeof STEP_INPUTS | OptionName | keyof typeof GITHUB_INPUTS;

/** How an option's value is written as an input. */
function formOf({ type, repeats }: NamedOption): string {
  if (type === 'switch') return ' `true` or `false`.';
  if (type === 'material') return ' Paths, PEM or base64.';
  return repeats ? ' One a line.' : '';
}

function inputOf(entry: NamedOption): [string, Input] {
  const commands = COMMANDS.filter((command) => entry.commands.includes(command));
  return [entry.name, { commands, help: helpOf(entry) + formOf(entry) }];
}

export const INPUTS: Record<string, Input> = {
  ...STEP_INPUTS,
  ...Object.fromEntries(optionsOf('action', ...COMMANDS).map(inputOf)),
  ...GITHUB_INPUTS,
};

export const OUTPUTS = {
  files: 'The signed files, as a JSON array. Those that `skip-signed` left alone are among them.',
  paths: 'The same files, one a line.',
  checksums: 'The path of a file with their SHA-256 sums, in the form of `sha256sum`.',
  status:
    'The worst of `error`, `invalid`, `unsigned`, `untrusted`, then `signed`, `unchanged` or ' +
    '`valid`. ' +
    '`error` also when publishing fails. `skipped` for an empty shard, or a pull request that ' +
    'changes no package.',
  report: 'The path of the JSON report.',
  'asset-urls':
    "The assets' download addresses, as a JSON array. A draft's change when it is published.",
  'release-url': "The address of the release's page.",
  'commit-sha': 'The commit that holds the signed files.',
  'artifact-id': "The artifact's id.",
} as const;
