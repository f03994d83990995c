// From the signatures of a package to its status.
import { asWarning, failure, hasErrors } from '../../core/errors.ts';
import type { PackageReport, Problem, Role, SignatureReport, Status } from '../../core/report.ts';
import type { Examination, Examined } from '../../formats/format.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { CrlLedger } from '../../pki/revocation/ledger.ts';
import { describeExamined } from './describe.ts';
import type { Policy } from './policy.ts';
import { certificateChange, missingAuthors } from './same-author.ts';
import { judgeSignature } from './trust.ts';

interface Judged {
  examined: Examined;
  report: SignatureReport;
}

/** What all the signatures of one package are judged with. */
interface Grounds {
  policy: Policy;
  given: readonly Certificate[];
  ledger: CrlLedger;
  /** Whether the report names all that a signature covers. */
  listed: boolean;
}

async function judge(examined: Examined, grounds: Grounds): Promise<SignatureReport> {
  const { policy, given, ledger, listed } = grounds;
  const { key, problems: faults } = examined.check;
  if (!key || hasErrors(faults)) return describeExamined(examined, 'invalid', listed);
  const { problems, path, timestamp } = await judgeSignature(examined, given, policy, ledger);
  const status = hasErrors(problems) ? 'untrusted' : 'valid';
  const described = describeExamined(examined, status, listed, path);
  return {
    ...described,
    timestamp,
    signedContent: examined.signedContent,
    problems: [...problems, ...described.problems],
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

function roleMissing(role: Role, signatures: readonly Judged[]): Problem {
  const present = signatures.some(({ report }) => report.role === role);
  const why = present
    ? `none of its ${role} signatures is. See their problems`
    : `it has none. Have the ${role} sign it`;
  return failure('role-missing', `A trusted ${role} signature is required, but ${why}.`);
}

/** Each required role needs one trusted signature. Untrusted ones beside it are only warnings. */
function applyRoles(signatures: readonly Judged[], { required, integrityOnly }: Policy): Problem[] {
  if (required.size === 0) return [];
  const passing = signatures.filter((item) =>
    integrityOnly ? item.report.status === 'valid' : vouchesForAll(item),
  );
  const unmet = [...required].filter((role) => !passing.some(({ report }) => report.role === role));
  for (const { examined, report } of signatures) {
    if (report.status !== 'untrusted' || examined.essential || unmet.includes(report.role))
      continue;
    report.problems = report.problems.map(asWarning);
  }
  return unmet.map((role) => roleMissing(role, signatures));
}

/**
 * What the earlier release asks of the package as a whole. Each key is judged with its signature.
 */
function compareAuthors(
  signatures: readonly Judged[],
  { sameAuthor }: Policy,
  report: PackageReport,
): Problem[] {
  if (!sameAuthor) return [];
  const authors = signatures
    .filter((item) => item.report.role === 'author' && vouchesForAll(item))
    .map(({ examined }) => examined.check);
  const keys = authors.map(({ key }) => key);
  const signer = authors[0]?.signers[0];
  const changed = signer ? certificateChange(report, sameAuthor, signer) : [];
  return [...missingAuthors(sameAuthor, keys), ...changed];
}

function statusOf(
  signatures: readonly Judged[],
  faults: readonly Problem[],
  ofPolicy: readonly Problem[],
  { required }: Policy,
): Status {
  const broken = signatures.some(({ report }) => report.status === 'invalid');
  if (broken || hasErrors(faults)) return 'invalid';
  if (signatures.length === 0) return 'unsigned';
  const needed = signatures.filter(({ examined }) => required.size === 0 || examined.essential);
  const trusted = needed.every(({ report }) => report.status === 'valid');
  return trusted && !hasErrors(ofPolicy) ? 'valid' : 'untrusted';
}

/** `given` are certificates from the user, which may complete a chain but are no anchors. */
export async function applyVerdict(
  report: PackageReport,
  examination: Examination,
  given: readonly Certificate[],
  policy: Policy,
): Promise<void> {
  const ledger = new CrlLedger(policy.crls);
  const grounds = { policy, given, ledger, listed: report.format === 'xml' };
  const judged: Judged[] = [];
  for (const examined of examination.signatures) {
    judged.push({ examined, report: await judge(examined, grounds) });
  }
  applyCoverage(judged, policy);
  const ofPolicy =
    judged.length > 0
      ? [...applyRoles(judged, policy), ...compareAuthors(judged, policy, report)]
      : [];
  report.signatures = judged.map((item) => item.report);
  report.status = statusOf(judged, examination.problems, ofPolicy, policy);
  // A CRL cannot be expected to apply where no signature got as far as a trusted chain.
  const someTrusted = report.signatures.some(({ status }) => status === 'valid');
  const unusedCrls = someTrusted ? ledger.warnings() : [];
  report.problems = [...ofPolicy, ...report.problems, ...examination.problems, ...unusedCrls];
  if (report.status === 'unsigned') {
    const message = 'It has no signature. Sign it, or check that this is the signed copy.';
    report.problems.unshift(failure('unsigned', message));
  }
}
