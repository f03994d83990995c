// Open Packaging Conventions: VSIX, Office, HLKX, 3MF and any other package of that family.
import type { OutputFile } from '../../archive/files/output-file.ts';
import { asWarning, attempt, hasErrors, PacksealError, problemOf } from '../../core/errors.ts';
import type { FormatName, Role } from '../../core/report.ts';
import { listSome } from '../../core/text.ts';
import { C14N_10 } from '../../xmldsig/algorithms.ts';
import { type Signatory, SignatureWriter } from '../../xmldsig/writer.ts';
import * as format from '../format.ts';
import type { PackageSource } from '../signature-file.ts';
import { examineOpc, type OpcSignature } from './examine.ts';
import { locate } from './locate.ts';
import { OpcPackage } from './package.ts';
import { relationshipsPartOf } from './part-names.ts';
import { checkIdentity, compactRelationships, prepareParts, vsCodeExtension } from './prepare.ts';
import { detectPreset, extensionFor, type Preset, PRESETS } from './presets.ts';
import { selects } from './relationships.ts';
import { selectContent } from './select.ts';
import { PRESET_NAMES, type PresetName } from './signs.ts';
import { addSignaturePart, removeAllSignatures, removeSignatures } from './structure.ts';
import { RELATIONSHIP, ROOT } from './vocabulary.ts';
import { writeSignature } from './write.ts';

const filesOf = (signatures: readonly OpcSignature[]): string[] =>
  signatures.map(({ check }) => check.file);

export class OpcFormat implements format.Format {
  readonly name: PresetName;
  readonly extension: string;
  readonly #source: PackageSource;
  readonly #pkg: OpcPackage;
  readonly #preset: Preset;
  #examined: OpcSignature[] = [];

