import type { PullRequest } from '../runner.ts';
import type { Api } from './api.ts';

/** GitHub lists no more than this, and does not say when it stops. */
const MOST_FILES = 3000;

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

export async function listChanges(api: Api, pull: PullRequest): Promise<Changes> {
  const purpose = {
    doing: `list the files of pull request ${pull.number}`,
    permission: 'pull-requests: read',
  } as const;
  const files = await api.call(purpose, (octokit) =>
    octokit.paginate(octokit.rest.pulls.listFiles, {
      ...api.repo,
      pull_number: pull.number,
      per_page: 100,
    }),
  );
  const list = files.flatMap(({ filename, previous_filename, status, sha }) => [
    { path: filename, removed: status === 'removed', blob: sha },
    ...(previous_filename && status === 'renamed'
      ? [{ path: previous_filename, removed: true, blob: null }]
      : []),
  ]);
  return { list, complete: files.length < MOST_FILES && files.length >= (pull.changed_files ?? 0) };
}
