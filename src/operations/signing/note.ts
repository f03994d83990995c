// Puts what was signed into the package's report.
import { warning } from '../../core/errors.ts';
import type { PackageReport, Problem, SignatureReport } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import { listSome } from '../../core/text.ts';
import type { Signing } from '../../formats/format.ts';
import { describeWritten } from '../judging/describe.ts';
import { takesExtras } from './extras.ts';

/** The check of a key does not know the format, so the advice of a timestamp is added here. */
function withTimestampAdvice(signature: SignatureReport): SignatureReport {
  if (signature.timestamp) return signature;
  const advised = (problem: Problem): Problem => {
    if (problem.code !== 'certificate-expires-soon') return problem;
    const advice = `Sign with ${option('timestamp')} so that packages outlive it.`;
    return { ...problem, message: `${problem.message} ${advice}` };
  };
  return { ...signature, problems: signature.problems.map(advised) };
}

export function noteSigning(report: PackageReport, { written, dropped, problems }: Signing): void {
  const kept = report.signatures.filter(({ file }) => !dropped.includes(file));
  const made = written.map(describeWritten);
  const advised = takesExtras(report.format) ? made.map(withTimestampAdvice) : made;
  report.status = 'signed';
  report.signatures = [...kept, ...advised];
  report.problems.push(...problems);
  if (dropped.length > 0) {
    const message = `${option('replace')} dropped ${listSome(dropped)}.`;
    report.problems.push(warning('signatures-dropped', message));
  }
}
