// Where in the repository a signed file is committed, and what stands against that.
import { basename, dirname } from 'node:path';
import { PacksealError } from '../../core/errors.ts';
import { isCheckoutOf, placeOf, placesOf, type Place } from '../checkout.ts';
import { kindOf, type Git, type TreeEntry } from '../github/git.ts';
import { variable } from '../runner.ts';
import { isUnderLfs } from './lfs.ts';

function badPath(path: string, fault: string): PacksealError {
  const message = `Cannot commit ${path}: ${fault}. Set output to another path.`;
  return new PacksealError('commit-path-invalid', message);
}

/** The workflow's own checkout may be committed to another repository, but no third one's. */
function isForeign({ root, certain }: Place, repository: string): boolean {
  if (!certain) return false;
  const isOurs = isCheckoutOf(root, [repository, variable('GITHUB_REPOSITORY')]);
  if (isOurs !== undefined) return !isOurs;
  // With no remote to tell by, a checkout inside another is taken for a stranger.
  return placeOf(dirname(root))?.certain === true;
}

/** A local file's path in `repository`. One that was signed where it was downloaded goes on top. */
export function repositoryPathOf(file: string, repository: string, downloaded: boolean): string {
  if (downloaded) return basename(file);
  const place = placeOf(file);
  if (!place?.path) throw badPath(file, 'it is outside the workspace');
  if (placesOf(file).some((spelling) => spelling && isForeign(spelling, repository))) {
    throw new PacksealError(
      'commit-path-invalid',
      `Cannot commit ${file} to ${repository}: it is in the checkout of another repository. ` +
        'Set repository and token to commit it there, or set output to another path.',
    );
  }
  return place.path;
}

/** The file that a commit has at a path. Anything else in that place is an error. */
export async function fileAt(
  git: Git,
  commit: string,
  path: string,
): Promise<TreeEntry | undefined> {
  const entry = await git.entry(commit, path);
  if (!entry || (entry.path === path && kindOf(entry) === 'file')) return entry;
  throw badPath(path, `on the branch, ${entry.path} is a ${kindOf(entry)}`);
}

export async function refuseLfs(git: Git, commit: string, path: string): Promise<void> {
  const read = async (name: string): Promise<string> => {
    const content = await git.readFile(commit, name);
    return content?.toString() ?? '';
  };
  if (!(await isUnderLfs(path, read))) return;
  throw new PacksealError(
    'commit-lfs',
    `${path} is under Git LFS, which a commit through the API would bypass. ` +
      'Use publish: release, or commit it with git in a later step.',
  );
}
