import { Outputs } from '../../operations/batch/outputs.ts';
import { takeShard } from '../../operations/inputs/inputs.ts';
import { Api } from '../github/api.ts';
import type { Signing } from '../inputs/operation.ts';
import type { Request } from '../inputs/request.ts';
import { reportOfOutcome, type Outcome } from '../outcome.ts';
import { SignedFile } from './signed-file.ts';
import type { Plan, Planned, Target } from './target.ts';

/** Each target is loaded only when it is asked for: the artifact client alone takes 220 ms. */
const TARGETS = {
  commit: () => import('./commit-target.ts'),
  release: () => import('./release-target.ts'),
  artifact: () => import('./artifact-target.ts'),
};

/** In the order in which they publish. */
async function openTargets({ access, targets }: Request): Promise<Target[]> {
  const opened: Target[] = [];
  if (targets.release) {
    const { ReleaseTarget } = await TARGETS.release();
    opened.push(new ReleaseTarget(new Api(access), targets.release));
  }
  if (targets.commit) {
    const { CommitTarget } = await TARGETS.commit();
    opened.push(new CommitTarget(new Api(access), targets.commit));
  }
  if (targets.artifact) {
    const { ArtifactTarget } = await TARGETS.artifact();
    opened.push(new ArtifactTarget(targets.artifact.name));
  }
  return opened;
}

function planOf({ command, options }: Signing, packages: string[], hasSource: boolean): Plan {
  const isDetached = command === 'sign' && options.detached;
  const outputs = new Outputs(packages, packages, options.output, isDetached);
  const planned = (input: string): Planned => ({ input, output: outputs.pathFor(input, '.wgt') });
  return {
    all: packages.map(planned),
    mine: takeShard(packages, options.shard).map(planned),
    downloaded: hasSource && options.output === undefined,
  };
}

/** Publishes to every target, or to none if a package failed or anything is in the way. */
async function publish(targets: Target[], signing: Signing, outcome: Outcome): Promise<void> {
  outcome.withheld = true;
  if (!reportOfOutcome(outcome).ok) return;

  const files = outcome.packages.map((report) => new SignedFile(report, signing));
  for (const file of files) outcome.problems.push(...(await file.check()));
  if (!reportOfOutcome(outcome).ok) return;

  for (const target of targets) await target.reconcile?.(files);
  outcome.withheld = false;
  for (const target of targets) await target.publish(files, outcome);
}

/** Checks every target, and resolves to the function to call once the packages are signed. */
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
