// The `key` commands.
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileError, usage } from '../core/errors.ts';
import { exitCodeOf } from '../core/report.ts';
import { checkKey, createCsr, type CsrOptions, selfSign } from '../operations/key.ts';
import type { KeyOptions } from '../operations/options/options.ts';
import { checkOptions } from '../operations/options/check.ts';
import { renderChain, renderProblems } from './render.ts';
import { type Line, printJson, printLines } from './terminal.ts';

interface Output {
  json?: boolean;
  output?: string;
}

export async function check(flags: KeyOptions & Output): Promise<number> {
  const report = await checkKey(flags);
  const { ok, key, algorithm, matchesCertificate: matches, daysLeft } = report;
  const facts = {
    key,
    'test signature': algorithm,
    'matches the certificate': matches === undefined ? undefined : matches ? 'yes' : 'no',
    'days until expiry': daysLeft,
  };
  const lines: Line[] = [
    { text: ok ? 'The key can sign.' : 'The key is not ready to sign.', tone: ok ? 'good' : 'bad' },
    ...Object.entries(facts).flatMap(([name, value]) =>
      value === undefined ? [] : [{ text: `  ${name}: ${value}` }],
    ),
    ...renderChain(report.chain, '  '),
    ...renderProblems(report.problems, '  '),
  ];
  if (flags.json) printJson(report);
  else printLines(lines, ok ? 'stdout' : 'stderr');
  return exitCodeOf({ packages: [], problems: report.problems });
}

async function deliver(
  { json, output, key }: Output & KeyOptions,
  make: () => Promise<string>,
): Promise<number> {
  if (typeof key === 'string' && output !== undefined && resolve(output) === resolve(key))
    throw usage('--output is the key file itself. Name another file.');
  const pem = await make();
  try {
    if (output !== undefined) writeFileSync(output, pem);
  } catch (error) {
    throw fileError('write', output ?? '', error);
  }
  if (json) printJson({ schema: 1, ok: true, output, pem });
  else if (output === undefined) process.stdout.write(pem);
  else printLines([{ text: `Wrote ${output}` }], 'stderr');
  return 0;
}

export function csr(flags: CsrOptions & Output): Promise<number> {
  return deliver(flags, () => createCsr(flags));
}

export function selfSigned(flags: CsrOptions & Output & { days?: string }): Promise<number> {
  const days =
    flags.days === undefined ? undefined : Number(checkOptions('key self-sign', flags).days);
  return deliver(flags, () => selfSign({ ...flags, days }));
}
