import { statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { PacksealError, ServiceError, usage } from '../../core/errors.ts';
import { isFile } from '../../core/paths.ts';
import { listSome } from '../../core/text.ts';
import { poll } from '../../network/retry.ts';
import { blobId } from '../checkout.ts';
import { trigger } from '../event.ts';
import { Api, type Access } from '../github/api.ts';
import { Git, tooLarge } from '../github/git.ts';
import type { CommitRequest } from '../inputs/targets.ts';
import type { Outcome } from '../outcome.ts';
import { log } from '../results/log.ts';
import { isOwnRepository } from '../runner.ts';
import { fileAt, refuseLfs, repositoryPathOf } from './commit-paths.ts';
import type { SignedFile } from './signed-file.ts';
import type { Plan, Target } from './target.ts';
import { Uploads, type Pending } from './uploads.ts';

const SIZE_LIMIT = 40 * 2 ** 20;
/** Shards that commit to one branch keep overtaking each other. */
const REBUILDS = { attempts: 20, firstPauseMs: 200, longestPauseMs: 4000 };

interface Destination {
  path: string;
  /** The versions that this job has seen, and so may replace. Undefined stands for no file. */
  replaceable: Set<string | undefined>;
}

/** A file that differs from the branch's, and the mode that it is to have. */
interface Change extends Pending {
  mode: string;
}

function refuseLarge(path: string): void {
  if (isFile(path) && statSync(path).size > SIZE_LIMIT) throw tooLarge(path);
}

function branchOf({ branch }: CommitRequest): string {
  const { event, branch: pushed } = trigger();
  const chosen = branch ?? pushed;
  if (chosen) return chosen;
  throw usage(`publish: commit needs a branch, and this ${event} has none. Set commit-branch.`);
}

/** `publish: commit`. */
export class CommitTarget implements Target {
  readonly #repository: string;
  readonly #git: Git;
  readonly #branch: string;
  readonly #request: CommitRequest;
  readonly #destinations = new Map<string, Destination>();
  #plan: Plan | undefined;
  /** The branch's head before signing, or the commit that a new branch starts from. */
  #start = '';
  /** The commit after which a change to one of the files is somebody else's. */
  #base = '';
  #isNew = false;

  constructor(access: Access, request: CommitRequest) {
    this.#branch = branchOf(request);
    const api = new Api(access);
    this.#repository = api.name;
    this.#git = new Git(api);
    this.#request = request;
  }

  async check(plan: Plan): Promise<void> {
    this.#plan = plan;
    const head = await this.#git.commitOf(`heads/${this.#branch}`);
    this.#isNew = head === undefined;
    this.#start = head ?? (await this.#startOfNewBranch());
    this.#base = await this.#baseOf(this.#start);
    for (const { input, output, companions } of plan.mine) {
      [input, ...companions].forEach(refuseLarge);
      const isInPlace = resolve(input) === resolve(output);
      for (const file of isInPlace ? [output, ...companions] : [output]) {
        await this.#destinationOf(file);
      }
    }
  }

  async reconcile(files: SignedFile[]): Promise<void> {
    const head = (await this.#head()) ?? this.#start;
    for (const signed of files) {
      for (const local of signed.paths) {
        refuseLarge(local);
        await this.#reconcileFile(signed, local, head);
      }
    }
  }

  async publish(files: SignedFile[], outcome: Outcome): Promise<void> {
    const paths: string[] = [];
    for (const local of files.flatMap((file) => file.paths)) {
      paths.push((await this.#destinationOf(local)).path);
    }
    const uploads = new Uploads(this.#git, this.#branch, paths);
    outcome.commit = await poll(() => this.#commitOnce(files, uploads), REBUILDS);
    if (!outcome.commit) {
      const message = `${this.#branch} keeps moving. Run the job again when that branch is quiet.`;
      throw new ServiceError('github-failed', message);
    }
    await uploads.cleanUp();
  }

  /** Undefined while a new branch has not been created. A branch that was deleted stays so. */
  async #head(): Promise<string | undefined> {
    const head = await this.#git.commitOf(`heads/${this.#branch}`);
    if (head === undefined && !this.#isNew) throw this.#notFound(this.#branch);
    return head;
  }

  /** The commit that was built, if it is this repository's, or else the default branch's head. */
  async #startOfNewBranch(): Promise<string> {
    if (this.#request.branch === undefined) throw this.#notFound(this.#branch);
    const { commit, isFromFork } = trigger();
    if (commit && !isFromFork && isOwnRepository(this.#repository)) return commit;
    const defaultBranch = await this.#git.defaultBranch();
    const head = await this.#git.commitOf(`heads/${defaultBranch}`);
    if (head === undefined) throw this.#notFound(defaultBranch);
    return head;
  }

  /** "Meanwhile" starts at the run's commit if the branch descends from it, and otherwise now. */
  async #baseOf(head: string): Promise<string> {
    const { commit: built, branch: pushed } = trigger();
    if (!built || built === head || !isOwnRepository(this.#repository)) return head;
    const descends = this.#branch === pushed || (await this.#git.isAncestor(built, head));
    return descends ? built : head;
  }

  /**
   * The first call for a file notes its local version, so `check` makes it before signing.
   */
  async #destinationOf(local: string): Promise<Destination> {
    const known = this.#destinations.get(resolve(local));
    if (known) return known;

    const path = repositoryPathOf(local, this.#repository, this.#plan?.downloaded ?? false);
    await refuseLfs(this.#git, this.#start, path);
    await fileAt(this.#git, this.#start, path);
    const original = await this.#git.entry(this.#base, path);
    const replaceable = new Set([original?.sha]);
    // An earlier step may have committed the local file, or checked out a newer commit.
    if (isFile(local)) replaceable.add(await blobId(local));

    const destination = { path, replaceable };
    this.#destinations.set(resolve(local), destination);
    return destination;
  }

  async #reconcileFile(signed: SignedFile, local: string, head: string): Promise<void> {
    const { path, replaceable } = await this.#destinationOf(local);
    const present = (await fileAt(this.#git, head, path))?.sha;
    const mayReplace = replaceable.has(present);
    if (mayReplace && !this.#plan?.keepsSigned) return;
    if (present === (await blobId(local))) return;

    const isAdopted =
      present !== undefined &&
      (await signed.adopt(async (copy) => writeFile(copy, await this.#git.readBlob(present))));
    if (isAdopted) replaceable.add(present);
    else if (!mayReplace) throw this.#conflict(path);
  }

  /** The files that differ from those of `head`. Packages that share a file list it once. */
  async #changesTo(head: string, files: SignedFile[]): Promise<Change[]> {
    const changes = new Map<string, Change>();
    for (const signed of files) {
      for (const local of signed.paths) {
        const { path, replaceable } = await this.#destinationOf(local);
        const present = await fileAt(this.#git, head, path);
        if (present?.sha === (await blobId(local))) continue;
        if (!replaceable.has(present?.sha)) throw this.#conflict(path);
        changes.set(path, { local, path, signed, mode: present?.mode ?? '100644' });
      }
    }
    return [...changes.values()];
  }

  /** Builds the commit on the branch's head. Undefined if the branch has moved meanwhile. */
  async #commitOnce(files: SignedFile[], uploads: Uploads): Promise<Outcome['commit']> {
    const branch = this.#branch;
    const head = await this.#head();
    const parent = head ?? this.#start;
    const result = { branch, repository: this.#repository };

    const changes = await this.#changesTo(parent, files);
    if (changes.length === 0) {
      log(`${head ? branch : parent} already has the signed files, so nothing is committed.`);
      return { ...result, sha: parent, isNew: false };
    }

    await uploads.send(changes, parent);
    const entries = changes.map(({ path, mode }) => ({ path, mode, sha: uploads.blobOf(path) }));
    const sha = await this.#git.writeCommit(parent, entries, this.#messageFor(changes));
    const hasLanded = head
      ? await this.#git.advanceBranch(branch, sha)
      : await this.#git.createBranch(branch, sha);
    if (!hasLanded) {
      log(`${branch} has moved. Building the commit again.`);
      return undefined;
    }
    log(`Committed ${sha} to ${head ? branch : `the new branch ${branch}`}.`);
    return { ...result, sha, isNew: true };
  }

  #messageFor(changes: Change[]): string {
    const packages = new Set(changes.map(({ signed }) => signed));
    const names = [...packages].map(({ output }) => basename(output));
    return this.#request.message ?? `Sign ${listSome(names, 3)}`;
  }

  #notFound(branch: string): PacksealError {
    return new PacksealError(
      'branch-not-found',
      `${this.#repository} has no branch ${branch} that the token can see, so this ` +
        `${trigger().event} has nowhere to commit. Name a branch with commit-branch.`,
    );
  }

  #conflict(path: string): ServiceError {
    return new ServiceError(
      'commit-conflict',
      `${path} has changed on ${this.#branch} since the commit that this job built, and a commit ` +
        'would undo that. Run the workflow on the newest commit.',
    );
  }
}
