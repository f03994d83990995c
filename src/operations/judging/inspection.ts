// Reports signatures without a verdict.
import { asWarning, withoutRepeats } from '../../core/errors.ts';
import type { PackageReport, SignatureReport } from '../../core/report.ts';
import type { Examination, Examined } from '../../formats/format.ts';
import type { OpenOptions } from '../../formats/open.ts';
import { CrlLedger } from '../../pki/revocation/ledger.ts';
import { checkOptions } from '../options/check.ts';
import { describeExamined } from './describe.ts';
import { loadPolicy, type Policy } from './policy.ts';
import { judgeSignature } from './trust.ts';

async function describe(
  examined: Examined,
  policy: Policy,
  listed: boolean,
): Promise<SignatureReport> {
  const judged = await judgeSignature(examined, [], policy, new CrlLedger([]));
  const described = describeExamined(examined, 'inspected', listed);
  const problems = [...described.problems, ...judged.problems];
  if (examined.partial) problems.push(examined.partial);
  return { ...described, timestamp: judged.timestamp, problems: problems.map(asWarning) };
}

/**
 * All that is wrong becomes a warning. A signature that the report has already keeps its entry.
 * `listed` adds the names of all that is covered.
 */
export async function noteInspection(
  report: PackageReport,
  { signatures, problems }: Examination,
  { listed, open }: { listed: boolean; open: OpenOptions },
): Promise<void> {
  const policy = await loadPolicy(checkOptions('verify', { integrityOnly: true }), open);
  const judged = new Set(report.signatures.map(({ file }) => file));
  for (const examined of signatures.filter(({ check }) => !judged.has(check.file))) {
    report.signatures.push(await describe(examined, policy, listed));
  }
  report.problems = withoutRepeats(report.problems.concat(problems.map(asWarning)));
  report.status = 'inspected';
}
