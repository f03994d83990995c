import { poll } from '../../network/retry.ts';
import { eventRef, isOwnRepository, variable } from '../runner.ts';
import type { Api, Octokit } from './api.ts';
import { absent } from './failures.ts';

export interface Release {
  id: number;
  tag_name: string;
  draft: boolean;
  immutable?: boolean;
  html_url: string;
  upload_url: string;
}

async function lookUp(octokit: Octokit, { repo }: Api, tag: string): Promise<Release | undefined> {
  const published = await octokit.rest.repos.getReleaseByTag({ ...repo, tag }).catch(absent);
  if (published) return published.data;
  const releases = await octokit.paginate(octokit.rest.repos.listReleases, {
    ...repo,
    per_page: 100,
  });
  return releases.filter((release) => release.tag_name === tag).sort((a, b) => a.id - b.id)[0];
}

/** The tag's published release, or else its oldest draft: a tag can have many, and all jobs must choose the same. */
export function findRelease(api: Api, tag: string): Promise<Release | undefined> {
  const purpose = { doing: `look for the release ${tag}`, permission: 'contents: read' } as const;
  return api.call(purpose, (octokit) => lookUp(octokit, api, tag));
}

export function createDraft(api: Api, tag: string): Promise<Release> {
  // A tag that does not exist yet is made on publishing, and belongs on the commit that was built.
  const commit =
    isOwnRepository(api.name) && tag !== eventRef('tags') ? variable('GITHUB_SHA') : undefined;
  const draft = {
    ...api.repo,
    tag_name: tag,
    name: tag,
    draft: true,
    ...(commit && { target_commitish: commit }),
  };
  return api.call(
    { doing: `create the release ${tag}`, permission: 'contents: write' },
    async (octokit, isRepeat) => {
      const made = isRepeat ? await lookUp(octokit, api, tag) : undefined;
      return made ?? (await octokit.rest.repos.createRelease(draft)).data;
    },
  );
}

/** The release that all jobs will agree on, now that `draft` exists. The list can lag behind a new draft. */
export async function agreedRelease(api: Api, draft: Release): Promise<Release> {
  async function listed(): Promise<Release | undefined> {
    const found = await findRelease(api, draft.tag_name);
    return found && (!found.draft || found.id <= draft.id) ? found : undefined;
  }
  return (await poll(listed, { attempts: 4, firstPauseMs: 700 })) ?? draft;
}

export async function deleteDraft(api: Api, draft: Release): Promise<void> {
  await api.call(
    { doing: `delete a spare draft of ${draft.tag_name}`, permission: 'contents: write' },
    (octokit) =>
      octokit.rest.repos.deleteRelease({ ...api.repo, release_id: draft.id }).catch(absent),
  );
}
