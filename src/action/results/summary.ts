import { appendFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileError, hasErrors } from '../../core/errors.ts';
import type {
  CertificateSummary,
  PackageReport,
  Problem,
  SignatureReport,
  Status,
} from '../../core/report.ts';
import { count } from '../../core/text.ts';
import { placeOf } from '../checkout.ts';
import { hasPassed, problemsOf, type Outcome } from '../outcome.ts';
import { variable } from '../runner.ts';
import { cell, code, fitting, link, prose, row, table, tallCell } from './html.ts';

const MOST_STEP_BYTES = 2 ** 20;
const MOST_SIGNATURES = 8;
const MOST_PROBLEMS = 20;
const SOON_DAYS = 30;

function verdict(status: Status): string {
  return status === 'valid' || status === 'signed'
    ? `✅&nbsp;${status}`
    : `❌&nbsp;<b>${status}</b>`;
}

function mark({ severity }: Problem): string {
  return severity === 'error' ? '❌' : '⚠️';
}

function nameOf({ path, output = path }: PackageReport): string {
  const inCheckout = placeOf(output)?.path;
  return code(inCheckout?.length ? inCheckout : basename(output));
}

function expiry({ notAfter }: CertificateSummary): string {
  const days = (Date.parse(notAfter) - Date.now()) / 864e5;
  const date = prose(notAfter.slice(0, 10));
  if (days < 0) return `${date} ⚠️&nbsp;expired`;
  return days < SOON_DAYS ? `${date} ⚠️&nbsp;in&nbsp;${count(Math.ceil(days), 'day')}` : date;
}

function signatureCells({ role, signer, key, status }: SignatureReport): string[] {
  const who = signer ? code(signer.subject) : prose(key ? `a bare key (${key.type})` : 'unknown');
  return [role, who, signer ? expiry(signer) : '', verdict(status)].map((html) => cell(html));
}

function packageRows(item: PackageReport): string {
  const rows = item.signatures.slice(0, MOST_SIGNATURES).map(signatureCells);
  const hidden = item.signatures.length - rows.length;
  if (hidden > 0) rows.push([`<td colspan="4">… and ${count(hidden, 'more signature')}</td>`]);
  if (rows.length === 0)
    rows.push([
      `<td colspan="4">${item.status === 'unsigned' ? 'no signature' : 'see below'}</td>`,
    ]);
  rows[0]?.unshift(
    tallCell(nameOf(item), rows.length),
    tallCell(verdict(item.status), rows.length),
  );
  return rows.map(row).join('\n');
}

function writtenRow(item: PackageReport, { release }: Outcome): string {
  return row(
    [link(nameOf(item), release?.links.get(item.output ?? '')), code(item.sha256 ?? '')].map(
      (html) => cell(html),
    ),
  );
}

/** Open for a package that failed; folded away for one that only has warnings. */
function problemDetails(item: PackageReport): string {
  const problems = problemsOf(item);
  const rows = fitting(problems.slice(0, MOST_PROBLEMS), 16_000, (problem) =>
    row(
      [mark(problem), problem.file ? code(problem.file) : '', prose(problem.message)].map((html) =>
        cell(html),
      ),
    ),
  );
  const hidden = problems.length - rows.length;
  if (hidden > 0)
    rows.push(
      `<tr><td colspan="3">… and ${count(hidden, 'more problem')}, in the report</td></tr>`,
    );
  const title = `${nameOf(item)}: ${count(problems.length, hasPassed(item) ? 'warning' : 'problem')}`;
  const body = table(['', 'File', 'What is wrong'], rows);
  return `<details${hasPassed(item) ? '' : ' open'}><summary>${title}</summary>\n${body}\n</details>`;
}

function destinations({ release, commit, artifact }: Outcome): string[] {
  const server = variable('GITHUB_SERVER_URL');
  const at = (path: string): string | undefined => server && `${server}/${path}`;
  const lines: string[] = [];
  if (release?.links.size) {
    const kind = release.draft ? 'draft release' : 'release';
    lines.push(
      `Attached ${count(release.links.size, 'file')} to the ${kind} ${link(code(release.tag), release.url)}.`,
    );
  }
  if (commit) {
    const url = at(`${commit.repository}/commit/${commit.sha}`);
    lines.push(
      `Committed to ${code(commit.branch)} as ${link(code(commit.sha.slice(0, 7)), url)}.`,
    );
  }
  if (artifact) {
    const run = `${variable('GITHUB_REPOSITORY') ?? ''}/actions/runs/${variable('GITHUB_RUN_ID') ?? ''}`;
    lines.push(
      `Uploaded as the artifact ${link(code(artifact.name), at(`${run}/artifacts/${artifact.id ?? ''}`))}.`,
    );
  }
  return lines.length > 0 ? [`<p>${lines.join('<br>')}</p>`] : [];
}

/** The outcome in one line, with no foreign text. */
export function headline({ command = 'sign', packages, problems }: Outcome): string {
  const all = count(packages.length, 'package');
  const failed = packages.filter((item) => !hasPassed(item)).length;
  if (failed > 0)
    return `${failed} of ${all} ${command === 'verify' ? 'failed verification' : `could not be ${command}ed`}`;
  if (packages.length === 0)
    return hasErrors(problems) ? 'packseal could not run' : `No package to ${command}`;
  const done = `${all} ${command === 'verify' ? 'verified' : `${command}ed`}`;
  return hasErrors(problems) ? `${done}, but the step failed` : done;
}

function leftOut(shown: readonly unknown[], all: readonly unknown[], noun: string): string[] {
  return shown.length < all.length
    ? [`<p>… and ${count(all.length - shown.length, noun)}, in the report.</p>`]
    : [];
}

/** Markdown of at most `bytes`. Failures come first, so that they are the last to be cut. */
export function summaryOf(outcome: Outcome, bytes: number): string {
  const { problems } = outcome;
  const packages = outcome.packages.toSorted((a, b) => Number(hasPassed(a)) - Number(hasPassed(b)));
  const troubled = packages.filter((item) => problemsOf(item).length > 0);
  const notes = fitting(
    problems,
    bytes * 0.1,
    (problem) => `<p>${mark(problem)} ${prose(problem.message)}</p>`,
  );
  const written = packages.filter(({ sha256 }) => sha256);
  const rows = fitting(packages, bytes * 0.35, packageRows);
  const sums = fitting(written, bytes * 0.15, (item) => writtenRow(item, outcome));
  const details = fitting(troubled, bytes * 0.35, problemDetails);
  const blocks = [
    `### ${hasErrors(problems) || !packages.every(hasPassed) ? '❌' : '✅'} ${headline(outcome)}`,
    ...notes,
    ...leftOut(notes, problems, 'more problem'),
    ...destinations(outcome),
    ...(outcome.withheld ? ['<p>Nothing was published.</p>'] : []),
    ...(outcome.integrityOnly ? ['<p>Only integrity was checked, not who signed.</p>'] : []),
    ...(rows.length > 0
      ? [table(['Package', 'Verdict', 'Role', 'Signer', 'Expires', 'Signature'], rows)]
      : []),
    ...leftOut(rows, packages, 'more package'),
    ...(sums.length > 0 ? [table(['File written', 'SHA-256'], sums)] : []),
    ...leftOut(sums, written, 'more file'),
    ...details,
    ...leftOut(details, troubled, 'more problem list'),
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
