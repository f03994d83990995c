import { resolve } from 'node:path';
import { OutputFile } from '../../archive/files/output-file.ts';
import type { PackageReport } from '../../core/report.ts';
import type { Opened } from '../../formats/open.ts';

/** A package that is being written. Unless it is committed, it leaves nothing behind. */
export class Draft implements AsyncDisposable {
  /** What a format writes to. */
  readonly targets: { output: OutputFile };
  readonly #report: PackageReport;
  readonly #opened: Opened;

  constructor(path: string, report: PackageReport, opened: Opened) {
    const inPlace = resolve(path) === resolve(report.path);
    this.targets = { output: new OutputFile(path, inPlace) };
    this.#report = report;
    this.#opened = opened;
  }

  /** Puts it in place if the input is still what was read, and notes that in the report. */
  async commit(): Promise<void> {
    const { output } = this.targets;
    this.#report.sha256 = await output.commit(() => {
      this.#opened.assertUnchanged();
      // Windows does not replace a file that is open.
      this.#opened[Symbol.dispose]();
    });
    this.#report.output = output.path;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.targets.output[Symbol.asyncDispose]();
  }
}
