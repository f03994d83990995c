// Which commit a run is about. GITHUB_SHA and GITHUB_REF say so on some events only: on the others
// they name the default branch, whatever was built. docs/events.md has the same as a table.
import { readFileSync } from 'node:fs';
import { fileError } from '../core/errors.ts';
import { isOwnRepository, variable } from './runner.ts';

/** The changes that lead from one commit to another. */
export interface Range {
  base: string | undefined;
  head: string;
  /** The pull request that lists them, if the event has one. */
  pull?: { number: number; changedFiles: number };
}

export interface Trigger {
  event: string;
  /**
   * - `own`: someone who may write to the repository put the commit there.
   * - `proposed`: it waits to be merged.
   * - `unknown`: the event does not say what the job is working on.
   */
  standing: 'own' | 'proposed' | 'unknown';
  commit?: string;
  /** The branch or the tag that the commit was built for. */
  branch?: string;
  tag?: string;
  /** Whether the commit comes from a fork, and is not merged. */
  isFromFork?: boolean;
  /** What `changed-only` means. */
  changes?: Range;
  /** The changes that are missing from what `actions/checkout` takes by default. */
  notCheckedOut?: Range;
  /** Unless the standing is `own`, the commit that trust files are read from. */
  base?: string;
}

interface PullRequest {
  number: number;
  merged?: boolean | null;
  changed_files?: number;
  base?: { sha: string };
  head: { sha: string; repo?: { full_name: string } | null };
}

interface WorkflowRun {
  event: string;
  head_sha: string;
  head_branch: string | null;
  head_repository?: { full_name: string } | null;
  /** Empty for a fork. */
  pull_requests?: { base?: { sha: string }; head?: { sha: string } }[];
}

interface Payload {
  pull_request?: PullRequest;
  merge_group?: { base_sha: string; head_sha: string };
  workflow_run?: WorkflowRun;
  issue?: { pull_request?: object };
}

type Reading = Omit<Trigger, 'event'>;

/** Events whose GITHUB_SHA and GITHUB_REF are what the run is for. */
const ON_THEIR_COMMIT = [
  'push',
  'create',
  'release',
  'schedule',
  'workflow_dispatch',
  'repository_dispatch',
  'deployment',
  'deployment_status',
];
const ON_A_PROPOSAL = /^(pull_request|merge_group)/;
/** Events that tell of some other commit, which may be a fork's. */
const ON_ANOTHER_COMMIT = /^(workflow_run|check_run|check_suite|status)$/;

function refOfKind(kind: 'tags' | 'heads'): string | undefined {
  const prefix = `refs/${kind}/`;
  const ref = variable('GITHUB_REF');
  return ref?.startsWith(prefix) ? ref.slice(prefix.length) : undefined;
}

function unknown(): Reading {
  return { standing: 'unknown', base: variable('GITHUB_SHA') };
}

function ofPullRequest(event: string, pull: PullRequest): Reading {
  const changes: Range = {
    base: pull.base?.sha,
    head: pull.head.sha,
    pull: { number: pull.number, changedFiles: pull.changed_files ?? 0 },
  };
  if (pull.merged) return { standing: 'own', commit: variable('GITHUB_SHA'), changes };
  return {
    standing: 'proposed',
    // GITHUB_SHA is a merge commit that nobody looks at, or the base.
    commit: changes.head,
    isFromFork: !isOwnRepository(pull.head.repo?.full_name),
    changes,
    notCheckedOut: event === 'pull_request_target' ? changes : undefined,
    base: changes.base,
  };
}

function ofMergeGroup(base: string, head: string): Reading {
  return { standing: 'proposed', commit: head, changes: { base, head }, base };
}

/** The run that has ended decides, and not this one, which is always on the default branch. */
function ofWorkflowRun(run: WorkflowRun): Reading {
  const commit = run.head_sha;
  const defaultHead = variable('GITHUB_SHA');
  const notCheckedOut = commit === defaultHead ? undefined : { base: defaultHead, head: commit };
  const isFromFork = !isOwnRepository(run.head_repository?.full_name);

  if (isFromFork || ON_A_PROPOSAL.test(run.event)) {
    const pull = run.pull_requests?.find(({ head }) => head?.sha === commit);
    const base = pull?.base?.sha ?? defaultHead;
    const changes = { base, head: commit };
    return { standing: 'proposed', commit, isFromFork, changes, notCheckedOut, base };
  }
  if (!ON_THEIR_COMMIT.includes(run.event)) return unknown();
  // After a tag's push this is the tag's name. No such branch is then found, and none is made.
  const branch = run.head_branch ?? undefined;
  return { standing: 'own', commit, branch, notCheckedOut };
}

function read(event: string, payload: Payload): Reading {
  const { pull_request: pull, merge_group: group, workflow_run: run, issue } = payload;
  if (pull) return ofPullRequest(event, pull);
  if (group) return ofMergeGroup(group.base_sha, group.head_sha);
  if (run) return ofWorkflowRun(run);
  // A comment on a pull request names no commit, and the head may have moved since it was written.
  if (issue?.pull_request) return unknown();
  if (ON_A_PROPOSAL.test(event) || ON_ANOTHER_COMMIT.test(event)) return unknown();

  const commit = variable('GITHUB_SHA');
  // The other events, such as `issues`, get the default branch, though nobody pushed to it.
  if (!ON_THEIR_COMMIT.includes(event)) return { standing: 'own', commit };
  return { standing: 'own', commit, branch: refOfKind('heads'), tag: refOfKind('tags') };
}

function readPayload(): Payload {
  const path = variable('GITHUB_EVENT_PATH');
  if (!path) return {};
  try {
    return (JSON.parse(readFileSync(path, 'utf8')) as Payload | null) ?? {};
  } catch (error) {
    throw fileError('read', path, error);
  }
}

let known: Trigger | undefined;

/** What started this run. */
export function trigger(): Trigger {
  const event = variable('GITHUB_EVENT_NAME') ?? 'push';
  known ??= { event, ...read(event, readPayload()) };
  return known;
}

/** Whether GitHub withholds secrets and write access from a fork's run on this event. */
export function restrictsForks(event: string): boolean {
  return /^pull_request(?!_target)/.test(event);
}

/** Forks and Dependabot get a read-only token on `pull_request`, whatever the workflow asks for. */
export function hasReadOnlyToken(): boolean {
  const { event, isFromFork } = trigger();
  const isDependabot = variable('GITHUB_ACTOR') === 'dependabot[bot]';
  return restrictsForks(event) && (isFromFork === true || isDependabot);
}
