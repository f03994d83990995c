import type { Report } from '../core/report.ts';
import { openForReading } from '../formats/open.ts';
import { Batch } from './batch/batch.ts';
import { examine, examineJobOf, noteOpened } from './judging/examine.ts';
import type { Inputs, VerifyOptions } from './options/options.ts';
import { loadPolicy } from './judging/policy.ts';
import { applyVerdict } from './judging/verdict.ts';

/**
 * Checks that packages are intact and signed by someone you trust. Throws only for wrong usage.
 *
 * @example
 * const { ok } = await verify('app.wgt', { trustAuthor: 'author-root.pem' });
 */
export async function verify(inputs: Inputs, options: VerifyOptions = {}): Promise<Report> {
  const batch = await Batch.of(inputs, 'read', options);
  const policy = await loadPolicy(options, batch.open);
  const anchors = policy.anchors.author;
  const pinnedKeys = [
    ...anchors.keys,
    ...anchors.certificates.map((certificate) => certificate.publicKey),
  ];
  const job = {
    ...(await examineJobOf(options, true)),
    now: policy.now,
    pinnedKeys,
    signedContent: options.signedContent,
  };

  return batch.run(async (report) => {
    using opened = await openForReading(report.path, {
      ...batch.open,
      detached: options.detached || undefined,
    });
    noteOpened(report, opened);
    await applyVerdict(report, await examine(opened, job), job.certificates, policy);
  });
}
