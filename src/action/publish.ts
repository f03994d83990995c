import { takeShard } from '../operations/inputs/inputs.ts';
import { Outputs } from '../operations/batch/outputs.ts';
import { Api } from './github/api.ts';
import { ArtifactTarget } from './github/artifact-target.ts';
import { CommitTarget } from './github/commit-target.ts';
import { ReleaseTarget } from './github/release-target.ts';
import type { Signing } from './inputs/operation.ts';
import type { Request } from './inputs/request.ts';
import { reportOfOutcome, type Outcome } from './outcome.ts';
import { SignedFile } from './signed.ts';

interface Planned {
  input: string;
  /** A guess, where a folder is packed into a folder: its extension is known only once it is read. */
  output: string;
}

export interface Plan {
  /** The packages of every shard, and those of this one. */
  all: Planned[];
  mine: Planned[];
  /** Whether they are signed in the folder that they were downloaded to. */
  downloaded: boolean;
}

/** A place that signed files go to. No target changes anything before all have passed `check` and `reconcile`. */
export interface Target {
  /** Before the first signature: throws for what is bound to fail. */
  check(plan: Plan): Promise<void> | void;
  /** Adopts what an earlier run published, and throws if anything else is in the way. */
  reconcile?(files: SignedFile[]): Promise<void>;
  /** Notes in `outcome` what it has done, also when it fails halfway. */
  publish(files: SignedFile[], outcome: Outcome): Promise<void>;
}

async function openTargets({
  access,
  targets: { release, commit, artifact },
}: Request): Promise<Target[]> {
  const targets: Target[] = [];
  if (release) targets.push(new ReleaseTarget(await Api.open(access), release));
  if (commit) targets.push(new CommitTarget(await Api.open(access), commit));
  if (artifact) targets.push(new ArtifactTarget(artifact.name));
  return targets;
}

function planOf({ command, options }: Signing, packages: string[], hasSource: boolean): Plan {
  const outputs = new Outputs(
    packages,
    packages,
    options.output,
    command === 'sign' && options.detached,
  );
  const planned = (input: string): Planned => ({ input, output: outputs.pathFor(input, '.wgt') });
  return {
    all: packages.map(planned),
    mine: takeShard(packages, options.shard).map(planned),
    downloaded: hasSource && options.output === undefined,
  };
}

async function publish(targets: Target[], signing: Signing, outcome: Outcome): Promise<void> {
  const files = outcome.packages.map((report) => new SignedFile(report, signing));
  if (reportOfOutcome(outcome).ok)
    for (const file of files) outcome.problems.push(...(await file.check()));
  outcome.withheld = true;
  if (!reportOfOutcome(outcome).ok) return;
  for (const target of targets) await target.reconcile?.(files);
  outcome.withheld = false;
  for (const target of targets) await target.publish(files, outcome);
}

/** Checks every target, and resolves to the function that publishes once the packages are signed. */
export async function preparePublishing(
  request: Request,
  signing: Signing,
  packages: string[],
): Promise<(outcome: Outcome) => Promise<void>> {
  const targets = await openTargets(request);
  const plan = planOf(signing, packages, request.source !== undefined);
  for (const target of targets) await target.check(plan);
  return async (outcome) => {
    if (plan.mine.length > 0) await publish(targets, signing, outcome);
  };
}
