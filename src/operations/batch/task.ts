// The step that sign and countersign share: one package is signed, judged and put in place.
import { hasPassed, type PackageReport } from '../../core/report.ts';
import type { Format, Signing } from '../../formats/format.ts';
import type { Opened } from '../../formats/open.ts';
import type { Signatory } from '../../xmldsig/writer.ts';
import { applyDemands, type Demands } from '../judging/strict.ts';
import { noteSigning } from '../signing/note.ts';
import type { Claims } from './companions.ts';
import { Draft } from './draft.ts';

/** Those who sign one package. */
export interface Signers {
  author?: Signatory;
  distributor?: Signatory;
  secondDistributor?: Signatory;
}

/** One package that is about to be signed or countersigned. */
export interface Task<Who extends Signers = Signers> {
  report: PackageReport;
  opened: Opened;
  /** The path that it is written to. */
  target: string;
  claims: Claims;
  signers: Who;
  /** Opens the input once more, since an opened one is written only once. */
  reopen(): Promise<Opened | undefined>;
  write(format: Format, job: Draft['targets'] & Who): Promise<Signing>;
}

/** Some warnings arise only while the package is written, so the demands are judged last. */
export async function writeSigned<Who extends Signers>(
  task: Task<Who>,
  demands: Demands,
): Promise<void> {
  const { report, opened, signers } = task;
  await using draft = new Draft(task.target, report, opened, task.claims);
  noteSigning(report, await task.write(opened.format, { ...draft.targets, ...signers }));
  applyDemands(report, demands);
  if (hasPassed(report)) await draft.commit();
}