  constructor(source: PackageSource, chosen: FormatName | undefined) {
    const name = PRESET_NAMES.find((candidate) => candidate === chosen);
    const pkg = (this.#pkg = new OpcPackage(source));
    this.#source = source;
    this.name = name ?? detectPreset(pkg, attempt([], () => pkg.relationshipsFrom(ROOT)) ?? []);
    this.extension = extensionFor(pkg, this.name);
    this.#preset = PRESETS[this.name];
  }

  async examine(job: format.ExamineJob): Promise<format.Examination> {
    const { archive } = this.#source;
    if (job.next) archive.want(format.chooseHash(job.next));
    const { signatures, problems } = await examineOpc(this.#pkg, archive, this.#preset, job);
    const foreign =
      this.name === 'vsix' && signatures.length === 0 ? vsCodeExtension(this.#pkg) : undefined;
    this.#examined = signatures;
    return {
      signatures,
      problems: foreign ? [...problems, asWarning(problemOf(foreign))] : problems,
    };
  }

  /** The signatures that cover the list of signatures, and so break when it changes. */
  #fragile(signatures: readonly OpcSignature[]): OpcSignature[] {
    const { origin } = locate(this.#pkg);
    const list = origin && this.#pkg.parts.find(relationshipsPartOf(origin));
    const next = { id: '', type: RELATIONSHIP.signature };
    return signatures.filter(({ claims }) =>
      claims?.some(({ part, selector }) => part === list && (!selector || selects(selector, next))),
    );
  }

  #checkRoomForAnother(kept: readonly OpcSignature[]): void {
    const fragile = this.#fragile(kept);
    if (this.#preset.relationships !== 'bytes' && fragile.length === 0) return;
    const which = fragile.length > 0 ? listSome(filesOf(fragile)) : 'the signature of a VSIX';
    const message = `A second signature would break the first, because ${which} covers the list of signatures. Use sign --replace to put yours in its place.`;
    throw new PacksealError('cannot-countersign', message);
  }

  /** A further author's signature is fine, if the earlier ones hold and will go on holding. */
  async #checkEarlier(author: Signatory): Promise<void> {
    if (attempt([], () => locate(this.#pkg))?.signatures.length === 0) return;
    const { problems } = await this.examine(format.integrityJob(true, author));
    const broken = this.#examined.filter(({ check }) => hasErrors(check.problems));
    if (hasErrors(problems) || broken.length > 0) {
      const message = `It has a signature that no longer verifies (${listSome(filesOf(broken)) || (problems[0]?.message ?? '')}). Use --replace to drop every signature.`;
      throw new PacksealError('already-signed', message);
    }
    const fragile =
      this.#preset.relationships === 'bytes' ? this.#examined : this.#fragile(this.#examined);
    if (fragile.length > 0) throw format.alreadySigned(filesOf(fragile), '');
  }

  async sign({ output, author, distributor, replace }: format.SignJob): Promise<format.Signing> {
    const foreign = this.name === 'vsix' ? vsCodeExtension(this.#pkg) : undefined;
    if (foreign) throw foreign;
    if (!replace) await this.#checkEarlier(author);
    const dropped = replace ? removeAllSignatures(this.#pkg).map((part) => part.slice(1)) : [];
    if (distributor) this.#checkRoomForAnother([]);
    return { ...(await this.#add(output, { author, distributor })), dropped };
  }

  async countersign({
    output,
    distributor,
    replace,
    number,
  }: format.CountersignJob): Promise<format.Signing> {
    const authors = this.#examined.filter(({ role }) => role === 'author');
    if (authors.length === 0) throw format.nothingToCountersign();
    const dropped = replace ? this.#examined.filter(({ role }) => role === 'distributor') : [];
    this.#checkRoomForAnother(this.#examined.filter((signature) => !dropped.includes(signature)));
    removeSignatures(
      this.#pkg,
      dropped.map(({ part }) => part),
    );
    return {
      ...(await this.#add(
        output,
        { distributor },
        authors.map(({ part }) => part),
        number,
      )),
      dropped: filesOf(dropped),
    };
  }

  /** Edits the structure, copies the package once, then writes each signature. A distributor's covers every author's. */
  async #add(
    output: OutputFile,
    signers: Partial<Record<Role, Signatory>>,
    earlierAuthors: readonly string[] = [],
    number?: bigint,
  ): Promise<Omit<format.Signing, 'dropped'>> {
    const [pkg, preset] = [this.#pkg, this.#preset];
    const problems = prepareParts(pkg);
    // An earlier signature may depend on the white space.
    if (preset.flavour === 'office' && locate(pkg).signatures.length === 0)
      compactRelationships(pkg);
    const plans = (['author', 'distributor'] as const).flatMap((role) => {
      const signatory = signers[role];
      if (!signatory) return [];
      checkIdentity(signatory.identity, preset);
      const writer = new SignatureWriter(signatory, {
        hash: format.chooseHash(signatory),
        canonicalization: C14N_10,
        breaks: false,
      });
      return [
        { role, writer, part: addSignaturePart(pkg, preset, signatory.identity.chain, number) },
      ];
    });
    const content = selectContent(pkg, preset);
    if (content.length === 0)
      throw new PacksealError(
        'not-a-package',
        'It has no parts to sign. Check the step that builds it.',
      );
    const zip = await this.#source.archive.rewrite(
      output,
      pkg.parts.changes,
      plans.map(({ writer }) => writer.style.hash),
    );

    const authors = [
      ...earlierAuthors,
      ...plans.filter(({ role }) => role === 'author').map(({ part }) => part),
    ];
    const written: format.Written[] = [];
    for (const { role, writer, part } of plans) {
      const uses =
        role === 'author' ? content : [...content, ...authors.map((author) => ({ part: author }))];
      pkg.parts.put(part, await writeSignature(pkg, preset, writer, uses));
      written.push({ file: part.slice(1), role, writer, count: uses.length, problems: [] });
    }
    zip.add(pkg.parts.added).finish();
    return { written, problems };
  }

  async unsign(
    output: OutputFile,
    only: readonly string[] | undefined,
  ): Promise<{ file: string; role: Role }[]> {
    await this.examine(format.integrityJob(false));
    const files = format.chooseSignatures(filesOf(this.#examined), only);
    const removed = this.#examined.filter(({ check }) => files.includes(check.file));
    const left = this.#examined.filter((signature) => !removed.includes(signature));
    for (const { part, check } of left.length > 0 ? removed : []) {
      const covering = new Set([
        ...this.#fragile(left),
        ...left.filter(({ claims }) => claims?.some((claim) => claim.part === part)),
      ]);
      if (covering.size > 0) throw format.wouldBreak(check.file, filesOf([...covering]));
    }
    if (left.length === 0) removeAllSignatures(this.#pkg);
    else
      removeSignatures(
        this.#pkg,
        removed.map(({ part }) => part),
      );
    (await this.#source.archive.rewrite(output, this.#pkg.parts.changes))
      .add(this.#pkg.parts.added)
      .finish();
    return removed.map(({ check, role }) => ({ file: check.file, role }));
  }
}
