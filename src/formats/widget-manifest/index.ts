// The Manifest scheme that was proposed for widgets: one list of files, in signature.xml, that every signature signs.
import type { OutputFile } from '../../archive/files/output-file.ts';
import { PacksealError } from '../../core/errors.ts';
import type { Role } from '../../core/report.ts';
import { tag, XML_DECLARATION } from '../../xml/markup.ts';
import { parseXml } from '../../xml/parse.ts';
import { attribute, type XmlElement } from '../../xml/tree.ts';
import { C14N_10, DS } from '../../xmldsig/algorithms.ts';
import { Budget } from '../../xmldsig/budget.ts';
import { parseSignature } from '../../xmldsig/signature.ts';
import { DEFAULT_C14N } from '../../xmldsig/signature-check.ts';
import { type Signatory, SignatureWriter } from '../../xmldsig/writer.ts';
import { timestampObject } from '../../xmldsig/xades.ts';
import { checkCoverage, checkDigests, encodeSegments } from '../file-references.ts';
import * as format from '../format.ts';
import { checkSignatureCount, type PackageSource, whileDigesting } from '../signature-file.ts';
import { checkLayout } from '../widget/layout.ts';
import { AUTHOR_FILE, isNumbered, MANIFEST_FILE, nextNumbered, roleOf } from '../widget/names.ts';
import { fileReferences } from '../widget/write.ts';
import {
  isSignatureFile,
  manifestOf,
  ManifestReader,
  manifestSignatureFiles,
  misplaced,
} from './signatures.ts';

const MANIFEST_ID = 'References';
const SIGNATURE_ID = 'Signature';

function writerFor(signatory: Signatory): SignatureWriter {
  return new SignatureWriter(signatory, {
    hash: format.chooseHash(signatory),
    canonicalization: C14N_10,
    breaks: true,
  });
}

/** `manifest` is the canonical form of what `uri` names. */
async function writeSignature(
  writer: SignatureWriter,
  uri: string,
  manifest: string | Buffer,
  object = '',
): Promise<Buffer> {
  await writer.sign(writer.reference(uri, writer.digest(manifest), { type: `${DS}Manifest` }));
  return Buffer.from(
    `${XML_DECLARATION}${writer.element(SIGNATURE_ID, [writer.keyInfo(), object, await timestampObject(writer, SIGNATURE_ID)])}\n`,
  );
}

export class ManifestFormat implements format.Format {
  readonly name = 'widget-manifest';
  readonly extension = '.wgt';
  readonly #source: PackageSource;
  readonly #present: string[];
  readonly #content: string[];

