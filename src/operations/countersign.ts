import type { Report } from '../core/report.ts';
import { Batch } from './batch/batch.ts';
import { examine, examineJobOf, noteOpened } from './judging/examine.ts';
import { identityOptions } from './key.ts';
import type { CountersignOptions, Inputs } from './options/options.ts';
import { Outputs } from './batch/outputs.ts';
import { loadPolicy, trustFlags } from './judging/policy.ts';
import { LazySignatory, loadExtras, noteSigning } from './signing/signatory.ts';
import { countingNumber } from './options/validate.ts';
import { applyVerdict } from './judging/verdict.ts';

/**
 * Adds a distributor's signature to packages whose signatures are intact, and trusted if any trust option is given.
 *
 * @example
 * await countersign('app.wgt', { key: 'awskms:///alias/store', cert: 'store.pem', trustAuthor: 'vendor.pem' });
 */
export async function countersign(inputs: Inputs, options: CountersignOptions): Promise<Report> {
  const batch = await Batch.of(inputs, 'write', options);
  const outputs = new Outputs(inputs, batch.all, options.output);
  outputs.protect(batch.all, [
    options.key,
    options.cert,
    options.trust,
    options.trustAuthor,
    options.trustDistributor,
  ]);
  const number =
    options.number === undefined ? undefined : countingNumber('--number', options.number);
  const vetting = trustFlags(options).length > 0;
  const policy = await loadPolicy(
    vetting ? options : { ...options, integrityOnly: true },
    batch.open,
  );
  const job = {
    ...(await examineJobOf({ resolve: options.resolve, hmacKey: options.hmacKey }, true)),
    now: policy.now,
  };
  await using key = new LazySignatory(identityOptions(options), await loadExtras(options));

  return await batch.run(async (report) => {
    using opened = await outputs.open(report.path, batch.open);
    noteOpened(report, opened);
    const distributor = await key.get();
    await applyVerdict(report, await examine(opened, { ...job, next: distributor }), [], policy);
    if (report.status === 'unsigned' && !vetting)
      report.problems = report.problems.filter(({ code }) => code !== 'unsigned');
    else if (report.status !== 'valid') return;
    // Nobody asked who made the earlier signatures, so they get no verdict.
    if (policy.integrityOnly)
      for (const signature of report.signatures) signature.status = 'inspected';
    const replace = options.replace ?? false;
    noteSigning(
      report,
      await outputs.write(report, opened, (output) =>
        opened.format.countersign({ output, distributor, replace, number }),
      ),
    );
  });
}
