import { basename } from 'node:path';
import { error, warning } from '@actions/core';
import type { PackageReport, Problem, Report } from '../../core/report.ts';
import { count, logLine } from '../../core/text.ts';
import { placeOf } from '../checkout.ts';
import { hasPassed, problemsOf } from '../outcome.ts';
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

/** One for each package, so that a package with many faults hides no other. */
function annotationOf(item: PackageReport): Annotation[] {
  const problems = problemsOf(item);
  if (problems.length === 0 && hasPassed(item)) return [];
  const lines = problems.slice(0, MOST_LINES).map(lineOf);
  if (problems.length > MOST_LINES)
    lines.push(`… and ${count(problems.length - MOST_LINES, 'more problem')}.`);
  const title = logLine(`${shorten(basename(item.path), 40)}: ${item.status}`);
  const file = placeOf(item.path)?.path;
  return [
    {
      severity: hasPassed(item) ? 'warning' : 'error',
      title,
      message: [logLine(`${file ?? basename(item.path)}: ${item.status}`), ...lines].join('\n'),
      ...(file && { file: logLine(file) }),
    },
  ];
}

/** The run's own problems first, then failed packages, then the rest. */
export function annotationsOf({ problems = [], packages }: Report): Annotation[] {
  const ofRun = problems.map((problem) => ({
    severity: problem.severity,
    title: `packseal: ${problem.code}`,
    message: lineOf(problem),
  }));
  return [
    ...ofRun,
    ...packages.flatMap(annotationOf).sort((a, b) => a.severity.localeCompare(b.severity)),
  ];
}

export function annotate(report: Report): void {
  const all = annotationsOf(report);
  for (const [severity, emit] of Object.entries({ error, warning })) {
    const ofKind = all.filter((annotation) => annotation.severity === severity);
    const shown = ofKind.length > MOST_OF_A_KIND ? ofKind.slice(0, MOST_OF_A_KIND - 1) : ofKind;
    for (const { message, title, file } of shown) emit(message, { title, file });
    if (shown !== ofKind)
      emit(`… and ${ofKind.length - shown.length} more. See the summary and the log.`);
  }
}
