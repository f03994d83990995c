// Git objects, pull requests and checks of the loopback GitHub.
import { createHash } from 'node:crypto';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { filler, notFound, NOW, page, refusal, reply } from './github-replies.js';

/** A commit's `files` map paths to `{ mode, sha }`. Trees are made from them when asked for. */
export class GitStore {
  objects = new Map();
  branches = {};
  /** Tags and all other refs, without `refs/`. */
  refs = {};
  /** Branch names to GitHub's words of refusal. */
  protected = {};

  constructor(name) {
    this.name = name;
  }

  put(type, value) {
    const bytes = type === 'blob' ? value : Buffer.from(JSON.stringify(value));
    const sha = createHash('sha1').update(`${type} ${bytes.length}\0`).update(bytes).digest('hex');
    this.objects.set(sha, value);
    return sha;
  }

  /**
   * Commits content, `{ data, mode }` or `null` for each path, on a branch that starts at `from` if
   * it is new.
   */
  push(branch, changes, from) {
    const parent = this.branches[branch] ?? from;
    const files = { ...(parent && this.files(parent)) };
    for (const [path, change] of Object.entries(changes)) {
      if (change === null) delete files[path];
      else
        files[path] = {
          mode: change.mode ?? '100644',
          sha: this.put('blob', Buffer.from(change.data ?? change)),
        };
    }
    const commit = {
      message: 'Push',
      tree: this.put('tree', files),
      parents: parent ? [parent] : [],
    };
    return (this.branches[branch] = this.put('commit', commit));
  }

  commit = (ref) => this.objects.get(this.branches[ref] ?? ref);
  files = (ref) => this.objects.get(this.commit(ref).tree);
  read = (ref, path) => this.objects.get(this.files(ref)[path]?.sha);
  descends = (sha, from) =>
    sha === from || this.commit(sha).parents.some((parent) => this.descends(parent, from));

  /**
   * As the pull request API lists them. A file whose content reappears under a new name is renamed.
   */
  diff(base, head) {
    const [before, after] = [this.files(base), this.files(head)];
    const gone = new Set(Object.keys(before).filter((path) => !after[path]));
    const changed = Object.entries(after).flatMap(([filename, { sha }]) => {
      if (before[filename])
        return before[filename].sha === sha ? [] : [{ filename, sha, status: 'modified' }];
      const previous_filename = [...gone].find((path) => before[path].sha === sha);
      return [
        {
          filename,
          sha,
          previous_filename,
          status: gone.delete(previous_filename) ? 'renamed' : 'added',
        },
      ];
    });
    const removed = [...gone].map((filename) => ({
      filename,
      sha: before[filename].sha,
      status: 'removed',
    }));
    return [...changed, ...removed].sort((a, b) => (a.filename < b.filename ? -1 : 1));
  }

  mergeBase = (base, head) =>
    this.descends(head, base) ? base : this.mergeBase(this.commit(base).parents[0] ?? head, head);

  /** Writes a commit's files into a folder, as actions/checkout does. */
  checkout(ref, folder) {
    mkdirSync(join(folder, '.git'), { recursive: true });
    const url = `https://github.com/${this.name}`;
    writeFileSync(join(folder, '.git/config'), `[remote "origin"]\n\turl = ${url}\n`);
    writeFileSync(join(folder, '.git/HEAD'), ref in this.branches ? `ref: refs/heads/${ref}` : ref);
    for (const [path, { sha, mode }] of Object.entries(this.files(ref))) {
      const [file, content] = [join(folder, path), this.objects.get(sha)];
      mkdirSync(dirname(file), { recursive: true });
      if (mode === '120000') symlinkSync(content, file);
      else writeFileSync(file, content);
    }
    return folder;
  }
}

const person = { name: 'GitHub', email: 'noreply@github.localhost', date: NOW };
const refJson = (ref, sha) => ({
  ...filler('node_id url'),
  ref: `refs/${ref}`,
  object: { type: 'commit', sha, url: '' },
});

function commitJson(git, sha) {
  const { message, tree, parents, author } = git.commit(sha);
  return {
    ...filler('node_id url html_url'),
    ...{ sha, message, author: person, committer: person, tree: { sha: tree, url: '' } },
    parents: parents.map((parent) => ({ sha: parent, url: '', html_url: '' })),
    verification: {
      ...filler('signature payload verified_at', null),
      verified: !author,
      reason: 'valid',
    },
  };
}

function treeJson(git, sha) {
  const groups = Object.groupBy(
    Object.entries(git.objects.get(sha)),
    ([path]) => path.split('/')[0],
  );
  const tree = Object.entries(groups).map(([path, files]) => {
    if (files[0][0] === path) return { path, type: 'blob', ...files[0][1] };
    const inner = Object.fromEntries(
      files.map(([name, file]) => [name.slice(path.length + 1), file]),
    );
    return { path, type: 'tree', mode: '040000', sha: git.put('tree', inner) };
  });
  return { sha, tree, truncated: false };
}

