import { readFile } from 'node:fs/promises';
import { posix } from 'node:path';
import { PacksealError, ServiceError } from '../../core/errors.ts';
import type { Api } from './api.ts';
import { absent, isHttpFailure, isRateLimit, reasonOf, type Purpose } from './failures.ts';

export interface TreeEntry {
  path: string;
  mode: string;
  sha: string;
}

export type EntryKind = 'file' | 'symbolic link' | 'submodule' | 'folder';

const READ: Purpose = { doing: 'read the repository', permission: 'contents: read' };
const WRITE: Purpose = { doing: 'commit', permission: 'contents: write' };
const MOVED = /fast.?forward|cannot be updated|is at \w+ but expected|already exists/i;
const PROTECTED = /protected|rule|pull request|status check|review|not authorized to push|locked/i;
const MOST_LINKS = 8;

export function kindOf({ mode }: TreeEntry): EntryKind {
  if (mode.startsWith('100')) return 'file';
  if (mode.startsWith('120')) return 'symbolic link';
  return mode.startsWith('160') ? 'submodule' : 'folder';
}

export function tooLarge(path: string): PacksealError {
  return new PacksealError(
    'commit-too-large',
    `${path} is too large for GitHub's commit API, which fails at about 40 MiB. ` +
      'Use publish: release or artifact.',
  );
}

/** For `catch`, when a branch is written: false if it has moved, and an error otherwise. */
function hasMoved(error: unknown, branch: string): false {
  if (!isHttpFailure(error, 403, 409, 422) || isRateLimit(error)) throw error;
  if (MOVED.test(error.message)) return false;
  if (!PROTECTED.test(reasonOf(error))) throw error;
  throw new ServiceError(
    'branch-protected',
    `The branch ${branch} is protected: ${reasonOf(error)}. Set commit-branch to another branch ` +
      'and open a pull request from it, or pass a token that may bypass the rule.',
  );
}

/** A repository's Git objects, through the API. Refs are named without `refs/`. */
export class Git {
  readonly #api: Api;
  readonly #repo: Api['repo'];
  readonly #roots = new Map<string, string>();
  readonly #trees = new Map<string, TreeEntry[]>();
  readonly #files = new Map<string, Buffer>();

  constructor(api: Api) {
    this.#api = api;
    this.#repo = api.repo;
  }

