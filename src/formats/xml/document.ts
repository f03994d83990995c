import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import type { OutputFile } from '../../archive/files/output-file.ts';
import { hasErrors, usage } from '../../core/errors.ts';
import { checkLimit } from '../../core/limits.ts';
import type { Role } from '../../core/report.ts';
import { splice } from '../../xml/splice.ts';
import { contains } from '../../xml/tree.ts';
import { parseWithIds } from '../../xmldsig/transforms.ts';
import * as format from '../format.ts';
import { examineParsed, oneSignatureOnly, signing, type XmlSource } from './common.ts';
import { DetachedFormat } from './detached.ts';
import {
  examineDocument,
  type SignedDocument,
  signatureElements,
  type XmlSignature,
} from './examine.ts';
import { signEnveloped, writerFor } from './write.ts';

/** An XML document that holds its own signatures. */
export class DocumentFormat implements format.Format {
  readonly name = 'xml';
  readonly extension = '.xml';
  readonly #source: XmlSource;
  readonly #withDetached: boolean;

  constructor(source: XmlSource, withDetached: boolean) {
    this.#source = source;
    this.#withDetached = withDetached;
  }

  #read(): Buffer {
    const { file, path, limits } = this.#source;
    checkLimit(limits, 'xmlSize', file.size, `The size of ${path}`);
    return file.read();
  }

  #parse(bytes: Buffer): SignedDocument {
    const { file, path, limits } = this.#source;
    const name = basename(path);
    const subject = path.endsWith(format.DETACHED_SUFFIX)
      ? path.slice(0, -format.DETACHED_SUFFIX.length)
      : undefined;
    return {
      ...parseWithIds(bytes, name, limits),
      name,
      limits,
      path: path === file.path ? path : undefined,
      subject: subject && existsSync(subject) ? subject : undefined,
    };
  }

  async examine(job: format.ExamineJob): Promise<format.Examination> {
    const detached = (): Promise<format.Examination> =>
      new DetachedFormat(this.#source).examine(job);
    if (this.#withDetached && this.#source.file.size > this.#source.limits.xmlSize)
      return detached();
    const examination = await examineParsed(() => this.#parse(this.#read()), job);
    if (!this.#withDetached) return examination;
    // Both must hold: a file could have been replaced by something else that the same key once signed.
    const { signatures, problems } = await detached();
    return { signatures: [...examination.signatures, ...signatures], problems };
  }

  /** Takes signatures out of the bytes, with all that is inside them. */
  #without(bytes: Buffer, removed: readonly XmlSignature[]): Buffer {
    const elements = removed.map(({ element }) => element);
    if (elements.some(({ parent }) => !parent))
      throw usage(
        'The document is itself a signature, so nothing would be left. Delete it, or sign it with --detached.',
      );
    return splice(bytes, {
      remove: elements.filter(
        (element) => !elements.some((other) => contains(other, element.parent)),
      ),
    });
  }

  async sign({ output, author, distributor, replace }: format.SignJob): Promise<format.Signing> {
    if (distributor) throw oneSignatureOnly();
    let bytes = this.#read();
    let source = this.#parse(bytes);
    const earlier =
      signatureElements(source).length > 0
        ? examineDocument(source, format.integrityJob(true))
        : [];
    const { root } = source.document;
    // A signature over one inner element, such as a SAML assertion, outlives one added around it.
    const broken = earlier.filter(
      (item) =>
        item.element === root ||
        item.signs(root) ||
        (item.element.parent === root && hasErrors(item.check.problems)),
    );
    if (broken.length > 0 && !replace)
      throw format.alreadySigned(
        broken.map(({ check }) => check.file),
        ', or sign it with --detached',
      );
    if (replace && earlier.length > 0)
      source = this.#parse((bytes = this.#without(bytes, earlier)));
    const writer = writerFor(author);
    output.append(await signEnveloped(writer, bytes, source));
    return signing(
      basename(output.path),
      writer,
      replace ? earlier.map(({ check }) => check.file) : [],
    );
  }

  countersign(): never {
    throw oneSignatureOnly();
  }

  unsign(
    output: OutputFile,
    only: readonly string[] | undefined,
  ): Promise<{ file: string; role: Role }[]> {
    const bytes = this.#read();
    const all = examineDocument(this.#parse(bytes), format.integrityJob(true));
    const files = format.chooseSignatures(
      all.map(({ check }) => check.file),
      only,
    );
    const removed = all.filter(({ check }) => files.includes(check.file));
    for (const { element, check } of removed) {
      const covering = all.filter((other) => !removed.includes(other) && other.signs(element));
      if (covering.length > 0)
        throw format.wouldBreak(
          check.file,
          covering.map((other) => other.check.file),
        );
    }
    output.append(this.#without(bytes, removed));
    return Promise.resolve(files.map((file) => ({ file, role: 'author' })));
  }
}
