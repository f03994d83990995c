// W3C XML Digital Signatures for Widgets, plain and as Tizen wants it.
import type { OutputFile } from '../../archive/files/output-file.ts';
import { warning } from '../../core/errors.ts';
import type { Role } from '../../core/report.ts';
import { type Signatory, SignatureWriter } from '../../xmldsig/writer.ts';
import * as format from '../format.ts';
import { checkSignatureCount, type PackageSource } from '../signature-file.ts';
import { examineWidget } from './examine.ts';
import { checkLayout } from './layout.ts';
import {
  AUTHOR_FILE,
  isNumbered,
  MANIFEST_FILE,
  nextNumbered,
  roleOf,
  signatureFiles,
  usesManifestScheme,
} from './names.ts';
import { WIDGET_PRESETS, type WidgetPreset } from './presets.ts';
import { certificateWarnings, packageWarnings, timestampWarning } from './tizen.ts';
import { fileReferences, writeSignature } from './write.ts';

export class WidgetFormat implements format.Format {
  readonly name: 'widget' | 'tizen';
  readonly extension: string;
  readonly #source: PackageSource;
  readonly #preset: WidgetPreset;
  readonly #present: string[];

  constructor(source: PackageSource, name: 'widget' | 'tizen') {
    this.name = name;
    this.extension = source.archive.has('tizen-manifest.xml') ? '.tpk' : '.wgt';
    this.#source = source;
    this.#preset = WIDGET_PRESETS[name];
    this.#present = signatureFiles(source.archive.names);
  }

  async examine(job: format.ExamineJob): Promise<format.Examination> {
    const tizen = this.name === 'tizen';
    if (job.next) this.#source.archive.want(format.chooseHash(job.next, this.#preset.hash));
    const signatures = await examineWidget({ ...this.#source, tizen }, job);
    const final = tizen && signatures.length > 0 && !job.next;
    return {
      signatures,
      problems: final ? packageWarnings(this.#source.path, this.#present.map(roleOf)) : [],
    };
  }

  sign({ output, author, distributor, replace }: format.SignJob): Promise<format.Signing> {
    const broken = [
      ...this.#present,
      ...(usesManifestScheme(this.#source.archive) ? [MANIFEST_FILE] : []),
    ];
    if (broken.length > 0 && !replace) throw format.alreadySigned(broken);
    const signers: [string, Signatory][] = [[AUTHOR_FILE, author]];
    if (distributor) signers.push([nextNumbered([]), distributor]);
    return this.#add(output, signers, broken);
  }

  async countersign({
    output,
    distributor,
    replace,
    number,
  }: format.CountersignJob): Promise<format.Signing> {
    const dropped = replace ? this.#present.filter(isNumbered) : [];
    const signing = await this.#add(
      output,
      [[nextNumbered(replace ? [] : this.#present, number), distributor]],
      dropped,
    );
    if (!this.#present.includes(AUTHOR_FILE)) {
      signing.problems.push(
        warning(
          'no-author-signature',
          'It has no author signature, so nothing shows who made it. Have the author sign it first.',
        ),
      );
    }
    return signing;
  }

  /** Copies the package once, then writes each signature in turn. */
  async #add(
    output: OutputFile,
    signers: readonly [file: string, Signatory][],
    dropped: readonly string[],
  ): Promise<format.Signing> {
    const { archive, limits } = this.#source;
    const preset = this.#preset;
    const remove = new Set(dropped);
    const names = archive.names.filter((name) => !remove.has(name) && !isNumbered(name));
    const files = [
      ...this.#present.filter((file) => !remove.has(file)),
      ...signers.map(([file]) => file),
    ];
    checkSignatureCount(files.length, limits);
    const problems = checkLayout(archive, names);
    if (this.name === 'tizen') problems.push(...packageWarnings(output.path, files.map(roleOf)));

    const written = signers.map(([file, signatory]): format.Written => {
      const style = {
        hash: format.chooseHash(signatory, preset.hash),
        canonicalization: preset.canonicalization,
        breaks: true,
      };
      return {
        file,
        role: roleOf(file),
        writer: new SignatureWriter(signatory, style),
        count: names.length,
        problems: this.#warnings(file, signatory),
      };
    });
    const zip = await archive.rewrite(
      output,
      { remove },
      written.map(({ writer }) => writer.style.hash),
    );
    let authorSignature: Buffer | undefined;
    for (const item of written) {
      const { file, role, writer } = item;
      let references = fileReferences(writer, archive, names, (name) => preset.encode(name));
      if (authorSignature) {
        references += writer.reference(AUTHOR_FILE, writer.digest(authorSignature));
        item.count++;
      }
      const bytes = await writeSignature(writer, preset, file, role, references);
      if (role === 'author') authorSignature = bytes;
      zip.add([[file, bytes]]);
    }
    zip.finish();
    return { written, dropped, problems };
  }

  #warnings(file: string, { identity, timestamp }: Signatory): format.Written['problems'] {
    if (this.name !== 'tizen') return [];
    return [
      ...certificateWarnings(file, identity.certificate, identity.chain, new Date()),
      ...(timestamp ? [timestampWarning(file)] : []),
    ];
  }

  async unsign(
    output: OutputFile,
    only: readonly string[] | undefined,
  ): Promise<{ file: string; role: Role }[]> {
    const removed = format.chooseSignatures(this.#present, only);
    const left = this.#present.filter((file) => !removed.includes(file));
    if (removed.includes(AUTHOR_FILE) && left.length > 0)
      throw format.wouldBreak(AUTHOR_FILE, left);
    (await this.#source.archive.rewrite(output, { remove: new Set(removed) })).finish();
    return removed.map((file) => ({ file, role: roleOf(file) }));
  }
}
