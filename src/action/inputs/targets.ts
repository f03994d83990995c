// Reads `publish` and the inputs that belong to its targets.
import { usage, warning } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { trigger } from '../event.ts';
import type { InputName } from './table.ts';
import { choices, flag, isSet, refName, shardNumbers, text } from './values.ts';

export interface ReleaseRequest {
  tag: string;
  overwrite: boolean;
  /** Whether to publish the draft once the files are attached. */
  publish: boolean;
}

export interface CommitRequest {
  /** Absent for the branch that the event names. */
  branch: string | undefined;
  message: string | undefined;
}

export interface Targets {
  release?: ReleaseRequest;
  commit?: CommitRequest;
  artifact?: { name: string };
}

const TARGET_OF_INPUT: [InputName, keyof Targets][] = [
  ['release-tag', 'release'],
  ['overwrite', 'release'],
  ['publish-release', 'release'],
  ['commit-branch', 'commit'],
  ['commit-message', 'commit'],
  ['artifact-name', 'artifact'],
];

function readRelease(): ReleaseRequest {
  const { event, tag: pushed } = trigger();
  const tag = refName('release-tag', 'tags') ?? pushed;
  if (!tag)
    throw usage(`publish: release needs a tag, and this ${event} has none. Set release-tag.`);
  const release = { tag, overwrite: flag('overwrite'), publish: flag('publish-release') };
  if (release.overwrite && release.publish && isSet('shard')) {
    throw usage(
      'With overwrite, a shard cannot tell the files of the others from old ones. Remove ' +
        'publish-release, and publish the draft in a job that needs all shards.',
    );
  }
  return release;
}

function readCommit(): CommitRequest {
  return { branch: refName('commit-branch', 'heads'), message: text('commit-message') };
}

function artifactName(): string {
  const shard = shardNumbers();
  const usual = shard ? `signed-packages-${shard.join('-of-')}` : 'signed-packages';
  return text('artifact-name') ?? usual;
}

export function readTargets(): Targets {
  if (!isSet('publish')) return {};
  const wanted = choices('publish', ['release', 'commit', 'artifact', 'none']) ?? [];
  const targets: Targets = {};
  if (wanted.includes('release')) targets.release = readRelease();
  if (wanted.includes('commit')) targets.commit = readCommit();
  if (wanted.includes('artifact')) targets.artifact = { name: artifactName() };
  return targets;
}

/** These are not mistakes, since `publish` is often an expression that is empty on some runs. */
export function unusedInputs(targets: Targets): Problem[] {
  const unused = TARGET_OF_INPUT.filter(([name, target]) => isSet(name) && !targets[target]);
  return unused.map(([name, target]) => {
    const message = `${name} has no effect without publish: ${target}. Add that, or remove it.`;
    return warning('input-unused', message);
  });
}
