import type { Report } from '../core/report.ts';
import { openForReading } from '../formats/open.ts';
import { Batch } from './batch/batch.ts';
import { examine, inspectJobOf, noteOpened } from './judging/examine.ts';
import { noteInspection } from './judging/inspection.ts';
import { checkOptions } from './options/check.ts';
import type { Inputs, InspectOptions } from './options/options.ts';

/** Tells who signed what, and how. It gives no verdict, and does not read the signed files. */
export async function inspect(inputs: Inputs, options: InspectOptions = {}): Promise<Report> {
  const settings = checkOptions('inspect', options);
  const batch = await Batch.of(inputs, 'read', settings);
  const job = await inspectJobOf(settings);

  return batch.run(async (report) => {
    using opened = await openForReading(report.path, batch.openFor(report));
    noteOpened(report, opened);
    const examination = await examine(opened, job);
    await noteInspection(report, examination, { listed: true, open: batch.open });
  });
}
