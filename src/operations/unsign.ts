import { warning } from '../core/errors.ts';
import type { PackageReport, Report, SignatureReport } from '../core/report.ts';
import { Batch } from './batch/batch.ts';
import { Draft } from './batch/draft.ts';
import { Outputs } from './batch/outputs.ts';
import { noteOpened } from './judging/examine.ts';
import { checkOptions } from './options/check.ts';
import type { Inputs, UnsignOptions } from './options/options.ts';

/** Removes the signatures that `only` names, or all of them. The report lists those removed. */
export async function unsign(inputs: Inputs, options: UnsignOptions = {}): Promise<Report> {
  const settings = checkOptions('unsign', options);
  const batch = await Batch.of(inputs, 'write', settings);
  const outputs = new Outputs(inputs, batch.all, settings.output);
  outputs.protect(batch.all, []);
  const only = entryNames(settings.only);

  return batch.run(async (report) => {
    using opened = await outputs.open(report.path, batch.openFor(report));
    noteOpened(report, opened);
    const target = outputs.pathFor(report.path, opened.format.extension);
    await using draft = new Draft(target, report, opened, outputs.claims);
    const { output, companions } = draft.targets;
    const removed = await opened.format.unsign(output, only, companions);
    await draft.commit();
    noteRemoval(report, removed);
  });
}

/** A part's name starts with a slash, and its entry's does not. No name means every signature. */
function entryNames(names: readonly string[]): string[] | undefined {
  return names.length > 0 ? names.map((name) => name.replace(/^\//, '')) : undefined;
}

function noteRemoval(
  report: PackageReport,
  removed: readonly Pick<SignatureReport, 'file' | 'role'>[],
): void {
  report.status = 'removed';
  report.signatures = removed.map((item) => ({ ...item, status: 'removed', problems: [] }));
  if (removed.length > 0) return;
  report.problems.push(warning('unsigned', 'It had no signature to remove.'));
}
