// Validates every signature of one XML document.
import { realpathSync } from 'node:fs';
import { failure } from '../../core/errors.ts';
import type { Limits } from '../../core/limits.ts';
import { listSome } from '../../core/text.ts';
import { attribute, is, select, type XmlElement } from '../../xml/tree.ts';
import { CANONICALIZATIONS, DS, HASHES, type Profile, XADES } from '../../xmldsig/algorithms.ts';
import { Budget } from '../../xmldsig/budget.ts';
import { covers, type NodeSet } from '../../xmldsig/c14n.ts';
import { uncoveredPaths } from '../../xmldsig/coverage.ts';
import { checkDividedValues, checkPlacement } from '../../xmldsig/interruptions.ts';
import { parseSignature, type Signature, signatureElements } from '../../xmldsig/signature.ts';
import { SignatureCheck } from '../../xmldsig/signature-check.ts';
import type { Parsed } from '../../xmldsig/transforms.ts';
import { PLAIN_XML_WORKINGS } from '../../xmldsig/workings.ts';
import { readUnsignedProperties } from '../../xmldsig/xades.ts';
import { XPathFilters } from '../../xmldsig/xpath-filter.ts';
import { notCovered } from '../file-references.ts';
import { type Examined, type ExamineJob, newExamined } from '../format.ts';
import { FileDigests } from '../outside.ts';
import { checkSignatureCount } from '../signature-file.ts';
import { KeyReader, namedKeyError } from './keys.ts';
import { type ReferenceContext, References } from './references.ts';
import { Resolver } from './resolver.ts';

const XML_PROFILE: Profile = {
  noun: 'an XML signature',
  canonicalizations: [...CANONICALIZATIONS.keys()],
  keyTypes: ['rsa', 'rsa-pss', 'ecdsa', 'ed25519', 'ed448', 'dsa', 'hmac'],
  hashes: HASHES,
  workings: PLAIN_XML_WORKINGS,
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
  /** What it signs of the document that holds it. */
  sets: readonly NodeSet[];
}

/** What the signatures of one document share, so that the bounds on work hold for all together. */
interface Shared {
  /** Every Signature element of the document. */
  elements: readonly XmlElement[];
  budget: Budget;
  files: FileDigests;
  filters: XPathFilters;
}

/** Whether a signature signs an element, and so would break if that changed. */
export function signs({ sets }: XmlSignature, element: XmlElement): boolean {
  return sets.some((set) => covers(set, element));
}

function checkSigner(
  signature: Signature,
  source: SignedDocument,
  context: ReferenceContext,
  job: ExamineJob,
): void {
  const { check } = context;
  const { keys, certificates } = check.material;
  const reader = new KeyReader(context);
  if (signature.keyInfo) reader.read(signature.keyInfo, source);
  readUnsignedProperties(signature, check, source.limits);
  if (keys.length + certificates.length === 0) keys.push(...job.pinnedKeys);

  const hasKey = keys.length + certificates.length + job.certificates.length > 0;
  const lacksKey = !hasKey && !signature.method.algorithm.includes('hmac');
  if (lacksKey && reader.failures.length > 0) {
    check.problems.push(...reader.failures);
    return;
  }
  const onlyNamed = lacksKey ? namedKeyError(signature.keyInfo, check.file) : undefined;
  if (onlyNamed) throw onlyNamed;
  check.checkValue(signature, job.certificates, job.hmacKey);
}

/** Whether it is a XAdES countersignature that does sign the value of the signature around it. */
function isCountersignature(examined: XmlSignature): boolean {
  let outer = examined.element.parent;
  if (!is(outer, XADES, 'CounterSignature')) return false;
  while (outer && !is(outer, DS, 'Signature')) outer = outer.parent;
  const [value] = outer ? select(outer, DS, 'SignatureValue') : [];
  if (!value) return false;
  return examined.sets.some((set) => !set.selection && covers(set, value));
}

function noteUncovered(examined: XmlSignature, paths: string[]): void {
  const { file } = examined.check;
  examined.uncovered = paths;
  if (paths.length === 0) return;
  const message =
    `${file} does not cover ${listSome(paths)}, which anyone could have added or changed. ` +
    'Rely only on what it covers, or have the whole document signed.';
  examined.partial = failure('partial-coverage', message, file);
}

/**
 * A key can be made to fit a given signature value for another document. So a countersignature
 * says nothing of the content by itself, and passes only beside a valid signature over the whole.
 */
function noteCountersignature(examined: XmlSignature): void {
  const { file } = examined.check;
  const message =
    `${file} is a countersignature: it signs another signature's value, and not the document. ` +
    'It counts only where the signer of the document is trusted too.';
  examined.role = 'distributor';
  examined.partial ??= failure('countersignature-only', message, file);
}

function checkCoverage(
  { document }: SignedDocument,
  signature: Signature,
  examined: XmlSignature,
  elements: Shared['elements'],
): void {
  const { check, sets, element } = examined;
  const countersigns = isCountersignature(examined);
  const scope = countersigns ? element : document;
  check.budget.spendOn({ root: document, comments: false });
  noteUncovered(examined, uncoveredPaths(scope, signature, sets, XML_PROFILE));
  if (countersigns) {
    noteCountersignature(examined);
    return;
  }
  checkPlacement(elements, signature, sets, check);
  checkDividedValues(document, sets, check);
}

function examineOne(
  element: XmlElement,
  file: string,
  source: SignedDocument,
  job: ExamineJob,
  { elements, budget, files, filters }: Shared,
): XmlSignature {
  const { document, limits, subject } = source;
  const check = new SignatureCheck(file, XML_PROFILE, limits, budget);
  const examined: XmlSignature = { ...newExamined(check, 'author'), element, sets: [] };
  const signature = check.attempt(() => parseSignature(element, file));
  if (!signature) return examined;

  const beside = is(document.root, DS, 'Signature') ? source.path : undefined;
  const resolver = new Resolver(file, limits, job.resolve, beside);
  const keep = job.signedContent ?? false;
  const context = { signature: element, check, limits, files, filters, resolver, keep };
  const references = new References(examined, context);
  references.checkAll(signature.references, source);
  examined.sets = references.sets.filter((set) => set.document === document);
  check.attempt(() => checkSigner(signature, source, context, job));
  checkCoverage(source, signature, examined, elements);
  const mustCoverSubject = subject !== undefined && examined.role === 'author';
  if (mustCoverSubject && !references.files.has(realpathSync(subject))) {
    check.problems.push(notCovered(subject, file));
  }
  return examined;
}

/** Several signatures are told apart by their Ids, or else by their places. */
function nameOf(element: XmlElement, all: readonly XmlElement[], file: string): string {
  if (all.length === 1) return file;
  const id = attribute(element, 'Id');
  const namesakes = all.filter((other) => attribute(other, 'Id') === id);
  const label = id !== undefined && namesakes.length === 1 ? id : all.indexOf(element) + 1;
  return `${file}#${label}`;
}

export function examineDocument(source: SignedDocument, job: ExamineJob): XmlSignature[] {
  const { name, limits, document } = source;
  const elements = signatureElements(document);
  checkSignatureCount(elements.length, limits);
  const shared = {
    elements,
    budget: new Budget(name, limits),
    files: new FileDigests(),
    filters: new XPathFilters(name),
  };
  return elements.map((element) =>
    examineOne(element, nameOf(element, elements, name), source, job, shared),
  );
}
