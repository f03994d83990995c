import { statSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { PacksealError, ServiceError } from '../../core/errors.ts';
import { isFile } from '../../core/paths.ts';
import { listSome } from '../../core/text.ts';
import { blobId, placeOf } from '../checkout.ts';
import type { Targets } from '../inputs/request.ts';
import type { Outcome } from '../outcome.ts';
import type { Plan, Target } from './target.ts';
import { log } from '../results/log.ts';
import { eventRef, isOwnRepository, variable } from '../runner.ts';
import type { SignedFile } from './signed-file.ts';
import type { Api } from '../github/api.ts';
import { Git, tooLarge, type TreeEntry } from '../github/git.ts';
import { isUnderLfs } from './lfs.ts';

const SIZE_LIMIT = 40 * 2 ** 20;
const REBUILDS = 20;

interface Destination {
  path: string;
  /** The versions on the branch that this job has seen, and so may replace. Undefined stands for no file. */
  replaceable: Set<string | undefined>;
}

function refuseLarge(path: string): void {
  if (isFile(path) && statSync(path).size > SIZE_LIMIT) throw tooLarge(path);
}

function badPath(path: string, fault: string): PacksealError {
  return new PacksealError(
    'commit-path-invalid',
    `Cannot commit ${path}: ${fault}. Set output to another path.`,
  );
}

/** `publish: commit`. */
export class CommitTarget implements Target {
  readonly #api: Api;
  readonly #git: Git;
  readonly #branch: string;
  readonly #message: string | undefined;
  readonly #destinations = new Map<string, Destination>();
  readonly #texts = new Map<string, string>();
  #start = { head: '', base: '', downloaded: false };

  constructor(api: Api, { branch, message }: NonNullable<Targets['commit']>) {
    this.#api = api;
    this.#git = new Git(api);
    this.#branch = branch;
    this.#message = message;
  }

  async check({ mine, downloaded }: Plan): Promise<void> {
    const head = await this.#git.head(this.#branch);
    this.#start = { head, base: await this.#baseOf(head), downloaded };
    for (const { input, output } of mine) {
      refuseLarge(input);
      await this.#destinationOf(output);
    }
  }

  async reconcile(files: SignedFile[]): Promise<void> {
    for (const { output } of files) refuseLarge(output);
    const head = await this.#git.head(this.#branch);
    for (const file of files) {
      const { path, replaceable } = await this.#destinationOf(file.output);
      const sha = (await this.#fileAt(head, path))?.sha;
      if (replaceable.has(sha)) continue;
      const isOurs =
        sha && (await file.adopt(async (copy) => writeFile(copy, await this.#git.readBlob(sha))));
      if (!isOurs) throw this.#conflict(path);
      replaceable.add(sha);
    }
  }

  async publish(files: SignedFile[], outcome: Outcome): Promise<void> {
    const uploaded = new Map<SignedFile, string>();
    for (let attempt = 0; attempt < REBUILDS; attempt++) {
      const head = await this.#git.head(this.#branch);
      const entries: TreeEntry[] = [];
      for (const file of files) {
        const { path, replaceable } = await this.#destinationOf(file.output);
        const present = await this.#fileAt(head, path);
        if (present?.sha === (await blobId(file.output))) continue;
        if (!replaceable.has(present?.sha)) throw this.#conflict(path);
        const sha = uploaded.get(file) ?? (await this.#git.writeBlob(file.output));
        uploaded.set(file, sha);
        entries.push({ path, sha, mode: present?.mode ?? '100644' });
      }
      const message =
        this.#message ??
        `Sign ${listSome(
          entries.map(({ path }) => basename(path)),
          3,
        )}`;
      const sha = entries.length > 0 ? await this.#git.writeCommit(head, entries, message) : head;
      if (sha === head || (await this.#git.advance(this.#branch, sha))) {
        outcome.commit = { sha, branch: this.#branch, repository: this.#api.name };
        log(
          sha === head
            ? `${this.#branch} already has the signed files.`
            : `Committed ${sha} to ${this.#branch}.`,
        );
        return;
      }
      log(`${this.#branch} has moved. Building the commit again.`);
      await sleep(Math.random() * 200 * attempt);
    }
    throw new ServiceError(
      'github-failed',
      `The branch ${this.#branch} keeps moving. Run the job again when it is quiet.`,
    );
  }

  get #isPushed(): boolean {
    return isOwnRepository(this.#api.name) && this.#branch === eventRef('heads');
  }

  /** Where "meanwhile" starts: at the run's commit if the branch descends from it, otherwise now. */
  async #baseOf(head: string): Promise<string> {
    const built = variable('GITHUB_SHA');
    if (!built || built === head || !isOwnRepository(this.#api.name)) return head;
    return this.#isPushed || (await this.#git.isAncestor(built, head)) ? built : head;
  }

  /** A file's text on the branch; from the checkout where that is the same branch. */
  async #text(head: string, path: string, root: string | undefined): Promise<string> {
    if (this.#isPushed && root && isFile(join(root, path)))
      return readFile(join(root, path), 'utf8');
    const entry = await this.#git.entry(head, path);
    if (entry?.path !== path || !entry.mode.startsWith('100')) return '';
    const text = this.#texts.get(entry.sha) ?? (await this.#git.readBlob(entry.sha)).toString();
    this.#texts.set(entry.sha, text);
    return text;
  }

  async #fileAt(commit: string, path: string): Promise<TreeEntry | undefined> {
    const entry = await this.#git.entry(commit, path);
    if (!entry || (entry.path === path && entry.mode.startsWith('100'))) return entry;
    const kind =
      { '120': 'symbolic link', '160': 'submodule', '100': 'file' }[entry.mode.slice(0, 3)] ??
      'folder';
    throw badPath(path, `on ${this.#branch}, ${entry.path} is a ${kind}`);
  }

  async #destinationOf(output: string): Promise<Destination> {
    const known = this.#destinations.get(output);
    if (known) return known;
    const { head, base, downloaded } = this.#start;
    const place = downloaded ? undefined : placeOf(output);
    const path = downloaded ? basename(output) : place?.path;
    if (!path) throw badPath(output, 'it is outside the workspace');
    if (await isUnderLfs(path, (name) => this.#text(head, name, place?.root))) {
      const message = `${path} is under Git LFS, which a commit through the API would bypass. Use publish: release, or commit it with git in a later step.`;
      throw new PacksealError('commit-lfs', message);
    }
    await this.#fileAt(head, path);
    const replaceable = new Set([(await this.#git.entry(base, path))?.sha]);
    // An earlier step may have committed the local file, or checked out a newer commit.
    if (isFile(output)) replaceable.add(await blobId(output));
    this.#destinations.set(output, { path, replaceable });
    return { path, replaceable };
  }

  #conflict(path: string): ServiceError {
    const message = `${path} changed on ${this.#branch} while this job ran, and a commit would undo that. Run the workflow on the newest commit.`;
    return new ServiceError('commit-conflict', message);
  }
}
