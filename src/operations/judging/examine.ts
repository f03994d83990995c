// The step that verify, inspect and countersign share: all about a package but who signed it.
import type { PackageReport } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import {
  type Examinable,
  type Examination,
  type ExamineJob,
  integrityJob,
} from '../../formats/format.ts';
import type { Opened } from '../../formats/open.ts';
import { loadCertificates } from '../../pki/material/material.ts';
import type { Settings } from '../options/check.ts';
import { readOutside } from './outside.ts';
import { loadEach, type Policy } from './policy.ts';

export async function inspectJobOf(settings: Settings<'inspect'>): Promise<ExamineJob> {
  return {
    ...integrityJob(false),
    ...readOutside(settings),
    certificates: await loadEach(settings.cert, (item) => loadCertificates(item, option('cert'))),
  };
}

export async function verifyJobOf(
  settings: Settings<'verify'>,
  policy: Policy,
): Promise<ExamineJob> {
  const { keys, certificates } = policy.anchors.author;
  return {
    ...(await inspectJobOf(settings)),
    content: true,
    now: policy.now,
    pinnedKeys: [...keys, ...certificates.map(({ publicKey }) => publicKey)],
    signedContent: settings.signedContent,
  };
}

/** The certificates of a countersigning run are the distributor's own, so they play no part. */
export function countersignJobOf(settings: Settings<'countersign'>, policy: Policy): ExamineJob {
  return { ...integrityJob(true), ...readOutside(settings), now: policy.now };
}

/** Notes the format and the container's warnings in the report. */
export function noteOpened(report: PackageReport, opened: Opened<Examinable>): void {
  report.format = opened.format.name;
  report.problems = report.problems.concat(opened.warnings);
}

/** The container's faults count only against a package that is signed. */
export async function examine(opened: Opened<Examinable>, job: ExamineJob): Promise<Examination> {
  const { signatures, problems } = await opened.format.examine(job);
  opened.assertUnchanged();
  const faults = signatures.length > 0 ? opened.faults : [];
  return { signatures, problems: [...faults, ...problems] };
}
