import { writeFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { setOutput } from '@actions/core';
import { fileError, hasErrors } from '../../core/errors.ts';
import type { Status } from '../../core/report.ts';
import type { OUTPUTS } from '../inputs/table.ts';
import { reportOfOutcome, strictRefusal, type Outcome } from '../outcome.ts';
import { temporaryFolder } from '../runner.ts';
import { log } from './log.ts';

const WORST_FIRST: Status[] = [
  'error',
  'invalid',
  'unsigned',
  'untrusted',
  'signed',
  'unchanged',
  'valid',
];

interface Sum {
  path: string;
  sha256: string;
}

/** A step that looked at no package says `skipped`, since it has found nothing to be valid. */
function statusOf(outcome: Outcome): Status | 'skipped' {
  const statuses = outcome.packages.map(({ status }) => status);
  if (hasErrors(outcome.problems)) statuses.push('error');
  if (strictRefusal(outcome)) statuses.push('untrusted');
  return WORST_FIRST.find((status) => statuses.includes(status)) ?? 'skipped';
}

/** Each package's own file. For a package of several, that is the one that vouches for the rest. */
function sumsOf({ packages }: Outcome): Sum[] {
  return packages.flatMap(({ output, sha256 = '' }) => (output ? [{ path: output, sha256 }] : []));
}

/** As `sha256sum` writes it: a line whose name needs escapes starts with a backslash. */
function checksumLine({ path, sha256 }: Sum): string {
  const name = path.replaceAll(sep, '/');
  const escaped = name.replaceAll('\\', '\\\\').replaceAll('\n', '\\n').replaceAll('\r', '\\r');
  return `${escaped === name ? '' : '\\'}${sha256}  ${escaped}\n`;
}

/** A name with a line break would read as two paths, the second of its author's choice. */
function onePerLine(paths: string[]): string {
  const broken = paths.filter((path) => /[\r\n]/.test(path));
  for (const path of broken) log(`The output paths cannot hold ${path}. Use the output files.`);
  return paths.filter((path) => !broken.includes(path)).join('\n');
}

function keep(name: string, content: string): string {
  try {
    const path = join(temporaryFolder(), name);
    writeFileSync(path, content);
    return path;
  } catch (error) {
    throw fileError('write', name, error);
  }
}

export function setOutputs(outcome: Outcome): void {
  const { release, commit, artifact } = outcome;
  const sums = sumsOf(outcome);
  const paths = sums.map(({ path }) => path);
  const values: Record<keyof typeof OUTPUTS, string> = {
    report: keep('report.json', `${JSON.stringify(reportOfOutcome(outcome), null, 2)}\n`),
    status: statusOf(outcome),
    files: JSON.stringify(paths),
    paths: onePerLine(paths),
    checksums: sums.length > 0 ? keep('SHA256SUMS', sums.map(checksumLine).join('')) : '',
    'asset-urls': JSON.stringify([...(release?.links.values() ?? [])]),
    'release-url': release?.url ?? '',
    'commit-sha': commit?.sha ?? '',
    'artifact-id': String(artifact?.id ?? ''),
  };
  for (const [name, value] of Object.entries(values)) setOutput(name, value);
}
