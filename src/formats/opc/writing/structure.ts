// Adds and removes the parts and relationships that hold signatures.
import { randomUUID } from 'node:crypto';
import { PacksealError, usage } from '../../../core/errors.ts';
import { option } from '../../../core/spelling.ts';
import type { Certificate } from '../../../pki/certificates/certificate.ts';
import { checkSignatureCount } from '../../signature-file.ts';
import type { OpcPackage } from '../package/package.ts';
import { extensionOf, fileOf, folderOf, keyOf } from '../part-names.ts';
import type { Preset } from '../presets.ts';
import { isPlainOrigin, locate } from '../reading/locate.ts';
import { CONTENT_TYPE, RELATIONSHIP, ROOT } from '../vocabulary.ts';

const EMPTY = Buffer.alloc(0);

/** `name`, or else `name-2`, `name-3` and so on: the first that is free, or is `reusable`. */
function freeName(pkg: OpcPackage, name: string, reusable?: (part: string) => boolean): string {
  let candidate = name;
  for (let number = 2; pkg.parts.find(candidate) && !reusable?.(candidate); number++) {
    candidate = name.replace(/\.\w+$/, `-${number}$&`);
  }
  return pkg.parts.find(candidate) ?? candidate;
}

/** Office writes relative targets, and .NET absolute ones. */
function relate(pkg: OpcPackage, preset: Preset, source: string, type: string, part: string): void {
  const folder = folderOf(source);
  const relative = preset.flavour === 'office' && part.startsWith(folder);
  pkg.relate(source, type, relative ? part.slice(folder.length) : part);
}

/** Creates the origin if there is none (rule M6.2), or none that a verifier would let pass. */
function ensureOrigin(pkg: OpcPackage, preset: Preset): string {
  const { origin, signatures } = locate(pkg);
  checkSignatureCount(signatures.length + 1, pkg.limits);
  if (origin && (signatures.length > 0 || isPlainOrigin(pkg, origin))) return origin;
  if (origin) pkg.remove(origin);
  const part = freeName(pkg, preset.folder + preset.origin);
  pkg.unrelate(ROOT, ({ type }) => type === RELATIONSHIP.origin);
  pkg.put(part, EMPTY, CONTENT_TYPE.origin);
  relate(pkg, preset, ROOT, RELATIONSHIP.origin, part);
  return part;
}

const NUMBERED = /^\/_xmlsignatures\/sig(\d{1,9})\.xml$/i;

function numberedName(pkg: OpcPackage, folder: string, number: bigint | undefined): string {
  if (number === undefined) {
    let highest = 0;
    for (const part of pkg.partNames) {
      highest = Math.max(highest, Number(NUMBERED.exec(part)?.[1] ?? 0));
    }
    return freeName(pkg, `${folder}sig${highest + 1}.xml`);
  }
  const name = `${folder}sig${String(number)}.xml`;
  if (!pkg.parts.find(name)) return name;
  const message = `It already has ${fileOf(name)}. Choose another ${option('number')}.`;
  throw new PacksealError('already-signed', message);
}

function signatureName(pkg: OpcPackage, preset: Preset, number: bigint | undefined): string {
  if (preset.flavour === 'office') return numberedName(pkg, preset.folder, number);
  if (number !== undefined) {
    throw usage(`The signatures of this format have no numbers. Drop ${option('number')}.`);
  }
  return `${preset.folder}xml-signature/${randomUUID().replaceAll('-', '')}.psdsxs`;
}

/** The leaf's relationship comes first, since that is the one that .NET takes for the signer. */
function addCertificateParts(
  pkg: OpcPackage,
  preset: Preset,
  signature: string,
  chain: readonly Certificate[],
): void {
  for (const { der, serialNumber } of chain) {
    const wanted = `${preset.folder}certificate/${serialNumber.toUpperCase()}.cer`;
    const name = freeName(pkg, wanted, (other) => pkg.parts.read(other).equals(der));
    if (!pkg.parts.find(name)) pkg.put(name, der, CONTENT_TYPE.certificate);
    relate(pkg, preset, signature, RELATIONSHIP.certificate, name);
  }
}

/** Makes a part for a signature, which stays empty until that is written. Returns its name. */
export function addSignaturePart(
  pkg: OpcPackage,
  preset: Preset,
  chain: readonly Certificate[],
  number: bigint | undefined,
): string {
  const origin = ensureOrigin(pkg, preset);
  const part = signatureName(pkg, preset, number);
  const typedByDefault = preset.flavour !== 'office';
  pkg.put(part, EMPTY, CONTENT_TYPE.signature, typedByDefault);
  relate(pkg, preset, origin, RELATIONSHIP.signature, part);
  if (preset.certificates === 'parts') addCertificateParts(pkg, preset, part, chain);
  return part;
}

const SIGNATURE_TYPES = [CONTENT_TYPE.origin, CONTENT_TYPE.signature, CONTENT_TYPE.certificate];

function removeUnusedDefaults(pkg: OpcPackage): void {
  const used = new Set(pkg.partNames.map((part) => keyOf(extensionOf(part))));
  const unused = pkg.types.defaults.filter(({ name, type }) => {
    return SIGNATURE_TYPES.includes(type) && !used.has(keyOf(name));
  });
  if (unused.length > 0) pkg.putTypes(pkg.types.without(unused));
}

function certificatesOf(pkg: OpcPackage, signature: string): string[] {
  return pkg
    .relationshipsFrom(signature, RELATIONSHIP.certificate)
    .flatMap((relationship) => pkg.targetOf(relationship) ?? [])
    .filter((part) => pkg.isTyped(part, CONTENT_TYPE.certificate));
}

/**
 * Returns the signatures that were removed. It works on a damaged structure too, and only ever
 * removes parts that are typed as belonging to signatures.
 */
export function removeAllSignatures(pkg: OpcPackage): string[] {
  const signatures = pkg.partNames.filter((part) => pkg.isTyped(part, CONTENT_TYPE.signature));
  const origins = pkg.partNames.filter((part) => pkg.isTyped(part, CONTENT_TYPE.origin));
  const certificates = signatures.flatMap((part) => certificatesOf(pkg, part));
  for (const part of [...signatures, ...certificates, ...origins]) pkg.remove(part);
  pkg.unrelate(ROOT, ({ type }) => type === RELATIONSHIP.origin);
  removeUnusedDefaults(pkg);
  return signatures;
}

/** Removes some signatures, while others stay. So do certificate parts that those others share. */
export function removeSignatures(pkg: OpcPackage, parts: readonly string[]): void {
  const { origin, signatures } = locate(pkg);
  if (!origin) return;
  const left = signatures.filter((part) => !parts.includes(part));
  const shared = new Set(left.flatMap((part) => certificatesOf(pkg, part)));
  const certificates = parts
    .flatMap((part) => certificatesOf(pkg, part))
    .filter((part) => !shared.has(part));
  pkg.unrelate(origin, (relationship) => parts.includes(pkg.targetOf(relationship) ?? ''));
  for (const part of [...parts, ...certificates]) pkg.remove(part);
}
