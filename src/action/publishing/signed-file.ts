import { createReadStream } from 'node:fs';
import { basename, join } from 'node:path';
import { OutputFile } from '../../archive/files/output-file.ts';
import { TemporaryFolder } from '../../archive/files/temporary.ts';
import { failure } from '../../core/errors.ts';
import { limitsOf } from '../../core/limits.ts';
import type { PackageReport, Problem } from '../../core/report.ts';
import type { VerifyOptions } from '../../operations/options/options.ts';
import { verify } from '../../operations/verify.ts';
import type { Signing } from '../inputs/operation.ts';
import { problemsOf } from '../outcome.ts';
import { log } from '../results/log.ts';
import { haveSameContent, haveSameCoverage, haveSameSigners } from './equivalence.ts';

/** The options that check the integrity of what `signing` wrote for a package. */
function checkingOptions(report: PackageReport, { command, options }: Signing): VerifyOptions {
  const common = { integrityOnly: true, format: report.format, limits: options.limits };
  if (command === 'countersign') {
    return { ...common, resolve: options.resolve, hmacKey: options.hmacKey };
  }
  if (!options.detached) return common;
  // A detached signature may have been written far from the file that it signs.
  const uri = encodeURIComponent(basename(report.path));
  return { ...common, resolve: `${uri}=${report.path}` };
}

/** A file that this step has signed, on its way to being published. */
export class SignedFile {
  readonly output: string;
  /** The other files of a package that is a folder of several. */
  readonly companions: readonly string[];
  readonly #report: PackageReport;
  readonly #options: VerifyOptions;
  readonly #isDetached: boolean;
  #hasAdopted = false;
  /** The report on the output, until a copy takes its place. */
  #own: Promise<PackageReport | undefined> | undefined;

  constructor(report: PackageReport, signing: Signing, companions: readonly string[]) {
    this.output = report.output ?? report.path;
    this.companions = companions;
    this.#report = report;
    this.#options = checkingOptions(report, signing);
    this.#isDetached = signing.command === 'sign' && signing.options.detached;
  }

  /** Every file that is to be published for the package. */
  get paths(): string[] {
    return [...this.companions, this.output];
  }

  get sha256(): string {
    return this.#report.sha256 ?? '';
  }

  /** Reads the file back as a consumer would. */
  async check(): Promise<Problem[]> {
    const found = await this.#verifyOwn();
    if (found?.status === 'valid') return [];
    const [cause] = found ? problemsOf(found) : [];
    const message = `${this.output} was signed, but does not verify. ${cause?.message ?? ''}`;
    return [failure('output-unverified', message)];
  }

  /**
   * Takes over a copy that is published already, so that a re-run can finish the job. The copy must
   * be intact, and have the same content and the same signers. `fetch` writes it to a path.
   */
  async adopt(fetch: (path: string) => Promise<void>): Promise<boolean> {
    // The files of a folder fit only each other, so one of them cannot be exchanged.
    if (this.companions.length > 0) return false;
    using folder = new TemporaryFolder();
    const name = basename(this.output);
    const copy = join(folder.path, name);
    await fetch(copy);
    if (!(await this.#isEquivalent(copy))) return false;
    // The first copy that is kept goes to the other targets too.
    if (this.#hasAdopted) return true;
    this.#hasAdopted = true;
    await this.#replaceWith(copy);
    log(`GitHub has ${name} already, with the same content and signers. That copy is kept.`);
    return true;
  }

  async #verify(path: string): Promise<PackageReport | undefined> {
    const { packages } = await verify(path, this.#options);
    return packages[0];
  }

  #verifyOwn(): Promise<PackageReport | undefined> {
    this.#own ??= this.#verify(this.output);
    return this.#own;
  }

  async #isEquivalent(path: string): Promise<boolean> {
    const theirs = await this.#verify(path);
    const ours = await this.#verifyOwn();
    if (theirs?.status !== 'valid' || !ours || !haveSameSigners(theirs, ours)) return false;
    if (this.#isDetached) return haveSameCoverage(theirs, ours);
    return haveSameContent(theirs, ours, limitsOf(this.#options.limits));
  }

  /** Writes as signing does: whole or not at all, through a link, and with the file's mode kept. */
  async #replaceWith(path: string): Promise<void> {
    await using output = new OutputFile(this.output, true);
    for await (const chunk of createReadStream(path)) output.append(chunk as Buffer);
    this.#report.sha256 = await output.commit(() => undefined);
    this.#own = undefined;
  }
}
