import { info, notice } from '@actions/core';
import type { PackageReport } from '../../core/report.ts';
import { count, logLine } from '../../core/text.ts';
import { describeProgress } from '../../operations/batch/progress.ts';
import type { Progress } from '../../operations/options/options.ts';
import { problemsOf, type Outcome } from '../outcome.ts';
import { draftAdvice } from './draft.ts';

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
  for (const { file, status } of item.inner ?? []) log(`  inner file, ${status}: ${file}`);
  const problems = problemsOf(item);
  for (const { severity, code, message } of problems.slice(0, MOST_PROBLEMS)) {
    log(`  ${severity} [${code}] ${message}`);
  }
  const hidden = problems.length - MOST_PROBLEMS;
  if (hidden > 0) log(`  The report has ${count(hidden, 'more problem')}.`);
}

/** A green job that leaves a draft gets a notice, which GitHub shows on the run's page. */
export function logRelease(outcome: Outcome): void {
  const { release } = outcome;
  if (!release) return;
  const advice = draftAdvice(outcome);
  if (advice === undefined) {
    log(`The release ${release.tag} is published: ${release.url}`);
    return;
  }
  const sentences = `The release ${release.tag} is at ${release.url}. ${advice}`;
  if (release.awaits) log(sentences);
  else notice(logLine(sentences), { title: 'packseal: the release is a draft' });
}
