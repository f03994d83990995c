import { readFile } from 'node:fs/promises';
import { PacksealError, ServiceError } from '../../core/errors.ts';
import type { Api } from './api.ts';
import { absent, isHttpFailure, isRateLimit, reasonOf } from './failures.ts';

export interface TreeEntry {
  path: string;
  mode: string;
  sha: string;
}

const READ = { doing: 'read the branch', permission: 'contents: read' } as const;
const WRITE = { doing: 'commit', permission: 'contents: write' } as const;
const MOVED = /fast.?forward|cannot be updated|is at \w+ but expected/i;
const PROTECTED = /protected|rule|pull request|status check|review|not authorized to push|locked/i;

export function tooLarge(path: string): PacksealError {
  const message = `${path} is too large for GitHub's commit API, which fails at about 40 MiB. Use publish: release or artifact.`;
  return new PacksealError('commit-too-large', message);
}

/** A repository's Git objects, through the API. */
export class Git {
  readonly #api: Api;
  readonly #roots = new Map<string, string>();
  readonly #trees = new Map<string, TreeEntry[]>();

  constructor(api: Api) {
    this.#api = api;
  }

  async head(branch: string): Promise<string> {
    const ref = { ...this.#api.repo, ref: `heads/${branch}` };
    const found = await this.#api.call(READ, ({ rest }) => rest.git.getRef(ref).catch(absent));
    if (found) return found.data.object.sha;
    const message = `${this.#api.name} has no branch ${branch} that the token can see. Create it, or correct commit-branch.`;
    throw new PacksealError('branch-not-found', message);
  }

  async isAncestor(base: string, head: string): Promise<boolean> {
    const range = { ...this.#api.repo, base, head, per_page: 1 };
    const found = await this.#api.call(READ, ({ rest }) =>
      rest.repos.compareCommits(range).catch(absent),
    );
    return found?.data.status === 'ahead';
  }

  /** The entry at a path, or the file, link or submodule that stands in the way to it. Its `path` says which. */
  async entry(commit: string, path: string): Promise<TreeEntry | undefined> {
    let entry: TreeEntry = { path: '', mode: '040000', sha: await this.#root(commit) };
    for (const name of path.split('/')) {
      if (!entry.mode.endsWith('40000')) break;
      const child = (await this.#tree(entry.sha)).find((item) => item.path === name);
      if (!child) return undefined;
      entry = { ...child, path: entry.path ? `${entry.path}/${name}` : name };
    }
    return entry;
  }

  async readBlob(sha: string): Promise<Buffer> {
    const { data } = await this.#api.call(READ, ({ rest }) =>
      rest.git.getBlob({ ...this.#api.repo, file_sha: sha }),
    );
    return Buffer.from(data.content, 'base64');
  }

  async writeBlob(file: string): Promise<string> {
    const blob = { ...this.#api.repo, content: await readFile(file, 'base64'), encoding: 'base64' };
    return this.#api.call(WRITE, async ({ rest }) => {
      try {
        return (await rest.git.createBlob(blob)).data.sha;
      } catch (error) {
        const isSize =
          isHttpFailure(error) && (error.status === 413 || /too large/i.test(error.message));
        throw isSize ? tooLarge(file) : error;
      }
    });
  }

  /** Names no author, so that GitHub signs the commit and shows it as verified. */
  async writeCommit(parent: string, entries: TreeEntry[], message: string): Promise<string> {
    const { repo } = this.#api;
    const base_tree = await this.#root(parent);
    const tree = entries.map(({ path, mode, sha }) => ({
      path,
      sha,
      mode: mode as '100644',
      type: 'blob' as const,
    }));
    const made = await this.#api.call(WRITE, ({ rest }) =>
      rest.git.createTree({ ...repo, base_tree, tree }),
    );
    const commit = { ...repo, message, tree: made.data.sha, parents: [parent] };
    return (await this.#api.call(WRITE, ({ rest }) => rest.git.createCommit(commit))).data.sha;
  }

  /** Never forces. False when the branch has moved. */
  advance(branch: string, sha: string): Promise<boolean> {
    return this.#api.call(WRITE, async ({ rest }) => {
      try {
        await rest.git.updateRef({ ...this.#api.repo, ref: `heads/${branch}`, sha, force: false });
        return true;
      } catch (error) {
        if (!isHttpFailure(error, 403, 409, 422) || isRateLimit(error)) throw error;
        if (MOVED.test(error.message)) return false;
        if (!PROTECTED.test(reasonOf(error))) throw error;
        const message = `The branch ${branch} is protected: ${reasonOf(error)}. Set commit-branch to another branch and open a pull request from it, or pass a token that may bypass the rule.`;
        throw new ServiceError('branch-protected', message);
      }
    });
  }

  async #root(commit_sha: string): Promise<string> {
    const known = this.#roots.get(commit_sha);
    if (known) return known;
    const { data } = await this.#api.call(READ, ({ rest }) =>
      rest.git.getCommit({ ...this.#api.repo, commit_sha }),
    );
    this.#roots.set(commit_sha, data.tree.sha);
    return data.tree.sha;
  }

  /** One level at a time: GitHub cuts a recursive listing short in a large repository. */
  async #tree(tree_sha: string): Promise<TreeEntry[]> {
    const known = this.#trees.get(tree_sha);
    if (known) return known;
    const { data } = await this.#api.call(READ, ({ rest }) =>
      rest.git.getTree({ ...this.#api.repo, tree_sha }),
    );
    this.#trees.set(tree_sha, data.tree);
    return data.tree;
  }
}
