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

/** A package's own problems and those of its signatures, errors first. Signatures often share one; it is listed once. */
export function problemsOf({ problems, signatures }: PackageReport): Problem[] {
  const all = [...problems, ...signatures.flatMap((signature) => signature.problems)];
  const unique = [
    ...new Map(all.map((problem) => [problem.severity + problem.message, problem])).values(),
  ];
  return unique.sort((a, b) => a.severity.localeCompare(b.severity));
}