  /** The commit that a ref points at, if the ref exists. */
  async commitOf(ref: string): Promise<string | undefined> {
    const found = await this.#api.call(READ, ({ rest }) =>
      rest.git.getRef({ ...this.#repo, ref }).catch(absent),
    );
    return found?.data.object.sha;
  }

  async defaultBranch(): Promise<string> {
    const { data } = await this.#api.call(READ, ({ rest }) => rest.repos.get(this.#repo));
    return data.default_branch;
  }

  async isAncestor(base: string, head: string): Promise<boolean> {
    const range = { ...this.#repo, base, head, per_page: 1 };
    const found = await this.#api.call(READ, ({ rest }) =>
      rest.repos.compareCommits(range).catch(absent),
    );
    return found?.data.status === 'ahead';
  }

  /** The entry at a path, or the file, link or submodule that is in the way. Its `path` tells. */
  async entry(commit: string, path: string): Promise<TreeEntry | undefined> {
    let entry: TreeEntry = { path: '', mode: '040000', sha: await this.#root(commit) };
    for (const name of path.split('/')) {
      if (kindOf(entry) !== 'folder') break;
      const children = await this.#tree(entry.sha);
      const child = children.find((item) => item.path === name);
      if (!child) return undefined;
      entry = { ...child, path: posix.join(entry.path, name) };
    }
    return entry;
  }

  /** The content of a small file, as a checkout would give it: links are followed. */
  async readFile(commit: string, path: string, links = 0): Promise<Buffer | undefined> {
    const entry = await this.entry(commit, path);
    if (!entry || links > MOST_LINKS) return undefined;
    const isTheFile = kindOf(entry) === 'file' && entry.path === path;
    if (!isTheFile && kindOf(entry) !== 'symbolic link') return undefined;

    const content = this.#files.get(entry.sha) ?? (await this.readBlob(entry.sha));
    this.#files.set(entry.sha, content);
    if (isTheFile) return content;

    const target = content.toString();
    if (posix.isAbsolute(target)) return undefined;
    const rest = path.slice(entry.path.length);
    return this.readFile(commit, posix.join(posix.dirname(entry.path), target + rest), links + 1);
  }

  async readBlob(file_sha: string): Promise<Buffer> {
    const { data } = await this.#api.call(READ, ({ rest }) =>
      rest.git.getBlob({ ...this.#repo, file_sha }),
    );
    return Buffer.from(data.content, 'base64');
  }

  async writeBlob(file: string): Promise<string> {
    const blob = { ...this.#repo, content: await readFile(file, 'base64'), encoding: 'base64' };
    return this.#api.call(WRITE, async ({ rest }) => {
      try {
        return (await rest.git.createBlob(blob)).data.sha;
      } catch (error) {
        if (!isHttpFailure(error)) throw error;
        throw error.status === 413 || /too large/i.test(error.message) ? tooLarge(file) : error;
      }
    });
  }

  /** Names no author, so that GitHub signs the commit and shows it as verified. */
  async writeCommit(parent: string, entries: TreeEntry[], message: string): Promise<string> {
    const base_tree = await this.#root(parent);
    const tree = entries.map(({ path, sha, mode }) => {
      return { path, sha, mode: mode as '100644', type: 'blob' as const };
    });
    const { data: root } = await this.#api.call(WRITE, ({ rest }) =>
      rest.git.createTree({ ...this.#repo, base_tree, tree }),
    );
    const { data: commit } = await this.#api.call(WRITE, ({ rest }) =>
      rest.git.createCommit({ ...this.#repo, message, tree: root.sha, parents: [parent] }),
    );
    return commit.sha;
  }

  /** Never forces. False when the branch has moved. */
  advanceBranch(branch: string, sha: string): Promise<boolean> {
    const change = { ...this.#repo, ref: `heads/${branch}`, sha, force: false };
    return this.#api.call(WRITE, ({ rest }) =>
      rest.git.updateRef(change).then(
        () => true,
        (error: unknown) => hasMoved(error, branch),
      ),
    );
  }

  /** False when another job has made the branch meanwhile. */
  createBranch(branch: string, sha: string): Promise<boolean> {
    const ref = { ...this.#repo, ref: `refs/heads/${branch}`, sha };
    return this.#api.call({ ...WRITE, doing: `create the branch ${branch}` }, ({ rest }) =>
      rest.git.createRef(ref).then(
        () => true,
        (error: unknown) => hasMoved(error, branch),
      ),
    );
  }

  /** Points a ref of our own at a commit, wherever it pointed before. */
  async setRef(ref: string, sha: string, exists: boolean): Promise<void> {
    await this.#api.call(WRITE, async ({ rest }) => {
      if (exists) await rest.git.updateRef({ ...this.#repo, ref, sha, force: true });
      else await rest.git.createRef({ ...this.#repo, ref: `refs/${ref}`, sha });
    });
  }

  async deleteRef(ref: string): Promise<void> {
    await this.#api.call(WRITE, ({ rest }) => rest.git.deleteRef({ ...this.#repo, ref }));
  }

  async #root(commit_sha: string): Promise<string> {
    const known = this.#roots.get(commit_sha);
    if (known) return known;
    const { data } = await this.#api.call(READ, ({ rest }) =>
      rest.git.getCommit({ ...this.#repo, commit_sha }),
    );
    this.#roots.set(commit_sha, data.tree.sha);
    return data.tree.sha;
  }

  /** One level at a time: GitHub cuts a recursive listing short in a large repository. */
  async #tree(tree_sha: string): Promise<TreeEntry[]> {
    const known = this.#trees.get(tree_sha);
    if (known) return known;
    const { data } = await this.#api.call(READ, ({ rest }) =>
      rest.git.getTree({ ...this.#repo, tree_sha }),
    );
    this.#trees.set(tree_sha, data.tree);
    return data.tree;
  }
}
