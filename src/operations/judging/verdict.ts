// From the signatures of a package to its status.
import { asWarning, failure, hasErrors } from '../../core/errors.ts';
import type { PackageReport, Problem, SignatureReport, Status } from '../../core/report.ts';
import type { Examination, Examined } from '../../formats/format.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { describeExamined } from './describe.ts';
import type { Policy } from './policy.ts';
import { judgeSignature } from './trust.ts';

interface Judged {
  examined: Examined;
  report: SignatureReport;
}

async function judge(
  examined: Examined,
  given: readonly Certificate[],
  policy: Policy,
  listed: boolean,
): Promise<Judged> {
  if (!examined.check.key || hasErrors(examined.check.problems))
    return { examined, report: describeExamined(examined, 'invalid', listed) };
  const { problems, path, timestamp } = await judgeSignature(examined, given, policy);
  const { problems: found, ...report } = describeExamined(
    examined,
    hasErrors(problems) ? 'untrusted' : 'valid',
    listed,
    path,
  );
  return {
    examined,
    report: {
      ...report,
      timestamp,
      signedContent: examined.signedContent,
      problems: [...problems, ...found],
    },
  };
}

function vouchesForAll({ examined, report }: Judged): boolean {
  return report.status === 'valid' && !examined.partial;
}

/** A signature over part of a document passes only beside a valid one over the whole. */
function applyCoverage(signatures: readonly Judged[], { integrityOnly }: Policy): void {
  const tolerated = integrityOnly || signatures.some(vouchesForAll);
  for (const { examined, report } of signatures) {
    if (!examined.partial) continue;
    report.problems.push(tolerated ? asWarning(examined.partial) : examined.partial);
    if (!tolerated && report.status === 'valid') report.status = 'untrusted';
  }
}

/** Each required role needs one trusted signature. Untrusted ones beside those are only warnings. */
function applyRoles(signatures: readonly Judged[], { required, integrityOnly }: Policy): Problem[] {
  const satisfies = (item: Judged): boolean =>
    integrityOnly ? item.report.status === 'valid' : vouchesForAll(item);
  const unmet = [...required].filter(
    (role) => !signatures.some((item) => item.report.role === role && satisfies(item)),
  );
  for (const { report } of signatures) {
    if (report.status === 'untrusted' && !unmet.includes(report.role))
      report.problems = report.problems.map(asWarning);
  }
  return unmet.map((role) => {
    const present = signatures.some(({ report }) => report.role === role);
    const why = present
      ? `none of its ${role} signatures is. See their problems`
      : `it has none. Have the ${role} sign it`;
    return failure('role-missing', `A trusted ${role} signature is required, but ${why}.`);
  });
}

function statusOf(
  signatures: readonly SignatureReport[],
  broken: boolean,
  policy: Policy,
  unmet: readonly Problem[],
): Status {
  if (broken || signatures.some(({ status }) => status === 'invalid')) return 'invalid';
  if (signatures.length === 0) return 'unsigned';
  const trusted =
    policy.required.size > 0
      ? unmet.length === 0
      : signatures.every(({ status }) => status === 'valid');
  return trusted ? 'valid' : 'untrusted';
}

export async function applyVerdict(
  report: PackageReport,
  examination: Examination,
  given: readonly Certificate[],
  policy: Policy,
): Promise<void> {
  const judged: Judged[] = [];
  for (const examined of examination.signatures)
    judged.push(await judge(examined, given, policy, report.format === 'xml'));
  applyCoverage(judged, policy);
  const unmet = policy.required.size > 0 && judged.length > 0 ? applyRoles(judged, policy) : [];
  report.signatures = judged.map((item) => item.report);
  report.status = statusOf(report.signatures, hasErrors(examination.problems), policy, unmet);
  report.problems = [...unmet, ...report.problems, ...examination.problems];
  if (report.status === 'unsigned')
    report.problems.unshift(
      failure('unsigned', 'It has no signature. Sign it, or check that this is the signed copy.'),
    );
}
