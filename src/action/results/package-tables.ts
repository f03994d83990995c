// What the summary shows of one package.
import { basename } from 'node:path';
import {
  hasPassed,
  type CertificateSummary,
  type PackageReport,
  type Problem,
  type SignatureReport,
  type Status,
} from '../../core/report.ts';
import { count } from '../../core/text.ts';
import { placeOf } from '../checkout.ts';
import { problemsOf } from '../outcome.ts';
import { cell, code, fitting, link, prose, row, table, tallCell, wideCell } from './html.ts';

const MOST_SIGNATURES = 8;
const MOST_PROBLEMS = 20;
const MOST_INNER_FILES = 20;
const MOST_DETAIL_BYTES = 16_000;
const SOON_DAYS = 30;
const DAY_MS = 24 * 60 * 60 * 1000;

export const PACKAGE_HEADINGS = ['Package', 'Verdict', 'Role', 'Signer', 'Expires', 'Signature'];
const SIGNATURE_COLUMNS = 4;

export function mark({ severity }: Problem): string {
  return severity === 'error' ? '❌' : '⚠️';
}

function verdict(status: Status): string {
  return hasPassed({ status }) ? `✅&nbsp;${status}` : `❌&nbsp;<b>${status}</b>`;
}

function nameOf({ path, output = path }: PackageReport): string {
  const inCheckout = placeOf(output)?.path;
  return code(inCheckout?.length ? inCheckout : basename(output));
}

function expiry({ notAfter }: CertificateSummary): string {
  const days = (Date.parse(notAfter) - Date.now()) / DAY_MS;
  const date = prose(notAfter.slice(0, 10));
  if (days < 0) return `${date} ⚠️&nbsp;expired`;
  return days < SOON_DAYS ? `${date} ⚠️&nbsp;in&nbsp;${count(Math.ceil(days), 'day')}` : date;
}

function signerOf({ signer, key, thumbprint }: SignatureReport): string {
  if (!signer) return key ? prose(`a bare key (${key.type})`) : 'unknown';
  const subject = code(signer.subject);
  return thumbprint ? `${subject}<br>Thumbprint ${code(thumbprint)}` : subject;
}

/** An intact signature that the policy has no use for has only warnings, and failed nothing. */
function signatureVerdict({ status, problems }: SignatureReport, item: PackageReport): string {
  if (status === 'inspected' && item.status === 'unchanged') return '✅&nbsp;intact';
  if (status === 'inspected') return '➖&nbsp;intact, trust not checked';
  const isNotAskedFor =
    status === 'untrusted' &&
    problems.every(({ severity }) => severity === 'warning') &&
    !item.problems.some(({ code }) => code === 'strict-warning');
  return isNotAskedFor ? '➖&nbsp;intact, not required' : verdict(status);
}

function signatureCells(signature: SignatureReport, item: PackageReport): string[] {
  const { role, signer } = signature;
  const expires = signer ? expiry(signer) : '';
  return [role, signerOf(signature), expires, signatureVerdict(signature, item)].map(cell);
}

/** A row for each signature, beside the package's name and verdict. */
export function packageRows(item: PackageReport): string {
  const shown = item.signatures.slice(0, MOST_SIGNATURES);
  const rows = shown.map((signature) => signatureCells(signature, item));
  const hidden = item.signatures.length - shown.length;
  if (hidden > 0) {
    rows.push([wideCell(`… and ${count(hidden, 'more signature')}`, SIGNATURE_COLUMNS)]);
  }
  if (rows.length === 0) {
    rows.push([wideCell(item.status === 'unsigned' ? 'no signature' : '', SIGNATURE_COLUMNS)]);
  }
  const heads = [nameOf(item), verdict(item.status)].map((html) => tallCell(html, rows.length));
  rows[0]?.unshift(...heads);
  return rows.map(row).join('\n');
}

export function checksumRow(item: PackageReport, url: string | undefined): string {
  return row([link(nameOf(item), url), code(item.sha256 ?? '')].map(cell));
}

/** One row for each file, with all that is wrong with it, and one for each other problem. */
function groupedProblems(item: PackageReport): Problem[][] {
  const groups = new Map<unknown, Problem[]>();
  for (const problem of problemsOf(item)) {
    // That a broken package satisfies no role goes without saying.
    if (problem.code === 'role-missing' && item.status === 'invalid') continue;
    const key = problem.file ?? problem;
    groups.set(key, [...(groups.get(key) ?? []), problem]);
  }
  return [...groups.values()];
}

function problemRow(group: Problem[], showsFiles: boolean): string {
  const [first] = group;
  if (!first) return '';
  const file = first.file ? code(first.file) : '';
  const messages = group.map(({ message }) => prose(message)).join('<br>');
  const cells = showsFiles ? [mark(first), file, messages] : [mark(first), messages];
  return row(cells.map(cell));
}

function details(title: string, body: string, isOpen: boolean): string {
  return `<details${isOpen ? ' open' : ''}><summary>${title}</summary>\n${body}\n</details>`;
}

/** Open for a package that failed, and folded away for one that only has warnings. */
export function problemDetails(item: PackageReport): string {
  const groups = groupedProblems(item);
  const showsFiles = groups.flat().some(({ file }) => file);
  const headings = showsFiles ? ['', 'File', 'What is wrong'] : ['', 'What is wrong'];
  const rows = fitting(groups.slice(0, MOST_PROBLEMS), MOST_DETAIL_BYTES, (group) =>
    problemRow(group, showsFiles),
  );
  const hidden = groups.length - rows.length;
  if (hidden > 0) {
    rows.push(
      row([wideCell(`… and ${count(hidden, 'more problem')}, in the report`, headings.length)]),
    );
  }
  const body = table(headings, rows);
  if (hasPassed(item)) {
    return details(`${nameOf(item)}: ${count(groups.length, 'warning')}`, body, false);
  }
  return details(`${nameOf(item)}: <b>${item.status}</b>`, body, true);
}

export function innerDetails(item: PackageReport): string {
  const { inner = [] } = item;
  const rows = inner.slice(0, MOST_INNER_FILES).map(({ file, status }) => {
    const result = status === 'signed' ? 'signed' : 'left alone: it has a signature';
    return row([code(file), result].map(cell));
  });
  const hidden = inner.length - rows.length;
  if (hidden > 0) rows.push(row([wideCell(`… and ${count(hidden, 'more file')}`, 2)]));
  const signed = inner.filter(({ status }) => status === 'signed').length;
  const title = `${nameOf(item)}: ${signed} of ${count(inner.length, 'inner file')} signed`;
  return details(title, table(['File', 'Result'], rows), false);
}
