// Writes the other files of a package that is not one file, so that all of them change or none.
import { createHash } from 'node:crypto';
import {
  chmodSync,
  closeSync,
  copyFileSync,
  fdatasyncSync,
  linkSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { makeFolders, removeUnusedFolders } from '../../archive/files/new-folders.ts';
import { removeTemporary, temporaryPath } from '../../archive/files/temporary.ts';
import { fileError, PacksealError, usage } from '../../core/errors.ts';
import { isFile } from '../../core/paths.ts';
import { option } from '../../core/spelling.ts';
import type { Companions } from '../../formats/format.ts';

/** The SHA-256 of each companion that a batch has written, by its real path. */
export type Claims = Map<string, string>;

/** New content that waits beside the file that it is to replace. */
interface Staged {
  /** As the report names it. */
  path: string;
  /** Where that leads, if it is a link. */
  target: string;
  temporary: string;
  sha256: string;
}

/** A file that has been replaced, and the old content that can be put back. */
interface Placed {
  target: string;
  backup: string | undefined;
}

/** Makes a new file whose content has reached the disk, and returns its SHA-256 in hex. */
function save(path: string, content: Iterable<Uint8Array>): string {
  const hash = createHash('sha256');
  const fd = openSync(path, 'wx');
  try {
    for (const chunk of content) {
      writeFileSync(fd, chunk);
      hash.update(chunk);
    }
    fdatasyncSync(fd);
  } finally {
    closeSync(fd);
  }
  return hash.digest('hex');
}

export class CompanionFiles implements Companions, Disposable {
  readonly #input: string;
  readonly #output: string;
  readonly #claims: Claims;
  readonly #staged: Staged[] = [];
  readonly #placed: Placed[] = [];
  readonly #temporaries: string[] = [];
  readonly #folders = new Set<string>();

  /** `input` and `output` are the package's main file. The output's folder must exist. */
  constructor(input: string, output: string, claims: Claims) {
    this.#input = input;
    this.#output = output;
    this.#claims = claims;
  }

  get written(): { path: string; sha256: string }[] {
    return this.#staged.map(({ path, sha256 }) => ({ path, sha256 }));
  }

  get #staysInFolder(): boolean {
    return realpathSync(dirname(this.#input)) === realpathSync(dirname(this.#output));
  }

  write(name: string, content: Iterable<Uint8Array>): void {
    if (this.#staysInFolder && basename(this.#input) !== basename(this.#output)) {
      throw usage(
        `${name} changes too, which would break ${this.#input}. ` +
          `Leave ${option('output')} out, or name another folder with it.`,
      );
    }
    this.#stage(name, content);
  }

  keep(name: string, content: Iterable<Uint8Array>): void {
    if (!this.#staysInFolder) this.#stage(name, content);
  }

  #stage(name: string, content: Iterable<Uint8Array>): void {
    if (extname(this.#output).toLowerCase() !== extname(this.#input).toLowerCase()) {
      throw usage(
        `${this.#input} is written with the files that it lists, so it needs a folder. ` +
          `End it with a slash, as in ${option('output', `${this.#output}/`)}.`,
      );
    }
    const path = join(dirname(this.#output), name);
    try {
      makeFolders(dirname(path));
      const exists = isFile(path);
      const target = exists
        ? realpathSync(path)
        : join(realpathSync(dirname(path)), basename(path));
      const temporary = this.#temporaryBeside(target);
      const sha256 = save(temporary, content);
      if (exists) chmodSync(temporary, statSync(path).mode & 0o777);
      this.#staged.push({ path, target, temporary, sha256 });
    } catch (error) {
      throw fileError('write', path, error);
    } finally {
      this.#folders.add(dirname(path));
    }
  }

  #temporaryBeside(path: string): string {
    const temporary = temporaryPath(dirname(path));
    this.#temporaries.push(temporary);
    return temporary;
  }

  /** Puts every file in place. It does not yield, so no signal's handler can run halfway. */
  place(): void {
    for (const staged of this.#staged) this.#refuseClash(staged);
    for (const { path, target, temporary } of this.#staged) {
      try {
        const backup = isFile(target) ? this.#backUp(target) : undefined;
        renameSync(temporary, target);
        this.#placed.push({ target, backup });
      } catch (error) {
        throw fileError('write', path, error);
      }
    }
    for (const { target, sha256 } of this.#staged) this.#claims.set(target, sha256);
  }

  #refuseClash({ path, target, sha256 }: Staged): void {
    if ((this.#claims.get(target) ?? sha256) === sha256) return;
    throw new PacksealError(
      'write-failed',
      `Cannot write ${path}: another package of this run has written other content there. ` +
        'Run them apart, each into its own folder.',
    );
  }

  #backUp(target: string): string {
    const backup = this.#temporaryBeside(target);
    try {
      linkSync(target, backup);
    } catch {
      // Not every file system has hard links.
      copyFileSync(target, backup);
    }
    return backup;
  }

  /** Puts back what `place` has replaced. */
  restore(): void {
    for (const { target, backup } of this.#placed.splice(0).reverse()) {
      if (backup === undefined) rmSync(target, { force: true });
      else renameSync(backup, target);
    }
  }

  [Symbol.dispose](): void {
    for (const temporary of this.#temporaries) removeTemporary(temporary);
    for (const folder of this.#folders) removeUnusedFolders(folder);
  }
}
