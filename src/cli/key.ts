// The `key` commands.
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileError, usage } from '../core/errors.ts';
import { exitCodeOf } from '../core/report.ts';
import {
  checkKey,
  createCsr,
  type CsrOptions,
  type KeyReport,
  selfSign,
  type SelfSignOptions,
} from '../operations/key.ts';
import type { CheckKeyOptions, KeyOptions } from '../operations/options/options.ts';
import { renderChain, renderProblems } from './render.ts';
import { type Line, printJson, printLines } from './terminal.ts';

interface Output {
  json?: boolean;
  output?: string;
}

function yesOrNo(truth: boolean | undefined): string | undefined {
  if (truth === undefined) return undefined;
  return truth ? 'yes' : 'no';
}

function renderKey(report: KeyReport, indent: string): Line[] {
  const facts = {
    key: report.key,
    'test signature': report.algorithm,
    'matches the certificate': yesOrNo(report.matchesCertificate),
    'days until expiry': report.daysLeft?.toString(),
    'privilege level': report.level,
    devices: report.deviceIds?.join(', '),
  };
  const lines: Line[] = [];
  for (const [name, value] of Object.entries(facts)) {
    if (value !== undefined) lines.push({ text: `${indent}${name}: ${value}` });
  }
  return [
    ...lines,
    ...renderChain(report.chain, indent),
    ...renderProblems(report.problems, indent),
  ];
}

function renderCheck(report: KeyReport): Line[] {
  const { ok, distributors } = report;
  const subject = distributors ? 'The profile' : 'The key';
  const headline: Line = ok
    ? { text: `${subject} can sign.`, tone: 'good' }
    : { text: `${subject} is not ready to sign.`, tone: 'bad' };
  if (!distributors) return [headline, ...renderKey(report, '  ')];
  const lines: Line[] = [headline, { text: '  author' }, ...renderKey(report, '    ')];
  for (const [index, distributor] of distributors.entries()) {
    lines.push({ text: `  distributor ${index + 1}` }, ...renderKey(distributor, '    '));
  }
  return lines;
}

export async function check(flags: CheckKeyOptions & Output): Promise<number> {
  const report = await checkKey(flags);
  if (flags.json) printJson(report);
  else printLines(renderCheck(report), report.ok ? 'stdout' : 'stderr');
  const problems = [report, ...(report.distributors ?? [])].flatMap((key) => key.problems);
  return exitCodeOf({ packages: [], problems });
}

function checkSparesKey({ key, output }: KeyOptions & Output): void {
  if (typeof key !== 'string' || output === undefined) return;
  if (resolve(output) !== resolve(key)) return;
  throw usage('--output is the key file itself. Name another file.');
}

function save(path: string, pem: string): void {
  try {
    writeFileSync(path, pem);
  } catch (error) {
    throw fileError('write', path, error);
  }
}

function deliver(pem: string, { json, output }: Output): void {
  if (output !== undefined) save(output, pem);
  if (json) printJson({ schema: 1, ok: true, output, pem });
  else if (output === undefined) process.stdout.write(pem);
  else printLines([{ text: `Wrote ${output}` }], 'stderr');
}

export async function csr(flags: CsrOptions & Output): Promise<number> {
  checkSparesKey(flags);
  deliver(await createCsr(flags), flags);
  return 0;
}

export async function selfSigned(flags: SelfSignOptions & Output): Promise<number> {
  checkSparesKey(flags);
  deliver(await selfSign(flags), flags);
  return 0;
}
