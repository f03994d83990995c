import { asWarning } from '../core/errors.ts';
import type { Report, SignatureReport } from '../core/report.ts';
import type { Examined } from '../formats/format.ts';
import { openForReading } from '../formats/open.ts';
import { Batch } from './batch/batch.ts';
import { describeExamined } from './judging/describe.ts';
import { examine, examineJobOf, noteOpened } from './judging/examine.ts';
import type { Inputs, InspectOptions } from './options/options.ts';
import { loadPolicy, type Policy } from './judging/policy.ts';
import { judgeSignature } from './judging/trust.ts';

async function describe(examined: Examined, policy: Policy): Promise<SignatureReport> {
  const { timestamp, problems: notes } = await judgeSignature(examined, [], policy);
  const { problems, ...report } = describeExamined(examined, 'inspected', true);
  return {
    ...report,
    timestamp,
    problems: [...problems, ...notes, ...(examined.partial ? [examined.partial] : [])].map(
      asWarning,
    ),
  };
}

/** Tells who signed what, and how. It gives no verdict, and does not read the files that are signed. */
export async function inspect(inputs: Inputs, options: InspectOptions = {}): Promise<Report> {
  const batch = await Batch.of(inputs, 'read', options);
  const policy = await loadPolicy({ integrityOnly: true }, batch.open);
  const job = await examineJobOf(options, false);

  return batch.run(async (report) => {
    using opened = await openForReading(report.path, {
      ...batch.open,
      detached: options.detached || undefined,
    });
    noteOpened(report, opened);
    const { signatures, problems } = await examine(opened, job);
    for (const examined of signatures) report.signatures.push(await describe(examined, policy));
    report.problems = report.problems.concat(problems.map(asWarning));
    report.status = 'inspected';
  });
}
