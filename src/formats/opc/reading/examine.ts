// Validates every signature of a package (ECMA-376 part 2, section 13.5).
import type { Archive, Digests } from '../../../archive/archive.ts';
import { attempt, hasErrors, warning } from '../../../core/errors.ts';
import type { Problem } from '../../../core/report.ts';
import type { SignatureCheck } from '../../../xmldsig/signature-check.ts';
import { chooseHash, type ExamineJob } from '../../format.ts';
import { whileDigesting } from '../../signature-file.ts';
import { findAsides, isBlankTrash, NO_ASIDES } from '../office/asides.ts';
import { shownStores } from '../office/bindings.ts';
import type { OpcPackage } from '../package/package.ts';
import { digestOf, libreOfficeDigestOf } from '../part-digests.ts';
import { fileOf } from '../part-names.ts';
import type { Preset } from '../presets.ts';
import { checkNoneHidden, checkReliedOn, reliedOn } from './countersignatures.ts';
import { checkCoverage, type Layout } from './coverage.ts';
import { isNamedAsMachinery, isPlainOrigin, type Located, locate } from './locate.ts';
import type { PartClaim } from './manifest.ts';
import { type OpcSignature, readSignature } from './signature.ts';
import { storageWarnings } from './storage.ts';

export interface OpcExamination {
  signatures: OpcSignature[];
  problems: Problem[];
}

export async function examineOpc(
  pkg: OpcPackage,
  archive: Archive,
  preset: Preset,
  job: ExamineJob,
): Promise<OpcExamination> {
  const problems: Problem[] = [];
  const located = attempt(problems, () => locate(pkg));
  if (!located) return { signatures: [], problems };

  const signatures = await readSignatures(pkg, archive, preset, located, job);
  if (signatures.length === 0) return { signatures, problems };

  const layout = layoutOf(pkg, preset, located, signatures, job);
  for (const signature of signatures) {
    if (!signature.manifest) continue;
    checkNoneHidden(signature, signatures);
    const vouchers = [signature, ...reliedOn(signature, signatures)];
    checkCoverage(layout, signature, vouchers.flatMap(claimsOf));
  }
  if (job.content) await checkDigests(pkg, archive, signatures);
  for (const signature of signatures) checkReliedOn(signature, reliedOn(signature, signatures));

  // How an invalid package is stored would only distract from its errors.
  if (signatures.some(({ check }) => hasErrors(check.problems))) return { signatures, problems };
  const signedParts = new Set(signatures.flatMap(claimsOf).map(({ part }) => part));
  return { signatures, problems: storageWarnings(pkg, located, signedParts) };
}

function claimsOf({ manifest }: OpcSignature): PartClaim[] {
  return manifest?.claims ?? [];
}

function readSignatures(
  pkg: OpcPackage,
  archive: Archive,
  preset: Preset,
  located: Located,
  job: ExamineJob,
): Promise<OpcSignature[]> {
  const reader: Pick<Archive, 'read' | 'digests'> = {
    read: (part) => pkg.parts.read(part),
    digests: (hashes) => archive.digests(hashes),
  };
  return whileDigesting(
    reader,
    located.signatures,
    job.content,
    (part, bytes) => readSignature(pkg, preset, part, bytes, job),
    job.next ? [chooseHash(job.next)] : [],
  );
}

function machineryOf(
  pkg: OpcPackage,
  { origin }: Located,
  signatures: readonly OpcSignature[],
): Set<string> {
  const parts = signatures.flatMap(({ part, certificateParts }) => [part, ...certificateParts]);
  if (origin && isPlainOrigin(pkg, origin)) parts.push(origin);
  return new Set(parts.filter(isNamedAsMachinery));
}

function layoutOf(
  pkg: OpcPackage,
  preset: Preset,
  located: Located,
  signatures: readonly OpcSignature[],
  job: ExamineJob,
): Layout {
  const isOffice = preset.flavour === 'office';
  return {
    ...located,
    pkg,
    preset,
    machinery: machineryOf(pkg, located, signatures),
    blanks: new Set(isOffice ? pkg.partNames.filter((part) => isBlankTrash(pkg, part)) : []),
    asides: isOffice ? findAsides(pkg) : NO_ASIDES,
    shown: isOffice && job.content ? shownStores(pkg) : new Set(),
  };
}

async function checkDigests(
  pkg: OpcPackage,
  archive: Archive,
  signatures: readonly OpcSignature[],
): Promise<void> {
  const digests = await archive.digests(signatures.flatMap(({ check }) => [...check.hashes]));
  for (const signature of signatures) {
    const { check } = signature;
    for (const claim of claimsOf(signature)) {
      check.attempt(() => checkDigest(pkg, claim, digests, check));
    }
  }
}

function checkDigest(
  pkg: OpcPackage,
  claim: PartClaim,
  digests: Digests,
  check: SignatureCheck,
): void {
  const file = fileOf(claim.part);
  if (libreOfficeDigestOf(pkg, claim, claim.hash) === claim.digest) {
    const message =
      `${check.file} counts the white space in ${file}, as LibreOffice does. ` +
      'Strict verifiers refuse that; sign again if they matter.';
    check.problems.push(warning('libreoffice-signature', message, file));
    return;
  }
  check.compare(claim, digestOf(pkg, claim, claim.hash, digests), file);
}
