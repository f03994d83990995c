import { reportOf, type PackageReport, type Problem, type Report } from '../core/report.ts';
import type { Command } from './inputs/table.ts';

/** What a step has done so far. Each stage adds to it, so that a failure loses nothing that came before. */
export interface Outcome {
  command?: Command;
  /** Whether `valid` says nothing of who signed. */
  integrityOnly?: boolean;
  packages: PackageReport[];
  /** Those of the run as a whole. */
  problems: Problem[];
  /** Whether `publish` was asked for, and held back by a failure. */
  withheld?: boolean;
  /** `links` leads from a file written to its asset's address. */
  release?: { tag: string; url: string; draft: boolean; links: Map<string, string> };
  commit?: { sha: string; branch: string; repository: string };
  artifact?: { id: number | undefined; name: string };
}

export function reportOfOutcome({ packages, problems }: Outcome): Report {
  return reportOf(packages, problems);
}

export function hasPassed({ status }: PackageReport): boolean {
  return status === 'valid' || status === 'signed';
}

/** Keeps the order within each severity. */
export function errorsFirst<T extends Pick<Problem, 'severity'>>(items: readonly T[]): T[] {
  const errors = items.filter(({ severity }) => severity === 'error');
  const warnings = items.filter(({ severity }) => severity === 'warning');
  return [...errors, ...warnings];
}

/** A package's own problems and those of its signatures. One that they share is listed once. */
export function problemsOf({ problems, signatures }: PackageReport): Problem[] {
  const all = [...problems, ...signatures.flatMap((signature) => signature.problems)];
  const distinct = new Map(all.map((problem) => [problem.severity + problem.message, problem]));
  return errorsFirst([...distinct.values()]);
}
