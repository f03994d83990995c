import { createReadStream } from 'node:fs';
import { copyFile, rename, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { failure, fileError } from '../core/errors.ts';
import type { PackageReport, Problem } from '../core/report.ts';
import type { VerifyOptions } from '../operations/options/options.ts';
import { verify } from '../operations/verify.ts';
import { describeContent, sha256Of } from './content.ts';
import type { Signing } from './inputs/operation.ts';
import { problemsOf } from './outcome.ts';
import { log } from './results/log.ts';
import { temporaryFolder } from './runner.ts';

/** Who signed, and how. Times and identifiers differ from run to run, and are left out. */
function describeSignatures({ signatures }: PackageReport): string {
  const each = signatures.map(
    ({ file, role, algorithm, signer, key, chain, timestamp, coverage, embedded, problems }) => {
      const [name, codes] = [
        /signature\d+\.xml$|sig\d+\.xml$/.exec(file)?.[0],
        problems.map(({ code }) => code),
      ];
      return JSON.stringify([
        name,
        role,
        algorithm,
        signer,
        key,
        chain,
        timestamp !== undefined,
        coverage?.count,
        embedded,
        codes,
      ]);
    },
  );
  return each.sort().join('\n');
}

/** A file that this step has written, on its way to being published. */
export class SignedFile {
  readonly output: string;
  readonly #report: PackageReport;
  readonly #options: VerifyOptions;
  readonly #isDetached: boolean;
  #adopted = false;

  constructor(report: PackageReport, { command, options }: Signing) {
    this.output = report.output ?? report.path;
    this.#report = report;
    this.#isDetached = command === 'sign' && options.detached === true;
    const outside =
      command === 'countersign' ? { resolve: options.resolve, hmacKey: options.hmacKey } : {};
    const original = this.#isDetached
      ? { resolve: `${encodeURIComponent(basename(report.path))}=${report.path}` }
      : {};
    this.#options = {
      integrityOnly: true,
      format: report.format,
      limits: options.limits,
      ...outside,
      ...original,
    };
  }

  get sha256(): string {
    return this.#report.sha256 ?? '';
  }

  /** Reads the file back as a consumer would. */
  async check(): Promise<Problem[]> {
    const found = await this.#verify(this.output);
    if (found?.status === 'valid') return [];
    const reason = (found && problemsOf(found)[0]?.message) ?? '';
    return [
      failure('output-unverified', `${this.output} was signed, but does not verify. ${reason}`),
    ];
  }

  /**
   * Each run signs to other bytes. So that a re-run can finish the job, this takes over a file that is published
   * already, if it is intact and has the same content and the same signers. `fetch` writes that file to a path.
   */
  async adopt(fetch: (path: string) => Promise<void>): Promise<boolean> {
    const folder = temporaryFolder();
    const copy = join(folder, basename(this.output));
    try {
      await fetch(copy);
      if (!(await this.#isEquivalent(copy))) return false;
      // The first copy that is kept goes to the other targets too.
      if (this.#adopted) return true;
      this.#adopted = true;
      await this.#replaceWith(copy);
      log(
        `${basename(this.output)} is published already, with the same content and signers. That copy is kept.`,
      );
      return true;
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }

  async #verify(path: string): Promise<PackageReport | undefined> {
    return (await verify(path, this.#options)).packages[0];
  }

  async #isEquivalent(path: string): Promise<boolean> {
    const [theirs, ours] = [await this.#verify(path), await this.#verify(this.output)];
    if (
      theirs?.status !== 'valid' ||
      !ours ||
      describeSignatures(theirs) !== describeSignatures(ours)
    )
      return false;
    if (this.#isDetached) {
      const covered = ({ signatures }: PackageReport): string =>
        String(signatures.map(({ coverage }) => coverage?.covered));
      return covered(theirs) === covered(ours);
    }
    const { limits } = this.#options;
    const content = await describeContent(theirs, { limits });
    return content !== undefined && content === (await describeContent(ours, { limits }));
  }

  async #replaceWith(path: string): Promise<void> {
    const beside = `${this.output}.packseal-copy`;
    try {
      await copyFile(path, beside);
      await rename(beside, this.output);
      this.#report.sha256 = await sha256Of(createReadStream(this.output));
    } catch (error) {
      await rm(beside, { force: true });
      throw fileError('write', this.output, error);
    }
  }
}