const fileJson = (file) => ({
  ...filler('blob_url raw_url contents_url'),
  ...filler('additions deletions changes', 0),
  ...file,
});

const branchOf = ({ params }) => params.ref.replace(/^heads\//, '');
const known = (git, sha, json) => (git.objects.has(sha) ? reply(200, json(git, sha)) : notFound());

export const gitHandlers = {
  'git/get-ref'(call) {
    const { branches, refs } = call.repo.git;
    const sha = branches[branchOf(call)] ?? refs[call.params.ref];
    return sha ? reply(200, refJson(call.params.ref, sha)) : notFound();
  },
  'git/create-ref'({ repo: { git }, body }) {
    const ref = body.ref.replace(/^refs\//, '');
    const [holder, name] = ref.startsWith('heads/')
      ? [git.branches, ref.slice(6)]
      : [git.refs, ref];
    if (holder[name]) return refusal(422, 'Reference already exists');
    if (git.protected[name]) return refusal(422, git.protected[name]);
    holder[name] = body.sha;
    return reply(201, refJson(ref, body.sha));
  },
  'git/delete-ref'({ repo: { git }, params }) {
    if (!git.refs[params.ref]) return refusal(422, 'Reference does not exist');
    delete git.refs[params.ref];
    return reply(204);
  },
  // The description requires some 80 fields, of which the Action reads one.
  'repos/get': () => ({ ...reply(200, { default_branch: 'main' }), undescribed: true }),
  'git/update-ref'(call) {
    const [{ git }, branch, { sha, force }] = [call.repo, branchOf(call), call.body];
    if (force && git.refs[branch]) return reply(200, refJson(branch, (git.refs[branch] = sha)));
    if (git.protected[branch]) return refusal(422, git.protected[branch]);
    if (!force && !git.descends(sha, git.branches[branch]))
      return refusal(422, 'Update is not a fast forward');
    git.branches[branch] = sha;
    return reply(200, refJson(call.params.ref, sha));
  },
  'git/get-commit': ({ repo, params }) => known(repo.git, params.commit_sha, commitJson),
  'git/create-commit': ({ repo, body }) =>
    reply(201, commitJson(repo.git, repo.git.put('commit', body))),
  'git/get-tree': ({ repo, params }) => known(repo.git, params.tree_sha, treeJson),
  'git/create-tree'({ repo: { git }, body }) {
    const changes = Object.fromEntries(
      body.tree.map(({ path, mode, sha }) => [path, { mode, sha }]),
    );
    return reply(
      201,
      treeJson(git, git.put('tree', { ...git.objects.get(body.base_tree), ...changes })),
    );
  },
  'git/get-blob': ({ repo, params }) =>
    known(repo.git, params.file_sha, (git, sha) => {
      const data = git.objects.get(sha);
      const content = data.toString('base64').replace(/.{60}/g, '$&\n');
      return { ...filler('url node_id'), sha, size: data.length, encoding: 'base64', content };
    }),
  'git/create-blob': ({ repo, body }) =>
    reply(201, {
      url: '',
      sha: repo.git.put('blob', Buffer.from(body.content, body.encoding ?? 'utf8')),
    }),
  'repos/compare-commits'({ repo: { git }, params: { base, head } }) {
    const commit = { ...commitJson(git, base), comment_count: 0 };
    const base_commit = { ...commit, commit, comments_url: '', author: null, committer: null };
    return reply(200, {
      ...filler('url html_url permalink_url diff_url patch_url'),
      ...filler('ahead_by behind_by total_commits', 1),
      ...{ base_commit, merge_base_commit: base_commit, commits: [] },
      status: git.descends(head, base) ? 'ahead' : 'diverged',
      files: git.diff(git.mergeBase(base, head), head).slice(0, 300).map(fileJson),
    });
  },
  'pulls/list-files'(call) {
    const files = call.repo.pulls[call.params.pull_number].slice(0, 3000);
    return page(call, files.map(fileJson));
  },
  'checks/create'({ repo, body }) {
    if (body.output.annotations.length > 50) return refusal(422, 'No more than 50 annotations');
    if (Buffer.byteLength(body.output.summary) > 65_535)
      return refusal(422, 'Only 65535 characters are allowed');
    const { name, head_sha, status, conclusion } = body;
    return reply(201, {
      ...filler('node_id url html_url details_url external_id'),
      ...filler('started_at completed_at', NOW),
      ...{
        id: repo.checks.push(body),
        name,
        head_sha,
        status,
        conclusion,
        check_suite: null,
        app: null,
        pull_requests: [],
      },
      output: {
        text: null,
        ...body.output,
        annotations_count: body.output.annotations.length,
        annotations_url: '',
      },
    });
  },
};
