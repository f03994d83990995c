import { asWarning, usage } from '../core/errors.ts';
import type { Report } from '../core/report.ts';
import { Batch } from './batch/batch.ts';
import { noteOpened } from './judging/examine.ts';
import { distributorIdentityOptions, identityOptions } from './key.ts';
import type { Inputs, SignOptions } from './options/options.ts';
import { Outputs } from './batch/outputs.ts';
import { authorChange, readEarlierAuthor } from './judging/same-author.ts';
import { LazySignatory, loadExtras, noteSigning } from './signing/signatory.ts';
import { many } from './options/validate.ts';

function checkCombination(options: SignOptions, format: string | undefined): void {
  if (options.distributorKey === '')
    throw usage(
      '--distributor-key is empty. If it comes from a variable, set that; otherwise drop it.',
    );
  if (many(options.distributorCert).length > 0 && !options.distributorKey)
    throw usage('--distributor-cert needs --distributor-key. Add that, or drop it.');
  if (options.detached && (format ?? 'xml') !== 'xml')
    throw usage(
      `--detached makes a plain XML signature, so --format cannot be ${format ?? ''}. Drop one of them.`,
    );
}

/**
 * Signs packages as their author, and with `distributorKey` as a distributor too. Throws only for wrong usage.
 *
 * @example
 * const report = await sign('dist/*.wgt', { key: 'awskms:///alias/release', cert: 'author.pem' });
 */
export async function sign(inputs: Inputs, options: SignOptions): Promise<Report> {
  const batch = await Batch.of(inputs, 'write', options);
  checkCombination(options, batch.open.format);
  const { detached = false, replace = false } = options;
  const outputs = new Outputs(inputs, batch.all, options.output, detached);
  outputs.protect(batch.all, [
    options.key,
    options.cert,
    options.distributorKey,
    options.distributorCert,
  ]);
  const patterns = many(options.exclude);
  const excluded =
    patterns.length > 0 ? (await import('./inputs/exclusions.ts')).exclusions(patterns) : undefined;
  const earlier =
    options.sameAuthorAs === undefined
      ? undefined
      : await readEarlierAuthor(options.sameAuthorAs, batch.open);
  const extras = await loadExtras(options);
  await using authorKey = new LazySignatory(identityOptions(options), extras);
  await using distributorKey = options.distributorKey
    ? new LazySignatory(distributorIdentityOptions(options), extras)
    : undefined;

  return await batch.run(async (report) => {
    using opened = await outputs.open(report.path, { ...batch.open, excluded });
    noteOpened(report, opened);
    const author = await authorKey.get();
    const change = earlier && authorChange(earlier, author.identity.certificate.publicKey);
    if (change) throw change;
    const distributor = await distributorKey?.get();
    noteSigning(
      report,
      await outputs.write(report, opened, (output) =>
        opened.format.sign({ output, author, distributor, replace }),
      ),
    );
    report.problems.push(...opened.faults.map(asWarning));
  });
}
