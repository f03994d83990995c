// Adds signatures: edits the structure, copies the package once, and signs what was copied.
import type { Archive, Digests } from '../../../archive/archive.ts';
import type { OutputFile } from '../../../archive/files/output-file.ts';
import { PacksealError } from '../../../core/errors.ts';
import { type Role, ROLES } from '../../../core/report.ts';
import { C14N_10 } from '../../../xmldsig/algorithms.ts';
import { type Signatory, SignatureWriter } from '../../../xmldsig/writer.ts';
import { chooseHash, type Signing, type Written } from '../../format.ts';
import { checkWrittenSignature } from '../../signature-file.ts';
import { checkIdentity, macroWarnings, thumbprintFor, writtenWarnings } from '../consumers.ts';
import { checkDotnetOpens } from '../dotnet/package-faults.ts';
import type { OpcPackage } from '../package/package.ts';
import { digestOf, type PartUse } from '../part-digests.ts';
import { fileOf } from '../part-names.ts';
import type { Preset } from '../presets.ts';
import { writeSignature } from './markup.ts';
import { preparePackage } from './prepare.ts';
import { selectContent } from './select.ts';
import { addSignaturePart } from './structure.ts';

export interface Addition {
  output: OutputFile;
  signatories: Partial<Record<Role, Signatory>>;
  /** The parts of the authors' signatures that are there already. A distributor covers them. */
  earlierAuthors?: readonly string[];
  number?: bigint;
}

/** A signature that has its part, and is yet to be written. */
interface Planned {
  role: Role;
  part: string;
  writer: SignatureWriter;
}

export async function addSignatures(
  pkg: OpcPackage,
  archive: Archive,
  preset: Preset,
  addition: Addition,
): Promise<Omit<Signing, 'dropped'>> {
  const problems = preparePackage(pkg, preset);
  const planned = planSignatures(pkg, preset, addition);
  checkDotnetOpens(pkg);
  const content = selectContent(pkg, preset);
  if (content.length === 0) {
    const message = 'It has no parts to sign. Check the step that builds it.';
    throw new PacksealError('not-a-package', message);
  }
  if (preset.flavour === 'office') problems.push(...macroWarnings(pkg));

  const authors = (addition.earlierAuthors ?? []).map((part) => ({ part }));
  const written: Written[] = [];
  await archive.copyTo(addition.output, {
    ...pkg.parts.changes,
    hashes: planned.map(({ writer }) => writer.style.hash),
    append: async (digests) => {
      for (const signature of planned) {
        const uses = signature.role === 'author' ? content : [...content, ...authors];
        written.push(await fillSignature(pkg, preset, signature, uses, digests));
        if (signature.role === 'author') authors.push({ part: signature.part });
      }
      return pkg.parts.added;
    },
  });
  return { written, problems };
}

/** The author's comes first, so that the distributor's can cover it. */
function planSignatures(pkg: OpcPackage, preset: Preset, addition: Addition): Planned[] {
  const planned: Planned[] = [];
  for (const role of ROLES) {
    const signatory = addition.signatories[role];
    if (!signatory) continue;
    checkIdentity(signatory.identity, preset);
    const style = { hash: chooseHash(signatory), canonicalization: C14N_10, breaks: false };
    const part = addSignaturePart(pkg, preset, signatory.identity.chain, addition.number);
    planned.push({ role, part, writer: new SignatureWriter(signatory, style) });
  }
  return planned;
}

async function fillSignature(
  pkg: OpcPackage,
  preset: Preset,
  { role, part, writer }: Planned,
  uses: readonly PartUse[],
  digests: Digests,
): Promise<Written> {
  const file = fileOf(part);
  const entries = uses.map((use) => ({
    use,
    type: pkg.types.typeOf(use.part) ?? '',
    digest: digestOf(pkg, use, writer.style.hash, digests),
  }));
  const bytes = await writeSignature(preset, writer, entries);
  checkWrittenSignature(writer, bytes, file, pkg.limits);
  pkg.parts.put(part, bytes);
  return {
    file,
    role,
    writer,
    count: uses.length,
    thumbprint: thumbprintFor(preset, writer.signatory.identity.certificate),
    problems: writtenWarnings(preset, writer, file),
  };
}
