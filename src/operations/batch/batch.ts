// Runs one operation over many packages. Every package is tried, and a failure stays with its own.
import { statSync } from 'node:fs';
import { expectScan } from '../../archive/digests/helpers.ts';
import { problemOf } from '../../core/errors.ts';
import { DETACHED_SUFFIX } from '../../core/paths.ts';
import { type PackageReport, type Report, reportOf } from '../../core/report.ts';
import type { OpenOptions } from '../../formats/open.ts';
import { onNotice } from '../../network/notices.ts';
import { startingAgain } from '../../signers/opening/sign-again.ts';
import { listInputs, takeShard } from '../inputs/inputs.ts';
import type { Purpose } from '../inputs/syntax.ts';
import type { Settings } from '../options/check.ts';
import type { Callbacks, Inputs, Progress } from '../options/options.ts';

type BatchSettings = Settings<'verify' | 'unsign'> & { detached?: boolean };

/** `work` fills in the package's report as it goes, so what it has learnt survives a failure. */
type Work = (report: PackageReport) => Promise<void>;

/** Enough packages at once to hide a key store's latency. */
const MOST_AT_ONCE = 16;
/** Large packages keep the processors busy by themselves, so more at once only costs memory. */
const MOST_BYTES_AT_ONCE = 32 << 20;

function weightOf(path: string): number {
  try {
    const stats = statSync(path);
    return stats.isFile() ? stats.size : MOST_BYTES_AT_ONCE / 2;
  } catch {
    // Opening it will say what is wrong.
    return 0;
  }
}

/** A glob also finds the signatures beside the files, and those have no signature of their own. */
function withoutDetachedSignatures(paths: readonly string[]): string[] {
  const signatures = new Set(paths.map((path) => path + DETACHED_SUFFIX));
  return paths.filter((path) => !signatures.has(path));
}

function emptyReport(path: string): PackageReport {
  return {
    path,
    format: undefined,
    status: 'error',
    problems: [],
    signatures: [],
    inner: undefined,
  };
}

export class Batch {
  /** The inputs of every shard. */
  readonly all: readonly string[];
  /** The inputs of this shard. */
  readonly paths: readonly string[];
  readonly open: OpenOptions;
  readonly #progress: Progress;
  readonly #callbacks: Callbacks;

  private constructor(all: readonly string[], settings: BatchSettings) {
    this.all = all;
    this.paths = takeShard(all, settings.shard);
    this.#progress = { packagesDone: 0, packages: this.paths.length, bytesDone: 0, bytes: 0 };
    this.#callbacks = settings;
    this.open = {
      format: settings.format,
      detached: settings.detached,
      limits: settings.limits,
      meter: {
        expect: (bytes) => this.#count('bytes', bytes),
        advance: (bytes) => this.#count('bytesDone', bytes),
      },
    };
    const [first] = this.paths;
    if (first !== undefined && !settings.detached) expectScan(first);
  }

  static async of(inputs: Inputs, purpose: Purpose, settings: BatchSettings): Promise<Batch> {
    const paths = await listInputs(inputs, purpose);
    const readsDetached = purpose === 'read' && settings.detached;
    return new Batch(readsDetached ? withoutDetachedSignatures(paths) : paths, settings);
  }

  /** How to open one of the packages, so that what a pass over it finds goes into its report. */
  openFor(report: PackageReport): OpenOptions {
    return { ...this.open, onWarning: (warning) => void report.problems.push(warning) };
  }

  async run(work: Work): Promise<Report> {
    const reports = this.paths.map(emptyReport);
    const stopListening = onNotice((sentence) => this.#callbacks.onNotice?.(sentence));
    try {
      await this.#runAll(reports, work);
    } finally {
      stopListening();
    }
    return reportOf(reports);
  }

  async #runAll(reports: readonly PackageReport[], work: Work): Promise<void> {
    const running = new Set<Promise<void>>();
    let bytes = 0;
    const hasRoomFor = (weight: number): boolean => {
      if (running.size === 0) return true;
      return running.size < MOST_AT_ONCE && bytes + weight <= MOST_BYTES_AT_ONCE;
    };
    for (const report of reports) {
      const weight = weightOf(report.path);
      while (!hasRoomFor(weight)) await Promise.race(running);
      bytes += weight;
      const task = this.#runOne(report, work).finally(() => {
        bytes -= weight;
        running.delete(task);
      });
      running.add(task);
    }
    await Promise.all(running);
  }

  /** The work starts again if a key store changes its key or refuses a hash midway. */
  async #runOne(report: PackageReport, work: Work): Promise<void> {
    try {
      await startingAgain(() => work(Object.assign(report, emptyReport(report.path))));
    } catch (error) {
      report.status = 'error';
      report.problems.unshift(problemOf(error));
      // A signature that was made for it has not been written.
      report.signatures = report.signatures.filter(({ status }) => status !== 'signed');
    }
    this.#count('packagesDone', 1);
  }

  #count(field: keyof Progress, amount: number): void {
    this.#progress[field] += amount;
    this.#callbacks.onProgress?.({ ...this.#progress });
  }
}
