// The algorithm to validate digital signatures (Widgets DigSig, section 9).
import { SignatureCheck } from '../../xmldsig/signature-check.ts';
import { checkCoverage, checkDigests, claimOf, type FileClaim } from '../file-references.ts';
import { type Examined, type ExamineJob, newExamined } from '../format.ts';
import {
  checkSignatureCount,
  type PackageSource,
  readSignatureFile,
  whileDigesting,
} from '../signature-file.ts';
import { isNumbered, roleOf, signatureFiles } from './names.ts';
import { WIDGET_PROFILE } from './presets.ts';
import { checkProperties } from './properties.ts';
import { base64Warnings, certificateWarnings, deviceIdsOf, timestampWarning } from './tizen.ts';

export interface Widget extends PackageSource {
  tizen: boolean;
}

function addDeviceFindings(examined: Examined, now: Date): void {
  const { file, signers, material, timestamps, problems } = examined.check;
  if (!signers[0]) return;
  problems.push(...certificateWarnings(file, signers[0], material.certificates, now));
  if (timestamps.length > 0) problems.push(timestampWarning(file));
  if (examined.role === 'distributor') examined.deviceIds = deviceIdsOf(signers[0]);
}

/** Everything about one signature but the files' digests, which are left as claims. */
function examineOne(
  { archive, limits, tizen }: Widget,
  file: string,
  bytes: Buffer,
  job: ExamineJob,
): Examined & { claims: FileClaim[] } {
  const check = new SignatureCheck(file, WIDGET_PROFILE, limits);
  const examined = { ...newExamined(check, roleOf(file)), claims: [] as FileClaim[] };
  const parsed = readSignatureFile(bytes, check, limits);
  if (!parsed) return examined;

  for (const reference of parsed.signature.references) {
    if (!reference.uri?.startsWith('#'))
      check.attempt(() => examined.claims.push(claimOf(reference, check)));
  }
  // A distributor covers the author's signature too, but no other distributor's.
  checkCoverage(
    examined,
    examined.claims,
    archive.names,
    (name) => name !== file && !isNumbered(name),
  );
  check.attempt(() => checkProperties(parsed, examined, job.now));
  check.attempt(() => check.checkValue(parsed.signature, job.certificates));
  if (tizen) {
    check.problems.push(...base64Warnings(parsed.signature));
    addDeviceFindings(examined, job.now);
  }
  return examined;
}

export async function examineWidget(widget: Widget, job: ExamineJob): Promise<Examined[]> {
  const { archive, limits } = widget;
  const files = signatureFiles(archive.names);
  checkSignatureCount(files.length, limits);
  const signatures = await whileDigesting(archive, files, job.content, (file, bytes) =>
    examineOne(widget, file, bytes, job),
  );
  if (job.content) await checkDigests(archive, signatures);
  return signatures;
}
