import { usage, warning } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import type { Access } from '../github/api.ts';
import { variable } from '../runner.ts';
import { readOperation, type Operation } from './operation.ts';
import { COMMANDS, INPUTS, type Command, type InputName } from './table.ts';
import { readTargets, unusedInputs, type Targets } from './targets.ts';
import {
  choice,
  flag,
  isSet,
  nameOrFlag,
  patterns,
  refName,
  repositoryName,
  shardNumbers,
  text,
} from './values.ts';

/** A release to download the packages from. */
export interface Source extends Access {
  tag: string;
}

/** Everything that a step asks for. */
export interface Request {
  operation: Operation;
  files: string[];
  access: Access;
  source: Source | undefined;
  targets: Targets;
  changedOnly: boolean;
  allowUnreviewed: boolean;
  checkName: string | undefined;
  warnings: Problem[];
}

const LIKE_A_RULE_OF_TRUST =
  /^(trust|require[sd]?([-_]|$)|same.?author|crls?([-_]|$)|revocation|strict|devices?$)/;

/** The inputs with which a distributor has decided whose packages to countersign. */
const VETTING_INPUTS: InputName[] = [
  'trust',
  'trust-author',
  'trust-distributor',
  'same-author-as',
  'integrity-only',
];

/** The runner only warns of an unknown input. A misspelt rule of trust must not be dropped. */
function refuseMisspeltPolicy(): void {
  for (const [key, value] of Object.entries(process.env)) {
    const name = /^INPUT_(.+)/.exec(key)?.[1]?.toLowerCase();
    if (!name || !value?.trim() || name in INPUTS || !LIKE_A_RULE_OF_TRUST.test(name)) continue;
    throw usage(
      `There is no input ${name}. Correct its name: the packages would be judged without it.`,
    );
  }
}

function refuseForeignInputs(command: Command): void {
  const foreign = Object.entries(INPUTS)
    .filter(([name, { commands }]) => !commands.includes(command) && isSet(name as InputName))
    .map(([name, { commands }]) => `${name} (for ${commands.join(' and ')})`);
  if (foreign.length === 0) return;
  throw usage(
    `The command ${command} does not take ${foreign.join(', ')}. ` +
      'Remove that, or set the input command.',
  );
}

function readFiles(): string[] {
  const files = patterns('files');
  if (files.length > 0) return files;
  throw usage('The input files is empty. Give paths or globs, one a line.');
}

function readAccess(): Access {
  const repository = repositoryName('repository') ?? variable('GITHUB_REPOSITORY');
  return { repository, token: text('token') };
}

function readSource(access: Access): Source | undefined {
  const tag = refName('from-release', 'tags');
  const repository = repositoryName('from-repository');
  if (tag === undefined) {
    if (repository === undefined) return undefined;
    throw usage('from-repository needs from-release, which is empty. Set it to a tag.');
  }
  if (flag('changed-only')) {
    throw usage('changed-only and from-release both choose the packages. Remove one.');
  }
  const token = text('from-token') ?? access.token;
  return { tag, repository: repository ?? access.repository, token };
}

/** GitHub shows only the newest check of a name, so each shard needs a name of its own. */
function readCheckName(): string | undefined {
  const name = nameOrFlag('check-run', 'packseal');
  const shard = shardNumbers();
  return name && shard ? `${name} (${shard.join('/')})` : name;
}

function unvettedSource(command: Command, source: Source | undefined): Problem[] {
  if (command !== 'countersign' || !source || VETTING_INPUTS.some(isSet)) return [];
  const message =
    `Nothing checks who signed the assets of ${source.tag}. ` +
    'Add trust-author; if it comes from a variable, set that.';
  return [warning('source-unvetted', message)];
}

/** Reads and checks the step's inputs. */
export function readRequest(): Request {
  const command = choice('command', COMMANDS) ?? 'sign';
  refuseMisspeltPolicy();
  refuseForeignInputs(command);
  const files = readFiles();
  const access = readAccess();
  const source = readSource(access);
  const targets = readTargets();
  return {
    operation: readOperation(command),
    files,
    access,
    source,
    targets,
    changedOnly: flag('changed-only'),
    allowUnreviewed: flag('allow-unreviewed'),
    checkName: readCheckName(),
    warnings: [...unusedInputs(targets), ...unvettedSource(command, source)],
  };
}
