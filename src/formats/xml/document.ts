import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import type { OutputFile } from '../../archive/files/output-file.ts';
import { hasErrors, usage } from '../../core/errors.ts';
import { checkLimit } from '../../core/limits.ts';
import { DETACHED_SUFFIX } from '../../core/paths.ts';
import type { Problem, Role } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import { splice } from '../../xml/splice.ts';
import { contains, type XmlElement } from '../../xml/tree.ts';
import { parseWithIds } from '../../xmldsig/transforms.ts';
import type { SignatureWriter } from '../../xmldsig/writer.ts';
import type { FileSource } from '../file-source.ts';
import * as format from '../format.ts';
import { examineParsed, oneSignatureOnly, signing } from './common.ts';
import { DetachedFormat } from './detached.ts';
import { examineDocument, type SignedDocument, signs, type XmlSignature } from './examine.ts';
import { signEnveloped, writerFor } from './write.ts';

function namesOf(signatures: readonly XmlSignature[]): string[] {
  return signatures.map(({ check }) => check.file);
}

function signaturesIn(source: SignedDocument): XmlSignature[] {
  return examineDocument(source, format.integrityJob(true));
}

/**
 * Whether a new signature in the root would break this one. A signature over one inner element,
 * such as a SAML assertion, outlives it. What a broken one in the root was meant to sign is
 * unknown.
 */
function standsInTheWay(signature: XmlSignature, root: XmlElement): boolean {
  const { element, check } = signature;
  if (element === root || signs(signature, root)) return true;
  return element.parent === root && hasErrors(check.problems);
}

/** Takes signatures out of the bytes, with all that is inside them. */
function without(bytes: Buffer, removed: readonly XmlSignature[]): Buffer {
  const elements = removed.map(({ element }) => element);
  if (elements.some(({ parent }) => !parent)) {
    throw usage(
      'The document is itself a signature, so nothing would be left. ' +
        `Delete it, or sign it with ${option('detached')}.`,
    );
  }
  const isOutermost = (element: XmlElement): boolean =>
    !elements.some((other) => contains(other, element.parent));
  return splice(bytes, { remove: elements.filter(isOutermost) });
}

/** The file that a document named like a detached signature is for, if that is there. */
function subjectOf(path: string): string | undefined {
  if (!path.endsWith(DETACHED_SUFFIX)) return undefined;
  const subject = path.slice(0, -DETACHED_SUFFIX.length);
  return existsSync(subject) ? subject : undefined;
}

/** An XML document that holds its own signatures. */
export class DocumentFormat implements format.Format {
  readonly name = 'xml';
  readonly extension = '.xml';
  readonly #source: FileSource;
  /** Whether a detached signature lies beside it, to be checked as well. */
  readonly #withDetached: boolean;

  constructor(source: FileSource, withDetached: boolean) {
    this.#source = source;
    this.#withDetached = withDetached;
  }

  #read(): Buffer {
    const { file, path, limits } = this.#source;
    checkLimit(limits, 'xmlSize', file.size, `The size of ${path}`);
    return file.read();
  }

  #parse(bytes: Buffer, name = basename(this.#source.path)): SignedDocument {
    const { file, path, limits } = this.#source;
    return {
      ...parseWithIds(bytes, name, limits),
      name,
      limits,
      path: path === file.path ? path : undefined,
      subject: subjectOf(path),
    };
  }

  #examineOwn(job: format.ExamineJob): Promise<format.Examination> {
    return examineParsed(() => this.#parse(this.#read()), job);
  }

  async examine(job: format.ExamineJob): Promise<format.Examination> {
    if (!this.#withDetached) return this.#examineOwn(job);
    // Both kinds must hold: the file could have been swapped for another that the same key signed.
    // It need not be XML that can be parsed, though, since its bytes are signed.
    const { file, limits } = this.#source;
    const own = file.size > limits.xmlSize ? [] : (await this.#examineOwn(job)).signatures;
    const { signatures, problems } = await new DetachedFormat(this.#source).examine(job);
    return { signatures: [...own, ...signatures], problems };
  }

  /**
   * Reads the result as verifying will, which throws if it is over a limit. Returns the warnings
   * that the document will then get for its divided values.
   */
  #readBack(signed: Buffer, name: string): Problem[] {
    const source = this.#parse(signed, `${name} once signed`);
    const signatures = signaturesIn({ ...source, name });
    const added = signatures.find((signature) => signs(signature, source.document.root));
    return added?.check.problems.filter(({ code }) => code === 'value-divided') ?? [];
  }

  /** Adds a signature to the document, after it has dropped the earlier ones if it is to. */
  async #signed(
    writer: SignatureWriter,
    replace: boolean,
  ): Promise<{ bytes: Buffer; dropped: string[] }> {
    const original = this.#read();
    const source = this.#parse(original);
    const earlier = signaturesIn(source);
    if (replace && earlier.length > 0) {
      const rest = without(original, earlier);
      const bytes = await signEnveloped(writer, rest, this.#parse(rest));
      return { bytes, dropped: namesOf(earlier) };
    }
    const broken = earlier.filter((item) => standsInTheWay(item, source.document.root));
    if (broken.length > 0) {
      throw format.alreadySigned(namesOf(broken), `, or sign it with ${option('detached')}`);
    }
    return { bytes: await signEnveloped(writer, original, source), dropped: [] };
  }

  async sign({ output, author, distributor, replace }: format.SignJob): Promise<format.Signing> {
    if (distributor) throw oneSignatureOnly();
    const name = basename(output.path);
    const writer = writerFor(author);
    const { bytes, dropped } = await this.#signed(writer, replace);
    const warnings = this.#readBack(bytes, name);
    output.append(bytes);
    return signing(name, writer, dropped, warnings);
  }

  countersign(): never {
    throw oneSignatureOnly();
  }

  unsign(
    output: OutputFile,
    only: readonly string[] | undefined,
  ): Promise<{ file: string; role: Role }[]> {
    const bytes = this.#read();
    const all = signaturesIn(this.#parse(bytes));
    const files = format.chooseSignatures(namesOf(all), only);
    const removed = all.filter(({ check }) => files.includes(check.file));
    const kept = all.filter((signature) => !removed.includes(signature));
    for (const { element, check } of removed) {
      const needing = kept.filter(
        (other) => signs(other, element) || contains(element, other.element),
      );
      if (needing.length > 0) throw format.wouldBreak(check.file, namesOf(needing));
    }
    output.append(without(bytes, removed));
    return Promise.resolve(removed.map(({ check, role }) => ({ file: check.file, role })));
  }
}
