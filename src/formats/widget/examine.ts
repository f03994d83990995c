// Validating widget signatures (XML Digital Signatures for Widgets, section 9).
import type { HashName } from '../../core/algorithms.ts';
import { SignatureCheck } from '../../xmldsig/signature-check.ts';
import { checkCoverage, checkDigests, type Claiming, claimOf } from '../file-references.ts';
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
import { checkMarkup } from './tizen/markup.ts';

export interface Widget extends PackageSource {
  /** Whether to warn of markup that Tizen rejects. */
  tizen: boolean;
}

function examineSignature(widget: Widget, file: string, bytes: Buffer, job: ExamineJob): Claiming {
  const { archive, limits } = widget;
  const check = new SignatureCheck(file, WIDGET_PROFILE, limits);
  const examined: Claiming = { ...newExamined(check, roleOf(file)), claims: [] };
  const parsed = readSignatureFile(bytes, check, limits);
  if (!parsed) return examined;

  for (const reference of parsed.signature.references) {
    if (reference.uri?.startsWith('#')) continue;
    check.attempt(() => examined.claims.push(claimOf(reference, check)));
  }
  // A distributor covers the author's signature too, but no other distributor's.
  checkCoverage(examined, archive.names, (name) => name !== file && !isNumbered(name));
  check.attempt(() => checkProperties(parsed, examined, job.now));
  check.attempt(() => check.checkValue(parsed.signature, job.certificates));
  if (widget.tizen) check.problems.push(...checkMarkup(parsed.signature, check));
  return examined;
}

/** The pass over the files also computes `laterHashes`, for a signature that is to follow. */
export async function examineWidget(
  widget: Widget,
  job: ExamineJob,
  laterHashes: readonly HashName[],
): Promise<Examined[]> {
  const { archive, limits } = widget;
  const files = signatureFiles(archive.names);
  checkSignatureCount(files.length, limits);
  const examine = (file: string, bytes: Buffer): Claiming => {
    return examineSignature(widget, file, bytes, job);
  };
  const signatures = await whileDigesting(archive, files, job.content, examine, laterHashes);
  if (job.content) await checkDigests(archive, signatures);
  return signatures;
}
