import type { Report } from '../core/report.ts';
import { openForReading } from '../formats/open.ts';
import { Batch } from './batch/batch.ts';
import { examine, noteOpened, verifyJobOf } from './judging/examine.ts';
import { loadPolicy } from './judging/policy.ts';
import { applyDemands } from './judging/strict.ts';
import { applyVerdict } from './judging/verdict.ts';
import { checkOptions } from './options/check.ts';
import type { Inputs, VerifyOptions } from './options/options.ts';

/**
 * Checks that packages are intact and signed by someone you trust. Throws only for wrong usage.
 *
 * @example
 * const { ok } = await verify('app.wgt', { trustAuthor: 'author-root.pem' });
 */
export async function verify(inputs: Inputs, options: VerifyOptions = {}): Promise<Report> {
  const settings = checkOptions('verify', options);
  const batch = await Batch.of(inputs, 'read', settings);
  const policy = await loadPolicy(settings, batch.open);
  const job = await verifyJobOf(settings, policy);

  return batch.run(async (report) => {
    using opened = await openForReading(report.path, batch.openFor(report));
    noteOpened(report, opened);
    const examination = await examine(opened, job);
    await applyVerdict(report, examination, job.certificates, policy);
    applyDemands(report, settings);
  });
}
