// The table of the places that signed files go to.
import { Api } from '../github/api.ts';
import type { Request } from '../inputs/request.ts';
import type { Target } from './target.ts';

/** Each target is loaded only when it is asked for: the artifact client alone takes 220 ms. */
const TARGETS = {
  commit: () => import('./commit-target.ts'),
  release: () => import('./release-target.ts'),
  artifact: () => import('./artifact-target.ts'),
};

/**
 * The commit comes first. A workflow's token cannot read most of a branch's protection, so only the
 * attempt tells whether the branch takes it, and nothing else must be published by then.
 */
export async function openTargets({ access, targets }: Request): Promise<Target[]> {
  const opened: Target[] = [];
  if (targets.commit) {
    const { CommitTarget } = await TARGETS.commit();
    opened.push(new CommitTarget(access, targets.commit));
  }
  if (targets.release) {
    const { ReleaseTarget } = await TARGETS.release();
    opened.push(new ReleaseTarget(new Api(access), targets.release));
  }
  if (targets.artifact) {
    const { ArtifactTarget } = await TARGETS.artifact();
    opened.push(new ArtifactTarget(targets.artifact.name));
  }
  return opened;
}
