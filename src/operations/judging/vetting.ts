// The check of a package's signatures before a distributor adds one.
import type { PackageReport } from '../../core/report.ts';
import type { Examination } from '../../formats/format.ts';
import type { OpenOptions } from '../../formats/open.ts';
import type { Settings } from '../options/check.ts';
import { loadPolicy, type Policy, trustOptionsGiven } from './policy.ts';
import { applyVerdict } from './verdict.ts';

export interface Vetting {
  policy: Policy;
  /** Whether the user said whom to trust. If not, intact signatures will do, and so will none. */
  asked: boolean;
}

export async function loadVetting(
  settings: Settings<'countersign'>,
  open: OpenOptions,
): Promise<Vetting> {
  const asked = trustOptionsGiven(settings).length > 0;
  const integrityOnly = settings.integrityOnly || !asked;
  return { asked, policy: await loadPolicy({ ...settings, integrityOnly }, open) };
}

/** Puts the verdict into the report, and tells whether the package may be countersigned. */
export async function vet(
  report: PackageReport,
  examination: Examination,
  { policy, asked }: Vetting,
): Promise<boolean> {
  await applyVerdict(report, examination, [], policy);
  if (report.status === 'unsigned' && !asked) {
    report.problems = report.problems.filter(({ code }) => code !== 'unsigned');
    return true;
  }
  if (report.status !== 'valid') return false;
  // Nobody asked who made the earlier signatures, so they get no verdict.
  if (policy.integrityOnly) {
    for (const signature of report.signatures) signature.status = 'inspected';
  }
  return true;
}
