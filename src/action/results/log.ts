import { info } from '@actions/core';
import type { PackageReport } from '../../core/report.ts';
import { count, logLine } from '../../core/text.ts';
import { describeProgress } from '../../operations/batch/progress.ts';
import type { Progress } from '../../operations/options/options.ts';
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

export function logPackage(item: PackageReport): void {
  const sum = item.sha256 ? ` (SHA-256 ${item.sha256})` : '';
  log(`${item.status}: ${item.output ?? item.path}${sum}`);
  for (const { role, signer, status } of item.signatures) {
    log(`  ${role}, ${status}: ${signer?.subject ?? 'no certificate'}`);
  }
  const problems = problemsOf(item);
  for (const { severity, code, message } of problems.slice(0, MOST_PROBLEMS)) {
    log(`  ${severity} [${code}] ${message}`);
  }
  const hidden = problems.length - MOST_PROBLEMS;
  if (hidden > 0) log(`  The report has ${count(hidden, 'more problem')}.`);
}
