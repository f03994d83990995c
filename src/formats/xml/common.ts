// What enveloped and detached signatures share.
import { attempt, PacksealError } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import type { SignatureWriter } from '../../xmldsig/writer.ts';
import type * as format from '../format.ts';
import { examineDocument, type SignedDocument } from './examine.ts';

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
