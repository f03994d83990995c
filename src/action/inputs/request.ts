import { usage, warning } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { eventRef, pullRequest, variable } from '../runner.ts';
import { readOperation, type Operation } from './operation.ts';
import { COMMANDS, INPUTS, type Command, type InputName } from './table.ts';
import {
  choice,
  choices,
  flag,
  isSet,
  lines,
  nameOrFlag,
  refName,
  repositoryName,
  text,
} from './values.ts';

/** A repository on GitHub, and the token to use there. */
export interface Access {
  repository: string | undefined;
  token: string | undefined;
}

export interface Targets {
  release?: { tag: string; overwrite: boolean };
  commit?: { branch: string; message: string | undefined };
  artifact?: { name: string };
}

/** Everything that a step asks for. */
export interface Request {
  operation: Operation;
  files: string[];
  access: Access;
  source: (Access & { tag: string }) | undefined;
  targets: Targets;
  changedOnly: boolean;
  checkName: string | undefined;
  warnings: Problem[];
}

/** The runner only warns of an unknown input. A misspelt rule of trust must not be dropped. */
function refuseMisspeltPolicy(): void {
  for (const [key, value] of Object.entries(process.env)) {
    const name = /^INPUT_(.+)/.exec(key)?.[1]?.toLowerCase();
    if (!name || !value?.trim() || name in INPUTS) continue;
    if (
      /^(trust|require[sd]?([-_]|$)|same.?author|crls?([-_]|$)|revocation|strict|devices?$)/.test(
        name,
      )
    ) {
      throw usage(
        `There is no input ${name}. Correct its name: the packages would be judged without it.`,
      );
    }
  }
}

function refuseForeignInputs(command: Command): void {
  const foreign = Object.entries(INPUTS)
    .filter(([name, { commands }]) => !commands.includes(command) && isSet(name as InputName))
    .map(([name, { commands }]) => `${name} (for ${commands.join(' and ')})`);
  if (foreign.length > 0) {
    throw usage(
      `The command ${command} does not take ${foreign.join(', ')}. Remove that, or set the input command.`,
    );
  }
}

function releaseTarget(): Targets['release'] {
  const tag = refName('release-tag', 'tags') ?? eventRef('tags');
  if (!tag)
    throw usage('publish: release needs a tag, and this run is not on one. Set release-tag.');
  return { tag, overwrite: flag('overwrite') };
}

function commitTarget(): Targets['commit'] {
  // On pull_request_target the event's branch is the base, which nobody pushed.
  const branch =
    refName('commit-branch', 'heads') ?? (pullRequest() ? undefined : eventRef('heads'));
  if (!branch)
    throw usage('publish: commit needs a branch, and this run is not on one. Set commit-branch.');
  return { branch, message: text('commit-message') };
}

function artifactTarget(): Targets['artifact'] {
  const shard = text('shard')?.match(/\d+/g)?.join('-of-');
  return {
    name: text('artifact-name') ?? (shard ? `signed-packages-${shard}` : 'signed-packages'),
  };
}

function readTargets(): Targets {
  const wanted = isSet('publish')
    ? (choices('publish', ['release', 'commit', 'artifact', 'none']) ?? [])
    : [];
  return {
    ...(wanted.includes('release') && { release: releaseTarget() }),
    ...(wanted.includes('commit') && { commit: commitTarget() }),
    ...(wanted.includes('artifact') && { artifact: artifactTarget() }),
  };
}

function readSource(access: Access): Request['source'] {
  const tag = refName('from-release', 'tags');
  const [repository, token] = [repositoryName('from-repository'), text('from-token')];
  if (tag === undefined) {
    if (repository)
      throw usage('from-repository needs from-release, which is empty. Set it to a tag.');
    return undefined;
  }
  if (flag('changed-only'))
    throw usage('changed-only and from-release both choose the packages. Remove one.');
  return { tag, repository: repository ?? access.repository, token: token ?? access.token };
}

/** Not mistakes, since `publish` is often an expression that is empty on some runs. */
function unusedInputs({ release, commit, artifact }: Targets): Problem[] {
  const needs: [InputName, string, unknown][] = [
    ['release-tag', 'release', release],
    ['overwrite', 'release', release],
    ['commit-branch', 'commit', commit],
    ['commit-message', 'commit', commit],
    ['artifact-name', 'artifact', artifact],
  ];
  return needs
    .filter(([name, , target]) => isSet(name) && !target)
    .map(([name, kind]) =>
      warning(
        'input-unused',
        `${name} has no effect without publish: ${kind}. Add that, or remove it.`,
      ),
    );
}

function unvettedSource(command: Command, source: Request['source']): Problem[] {
  const vetting = [
    'trust',
    'trust-author',
    'trust-distributor',
    'same-author-as',
    'integrity-only',
  ] as const;
  if (command !== 'countersign' || !source || vetting.some(isSet)) return [];
  const message = `Nothing checks who signed the assets of ${source.tag}. Add trust-author; if it comes from a variable, set that.`;
  return [warning('source-unvetted', message)];
}

/** Reads and checks the step's inputs. */
export function readRequest(): Request {
  const command = choice('command', COMMANDS) ?? 'sign';
  refuseMisspeltPolicy();
  refuseForeignInputs(command);
  const files = lines('files');
  if (!files) throw usage('The input files is empty. Give paths or globs, one a line.');
  const access = {
    repository: repositoryName('repository') ?? variable('GITHUB_REPOSITORY'),
    token: text('token'),
  };
  const [source, targets] = [readSource(access), readTargets()];
  return {
    operation: readOperation(command),
    files,
    access,
    source,
    targets,
    changedOnly: flag('changed-only'),
    checkName: nameOrFlag('check-run', 'packseal'),
    warnings: [...unusedInputs(targets), ...unvettedSource(command, source)],
  };
}