  constructor(source: PackageSource) {
    this.#source = source;
    this.#present = manifestSignatureFiles(source.archive.names);
    this.#content = source.archive.names.filter(
      (name) => !isSignatureFile(name) && name !== AUTHOR_FILE,
    );
  }

  async examine(job: format.ExamineJob): Promise<format.Examination> {
    const { archive, limits } = this.#source;
    checkSignatureCount(this.#present.length, limits);
    const reader = new ManifestReader(job, limits);
    const signatures = await whileDigesting(archive, this.#present, job.content, (file, bytes) =>
      reader.examine(file, bytes),
    );
    for (const examined of signatures) {
      if (examined.check.method)
        checkCoverage(examined, examined.claims, archive.names, (name) => !isSignatureFile(name));
    }
    if (job.content) await checkDigests(archive, signatures);
    const start = archive.names.findIndex((name) => !isSignatureFile(name));
    const later = archive.names
      .slice(start < 0 ? Infinity : start)
      .filter((name) => archive.ordered || name === AUTHOR_FILE);
    return {
      signatures,
      problems: signatures.length > 0 ? later.flatMap((name) => misplaced(name) ?? []) : [],
    };
  }

  async sign({ output, author, distributor, replace }: format.SignJob): Promise<format.Signing> {
    const { archive } = this.#source;
    const dropped = [...this.#present, ...(archive.has(AUTHOR_FILE) ? [AUTHOR_FILE] : [])];
    if (dropped.length > 0 && !replace) throw format.alreadySigned(dropped);
    const problems = checkLayout(archive, this.#content);
    const writer = writerFor(author);
    await archive.digestAll([writer.style.hash]);
    const references = `\n${fileReferences(writer, archive, this.#content, encodeSegments)}`;
    const canonical = tag('Manifest', { xmlns: DS, Id: MANIFEST_ID }, references);
    const object = tag('Object', {}, tag('Manifest', { Id: MANIFEST_ID }, references));
    const files = new Map([
      [MANIFEST_FILE, await writeSignature(writer, `#${MANIFEST_ID}`, canonical, object)],
    ]);
    const written = [this.#written(MANIFEST_FILE, writer)];
    if (distributor)
      written.push(
        await this.#addFurther(files, nextNumbered([]), distributor, MANIFEST_ID, canonical),
      );
    await this.#write(output, files, dropped);
    return { written, dropped, problems };
  }

  async countersign({
    output,
    distributor,
    replace,
    number,
  }: format.CountersignJob): Promise<format.Signing> {
    const { archive, limits } = this.#source;
    if (!archive.has(MANIFEST_FILE)) throw format.nothingToCountersign();
    const dropped = replace ? this.#present.filter(isNumbered) : [];
    const kept = this.#present.filter((file) => !dropped.includes(file));
    checkSignatureCount(kept.length + 1, limits);
    const manifest = this.#readManifest();
    const id = attribute(manifest, 'Id');
    if (id === undefined)
      throw new PacksealError(
        'bad-manifest',
        `The Manifest of ${MANIFEST_FILE} has no Id to refer to. Sign the package again.`,
      );
    const canonical = new Budget(MANIFEST_FILE, limits).canonicalize(
      { root: manifest, comments: false },
      DEFAULT_C14N,
    );
    const files = new Map<string, Buffer>();
    const written = [
      await this.#addFurther(files, nextNumbered(kept, number), distributor, id, canonical),
    ];
    await this.#write(output, files, dropped);
    return { written, dropped, problems: [] };
  }

  #readManifest(): XmlElement {
    const document = parseXml(
      this.#source.archive.read(MANIFEST_FILE),
      MANIFEST_FILE,
      this.#source.limits,
    );
    return manifestOf(parseSignature(document.root, MANIFEST_FILE, true));
  }

  #written(file: string, writer: SignatureWriter): format.Written {
    return { file, role: roleOf(file), writer, count: this.#content.length, problems: [] };
  }

  async #addFurther(
    files: Map<string, Buffer>,
    file: string,
    signatory: Signatory,
    id: string,
    manifest: string | Buffer,
  ): Promise<format.Written> {
    const writer = writerFor(signatory);
    files.set(file, await writeSignature(writer, `${MANIFEST_FILE}#${id}`, manifest));
    return this.#written(file, writer);
  }

  /** Every signature goes to the front, signature.xml first. */
  async #write(
    output: OutputFile,
    added: ReadonlyMap<string, Buffer>,
    dropped: readonly string[],
  ): Promise<void> {
    const { archive } = this.#source;
    const kept = this.#present.filter((file) => !dropped.includes(file));
    const prepend = new Map([...kept.map((file) => [file, archive.read(file)] as const), ...added]);
    (await archive.rewrite(output, { remove: new Set([...dropped, ...kept]), prepend })).finish();
  }

  async unsign(
    output: OutputFile,
    only: readonly string[] | undefined,
  ): Promise<{ file: string; role: Role }[]> {
    const removed = format.chooseSignatures(this.#present, only);
    const left = this.#present.filter((file) => !removed.includes(file));
    if (removed.includes(MANIFEST_FILE) && left.length > 0)
      throw format.wouldBreak(MANIFEST_FILE, left);
    await this.#write(output, new Map(), removed);
    return removed.map((file) => ({ file, role: roleOf(file) }));
  }
}
