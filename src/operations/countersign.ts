import { hasPassed, type Report } from '../core/report.ts';
import { Batch } from './batch/batch.ts';
import { Outputs } from './batch/outputs.ts';
import { countersignJobOf, examine, noteOpened } from './judging/examine.ts';
import { applyStrictness } from './judging/strict.ts';
import { loadVetting, vet } from './judging/vetting.ts';
import { identityOptions } from './key.ts';
import { checkOptions } from './options/check.ts';
import type { CountersignOptions, Inputs } from './options/options.ts';
import { LazySignatory, loadExtras, noteSigning } from './signing/signatory.ts';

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
  outputs.protect(batch.all, [settings.key, settings.cert, trust, trustAuthor, trustDistributor]);
  const vetting = await loadVetting(settings, batch.open);
  const job = countersignJobOf(settings, vetting.policy);
  await using key = new LazySignatory(identityOptions(settings), await loadExtras(settings));

  return await batch.run(async (report) => {
    using opened = await outputs.open(report.path, batch.open);
    noteOpened(report, opened);
    const distributor = await key.get();
    const examination = await examine(opened, { ...job, next: distributor });
    if (!(await vet(report, examination, vetting))) return;
    await using draft = outputs.draft(report, opened);
    const signing = await opened.format.countersign({
      ...draft.targets,
      distributor,
      replace,
      number,
    });
    noteSigning(report, signing);
    applyStrictness(report, settings);
    if (hasPassed(report)) await draft.commit();
  });
}
