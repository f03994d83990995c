// Validates every signature of one XML document.
import { realpathSync } from 'node:fs';
import { failure } from '../../core/errors.ts';
import type { Limits } from '../../core/limits.ts';
import { listSome } from '../../core/text.ts';
import { attribute, findAll, is, type XmlElement } from '../../xml/tree.ts';
import { CANONICALIZATIONS, DS, HASHES, type Profile } from '../../xmldsig/algorithms.ts';
import { Budget } from '../../xmldsig/budget.ts';
import { parseSignature, type Signature } from '../../xmldsig/signature.ts';
import { SignatureCheck } from '../../xmldsig/signature-check.ts';
import type { Parsed } from '../../xmldsig/transforms.ts';
import { readUnsignedProperties } from '../../xmldsig/xades.ts';
import { XPathFilters } from '../../xmldsig/xpath-filter.ts';
import { notCovered } from '../file-references.ts';
import { type Examined, type ExamineJob, newExamined } from '../format.ts';
import { FileDigests } from '../outside.ts';
import { checkSignatureCount } from '../signature-file.ts';
import { covers, uncoveredPaths } from './coverage.ts';
import { KeyReader, namedKeyError } from './keys.ts';
import { type ReferenceContext, References } from './references.ts';
import { Resolver } from './resolver.ts';

const XML_PROFILE: Profile = {
  noun: 'an XML signature',
  canonicalizations: [...CANONICALIZATIONS.keys()],
  keyTypes: ['rsa', 'ecdsa', 'dsa', 'hmac'],
  hashes: HASHES,
};

export interface SignedDocument extends Parsed {
  /** For messages. */
  name: string;
  limits: Limits;
  /** Its own path, unless it came through a pipe. */
  path: string | undefined;
  /** The file that a detached signature is for. */
  subject?: string;
}

export interface XmlSignature extends Examined {
  element: XmlElement;
  /** Whether it signs an element, and so would break if that changed. */
  signs(element: XmlElement): boolean;
}

function checkSigner(
  signature: Signature,
  source: SignedDocument,
  context: ReferenceContext,
  job: ExamineJob,
): void {
  const { check } = context;
  const reader = new KeyReader(context);
  if (signature.keyInfo) reader.read(signature.keyInfo, source);
  readUnsignedProperties(signature, check, source.limits);
  const carried = check.material.keys.length + check.material.certificates.length > 0;
  if (!carried) check.material.keys.push(...job.pinnedKeys);
  if (
    !carried &&
    job.certificates.length + job.pinnedKeys.length === 0 &&
    !signature.method.algorithm.includes('hmac')
  ) {
    if (reader.failures.length > 0) return void check.problems.push(...reader.failures);
    const error = namedKeyError(signature.keyInfo, check.file);
    if (error) throw error;
  }
  check.checkValue(signature, job.certificates, job.hmacKey);
}

function checkCoverage(
  source: SignedDocument,
  signature: Signature,
  references: References,
  examined: Examined,
): void {
  const { check } = examined;
  const sets = references.sets.filter(({ document }) => document === source.document);
  check.budget.spendOn({ root: source.document, comments: false });
  examined.uncovered = uncoveredPaths(source.document, sets, signature.signedInfo);
  if (examined.uncovered.length > 0) {
    const message = `${check.file} does not cover ${listSome(examined.uncovered)}, which anyone could have added or changed. Rely only on what it covers, or have the whole document signed.`;
    examined.partial = failure('partial-coverage', message, check.file);
  }
  if (source.subject !== undefined && !references.files.has(realpathSync(source.subject)))
    check.problems.push(notCovered(source.subject, check.file));
}

/** Several signatures are told apart by their Ids, or else by their places. */
function nameOf(file: string, elements: readonly XmlElement[], index: number): string {
  const ids = elements.map((element) => attribute(element, 'Id'));
  const unique =
    ids[index] !== undefined && ids.indexOf(ids[index]) === ids.lastIndexOf(ids[index]);
  return elements.length === 1 ? file : `${file}#${unique ? (ids[index] ?? '') : index + 1}`;
}

export function signatureElements({ document }: Parsed): XmlElement[] {
  return findAll(document.root, (element) => is(element, DS, 'Signature'));
}

export function examineDocument(source: SignedDocument, job: ExamineJob): XmlSignature[] {
  const { name, limits, document } = source;
  const elements = signatureElements(source);
  checkSignatureCount(elements.length, limits);
  const shared = {
    limits,
    files: new FileDigests(),
    filters: new XPathFilters(name),
    keep: job.signedContent ?? false,
  };
  const budget = new Budget(name, limits);
  const beside = is(document.root, DS, 'Signature') ? source.path : undefined;

  return elements.map((element, index) => {
    const check = new SignatureCheck(nameOf(name, elements, index), XML_PROFILE, limits, budget);
    const context = {
      ...shared,
      check,
      signature: element,
      resolver: new Resolver(check.file, limits, job.resolve, beside),
    };
    const examined = {
      ...newExamined(check, 'author'),
      element,
      signs: (target: XmlElement) =>
        references.sets.some((set) => set.document === document && covers(set, target)),
    };
    const references: References = new References(examined, context);
    const signature = check.attempt(() => parseSignature(element, check.file));
    if (!signature) return examined;
    references.checkAll(signature.references, source);
    check.attempt(() => checkSigner(signature, source, context, job));
    checkCoverage(source, signature, references, examined);
    return examined;
  });
}
