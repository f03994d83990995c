import { asWarning } from '../core/errors.ts';
import type { Report } from '../core/report.ts';
import { Batch } from './batch/batch.ts';
import { Outputs } from './batch/outputs.ts';
import { type Task, writeSigned } from './batch/task.ts';
import { noteOpened } from './judging/examine.ts';
import { guardAuthor, loadEarlierRelease } from './judging/same-author.ts';
import { checkOptions } from './options/check.ts';
import type { Inputs, SignOptions } from './options/options.ts';
import { skipIfSigned } from './reruns/skip-signed.ts';
import { loadExclusions, loadInnerFiles } from './signing/edits.ts';
import { SigningKeys } from './signing/signatories.ts';

/**
 * Signs packages as their author, and with `distributorKey` as a distributor too. Throws only for
 * wrong usage.
 *
 * @example
 * const report = await sign('dist/*.wgt', { key: 'awskms:///alias/release', cert: 'author.pem' });
 */
export async function sign(inputs: Inputs, options: SignOptions): Promise<Report> {
  const settings = checkOptions('sign', options);
  const batch = await Batch.of(inputs, 'write', settings);
  const outputs = new Outputs(inputs, batch.all, settings.output, settings.detached);
  const excluded = await loadExclusions(settings);
  const inner = await loadInnerFiles(settings);
  const earlier = await loadEarlierRelease(settings.sameAuthorAs, batch.open);
  await using keys = await SigningKeys.of(settings);
  outputs.protect(batch.all, keys.files);

  return await batch.run(async (report) => {
    const how = { ...batch.openFor(report), excluded, findSecrets: true };
    using opened = await outputs.open(report.path, how);
    noteOpened(report, opened);
    const { problems, ...signers } = await keys.for(opened.format.name);
    if (earlier) guardAuthor(report, earlier, signers.author.identity.certificate);
    const task: Task<typeof signers> = {
      report,
      opened,
      signers,
      claims: outputs.claims,
      reopen: async () => {
        const again = await outputs.open(report.path, { ...batch.open, excluded });
        return inner ? inner.rehearse(again, task.target, batch.open) : again;
      },
      target: outputs.targetOf(report.path, opened.format),
      write: (format, job) => format.sign({ ...job, replace: settings.replace }),
    };
    if (await skipIfSigned(task, settings)) return;
    report.problems.push(...problems, ...opened.faults.map(asWarning));
    using prepared = inner ? await inner.sign(report, opened) : opened;
    await writeSigned({ ...task, opened: prepared }, settings);
  });
}
