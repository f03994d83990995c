// Reads one signature part, and checks all that needs no digest of another part.
import { warning } from '../../../core/errors.ts';
import { checkLimit } from '../../../core/limits.ts';
import { option } from '../../../core/spelling.ts';
import type { Certificate } from '../../../pki/certificates/certificate.ts';
import { select, type XmlElement } from '../../../xml/tree.ts';
import { base64Of, type Signature } from '../../../xmldsig/signature.ts';
import { SignatureCheck } from '../../../xmldsig/signature-check.ts';
import { type Examined, type ExamineJob, newExamined } from '../../format.ts';
import { readSignatureFile } from '../../signature-file.ts';
import { examinedWarnings, thumbprintFor } from '../consumers.ts';
import { signatureFault } from '../dotnet/signature-faults.ts';
import { checkSigningCertificate, officeComment } from '../office/objects.ts';
import type { OpcPackage } from '../package/package.ts';
import { fileOf } from '../part-names.ts';
import type { Preset } from '../presets.ts';
import { OPC_PROFILE, SIGNATURE_NS } from '../vocabulary.ts';
import { certificatePartsOf } from './locate.ts';
import { type Manifest, readManifest } from './manifest.ts';
import {
  checkNoCompatibilityMarkup,
  checkSignedInfo,
  contentsOf,
  findPackageObject,
  readSignatureTime,
} from './package-object.ts';

export interface OpcSignature extends Examined {
  part: string;
  /** Undefined if it could not be read. */
  manifest?: Manifest;
  certificateParts: string[];
}

/** A signature part while it is being read. */
interface Reading {
  pkg: OpcPackage;
  bytes: Buffer;
  signature: Signature;
  /** The elements that SignedInfo refers to. */
  signed: readonly XmlElement[];
  examined: OpcSignature;
}

export function readSignature(
  pkg: OpcPackage,
  preset: Preset,
  part: string,
  bytes: Buffer,
  job: ExamineJob,
): OpcSignature {
  const check = new SignatureCheck(fileOf(part), OPC_PROFILE, pkg.limits);
  const examined: OpcSignature = { ...newExamined(check, 'author'), part, certificateParts: [] };
  if (preset.forVisualStudio) examined.purpose = 'code-signing';
  // An application's Object that is not XML fails here, with the whole part (rule M6.20).
  const parsed = readSignatureFile(bytes, check, pkg.limits);
  if (!parsed) return examined;

  const signed = checkSignedInfo(parsed, check);
  const reading = { pkg, bytes, signature: parsed.signature, signed, examined };
  check.attempt(() => readPackageObject(reading));
  check.attempt(() => checkSigner(reading, job.certificates));
  check.attempt(() => readTimestamps(reading));
  check.problems.push(...examinedWarnings(preset, check));

  const comment = officeComment(signed);
  if (comment) examined.properties.comment = comment;
  examined.thumbprint = thumbprintFor(preset, check.signers[0]);
  // Only signed bytes decide the role, so that no edit can make a distributor the author.
  if (examined.manifest?.countersigned.size) examined.role = 'distributor';
  return examined;
}

function warnOfDotnet(check: SignatureCheck, fault: string): void {
  const message =
    `.NET cannot read ${check.file}, because ${fault}. So Visual Studio, the Hardware Lab Kit ` +
    `and other programs on .NET refuse it. Sign the package again with ${option('replace')}.`;
  check.problems.push(warning('dotnet-unreadable', message, check.file));
}

function readPackageObject({ pkg, bytes, signature, signed, examined }: Reading): void {
  const { check } = examined;
  const object = findPackageObject(signature, signed, check);
  check.attempt(() => checkNoCompatibilityMarkup(object, check.file));
  const { manifest, properties } = contentsOf(object, check.file);
  const created = check.attempt(() => readSignatureTime(properties, signature));
  if (created !== undefined) examined.properties.created = created;
  examined.manifest = readManifest(pkg, manifest, check);
  const fault = signatureFault(bytes, object);
  if (fault) warnOfDotnet(check, fault);
}

/**
 * An embedded certificate is the one that counts (rule M6.21). Without one, it may be in a part or
 * come from the user (rules M6.4 and O6.5).
 */
function checkSigner(reading: Reading, given: readonly Certificate[]): void {
  const { signature, signed, examined } = reading;
  const { check } = examined;
  if (check.material.certificates.length > 0) {
    check.attempt(() => check.checkValue(signature, []));
    addCertificateParts(reading);
  } else {
    addCertificateParts(reading);
    check.attempt(() => check.checkValue(signature, given));
  }
  checkSigningCertificate(signed, check);
  checkSignerComesFirst(reading);
}

function addCertificateParts({ pkg, examined }: Reading): void {
  for (const part of certificatePartsOf(pkg, examined.part)) {
    examined.check.material.addCertificate(pkg.parts.read(part));
    examined.certificateParts.push(part);
  }
}

/** .NET takes the first certificate part for the signer, or else the first one embedded. */
function checkSignerComesFirst({ pkg, examined }: Reading): void {
  const { check } = examined;
  const [part] = examined.certificateParts;
  const first = part ? pkg.parts.read(part) : check.material.certificates[0]?.der;
  if (!first || check.signers.length === 0) return;
  if (check.signers.some(({ der }) => der.equals(first))) return;
  warnOfDotnet(check, "its first certificate is not the signer's");
}

/** Microsoft's tools put the token in an unsigned Object. It stamps the decoded SignatureValue. */
function readTimestamps({ pkg, signature, examined }: Reading): void {
  const { objects, value, file } = signature;
  const tokens = objects.flatMap((object) => {
    return select(object, SIGNATURE_NS, 'TimeStamp', 'EncodedTime');
  });
  const what = `The number of timestamps in ${file}`;
  checkLimit(pkg.limits, 'certificates', tokens.length, what, file);
  for (const token of tokens) {
    examined.check.timestamps.push({ token: base64Of(token, file), data: base64Of(value, file) });
  }
}
