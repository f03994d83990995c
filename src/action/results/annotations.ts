import { basename } from 'node:path';
import { error, warning } from '@actions/core';
import { hasPassed, type PackageReport, type Problem, type Report } from '../../core/report.ts';
import { count, logLine } from '../../core/text.ts';
import { placeOf } from '../checkout.ts';
import { errorsFirst, problemsOf } from '../outcome.ts';
import { shorten } from './html.ts';

/** The runner shows no more of each kind for a step. */
const MOST_OF_A_KIND = 10;
const MOST_LINES = 5;

export interface Annotation {
  severity: Problem['severity'];
  title: string;
  message: string;
  /** The package's path in the repository. */
  file?: string;
}

function lineOf({ message }: Problem): string {
  return logLine(shorten(message, 700));
}

function annotationOfRun(problem: Problem): Annotation {
  const { severity, code } = problem;
  return { severity, title: `packseal: ${code}`, message: lineOf(problem) };
}

/** A package gets one annotation at most, so that one with many faults hides no other. */
function annotationOfPackage(item: PackageReport): Annotation | undefined {
  const problems = problemsOf(item);
  if (problems.length === 0 && hasPassed(item)) return undefined;

  const name = basename(item.path);
  const file = placeOf(item.path)?.path;
  const lines = [logLine(`${file ?? name}: ${item.status}`)];
  lines.push(...problems.slice(0, MOST_LINES).map(lineOf));
  const hidden = problems.length - MOST_LINES;
  if (hidden > 0) lines.push(`… and ${count(hidden, 'more problem')}.`);

  return {
    severity: hasPassed(item) ? 'warning' : 'error',
    title: logLine(`${shorten(name, 40)}: ${item.status}`),
    message: lines.join('\n'),
    ...(file && { file: logLine(file) }),
  };
}

/** The run's own problems first, then failed packages, then the rest. */
export function annotationsOf({ problems = [], packages }: Report): Annotation[] {
  const ofPackages = packages.flatMap((item) => annotationOfPackage(item) ?? []);
  return [...problems.map(annotationOfRun), ...errorsFirst(ofPackages)];
}

/** When there are too many, the last place goes to a count of the rest. */
function emitSome(annotations: Annotation[], emit: typeof error): void {
  const allFit = annotations.length <= MOST_OF_A_KIND;
  const shown = allFit ? annotations : annotations.slice(0, MOST_OF_A_KIND - 1);
  for (const { message, title, file } of shown) emit(message, { title, file });
  if (allFit) return;
  emit(`… and ${annotations.length - shown.length} more. See the summary and the log.`);
}

export function annotate(report: Report): void {
  const all = annotationsOf(report);
  const errors = all.filter(({ severity }) => severity === 'error');
  const warnings = all.filter(({ severity }) => severity === 'warning');
  emitSome(errors, error);
  emitSome(warnings, warning);
}
