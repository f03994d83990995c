// The files that a pull request, or any other range of commits, changes.
import type { Range } from '../event.ts';
import type { Api } from './api.ts';

/** GitHub lists no more files than this, and does not say when it stops. */
const MOST_OF_A_PULL_REQUEST = 3000;
const MOST_OF_A_COMPARISON = 300;

export interface Change {
  path: string;
  /** True for a deleted file, and for the old name of a renamed one. */
  removed: boolean;
  blob: string | null;
}

export interface Changes {
  list: Change[];
  complete: boolean;
}

interface ListedFile {
  filename: string;
  previous_filename?: string;
  status: string;
  sha: string | null;
}

function changesTo({ filename, previous_filename, status, sha }: ListedFile): Change[] {
  const change = { path: filename, removed: status === 'removed', blob: sha };
  if (status !== 'renamed' || !previous_filename) return [change];
  return [change, { path: previous_filename, removed: true, blob: null }];
}

async function ofPullRequest(api: Api, pull: NonNullable<Range['pull']>): Promise<Changes> {
  const doing = `list the files of pull request ${pull.number}`;
  const query = { ...api.repo, pull_number: pull.number, per_page: 100 };
  const files = await api.call({ doing, permission: 'pull-requests: read' }, (octokit) =>
    octokit.paginate(octokit.rest.pulls.listFiles, query),
  );
  const complete = files.length < MOST_OF_A_PULL_REQUEST && files.length >= pull.changedFiles;
  return { list: files.flatMap(changesTo), complete };
}

async function ofComparison(api: Api, base: string, head: string): Promise<Changes> {
  const doing = `list the files that ${head} changes`;
  // The pages are of commits. All files are on the first.
  const { data } = await api.call({ doing, permission: 'contents: read' }, ({ rest }) =>
    rest.repos.compareCommits({ ...api.repo, base, head, per_page: 1 }),
  );
  if (!data.files) return { list: [], complete: false };
  const complete = data.files.length < MOST_OF_A_COMPARISON;
  return { list: data.files.flatMap(changesTo), complete };
}

const known = new Map<Range, Promise<Changes>>();

/** GitHub is asked once for each range. */
export function listChanges(api: Api, range: Range): Promise<Changes> {
  const { pull, base = '', head } = range;
  let changes = known.get(range);
  changes ??= pull ? ofPullRequest(api, pull) : ofComparison(api, base, head);
  known.set(range, changes);
  return changes;
}
