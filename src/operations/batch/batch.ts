// Runs one operation over many packages. Every package is tried, and a failure stays with its own package.
import { statSync } from 'node:fs';
import { problemOf, usage } from '../../core/errors.ts';
import { DEFAULT_LIMITS, type Limits } from '../../core/limits.ts';
import { FORMAT_NAMES, type PackageReport, type Report, reportOf } from '../../core/report.ts';
import { DETACHED_SUFFIX } from '../../formats/format.ts';
import type { OpenOptions } from '../../formats/open.ts';
import { listInputs, type Purpose, takeShard } from '../inputs/inputs.ts';
import type { CommonOptions, Inputs, Progress } from '../options/options.ts';
import { optionalKeyword } from '../options/validate.ts';

/** Enough packages at once to hide a key store's latency, but only as many large ones as memory repays. */
const MOST_AT_ONCE = 16;
const MOST_BYTES_AT_ONCE = 32 << 20;

function weightOf(path: string): number {
  try {
    const stats = statSync(path);
    return stats.isFile() ? stats.size : MOST_BYTES_AT_ONCE / 2;
  } catch {
    return 0; // Opening it will say why.
  }
}

export function limitsOf(given: Partial<Limits> = {}): Limits {
  const limits = { ...DEFAULT_LIMITS };
  for (const [name, value] of Object.entries(given) as [keyof Limits, number | undefined][]) {
    if (value === undefined) continue;
    if (!(name in limits) || !(value >= 1))
      throw usage(
        `The limit ${name} cannot be ${value}. Use a known limit and a number from 1 up.`,
      );
    limits[name] = value;
  }
  return limits;
}

export class Batch {
  /** Every input, and those of this shard. */
  readonly all: readonly string[];
  readonly paths: readonly string[];
  readonly open: OpenOptions;
  readonly #progress: Progress;
  readonly #onProgress: CommonOptions['onProgress'];

  private constructor(all: readonly string[], options: CommonOptions) {
    this.all = all;
    this.paths = takeShard(all, options.shard);
    this.#progress = { packagesDone: 0, packages: this.paths.length, bytesDone: 0, bytes: 0 };
    this.#onProgress = options.onProgress;
    this.open = {
      format: optionalKeyword('--format', options.format, FORMAT_NAMES),
      limits: limitsOf(options.limits),
      meter: {
        expect: (bytes) => this.#count('bytes', bytes),
        advance: (bytes) => this.#count('bytesDone', bytes),
      },
    };
  }

  static async of(
    inputs: Inputs,
    purpose: Purpose,
    options: CommonOptions & { detached?: boolean },
  ): Promise<Batch> {
    const paths = await listInputs(inputs, purpose);
    // A glob also finds the signatures beside the files, and those have no signature of their own.
    const signatures = new Set(
      purpose === 'read' && options.detached ? paths.map((path) => path + DETACHED_SUFFIX) : [],
    );
    return new Batch(
      paths.filter((path) => !signatures.has(path)),
      options,
    );
  }

  #count(field: keyof Progress, amount: number): void {
    this.#progress[field] += amount;
    this.#onProgress?.({ ...this.#progress });
  }

  /** `work` fills in the package's report as it goes, so that what it had learnt survives a failure. */
  async run(work: (report: PackageReport) => Promise<void>): Promise<Report> {
    const reports = this.paths.map((path): PackageReport => ({
      path,
      format: undefined,
      status: 'error',
      problems: [],
      signatures: [],
    }));
    const running = new Set<Promise<void>>();
    let bytes = 0;
    for (const report of reports) {
      const weight = weightOf(report.path);
      while (
        running.size >= MOST_AT_ONCE ||
        (running.size > 0 && bytes + weight > MOST_BYTES_AT_ONCE)
      )
        await Promise.race(running);
      bytes += weight;
      const task: Promise<void> = work(report)
        .catch((error: unknown) => {
          report.status = 'error';
          report.problems.unshift(problemOf(error));
        })
        .finally(() => {
          bytes -= weight;
          running.delete(task);
          this.#count('packagesDone', 1);
        });
      running.add(task);
    }
    await Promise.all(running);
    return reportOf(reports);
  }
}
