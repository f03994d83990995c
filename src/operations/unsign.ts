import { warning } from '../core/errors.ts';
import type { Report } from '../core/report.ts';
import { Batch } from './batch/batch.ts';
import { noteOpened } from './judging/examine.ts';
import type { Inputs, UnsignOptions } from './options/options.ts';
import { Outputs } from './batch/outputs.ts';
import { many } from './options/validate.ts';

/** Removes the signatures that `only` names, or all of them. The report lists those removed. */
export async function unsign(inputs: Inputs, options: UnsignOptions = {}): Promise<Report> {
  const batch = await Batch.of(inputs, 'write', options);
  const outputs = new Outputs(inputs, batch.all, options.output);
  outputs.protect(batch.all, []);
  const only = many(options.only).map((name) => name.replace(/^\//, ''));

  return batch.run(async (report) => {
    using opened = await outputs.open(report.path, batch.open);
    noteOpened(report, opened);
    const removed = await outputs.write(report, opened, (output) =>
      opened.format.unsign(output, only.length > 0 ? only : undefined),
    );
    report.signatures = removed.map((signature) => ({
      ...signature,
      status: 'removed',
      problems: [],
    }));
    if (removed.length === 0)
      report.problems.push(warning('unsigned', 'It had no signature to remove.'));
    report.status = 'removed';
  });
}
