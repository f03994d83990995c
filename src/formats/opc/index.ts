// Open Packaging Conventions: VSIX, Office, HLKX, 3MF, Power BI and the rest of that family.
import { resolve } from 'node:path';
import type { OutputFile } from '../../archive/files/output-file.ts';
import { asWarning, attempt, type PacksealError, problemOf } from '../../core/errors.ts';
import type { FormatName, Problem, Role } from '../../core/report.ts';
import type { Signatory } from '../../xmldsig/writer.ts';
import { foreignOpenPackaging, foreignPackage, hasOwnSignature } from '../foreign.ts';
import * as format from '../format.ts';
import type { PackageSource } from '../signature-file.ts';
import { vsCodeExtension } from './consumers.ts';
import { OpcPackage } from './package/package.ts';
import { fileOf } from './part-names.ts';
import { detectPreset, extensionFor, type Preset, PRESETS } from './presets.ts';
import { examineOpc, type OpcExamination } from './reading/examine.ts';
import { locate } from './reading/locate.ts';
import type { OpcSignature } from './reading/signature.ts';
import { PRESET_NAMES, type PresetName } from './signs.ts';
import { type Addition, addSignatures } from './writing/add.ts';
import { convertConnector, isNamedMez, isPlainZip, needsPqxOutput } from './writing/connector.ts';
import {
  checkRemovable,
  checkRoomForAuthor,
  checkRoomForDistributor,
  filesOf,
} from './writing/earlier.ts';
import { removeAllSignatures, removeSignatures } from './writing/structure.ts';

/** A package of another scheme, such as an MSIX. */
interface Foreign {
  refusal: PacksealError;
  /** Whether an Open Packaging signature on it may still be verified, with a warning. */
  verifiable: boolean;
}

/** The user may have one treated as Open Packaging, unless that would break its own signature. */
function findForeign({ archive, path }: PackageSource, chosen: boolean): Foreign | undefined {
  const kind = foreignOpenPackaging(archive);
  if (!kind) return undefined;
  const signed = hasOwnSignature(kind, archive);
  if (chosen && !signed) return undefined;
  return { refusal: foreignPackage(kind, path, archive), verifiable: chosen || !signed };
}

function partsOf(signatures: readonly OpcSignature[]): string[] {
  return signatures.map(({ part }) => part);
}

export class OpcFormat implements format.Format {
  readonly name: PresetName;
  readonly extension: string;
  readonly converts: boolean;
  readonly #source: PackageSource;
  readonly #pkg: OpcPackage;
  readonly #preset: Preset;
  readonly #foreign: Foreign | undefined;
  /** What the last call of `examine` found. */
  #signatures: OpcSignature[] = [];

  constructor(source: PackageSource, chosen: FormatName | undefined) {
    const pkg = new OpcPackage(source);
    this.name = PRESET_NAMES.find((name) => name === chosen) ?? detectPreset(pkg);
    this.extension = extensionFor(pkg, this.name);
    this.converts = this.name === 'pqx' && (isPlainZip(pkg) || isNamedMez(source.path));
    this.#source = source;
    this.#pkg = pkg;
    this.#foreign = findForeign(source, chosen !== undefined);
    // Another scheme's consumer uses every file, so none may be left out.
    this.#preset = this.#foreign ? { ...PRESETS[this.name], total: true } : PRESETS[this.name];
  }

