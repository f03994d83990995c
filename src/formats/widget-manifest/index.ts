// The Manifest scheme, which was proposed for widgets before the W3C's. signature.xml holds one
// list of the files, and every signature signs that list.
import type { OutputFile } from '../../archive/files/output-file.ts';
import type { Problem, Role } from '../../core/report.ts';
import { checkCoverage, checkDigests, type Claiming } from '../file-references.ts';
import * as format from '../format.ts';
import {
  checkSignatureCount,
  checkWrittenSignature,
  type PackageSource,
  whileDigesting,
} from '../signature-file.ts';
import {
  checkHasConfiguration,
  checkNotEmpty,
  readConfiguration,
} from '../widget/configuration.ts';
import {
  AUTHOR_FILE,
  isNumbered,
  MANIFEST_FILE,
  planDistributors,
  type Planned,
  roleOf,
} from '../widget/names.ts';
import {
  isSignatureFile,
  ManifestReader,
  manifestSignatureFiles,
  misplaced,
} from './signatures.ts';
import { makeManifest, type Manifest, readManifest, writerFor, writeSignature } from './write.ts';

function isContent(name: string): boolean {
  return !isSignatureFile(name);
}

export class ManifestFormat implements format.Format {
  readonly name = 'widget-manifest';
  readonly extension = '.wgt';
  readonly #source: PackageSource;
  /** The signature files that the package has. */
  readonly #present: readonly string[];
  /** The files that a new Manifest lists. */
  readonly #content: readonly string[];

  constructor(source: PackageSource) {
    const { names } = source.archive;
    this.#source = source;
    this.#present = manifestSignatureFiles(names);
    this.#content = names.filter((name) => isContent(name) && name !== AUTHOR_FILE);
  }

  async examine(job: format.ExamineJob): Promise<format.Examination> {
    const { archive, limits } = this.#source;
    checkSignatureCount(this.#present.length, limits);
    const reader = new ManifestReader(job, limits);
    const examine = (file: string, bytes: Buffer): Claiming => reader.examine(file, bytes);
    const signatures = await whileDigesting(archive, this.#present, job.content, examine);
    for (const examined of signatures) {
      // A signature that could not be read would only add one fault for every file.
      if (examined.check.method) checkCoverage(examined, archive.names, isContent);
    }
    if (job.content) await checkDigests(archive, signatures);
    return { signatures, problems: signatures.length > 0 ? this.#misplacedFiles() : [] };
  }

  async sign(job: format.SignJob): Promise<format.Signing> {
    const { archive } = this.#source;
    const dropped = [...this.#present];
    if (archive.has(AUTHOR_FILE)) dropped.push(AUTHOR_FILE);
    if (dropped.length > 0 && !job.replace) throw format.alreadySigned(dropped);
    checkNotEmpty(this.#content);

    const manifest = await makeManifest(archive, this.#content, writerFor(job.author));
    const author = { file: MANIFEST_FILE, signatory: job.author };
    const distributors = planDistributors([job.distributor, job.secondDistributor]);
    const written = await this.#add(job.output, [author, ...distributors], manifest, dropped);
    const problems = [
      ...checkHasConfiguration(archive),
      ...readConfiguration(this.#source).problems,
    ];
    return { written, dropped, problems };
  }

  async countersign(job: format.CountersignJob): Promise<format.Signing> {
    if (!this.#source.archive.has(MANIFEST_FILE)) throw format.nothingToCountersign();
    const dropped = job.replace ? this.#present.filter(isNumbered) : [];
    const kept = this.#without(dropped);
    const planned = planDistributors([job.distributor, job.secondDistributor], kept, job.number);
    const written = await this.#add(job.output, planned, readManifest(this.#source), dropped);
    return { written, dropped, problems: [] };
  }

  async unsign(
    output: OutputFile,
    only: readonly string[] | undefined,
  ): Promise<{ file: string; role: Role }[]> {
    const removed = format.chooseSignatures(this.#present, only);
    const kept = this.#without(removed);
    if (removed.includes(MANIFEST_FILE) && kept.length > 0) {
      throw format.wouldBreak(MANIFEST_FILE, kept);
    }
    await this.#copy(output, new Map(), removed);
    return removed.map((file) => ({ file, role: roleOf(file) }));
  }

  #without(files: readonly string[]): string[] {
    return this.#present.filter((file) => !files.includes(file));
  }

  #misplacedFiles(): Problem[] {
    const { names, ordered } = this.#source.archive;
    const start = names.findIndex(isContent);
    if (start < 0) return [];
    // A folder has no order of its own, so none of its signatures can come too late.
    const suspects = ordered ? names.slice(start) : names.filter(isContent);
    return suspects.flatMap((name) => misplaced(name) ?? []);
  }

  async #add(
    output: OutputFile,
    planned: readonly Planned[],
    manifest: Manifest,
    dropped: readonly string[],
  ): Promise<format.Written[]> {
    const { limits } = this.#source;
    checkSignatureCount(this.#without(dropped).length + planned.length, limits);
    const files = new Map<string, Buffer>();
    const written: format.Written[] = [];
    for (const { file, signatory } of planned) {
      const writer = writerFor(signatory);
      const bytes = await writeSignature(writer, file, manifest);
      checkWrittenSignature(writer, bytes, file, limits);
      files.set(file, bytes);
      written.push({ file, role: roleOf(file), writer, count: this.#content.length, problems: [] });
    }
    await this.#copy(output, files, dropped);
    return written;
  }

  /** Every signature goes to the front, signature.xml first. */
  async #copy(
    output: OutputFile,
    added: ReadonlyMap<string, Buffer>,
    dropped: readonly string[],
  ): Promise<void> {
    const { archive } = this.#source;
    const kept = new Map(this.#without(dropped).map((file) => [file, archive.read(file)]));
    const remove = new Set([...dropped, ...kept.keys()]);
    await archive.copyTo(output, { remove, prepend: [...kept, ...added] });
  }
}
