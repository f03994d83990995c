import type { Report } from '../core/report.ts';
import { Batch } from './batch/batch.ts';
import { Outputs } from './batch/outputs.ts';
import { type Task, writeSigned } from './batch/task.ts';
import { countersignJobOf, examine, noteOpened } from './judging/examine.ts';
import { loadVetting, vet } from './judging/vetting.ts';
import { checkOptions } from './options/check.ts';
import type { CountersignOptions, Inputs } from './options/options.ts';
import { withoutOwn } from './reruns/signed-by.ts';
import { skipIfSigned } from './reruns/skip-signed.ts';
import { CountersigningKeys } from './signing/signatories.ts';

/**
 * Adds a distributor's signature to packages whose signatures are intact, and trusted if any trust
 * option is given. Throws only for wrong usage.
 *
 * @example
 * await countersign('app.wgt', { key: 'awskms:///alias/store', trustAuthor: 'vendor.pem' });
 */
export async function countersign(inputs: Inputs, options: CountersignOptions): Promise<Report> {
  const settings = checkOptions('countersign', options);
  const { trust, trustAuthor, trustDistributor, replace, number } = settings;
  const batch = await Batch.of(inputs, 'write', settings);
  const outputs = new Outputs(inputs, batch.all, settings.output);
  const vetting = await loadVetting(settings, batch.open);
  const job = countersignJobOf(settings, vetting.policy);
  await using keys = await CountersigningKeys.of(settings);
  outputs.protect(batch.all, [...keys.files, trust, trustAuthor, trustDistributor]);

  return await batch.run(async (report) => {
    const how = { ...batch.openFor(report), findSecrets: true };
    using opened = await outputs.open(report.path, how);
    noteOpened(report, opened);
    const { problems, ...signers } = await keys.for(opened.format.name);
    const examination = await examine(opened, { ...job, next: signers.distributor });
    const ofOthers = settings.skipSigned ? withoutOwn(examination, signers) : examination;
    if (!(await vet(report, ofOthers, vetting))) return;
    const task: Task<typeof signers> = {
      report,
      opened,
      signers,
      claims: outputs.claims,
      reopen: () => outputs.open(report.path, batch.open),
      target: outputs.targetOf(report.path, opened.format),
      write: (format, who) => format.countersign({ ...who, replace, number }),
    };
    if (await skipIfSigned(task, settings, examination)) return;
    report.problems.push(...problems);
    await writeSigned(task, settings);
  });
}
