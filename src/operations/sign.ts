import { asWarning, usage } from '../core/errors.ts';
import type { Report } from '../core/report.ts';
import { option } from '../core/spelling.ts';
import type { Opened } from '../formats/open.ts';
import { Batch } from './batch/batch.ts';
import { Outputs } from './batch/outputs.ts';
import { type Task, writeSigned } from './batch/task.ts';
import { exclusions } from './inputs/exclusions.ts';
import { noteOpened } from './judging/examine.ts';
import { guardAuthor, loadEarlierRelease } from './judging/same-author.ts';
import { distributorIdentityOptions, identityOptions } from './key.ts';
import { checkOptions, type Settings } from './options/check.ts';
import type { Inputs, SignOptions } from './options/options.ts';
import { skipIfSigned } from './reruns/skip-signed.ts';
import { LazySignatory, loadExtras } from './signing/signatory.ts';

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
  checkCombination(settings);
  const outputs = new Outputs(inputs, batch.all, settings.output, settings.detached);
  outputs.protect(batch.all, [
    settings.key,
    settings.cert,
    settings.distributorKey,
    settings.distributorCert,
  ]);
  const excluded = exclusions(settings.exclude);
  const earlier = await loadEarlierRelease(settings.sameAuthorAs, batch.open);
  const extras = await loadExtras(settings);
  await using authorKey = new LazySignatory(identityOptions(settings), extras);
  await using distributorKey = settings.distributorKey
    ? new LazySignatory(distributorIdentityOptions(settings), extras)
    : undefined;

  return await batch.run(async (report) => {
    const open = (): Promise<Opened> => outputs.open(report.path, { ...batch.open, excluded });
    using opened = await open();
    noteOpened(report, opened);
    const author = await authorKey.get();
    if (earlier) guardAuthor(report, earlier, author.identity.certificate);
    const signers = { author, distributor: await distributorKey?.get() };
    const task: Task<typeof signers> = {
      report,
      opened,
      signers,
      open,
      target: outputs.targetOf(report.path, opened.format),
      write: (format, job) => format.sign({ ...job, replace: settings.replace }),
    };
    if (settings.skipSigned && (await skipIfSigned(task, settings))) return;
    report.problems.push(...opened.faults.map(asWarning));
    await writeSigned(task, settings);
  });
}

function checkCombination(options: Settings<'sign'>): void {
  if (options.distributorKey === '')
    throw usage(
      '--distributor-key is empty. If it comes from a variable, set that; otherwise drop it.',
    );
  if (options.distributorCert.length > 0 && !options.distributorKey)
    throw usage('--distributor-cert needs --distributor-key. Add that, or drop it.');
  const { detached, format = 'xml' } = options;
  if (!detached || format === 'xml') return;
  throw usage(
    `${option('detached')} makes a plain XML signature, so ${option('format')} cannot be ` +
      `${format}. Drop one of them.`,
  );
}
