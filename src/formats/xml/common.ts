// What enveloped and detached signatures share.
import type { InputFile } from '../../archive/files/input-file.ts';
import { attempt, PacksealError } from '../../core/errors.ts';
import type { Limits } from '../../core/limits.ts';
import type { Problem } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import type { SignatureWriter } from '../../xmldsig/writer.ts';
import type * as format from '../format.ts';
import { examineDocument, type SignedDocument } from './examine.ts';

export interface XmlSource {
  file: InputFile;
  /** Differs from the file's own path when that is only a copy of a pipe. */
  path: string;
  limits: Limits;
}

export function oneSignatureOnly(): PacksealError {
  const message =
    'Plain XML has no distributor role, and a second enveloped signature would break the first. ' +
    `Sign the signed file with ${option('detached')}.`;
  return new PacksealError('cannot-countersign', message);
}

export function signing(
  file: string,
  writer: SignatureWriter,
  dropped: readonly string[],
  problems: Problem[] = [],
): format.Signing {
  return { written: [{ file, role: 'author', writer, count: 1, problems }], dropped, problems: [] };
}

/** A document that cannot be parsed is broken as a whole. */
export function examineParsed(
  parse: () => SignedDocument,
  job: format.ExamineJob,
): Promise<format.Examination> {
  const problems: Problem[] = [];
  const source = attempt(problems, parse);
  return Promise.resolve({ signatures: source ? examineDocument(source, job) : [], problems });
}
