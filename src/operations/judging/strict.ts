// What the user demands of a package beyond its verdict: the right devices, and no warning.
import type { Code } from '../../core/codes/index.ts';
import { failure } from '../../core/errors.ts';
import { hasPassed, type PackageReport, type Problem } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import { applyDevices } from '../tizen/devices.ts';

export interface Strictness {
  strict: boolean;
  accept: readonly Code[];
}

export interface Demands extends Strictness {
  device: string[];
}

/** The error that these problems amount to in a strict run, if they hold an unexpected warning. */
export function strictFailure(
  problems: readonly Problem[],
  { strict, accept }: Strictness,
): Problem | undefined {
  const unexpected = problems
    .filter(({ severity }) => severity === 'warning')
    .map(({ code }) => code)
    .filter((code) => !accept.includes(code));
  if (!strict || unexpected.length === 0) return undefined;
  const codes = [...new Set(unexpected)];
  const warnings = codes.length === 1 ? 'warning' : 'warnings';
  return failure(
    'strict-warning',
    `${option('strict')} refuses it for the ${warnings} ${codes.join(', ')}. Mend the cause, ` +
      `or add ${option('accept', codes[0])} if that warning is expected.`,
  );
}

/** Makes a package that would pass `untrusted`, if it or a signature has an unexpected warning. */
function applyStrictness(report: PackageReport, strictness: Strictness): void {
  if (!hasPassed(report)) return;
  const ofSignatures = report.signatures.flatMap((signature) => signature.problems);
  const refusal = strictFailure([...report.problems, ...ofSignatures], strictness);
  if (!refusal) return;
  report.problems.unshift(refusal);
  report.status = 'untrusted';
}

/** The last step of a package's judgement. One that falls short becomes `untrusted`. */
export function applyDemands(report: PackageReport, demands: Demands): void {
  applyDevices(report, demands.device);
  applyStrictness(report, demands);
  if (hasPassed(report)) return;
  // A signature that was made for a refused package is never written.
  for (const signature of report.signatures) {
    if (signature.status === 'signed') signature.status = 'untrusted';
  }
}
