import { ServiceError } from '../../core/errors.ts';
import { poll } from '../../network/retry.ts';
import { trigger } from '../event.ts';
import { isOwnRepository } from '../runner.ts';
import type { Api, Octokit } from './api.ts';
import { absent, isHttpFailure, isRateLimit, reasonOf, type Purpose } from './failures.ts';

export interface Release {
  id: number;
  tag_name: string;
  draft: boolean;
  immutable?: boolean;
  html_url: string;
  upload_url: string;
}

/** How many pages of the list of releases to search for a draft, which no other call finds. */
export const DEPTH = {
  publishedOnly: 0,
  /** Enough for a draft that was made during this run. */
  recent: 1,
  /** GitHub refuses to list more than 1,000 releases. */
  all: 10,
};
const PAGE_SIZE = 100;

function reading(tag: string): Purpose {
  return { doing: `look for the release ${tag}`, permission: 'contents: read' };
}

async function lookUp(
  { rest }: Octokit,
  { repo }: Api,
  tag: string,
  depth: number,
): Promise<Release | undefined> {
  const published = await rest.repos.getReleaseByTag({ ...repo, tag }).catch(absent);
  if (published) return published.data;
  for (let page = 1; page <= depth; page++) {
    const { data } = await rest.repos.listReleases({ ...repo, per_page: PAGE_SIZE, page });
    const [oldest] = data.filter(({ tag_name }) => tag_name === tag).sort((a, b) => a.id - b.id);
    if (oldest || data.length < PAGE_SIZE) return oldest;
  }
  return undefined;
}

/**
 * The tag's published release, or else its oldest draft: a tag can have many drafts, and all jobs
 * must choose the same.
 */
export function findRelease(api: Api, tag: string, depth: number): Promise<Release | undefined> {
  return api.call(reading(tag), (octokit) => lookUp(octokit, api, tag, depth));
}

/** The release that GitHub marks as the latest, which is never a draft or a pre-release. */
export async function findLatestRelease(api: Api): Promise<Release | undefined> {
  const found = await api.call(reading('that is the latest'), ({ rest }) =>
    rest.repos.getLatestRelease(api.repo).catch(absent),
  );
  return found?.data;
}

/**
 * The commit for a tag that does not exist yet, and is made on publishing. For a tag that exists
 * none is named, since GitHub would ignore it and yet might refuse it.
 */
async function targetOf(api: Api, tag: string): Promise<string | undefined> {
  const { commit, tag: pushed } = trigger();
  if (!isOwnRepository(api.name) || tag === pushed) return undefined;
  const existing = await api.call(reading(tag), ({ rest }) =>
    rest.git.getRef({ ...api.repo, ref: `tags/${tag}` }).catch(absent),
  );
  return existing ? undefined : commit;
}

/**
 * GitHub refuses a release on a commit whose workflows differ from the default branch's in the very
 * words that it has for a missing permission. Writing an empty blob tells the two apart: it needs
 * the same permission, and leaves no trace.
 */
async function explainRefusal(octokit: Octokit, api: Api, error: unknown): Promise<never> {
  if (!isHttpFailure(error, 403, 404) || isRateLimit(error)) throw error;
  const mayWrite = await octokit.rest.git.createBlob({ ...api.repo, content: '' }).then(
    () => true,
    () => false,
  );
  if (!mayWrite) throw error;
  throw new ServiceError(
    'release-target-refused',
    `GitHub will not make the release's tag (${reasonOf(error)}), as happens when the commit's ` +
      "workflow files differ from the default branch's. Push the tag first, or pass a token " +
      'that may change workflows.',
  );
}

export async function createDraft(api: Api, tag: string, prerelease: boolean): Promise<Release> {
  const target_commitish = await targetOf(api, tag);
  const draft = { ...api.repo, tag_name: tag, name: tag, draft: true, prerelease };
  const purpose: Purpose = { doing: `create the release ${tag}`, permission: 'contents: write' };
  return api.call(purpose, async (octokit, isRepeat) => {
    const made = isRepeat ? await lookUp(octokit, api, tag, DEPTH.recent) : undefined;
    if (made) return made;
    try {
      return (await octokit.rest.repos.createRelease({ ...draft, target_commitish })).data;
    } catch (error) {
      if (!target_commitish) throw error;
      return explainRefusal(octokit, api, error);
    }
  });
}

/** The release that all jobs will agree on, now that `draft` exists. The list can lag behind. */
export async function agreedRelease(api: Api, draft: Release): Promise<Release> {
  async function listed(): Promise<Release | undefined> {
    const found = await findRelease(api, draft.tag_name, DEPTH.recent);
    return found && (!found.draft || found.id <= draft.id) ? found : undefined;
  }
  return (await poll(listed, { attempts: 4, firstPauseMs: 700 })) ?? draft;
}

export function publishDraft(api: Api, { id, tag_name }: Release): Promise<Release> {
  const change = { ...api.repo, release_id: id, tag_name, draft: false };
  const doing = `publish the release ${tag_name}`;
  return api.call({ doing, permission: 'contents: write' }, async (octokit) => {
    try {
      return (await octokit.rest.repos.updateRelease(change)).data;
    } catch (error) {
      // Another shard may have been quicker.
      const published = await lookUp(octokit, api, tag_name, DEPTH.publishedOnly);
      return published?.id === id ? published : explainRefusal(octokit, api, error);
    }
  });
}

export async function deleteDraft(api: Api, draft: Release): Promise<void> {
  const doing = `delete a spare draft of ${draft.tag_name}`;
  await api.call({ doing, permission: 'contents: write' }, ({ rest }) =>
    rest.repos.deleteRelease({ ...api.repo, release_id: draft.id }).catch(absent),
  );
}
