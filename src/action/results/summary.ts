// The step's summary: the result, then its causes, and then the details.
import { appendFileSync } from 'node:fs';
import { fileError } from '../../core/errors.ts';
import { hasPassed, type PackageReport, type Problem } from '../../core/report.ts';
import { count } from '../../core/text.ts';
import { hasRunFailed, passes, problemsOf, problemsOfRun, type Outcome } from '../outcome.ts';
import { variable } from '../runner.ts';
import { draftAdvice } from './draft.ts';
import { code, fitting, link, paragraph, prose, table } from './html.ts';
import {
  checksumRow,
  innerDetails,
  mark,
  PACKAGE_HEADINGS,
  packageRows,
  problemDetails,
} from './package-tables.ts';

const MOST_STEP_BYTES = 2 ** 20;

/** Each list's share of the bytes. The rest is for the lines between them. */
const SHARES = {
  notes: 0.1,
  failures: 0.25,
  packages: 0.3,
  sums: 0.15,
  warnings: 0.1,
  inner: 0.05,
};

const PAST_TENSE = { sign: 'signed', countersign: 'countersigned', verify: 'verified' };

function successOf({ command = 'sign', packages }: Outcome): string {
  const unchanged = packages.filter(({ status }) => status === 'unchanged').length;
  const done = `${count(packages.length - unchanged, 'package')} ${PAST_TENSE[command]}`;
  if (unchanged === 0) return done;
  if (unchanged < packages.length) return `${done}, ${unchanged} unchanged`;
  return `${count(unchanged, 'package')} unchanged: ${PAST_TENSE[command]} already`;
}

/** The outcome in one line, with no foreign text. */
export function headline(outcome: Outcome): string {
  const { command = 'sign', packages } = outcome;
  const failed = packages.filter((item) => !hasPassed(item)).length;
  if (failed > 0) {
    const fate =
      command === 'verify' ? 'failed verification' : `could not be ${PAST_TENSE[command]}`;
    return `${failed} of ${count(packages.length, 'package')} ${fate}`;
  }
  if (packages.length === 0) {
    return hasRunFailed(outcome) ? 'packseal could not run' : `No package to ${command}`;
  }
  return hasRunFailed(outcome) ? `${successOf(outcome)}, but the step failed` : successOf(outcome);
}

function onServer(path: string): string | undefined {
  const server = variable('GITHUB_SERVER_URL');
  return server && `${server}/${path}`;
}

function commitLine({ commit }: Outcome): string | undefined {
  if (!commit) return undefined;
  const { sha, branch, repository, isNew } = commit;
  const shown = link(code(sha.slice(0, 7)), onServer(`${repository}/commit/${sha}`));
  if (!isNew) return `Nothing to commit: ${shown} has the signed files.`;
  return `Committed to ${code(branch)} as ${shown}.`;
}

function releaseLine(outcome: Outcome): string | undefined {
  const { release } = outcome;
  if (!release?.links.size) return undefined;
  const files = count(release.links.size, 'file');
  const shown = link(code(release.tag), release.url);
  const advice = draftAdvice(outcome);
  if (advice === undefined) return `Attached ${files} to the published release ${shown}.`;
  return `Attached ${files} to the <b>draft</b> release ${shown}. ${prose(advice)}`;
}

function artifactLine({ artifact }: Outcome): string | undefined {
  if (!artifact) return undefined;
  const repository = variable('GITHUB_REPOSITORY') ?? '';
  const run = variable('GITHUB_RUN_ID') ?? '';
  const url = onServer(`${repository}/actions/runs/${run}/artifacts/${artifact.id ?? ''}`);
  return `Uploaded as the artifact ${link(code(artifact.name), url)}.`;
}

function destinations(outcome: Outcome): string[] {
  const all = [commitLine(outcome), releaseLine(outcome), artifactLine(outcome)];
  const lines = all.filter((line) => line !== undefined);
  if (lines.length > 0) return [paragraph(lines.join('<br>'))];
  return outcome.publishes && !passes(outcome) ? [paragraph('Nothing was published.')] : [];
}

interface List<T> {
  items: readonly T[];
  render: (item: T) => string;
  /** What an item is called in the count of those that do not fit. */
  noun: string;
  /** Makes the items the rows of one table. */
  headings?: string[];
}

/** As many items as fit, and a count of the rest. */
function blocksOf<T>(bytes: number, { items, render, noun, headings }: List<T>): string[] {
  const shown = fitting(items, bytes, render);
  const blocks = headings && shown.length > 0 ? [table(headings, shown)] : shown;
  const hidden = items.length - shown.length;
  if (hidden === 0) return blocks;
  return [...blocks, paragraph(`… and ${count(hidden, `more ${noun}`)}, in the report.`)];
}

function note(problem: Problem): string {
  return paragraph(`${mark(problem)} ${prose(problem.message)}`);
}

/** Markdown of at most `bytes`. Failures come first, so that they are the last to be cut. */
export function summaryOf(outcome: Outcome, bytes: number): string {
  const failed = outcome.packages.filter((item) => !hasPassed(item));
  const passed = outcome.packages.filter(hasPassed);
  const sumRow = (item: PackageReport): string =>
    checksumRow(item, outcome.release?.links.get(item.output ?? ''));

  const blocks = [
    `### ${passes(outcome) ? '✅' : '❌'} ${headline(outcome)}`,
    ...blocksOf(bytes * SHARES.notes, {
      items: problemsOfRun(outcome),
      render: note,
      noun: 'problem',
    }),
    ...blocksOf(bytes * SHARES.failures, {
      items: failed,
      render: problemDetails,
      noun: 'failure',
    }),
    ...destinations(outcome),
    ...(outcome.integrityOnly ? [paragraph('Only integrity was checked, not who signed.')] : []),
    ...blocksOf(bytes * SHARES.packages, {
      items: [...failed, ...passed],
      render: packageRows,
      noun: 'package',
      headings: PACKAGE_HEADINGS,
    }),
    ...blocksOf(bytes * SHARES.sums, {
      items: passed.filter(({ sha256 }) => sha256),
      render: sumRow,
      noun: 'file',
      headings: ['Signed file', 'SHA-256'],
    }),
    ...blocksOf(bytes * SHARES.warnings, {
      items: passed.filter((item) => problemsOf(item).length > 0),
      render: problemDetails,
      noun: 'warning list',
    }),
    ...blocksOf(bytes * SHARES.inner, {
      items: passed.filter(({ inner }) => inner?.length),
      render: innerDetails,
      noun: 'inner file list',
    }),
  ];
  return `${blocks.join('\n\n')}\n`;
}

export function writeSummary(outcome: Outcome): void {
  const path = variable('GITHUB_STEP_SUMMARY');
  if (!path) return;
  const summary = summaryOf(outcome, MOST_STEP_BYTES);
  try {
    appendFileSync(path, summary);
  } catch (error) {
    throw fileError('write', 'the step summary', error);
  }
}
