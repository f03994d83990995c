import { resolve } from 'node:path';
import { OutputFile } from '../../archive/files/output-file.ts';
import type { PackageReport } from '../../core/report.ts';
import type { Opened } from '../../formats/open.ts';
import { type Claims, CompanionFiles } from './companions.ts';

/** A package that is being written. Unless it is committed, it leaves nothing behind. */
export class Draft implements AsyncDisposable {
  /** What a format writes to. */
  readonly targets: { output: OutputFile; companions: CompanionFiles };
  readonly #report: PackageReport;
  readonly #opened: Opened;

  constructor(path: string, report: PackageReport, opened: Opened, claims: Claims = new Map()) {
    const inPlace = resolve(path) === resolve(report.path);
    this.targets = {
      output: new OutputFile(path, inPlace),
      companions: new CompanionFiles(report.path, path, claims),
    };
    this.#report = report;
    this.#opened = opened;
  }

  /** Puts it in place if the input is still what was read, and notes that in the report. */
  async commit(): Promise<void> {
    const { output, companions } = this.targets;
    const sha256 = await output
      .commit(() => {
        this.#opened.assertUnchanged();
        // Windows does not replace a file that is open.
        this.#opened[Symbol.dispose]();
        companions.place();
      })
      .catch((error: unknown) => {
        companions.restore();
        throw error;
      });
    this.#report.sha256 = sha256;
    this.#report.output = output.path;
    if (this.#opened.format.companionPaths) {
      this.#report.written = [...companions.written, { path: output.path, sha256 }];
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.targets.companions[Symbol.dispose]();
    await this.targets.output[Symbol.asyncDispose]();
  }
}
