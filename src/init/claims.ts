// What GitHub writes into the signing job's OIDC token, as patterns in which `*` is any text.
import type { Identity } from './setup.ts';

/** The first wildcard of a tag pattern. `?` and `+` are about the character before them. */
const WILDCARD = /.?[?+]|[*[]/;

/** What follows the repository in `sub`. With an environment, the tag is not a part of it. */
export function subjectEnding({ environment }: Identity): string {
  return `:environment:${environment}`;
}

export function subjectOf(identity: Identity): string {
  return `repo:${identity.repository}${subjectEnding(identity)}`;
}

/** Repositories with immutable subjects, as new ones are, have an id after each of the names. */
export function subjectWithIds(identity: Identity): string {
  return `repo:${identity.repository.replace('/', '@*/')}@*${subjectEnding(identity)}`;
}

/** `workflow_ref` and `job_workflow_ref`, which name the file and the tag. */
export function workflowRefOf({ repository, workflow, tags }: Identity): string {
  const wildcard = tags.search(WILDCARD);
  const pattern = wildcard < 0 ? tags : `${tags.slice(0, wildcard)}*`;
  return `${repository}/.github/workflows/${workflow}@refs/tags/${pattern}`;
}

/** A name for the role, the application or the policy that stands for this repository. */
export function principalName({ repository }: Identity): string {
  return `packseal-${repository.replace(/[^a-z\d]+/gi, '-').toLowerCase()}`;
}
