import { info } from '@actions/core';
import type { PackageReport } from '../../core/report.ts';
import { count, logLine } from '../../core/text.ts';
import type { Progress } from '../../operations/options/options.ts';
import { describeProgress } from '../../operations/batch/progress.ts';
import { problemsOf } from '../outcome.ts';

const PROGRESS_INTERVAL_MS = 10_000;
const MOST_PROBLEMS = 50;

/** Writes one line that the runner cannot take for a command. */
export function log(text: string): void {
  info(logLine(text));
}

/** Work that ends within the interval logs nothing. */
export function progressLogger(): (progress: Progress) => void {
  let last = Date.now();
  return (progress) => {
    if (Date.now() - last < PROGRESS_INTERVAL_MS) return;
    last = Date.now();
    log(describeProgress(progress));
  };
}

export function logPackages(packages: readonly PackageReport[]): void {
  for (const item of packages) {
    log(
      `${item.status}: ${item.output ?? item.path}${item.sha256 ? ` (SHA-256 ${item.sha256})` : ''}`,
    );
    for (const { role, signer, status } of item.signatures)
      log(`  ${role}, ${status}: ${signer?.subject ?? 'no certificate'}`);
    const problems = problemsOf(item);
    for (const { severity, code, message } of problems.slice(0, MOST_PROBLEMS))
      log(`  ${severity} [${code}] ${message}`);
    if (problems.length > MOST_PROBLEMS)
      log(`  The report has ${count(problems.length - MOST_PROBLEMS, 'more problem')}.`);
  }
}
