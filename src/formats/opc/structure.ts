// Adds and removes the parts and relationships that hold signatures.
import { randomUUID } from 'node:crypto';
import { PacksealError, usage } from '../../core/errors.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { checkSignatureCount } from '../signature-file.ts';
import { locate } from './locate.ts';
import type { OpcPackage } from './package.ts';
import { extensionOf, keyOf } from './part-names.ts';
import type { Preset } from './presets.ts';
import { CONTENT_TYPE, RELATIONSHIP, ROOT } from './vocabulary.ts';

const EMPTY = Buffer.alloc(0);

/** The first name, counting from 1, that no part has or that `reusable` accepts. */
function freeName(
  pkg: OpcPackage,
  nameOf: (number: number) => string,
  reusable?: (part: string) => boolean,
): string {
  let number = 1;
  while (pkg.parts.find(nameOf(number)) && !reusable?.(nameOf(number))) number++;
  return nameOf(number);
}

const suffixed = (name: string, number: number): string =>
  number === 1 ? name : name.replace(/\.\w+$/, `-${number}$&`);

/** Office writes relative targets and .NET absolute ones. */
function relate(pkg: OpcPackage, preset: Preset, source: string, type: string, part: string): void {
  const folder = source.slice(0, source.lastIndexOf('/') + 1);
  pkg.relate(
    source,
    type,
    preset.flavour === 'office' && part.startsWith(folder) ? part.slice(folder.length) : part,
  );
}

/** M6.2. */
function ensureOrigin(pkg: OpcPackage, preset: Preset): string {
  const { origin, signatures } = locate(pkg);
  checkSignatureCount(signatures.length + 1, pkg.limits);
  if (origin) return origin;
  const part = freeName(pkg, (number) => preset.folder + suffixed(preset.origin, number));
  pkg.unrelate(ROOT, ({ type }) => type === RELATIONSHIP.origin);
  pkg.put(part, EMPTY, CONTENT_TYPE.origin);
  relate(pkg, preset, ROOT, RELATIONSHIP.origin, part);
  return part;
}

function signatureName(
  pkg: OpcPackage,
  { flavour, folder }: Preset,
  number: bigint | undefined,
): string {
  if (flavour !== 'office') {
    if (number !== undefined)
      throw usage('The signatures of this format have no numbers. Drop --number.');
    return `${folder}xml-signature/${randomUUID().replaceAll('-', '')}.psdsxs`;
  }
  const highest = pkg.partNames.reduce(
    (most, part) =>
      Math.max(most, Number(/^\/_xmlsignatures\/sig(\d{1,9})\.xml$/i.exec(part)?.[1] ?? 0)),
    0,
  );
  if (number === undefined) return freeName(pkg, (step) => `${folder}sig${highest + step}.xml`);
  const name = `${folder}sig${String(number)}.xml`;
  if (pkg.parts.find(name))
    throw new PacksealError(
      'already-signed',
      `It already has ${name.slice(1)}. Choose another --number.`,
    );
  return name;
}

/** Makes room for a signature, whose part stays empty until it is written. Returns the part's name. */
export function addSignaturePart(
  pkg: OpcPackage,
  preset: Preset,
  chain: readonly Certificate[],
  number?: bigint,
): string {
  const origin = ensureOrigin(pkg, preset);
  const part = signatureName(pkg, preset, number);
  pkg.put(part, EMPTY, CONTENT_TYPE.signature, preset.flavour !== 'office');
  relate(pkg, preset, origin, RELATIONSHIP.signature, part);
  // The leaf's relationship comes first, since that is the one that .NET takes for the signer.
  for (const { der, serialNumber } of preset.certificates === 'parts' ? chain : []) {
    const nameOf = (count: number): string =>
      suffixed(`${preset.folder}certificate/${serialNumber.toUpperCase()}.cer`, count);
    const name = freeName(pkg, nameOf, (other) => pkg.parts.read(other).equals(der));
    if (!pkg.parts.find(name)) pkg.put(name, der, CONTENT_TYPE.certificate);
    relate(pkg, preset, part, RELATIONSHIP.certificate, name);
  }
  return part;
}

const SIGNATURE_TYPES = [CONTENT_TYPE.origin, CONTENT_TYPE.signature, CONTENT_TYPE.certificate];

function removeUnusedDefaults(pkg: OpcPackage): void {
  const used = new Set(pkg.partNames.map((part) => keyOf(extensionOf(part))));
  const unused = [...pkg.types.defaults].filter(
    ([key, { type }]) => SIGNATURE_TYPES.includes(type) && !used.has(key),
  );
  if (unused.length > 0) pkg.putTypes(pkg.types.without(unused.map(([, entry]) => entry)));
}

/** Works on a damaged structure too, and only ever removes parts that are typed as belonging to signatures. */
export function removeAllSignatures(pkg: OpcPackage): string[] {
  const ofType = (type: string): string[] =>
    pkg.partNames.filter((part) => pkg.types.typeOf(part)?.toLowerCase() === type);
  const signatures = ofType(CONTENT_TYPE.signature);
  const certificates = signatures.flatMap((part) => certificatesOf(pkg, part));
  for (const part of [...signatures, ...certificates, ...ofType(CONTENT_TYPE.origin)])
    pkg.remove(part);
  pkg.unrelate(ROOT, ({ type }) => type === RELATIONSHIP.origin);
  removeUnusedDefaults(pkg);
  return signatures;
}

function certificatesOf(pkg: OpcPackage, signature: string): string[] {
  const parts = pkg
    .relationshipsFrom(signature, RELATIONSHIP.certificate)
    .flatMap((relationship) => pkg.targetOf(relationship) ?? []);
  return parts.filter((part) => pkg.types.typeOf(part)?.toLowerCase() === CONTENT_TYPE.certificate);
}

/** Certificate parts that another signature shares stay. */
export function removeSignatures(pkg: OpcPackage, parts: readonly string[]): void {
  const { origin, signatures } = locate(pkg);
  if (!origin || parts.length === 0) return;
  const left = signatures.filter((part) => !parts.includes(part));
  if (left.length === 0) return void removeAllSignatures(pkg);
  const shared = new Set(left.flatMap((part) => certificatesOf(pkg, part)));
  const certificates = parts
    .flatMap((part) => certificatesOf(pkg, part))
    .filter((part) => !shared.has(part));
  pkg.unrelate(origin, (relationship) => parts.includes(pkg.targetOf(relationship) ?? ''));
  for (const part of [...parts, ...certificates]) pkg.remove(part);
}
