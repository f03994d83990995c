import { PacksealError, problemOf, asWarning } from '../../core/errors.ts';
import { reportOfOutcome, type Outcome } from '../outcome.ts';
import { annotationsOf } from './annotations.ts';
import { log } from './log.ts';
import { headline, summaryOf } from './summary.ts';
import { isOwnRepository, pullRequest, variable } from '../runner.ts';
import { Api } from '../github/api.ts';

const MOST_ANNOTATIONS = 50;
const MOST_SUMMARY_BYTES = 65_535;

async function create(name: string, token: string | undefined, outcome: Outcome): Promise<void> {
  const api = new Api({ repository: variable('GITHUB_REPOSITORY'), token });
  const report = reportOfOutcome(outcome);
  const all = annotationsOf(report).flatMap(({ file, severity, title, message }) => {
    const annotation_level = severity === 'error' ? ('failure' as const) : severity;
    return file
      ? [{ path: file, start_line: 1, end_line: 1, annotation_level, title, message }]
      : [];
  });
  const output = {
    title: headline(outcome),
    summary: summaryOf(outcome, MOST_SUMMARY_BYTES),
    annotations: all.slice(0, MOST_ANNOTATIONS),
    ...(all.length > MOST_ANNOTATIONS && {
      text: `${all.length - MOST_ANNOTATIONS} more annotations are left out.`,
    }),
  };
  // On a pull request GITHUB_SHA is a merge commit, whose checks nobody sees.
  const head_sha = pullRequest()?.head.sha ?? variable('GITHUB_SHA') ?? '';
  const conclusion = report.ok ? 'success' : 'failure';
  await api.call({ doing: `add the check ${name}`, permission: 'checks: write' }, ({ rest }) =>
    rest.checks.create({ ...api.repo, name, head_sha, status: 'completed', conclusion, output }),
  );
}

/** Dependabot's pull requests get a read-only token, as those of forks do. */
function hasReadOnlyToken(): boolean {
  const pull = pullRequest();
  return (
    !!pull &&
    (!isOwnRepository(pull.head.repo?.full_name) || variable('GITHUB_ACTOR') === 'dependabot[bot]')
  );
}

/** Reports the outcome as a named check. The job carries the verdict too, so a failure here only warns. */
export async function addCheckRun(
  name: string,
  token: string | undefined,
  outcome: Outcome,
): Promise<void> {
  try {
    await create(name, token, outcome);
  } catch (error) {
    if (
      error instanceof PacksealError &&
      error.code === 'github-permission' &&
      hasReadOnlyToken()
    ) {
      log(
        "This pull request's token is read-only, so the result is in the job's summary and not in a check.",
      );
    } else outcome.problems.push(asWarning(problemOf(error)));
  }
}
