// Uploads the files of one commit. Each is a write, and GitHub allows about 500 of those an hour.
import { createHash } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { messageOf, PacksealError } from '../../core/errors.ts';
import { count } from '../../core/text.ts';
import { blobId } from '../checkout.ts';
import type { Git, TreeEntry } from '../github/git.ts';
import { log } from '../results/log.ts';
import type { SignedFile } from './signed-file.ts';

/** A local file that the commit is to hold. */
export interface Pending {
  local: string;
  path: string;
  /** The package that it belongs to. */
  signed: SignedFile;
}

/** A checkpoint costs three writes, so they grow further apart as the work goes on. */
const FIRST_CHECKPOINT = 10;
const WIDEST_GAP = 50;

/**
 * A re-run signs to other bytes, so it would start over and meet the same quota. A large upload
 * therefore leaves checkpoints: commits under a ref that is no branch, which starts no workflow and
 * which no clone fetches. A re-run adopts the files there, as it would published ones.
 */
export class Uploads {
  readonly #git: Git;
  readonly #ref: string;
  /** The files that GitHub has, by their path. */
  readonly #sent = new Map<string, TreeEntry>();
  #hasCheckpoint = false;

  /** Each set of paths has a ref of its own, so that shards do not share one. */
  constructor(git: Git, branch: string, paths: string[]) {
    const identity = JSON.stringify([branch, ...paths.toSorted()]);
    this.#git = git;
    this.#ref = `packseal/${createHash('sha256').update(identity).digest('hex').slice(0, 16)}`;
  }

  /** Sends those of the files that GitHub does not have yet. Checkpoints build on `parent`. */
  async send(files: Pending[], parent: string): Promise<void> {
    if (this.#sent.size === 0 && files.length > FIRST_CHECKPOINT) await this.#resume(files);
    const unsent = files.filter(({ path }) => !this.#sent.has(path));
    let nextCheckpoint = FIRST_CHECKPOINT;
    for (const [done, { local, path }] of unsent.entries()) {
      if (done === nextCheckpoint) {
        await this.#checkpoint(parent, files.length);
        nextCheckpoint += Math.min(done, WIDEST_GAP);
      }
      this.#sent.set(path, { path, mode: '100644', sha: await this.#git.writeBlob(local) });
    }
  }

  blobOf(path: string): string {
    return this.#sent.get(path)?.sha ?? '';
  }

  /** Call this once the branch has the files. A ref that stays behind does no harm. */
  async cleanUp(): Promise<void> {
    if (!this.#hasCheckpoint) return;
    await this.#git.deleteRef(this.#ref).catch((error: unknown) => {
      log(`refs/${this.#ref} is left behind. ${messageOf(error)}`);
    });
  }

  async #resume(files: Pending[]): Promise<void> {
    const checkpoint = await this.#git.commitOf(this.#ref);
    if (!checkpoint) return;
    this.#hasCheckpoint = true;
    for (const { local, path, signed } of files) {
      const entry = await this.#git.entry(checkpoint, path);
      if (entry?.path !== path) continue;
      if (entry.sha !== (await blobId(local))) {
        await signed.adopt(async (copy) => writeFile(copy, await this.#git.readBlob(entry.sha)));
      }
      if (entry.sha === (await blobId(local))) this.#sent.set(path, entry);
    }
    log(`An earlier run has sent ${this.#sent.size} of ${count(files.length, 'file')}.`);
  }

  async #checkpoint(parent: string, total: number): Promise<void> {
    const progress = `Sent ${this.#sent.size} of ${count(total, 'file')}`;
    const commit = await this.#git.writeCommit(parent, [...this.#sent.values()], progress);
    log(`${progress}.`);
    try {
      await this.#git.setRef(this.#ref, commit, this.#hasCheckpoint);
      this.#hasCheckpoint = true;
    } catch (error) {
      // The commit itself may still succeed, unless the quota is used up.
      if (error instanceof PacksealError && error.code === 'github-rate-limit') throw error;
      log(`A re-run could not go on from here. ${messageOf(error)}`);
    }
  }
}