  async examine(job: format.ExamineJob): Promise<format.Examination> {
    if (this.#foreign?.verifiable === false) throw this.#foreign.refusal;
    const { signatures, problems } = await this.#examine(job);
    this.#signatures = signatures;
    if (this.#foreign && signatures.length === 0) throw this.#foreign.refusal;
    const vsCode = signatures.length === 0 ? this.#vsCodeRefusal() : undefined;
    const otherScheme = this.#foreign?.refusal ?? vsCode;
    if (otherScheme) problems.push(asWarning(problemOf(otherScheme)));
    return { signatures, problems };
  }

  async sign({ output, author, distributor, replace }: format.SignJob): Promise<format.Signing> {
    const refusal = this.#foreign?.refusal ?? this.#vsCodeRefusal();
    if (refusal) throw refusal;
    if (this.name === 'pqx') this.#prepareConnector(output);
    const aboutEarlier = replace ? [] : await this.#checkEarlier(author);
    const dropped = replace ? removeAllSignatures(this.#pkg).map(fileOf) : [];
    if (distributor) checkRoomForDistributor(this.#pkg, this.#preset, []);
    const { written, problems } = await this.#add({ output, signatories: { author, distributor } });
    return { written, dropped, problems: [...aboutEarlier, ...problems] };
  }

  async countersign(job: format.CountersignJob): Promise<format.Signing> {
    const { output, distributor, replace, number } = job;
    if (this.#foreign) throw this.#foreign.refusal;
    const authors = this.#signatures.filter(({ role }) => role === 'author');
    if (authors.length === 0) throw format.nothingToCountersign();
    const kept = replace ? authors : this.#signatures;
    const dropped = this.#signatures.filter((signature) => !kept.includes(signature));
    checkRoomForDistributor(this.#pkg, this.#preset, kept);
    removeSignatures(this.#pkg, partsOf(dropped));
    const earlierAuthors = partsOf(authors);
    const added = await this.#add({ output, signatories: { distributor }, earlierAuthors, number });
    return { ...added, dropped: filesOf(dropped) };
  }

  async unsign(
    output: OutputFile,
    only: readonly string[] | undefined,
  ): Promise<{ file: string; role: Role }[]> {
    const pkg = this.#pkg;
    const { signatures } = await this.#examine(format.integrityJob(false));
    if (this.#foreign && signatures.length === 0) throw this.#foreign.refusal;
    const files = format.chooseSignatures(filesOf(signatures), only);
    const removed = signatures.filter(({ check }) => files.includes(check.file));
    const kept = signatures.filter((signature) => !removed.includes(signature));
    if (kept.length > 0) {
      for (const signature of removed) checkRemovable(pkg, signature, kept);
      removeSignatures(pkg, partsOf(removed));
    } else if (!this.converts || pkg.hasTypes) {
      removeAllSignatures(pkg);
    }
    const changes = { ...pkg.parts.changes, append: () => pkg.parts.added };
    await this.#source.archive.copyTo(output, changes);
    return removed.map(({ check, role }) => ({ file: check.file, role }));
  }

  #examine(job: format.ExamineJob): Promise<OpcExamination> {
    return examineOpc(this.#pkg, this.#source.archive, this.#preset, job);
  }

  #add(addition: Addition): Promise<Omit<format.Signing, 'dropped'>> {
    return addSignatures(this.#pkg, this.#source.archive, this.#preset, addition);
  }

  #vsCodeRefusal(): PacksealError | undefined {
    return this.name === 'vsix' ? vsCodeExtension(this.#pkg) : undefined;
  }

  #prepareConnector(output: OutputFile): void {
    const { path } = this.#source;
    const inPlace = resolve(output.path) === resolve(path);
    if (isNamedMez(output.path) || (this.converts && inPlace)) throw needsPqxOutput(path);
    if (isPlainZip(this.#pkg)) convertConnector(this.#pkg);
  }

  /** Resolves to a warning for each earlier signature for which .NET will refuse the package. */
  async #checkEarlier(author: Signatory): Promise<Problem[]> {
    if (attempt([], () => locate(this.#pkg))?.signatures.length === 0) return [];
    const examination = await this.#examine(format.integrityJob(true, author));
    checkRoomForAuthor(this.#pkg, this.#preset, examination);
    return examination.signatures
      .flatMap(({ check }) => check.problems)
      .filter(({ code }) => code === 'dotnet-unreadable');
  }
}
