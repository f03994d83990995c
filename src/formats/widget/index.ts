// W3C XML Digital Signatures for Widgets, plain and as Tizen wants it.
import type { Digests, NewFiles } from '../../archive/archive.ts';
import type { OutputFile } from '../../archive/files/output-file.ts';
import { warning } from '../../core/errors.ts';
import type { Problem, Role } from '../../core/report.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { SignatureWriter } from '../../xmldsig/writer.ts';
import { fileReferences } from '../file-references.ts';
import * as format from '../format.ts';
import {
  checkSignatureCount,
  checkWrittenSignature,
  type PackageSource,
} from '../signature-file.ts';
import {
  checkHasConfiguration,
  checkNotEmpty,
  extensionOf,
  readConfiguration,
} from './configuration.ts';
import { examineWidget } from './examine.ts';
import {
  AUTHOR_FILE,
  isNumbered,
  MANIFEST_FILE,
  planDistributors,
  type Planned,
  roleOf,
  signatureFiles,
  usesManifestScheme,
} from './names.ts';
import { WIDGET_PRESETS, type WidgetPreset } from './presets.ts';
import { deviceIdsOf } from './tizen/devices.ts';
import { Installer } from './tizen/installer.ts';
import { writeSignature } from './write.ts';

function noAuthor(): Problem {
  return warning(
    'no-author-signature',
    'It has no author signature, so nothing shows who made it. Have the author sign it first.',
  );
}

export class WidgetFormat implements format.Format {
  readonly name: 'widget' | 'tizen';
  readonly extension: string;
  readonly #source: PackageSource;
  readonly #preset: WidgetPreset;
  /** The signature files that the package has. */
  readonly #present: readonly string[];
  /** Warnings of a config.xml or tizen-manifest.xml that a runtime cannot read. */
  readonly #configurationProblems: readonly Problem[];
  /** Only a Tizen app has one. */
  readonly #installer: Installer | undefined;

  constructor(source: PackageSource, name: 'widget' | 'tizen') {
    const { documents, problems } = readConfiguration(source);
    this.name = name;
    this.extension = extensionOf(source.archive);
    this.#source = source;
    this.#preset = WIDGET_PRESETS[name];
    this.#present = signatureFiles(source.archive.names);
    this.#configurationProblems = problems;
    this.#installer = name === 'tizen' ? new Installer(documents) : undefined;
  }

  async examine(job: format.ExamineJob): Promise<format.Examination> {
    const widget = { ...this.#source, tizen: this.name === 'tizen' };
    const laterHashes = job.next ? [format.chooseHash(job.next, this.#preset.hash)] : [];
    const signatures = await examineWidget(widget, job, laterHashes);
    for (const examined of signatures) {
      examined.deviceIds = this.#devicesOf(examined.role, examined.check.signers[0]);
    }
    this.#installer?.checkExamined(signatures, job.now);
    // When a countersignature follows, the package is judged as it will be then.
    const isFinished = signatures.length > 0 && !job.next;
    const problems = isFinished ? this.#checkPackage(this.#source.path, this.#present) : [];
    return { signatures, problems };
  }

  sign(job: format.SignJob): Promise<format.Signing> {
    const dropped = [...this.#present];
    if (usesManifestScheme(this.#source.archive)) dropped.push(MANIFEST_FILE);
    if (dropped.length > 0 && !job.replace) throw format.alreadySigned(dropped);
    const author = { file: AUTHOR_FILE, signatory: job.author };
    const distributors = planDistributors([job.distributor, job.secondDistributor]);
    return this.#add(job.output, [author, ...distributors], dropped);
  }

  async countersign(job: format.CountersignJob): Promise<format.Signing> {
    const dropped = job.replace ? this.#present.filter(isNumbered) : [];
    const kept = this.#without(dropped);
    const planned = planDistributors([job.distributor, job.secondDistributor], kept, job.number);
    const signing = await this.#add(job.output, planned, dropped);
    if (!kept.includes(AUTHOR_FILE)) signing.problems.push(noAuthor());
    return signing;
  }

  async unsign(
    output: OutputFile,
    only: readonly string[] | undefined,
  ): Promise<{ file: string; role: Role }[]> {
    const removed = format.chooseSignatures(this.#present, only);
    const kept = this.#without(removed);
    if (removed.includes(AUTHOR_FILE) && kept.length > 0)
      throw format.wouldBreak(AUTHOR_FILE, kept);
    await this.#source.archive.copyTo(output, { remove: new Set(removed) });
    return removed.map((file) => ({ file, role: roleOf(file) }));
  }

  /** A certificate that lists devices binds any widget, even one that is not marked as Tizen's. */
  #devicesOf(role: Role, signer: Certificate | undefined): string[] | undefined {
    if (role !== 'distributor' || !signer) return undefined;
    const devices = deviceIdsOf(signer);
    return this.name === 'tizen' || devices.length > 0 ? devices : undefined;
  }

  #without(files: readonly string[]): string[] {
    return this.#present.filter((file) => !files.includes(file));
  }

  /** What would fail the install of a package with this path and these signature files. */
  #checkPackage(path: string, files: readonly string[]): Problem[] {
    return [...this.#configurationProblems, ...(this.#installer?.checkPackage(path, files) ?? [])];
  }

  /** Copies the package once, with the new signatures at its end. */
  async #add(
    output: OutputFile,
    planned: readonly Planned[],
    dropped: readonly string[],
  ): Promise<format.Signing> {
    const { archive, limits } = this.#source;
    const remove = new Set(dropped);
    const content = archive.names.filter((name) => !remove.has(name) && !isNumbered(name));
    const files = [...this.#without(dropped), ...planned.map(({ file }) => file)];
    checkSignatureCount(files.length, limits);
    checkNotEmpty(content);

    const written = planned.map((signature) => this.#prepare(signature, content.length));
    await archive.copyTo(output, {
      remove,
      hashes: written.map(({ writer }) => writer.style.hash),
      append: (digests) => this.#writeAll(written, content, digests),
    });
    for (const item of written) {
      item.deviceIds = this.#devicesOf(item.role, item.writer.signatory.identity.certificate);
    }
    this.#installer?.checkWritten(written, new Date());
    const problems = [...checkHasConfiguration(archive), ...this.#checkPackage(output.path, files)];
    return { written, dropped, problems };
  }

  #prepare({ file, signatory }: Planned, count: number): format.Written {
    const writer = new SignatureWriter(signatory, {
      hash: format.chooseHash(signatory, this.#preset.hash),
      canonicalization: this.#preset.canonicalization,
      breaks: true,
    });
    return { file, role: roleOf(file), writer, count, problems: [] };
  }

  /** A new author's signature comes first, so that the distributors can cover it. */
  async #writeAll(
    written: readonly format.Written[],
    content: readonly string[],
    digests: Digests,
  ): Promise<NewFiles> {
    const files = new Map<string, Buffer>();
    // The signatures of one package differ in style by their hash alone.
    const referencesByHash = new Map<string, string>();
    for (const signature of written) {
      const { file, writer } = signature;
      const { hash } = writer.style;
      let references =
        referencesByHash.get(hash) ?? fileReferences(writer, digests, content, this.#preset.encode);
      referencesByHash.set(hash, references);
      const authorSignature = files.get(AUTHOR_FILE);
      if (authorSignature) {
        references += writer.reference(AUTHOR_FILE, writer.digest(authorSignature));
        signature.count++;
      }
      const bytes = await writeSignature(signature, this.#preset, references);
      checkWrittenSignature(writer, bytes, file, this.#source.limits);
      files.set(file, bytes);
    }
    return files;
  }
}
