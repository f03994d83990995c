import { asWarning, PacksealError, problemOf } from '../../core/errors.ts';
import { hasReadOnlyToken, trigger } from '../event.ts';
import { ownApi, type Access } from '../github/api.ts';
import { passes, reportOfOutcome, type Outcome } from '../outcome.ts';
import { annotationsOf, type Annotation } from './annotations.ts';
import { log } from './log.ts';
import { headline, summaryOf } from './summary.ts';

const MOST_ANNOTATIONS = 50;
const MOST_SUMMARY_BYTES = 65_535;

interface CheckAnnotation {
  path: string;
  start_line: number;
  end_line: number;
  annotation_level: 'failure' | 'warning';
  title: string;
  message: string;
}

/** A check's annotation must be on a file. */
function onFile({ file, severity, title, message }: Annotation): CheckAnnotation[] {
  if (!file) return [];
  const annotation_level = severity === 'error' ? 'failure' : 'warning';
  return [{ path: file, start_line: 1, end_line: 1, annotation_level, title, message }];
}

async function create(name: string, access: Access, outcome: Outcome): Promise<void> {
  const head_sha = trigger().commit;
  // The step has failed for that reason already.
  if (head_sha === undefined) return;

  const api = ownApi(access);
  const annotations = annotationsOf(reportOfOutcome(outcome)).flatMap(onFile);
  const hidden = annotations.length - MOST_ANNOTATIONS;
  const output = {
    title: headline(outcome),
    summary: summaryOf(outcome, MOST_SUMMARY_BYTES),
    annotations: annotations.slice(0, MOST_ANNOTATIONS),
    text: hidden > 0 ? `${hidden} more annotations are left out.` : undefined,
  };
  const conclusion = passes(outcome) ? 'success' : 'failure';
  await api.call({ doing: `add the check ${name}`, permission: 'checks: write' }, ({ rest }) =>
    rest.checks.create({ ...api.repo, name, head_sha, status: 'completed', conclusion, output }),
  );
}

/**
 * Reports the outcome as a check. The job carries the verdict too, so a failure here only warns.
 */
export async function addCheckRun(name: string, access: Access, outcome: Outcome): Promise<void> {
  try {
    await create(name, access, outcome);
  } catch (error) {
    const isRefused = error instanceof PacksealError && error.code === 'github-permission';
    if (isRefused && hasReadOnlyToken()) {
      log("This pull request's token is read-only, so the result is only in the job's summary.");
    } else {
      outcome.problems.push(asWarning(problemOf(error)));
    }
  }
}
