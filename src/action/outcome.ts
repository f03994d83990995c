import { hasErrors } from '../core/errors.ts';
import {
  exitCodeOf,
  reportOf,
  type PackageReport,
  type Problem,
  type Report,
} from '../core/report.ts';
import { strictFailure, type Strictness } from '../operations/judging/strict.ts';
import type { Command } from './inputs/table.ts';

/** What a step has done so far. Each stage adds to it, so a failure loses nothing before it. */
export interface Outcome {
  command?: Command;
  strictness?: Strictness;
  /** Whether `valid` says nothing of who signed. */
  integrityOnly?: boolean;
  /** Whether `publish` was asked for. */
  publishes?: boolean;
  packages: PackageReport[];
  /** Those of the run as a whole. */
  problems: Problem[];
  release?: {
    tag: string;
    url: string;
    draft: boolean;
    /** What keeps `publish-release` from publishing the draft. */
    awaits?: string;
    /** The address of each file's asset. */
    links: Map<string, string>;
  };
  /** `isNew` is false when the files were there already. */
  commit?: { sha: string; branch: string; repository: string; isNew: boolean };
  artifact?: { id: number | undefined; name: string };
}

/** What `strict` makes of the Action's own warnings. The operations judge those of the packages. */
export function strictRefusal({ problems, strictness }: Outcome): Problem | undefined {
  return strictness && strictFailure(problems, strictness);
}

/** The problems of the run as a whole, with what `strict` makes of them. */
export function problemsOfRun(outcome: Outcome): Problem[] {
  const refusal = strictRefusal(outcome);
  const problems = errorsFirst(outcome.problems);
  return refusal ? [...problems, refusal] : problems;
}

export function reportOfOutcome(outcome: Outcome): Report {
  return reportOf(outcome.packages, problemsOfRun(outcome));
}

/** A warning under `strict` is a verdict, and no mistake in the step, so its code is 1. */
export function exitCodeOfOutcome(outcome: Outcome): number {
  return Math.max(exitCodeOf(outcome), strictRefusal(outcome) ? 1 : 0);
}

export function passes(outcome: Outcome): boolean {
  return exitCodeOfOutcome(outcome) === 0;
}

export function hasRunFailed(outcome: Outcome): boolean {
  return hasErrors(problemsOfRun(outcome));
}

/** Keeps the order within each severity. */
export function errorsFirst<T extends Pick<Problem, 'severity'>>(items: readonly T[]): T[] {
  const errors = items.filter(({ severity }) => severity === 'error');
  const warnings = items.filter(({ severity }) => severity === 'warning');
  return [...errors, ...warnings];
}

/** These say what follows from other problems. */
function isConsequence({ code }: Problem): boolean {
  return code === 'role-missing' || code === 'strict-warning';
}

/** Each signature reports a changed file, perhaps in its own words. Only the first is kept. */
function problemsOfSignatures({ signatures }: PackageReport): Problem[] {
  const keyOf = ({ severity, code, file }: Problem): string => `${severity} ${code} ${file ?? ''}`;
  const reported = new Set<string>();
  return signatures.flatMap((signature) => {
    const fresh = signature.problems.filter((problem) => !reported.has(keyOf(problem)));
    const ofEntries = fresh.filter(({ file }) => file !== undefined && file !== signature.file);
    for (const problem of ofEntries) reported.add(keyOf(problem));
    return fresh;
  });
}

/** What is wrong with a package and its signatures: each problem once, and the cause first. */
export function problemsOf(item: PackageReport): Problem[] {
  const found = [...item.problems, ...problemsOfSignatures(item)];
  const distinct = new Map(found.map((problem) => [problem.severity + problem.message, problem]));
  const all = [...distinct.values()];
  const causes = all.filter((problem) => !isConsequence(problem));
  const errors = causes.filter(({ severity }) => severity === 'error');
  const warnings = causes.filter(({ severity }) => severity === 'warning');
  const consequences = all.filter(isConsequence);
  // Under `strict` the warnings are the cause.
  const isForWarnings = consequences.some(({ code }) => code === 'strict-warning');
  if (isForWarnings) return [...errors, ...warnings, ...consequences];
  return [...errors, ...consequences, ...warnings];
}
