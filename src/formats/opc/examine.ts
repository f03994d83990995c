// Validates every signature of a package (ECMA-376 part 2, section 13.5).
import type { Archive } from '../../archive/archive.ts';
import type { HashName } from '../../core/algorithms.ts';
import { attempt, warning } from '../../core/errors.ts';
import { checkLimit } from '../../core/limits.ts';
import type { Problem } from '../../core/report.ts';
import { select, type XmlElement } from '../../xml/tree.ts';
import { base64Of, type Signature } from '../../xmldsig/signature.ts';
import { SignatureCheck } from '../../xmldsig/signature-check.ts';
import { type Examined, type ExamineJob, newExamined } from '../format.ts';
import { readSignatureFile, whileDigesting } from '../signature-file.ts';
import { checkCoverage, type Layout } from './coverage.ts';
import { certificatePartsOf, type Located, locate } from './locate.ts';
import { digestOf, isLibreOfficeDigest, type PartClaim, readClaims } from './manifest.ts';
import { checkSigningCertificate, officeComment } from './office-objects.ts';
import type { OpcPackage } from './package.ts';
import {
  checkNoCompatibilityMarkup,
  checkSignedInfo,
  contentsOf,
  findPackageObject,
  readSignatureTime,
} from './package-object.ts';
import type { Preset } from './presets.ts';
import { OPC_PROFILE, SIGNATURE_NS } from './vocabulary.ts';

export interface OpcSignature extends Examined {
  part: string;
  /** Undefined if its Manifest could not be read. */
  claims: PartClaim[] | undefined;
  certificateParts: string[];
}

/** Microsoft's tools put the token in an unsigned Object. Its imprint is of the decoded SignatureValue. */
function readTimestamps(
  { objects, value, file }: Signature,
  pkg: OpcPackage,
  check: SignatureCheck,
): void {
  const tokens = objects.flatMap((object) =>
    select(object, SIGNATURE_NS, 'TimeStamp', 'EncodedTime'),
  );
  checkLimit(
    pkg.limits,
    'certificates',
    tokens.length,
    `The number of timestamps in ${file}`,
    file,
  );
  for (const token of tokens)
    check.timestamps.push({ token: base64Of(token, file), data: base64Of(value, file) });
}

/** M6.21: an embedded certificate is the one that counts. M6.4 and O6.5: otherwise one in a part, or the user's. */
function checkSigner(
  pkg: OpcPackage,
  signature: Signature,
  signed: readonly XmlElement[],
  examined: OpcSignature,
  job: ExamineJob,
): void {
  const { check } = examined;
  const addParts = (): void => {
    for (const part of certificatePartsOf(pkg, examined.part)) {
      check.material.addCertificate(pkg.parts.read(part));
      examined.certificateParts.push(part);
    }
  };
  const embedded = check.material.certificates.length > 0;
  if (!embedded) addParts();
  check.attempt(() => check.checkValue(signature, embedded ? [] : job.certificates));
  if (embedded) addParts();
  checkSigningCertificate(signed, check);
}

function readPackageObject(
  pkg: OpcPackage,
  signature: Signature,
  signed: readonly XmlElement[],
  examined: OpcSignature,
): void {
  const { check } = examined;
  const object = findPackageObject(signature, signed, check);
  check.attempt(() => checkNoCompatibilityMarkup(object, check.file));
  const { manifest, properties } = contentsOf(object, check.file);
  check.attempt(() => (examined.properties.created = readSignatureTime(properties, signature)));
  examined.claims = readClaims(pkg, manifest, check);
}

function examineOne(
  pkg: OpcPackage,
  preset: Preset,
  part: string,
  bytes: Buffer,
  job: ExamineJob,
): OpcSignature {
  const check = new SignatureCheck(part.slice(1), OPC_PROFILE, pkg.limits);
  const examined: OpcSignature = {
    ...newExamined(check, 'author'),
    part,
    claims: undefined,
    certificateParts: [],
  };
  if (preset.codeSigning) examined.purpose = 'code-signing';
  // M6.20: an application's Object that is not XML fails here, with the whole part.
  const parsed = readSignatureFile(bytes, check, pkg.limits);
  if (!parsed) return examined;
  const { signature } = parsed;
  const signed = checkSignedInfo(parsed, check);
  check.attempt(() => readPackageObject(pkg, signature, signed, examined));
  check.attempt(() => checkSigner(pkg, signature, signed, examined, job));
  check.attempt(() => readTimestamps(signature, pkg, check));
  const comment = officeComment(signed);
  if (comment) examined.properties.comment = comment;
  if (preset.rsaOnly && check.method?.keyType === 'ecdsa') {
    check.problems.push(
      warning(
        'key-refused-by-consumer',
        `${check.file} uses ECDSA. ${preset.rsaOnly} refuses that. Sign with an RSA key.`,
        check.file,
      ),
    );
  }
  return examined;
}

const SIGNATURE_FOLDERS = /^\/(package\/services\/digital-signature|_xmlsignatures)\//i;

function layoutOf(pkg: OpcPackage, located: Located, signatures: readonly OpcSignature[]): Layout {
  const parts = [
    ...located.signatures,
    ...signatures.flatMap(({ certificateParts }) => certificateParts),
  ];
  let size = 0;
  if (located.origin) pkg.parts.stream(located.origin, (chunk) => (size += chunk.length));
  if (located.origin && size === 0) parts.push(located.origin);
  // They have room for unsigned bytes, so they pass only where no consumer takes them for content.
  return { ...located, machinery: new Set(parts.filter((part) => SIGNATURE_FOLDERS.test(part))) };
}

function checkDigest(pkg: OpcPackage, claim: PartClaim, check: SignatureCheck): void {
  const file = claim.part.slice(1);
  if (!isLibreOfficeDigest(pkg, claim))
    return void check.compare(claim, digestOf(pkg, claim, claim.hash), file);
  const message = `${check.file} counts the white space in ${file}, as LibreOffice does. Strict verifiers refuse that; sign again if they matter.`;
  check.problems.push(warning('libreoffice-signature', message, file));
}

async function checkDigests(
  pkg: OpcPackage,
  archive: Archive,
  signatures: readonly OpcSignature[],
): Promise<void> {
  await archive.digestAll(new Set<HashName>(signatures.flatMap(({ check }) => [...check.hashes])));
  for (const { check, claims = [] } of signatures) {
    for (const claim of claims) check.attempt(() => checkDigest(pkg, claim, check));
  }
}

export async function examineOpc(
  pkg: OpcPackage,
  archive: Archive,
  preset: Preset,
  job: ExamineJob,
): Promise<{ signatures: OpcSignature[]; problems: Problem[] }> {
  const problems: Problem[] = [];
  const located = attempt(problems, () => locate(pkg));
  if (!located) return { signatures: [], problems };
  const reader = {
    read: (part: string) => pkg.parts.read(part),
    digestAll: archive.digestAll.bind(archive),
  };
  const signatures = await whileDigesting(reader, located.signatures, job.content, (part, bytes) =>
    examineOne(pkg, preset, part, bytes, job),
  );
  const layout = layoutOf(pkg, located, signatures);
  for (const examined of signatures) {
    if (!examined.claims) continue;
    checkCoverage(pkg, preset, layout, examined, examined.claims);
    if (
      examined.claims.some(
        ({ part }) => part !== examined.part && located.signatures.includes(part),
      )
    )
      examined.role = 'distributor';
  }
  if (job.content) await checkDigests(pkg, archive, signatures);
  return { signatures, problems };
}
