// Validating signatures of the Manifest scheme, up to the digests of the package's files.
import { ContentError, failure } from '../../core/errors.ts';
import type { Limits } from '../../core/limits.ts';
import type { Problem } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import { select, type XmlElement } from '../../xml/tree.ts';
import { DS } from '../../xmldsig/algorithms.ts';
import { parseManifest, type Reference, type Signature } from '../../xmldsig/signature.ts';
import { SignatureCheck } from '../../xmldsig/signature-check.ts';
import { type Claiming, claimOf, hasScheme } from '../file-references.ts';
import { type ExamineJob, newExamined } from '../format.ts';
import { FileDigests, unresolved } from '../outside.ts';
import { readSignatureFile, type SignatureFile } from '../signature-file.ts';
import { AUTHOR_FILE, isNumbered, MANIFEST_FILE, numberedFiles, roleOf } from '../widget/names.ts';
import { WIDGET_PROFILE } from '../widget/presets.ts';

/** An element of the signature's own file, or with `holder` one of signature.xml. */
const ELEMENT_URI = /^(?<holder>signature\.xml)?#(?<id>.+)$/;

export function isSignatureFile(name: string): boolean {
  return name === MANIFEST_FILE || isNumbered(name);
}

/** The signature files in the order of reading: signature.xml first, as the others refer to it. */
export function manifestSignatureFiles(names: readonly string[]): string[] {
  return [...names.filter((name) => name === MANIFEST_FILE), ...numberedFiles(names).reverse()];
}

/** The fault of a file that stands among the content but may not: a signature of either scheme. */
export function misplaced(name: string): Problem | undefined {
  if (name === AUTHOR_FILE) {
    const message =
      `It has both ${MANIFEST_FILE} and ${AUTHOR_FILE}, which belong to different schemes. ` +
      `Sign it again with ${option('replace')}.`;
    return failure('mixed-schemes', message, name);
  }
  if (!isSignatureFile(name)) return undefined;
  const message =
    `${name} comes after other files, but signatures must be the first entries. ` +
    'Sign the package again.';
  return failure('signature-not-first', message, name);
}

function badManifest(file: string, fault: string): ContentError {
  return new ContentError('bad-manifest', `${file} ${fault}. Sign the package again.`, { file });
}

/**
 * The one Manifest of signature.xml. It stands in an Object, or directly in the Signature, as in
 * the examples of the scheme's proposal.
 */
export function manifestOf(signature: Signature): XmlElement {
  const inObjects = signature.objects.flatMap((object) => select(object, DS, 'Manifest'));
  const [manifest, second] = [...signature.looseManifests, ...inObjects];
  if (!manifest || second) throw badManifest(MANIFEST_FILE, 'does not have exactly one Manifest');
  return manifest;
}

function isOrHolds(element: XmlElement, manifest: XmlElement): boolean {
  return element === manifest || (element === manifest.parent && element.local === 'Object');
}

/**
 * Checks a reference of SignedInfo, and returns its target. That is an element of the signature's
 * `own` file, or of the `first` one, which is signature.xml.
 */
function checkSignedElement(
  reference: Reference,
  own: SignatureFile,
  first: SignatureFile,
  check: SignatureCheck,
): XmlElement {
  const { holder, id } = ELEMENT_URI.exec(reference.uri ?? '')?.groups ?? {};
  // The form of this URI is all that signs the role, so a further signature must not pass as the
  // first one.
  if (holder && own === first) {
    throw badManifest(check.file, 'refers to its Manifest as only a further signature does');
  }
  const { ids } = holder ? first : own;
  const target = id === undefined ? undefined : ids.find(id);
  if (!target) {
    const { uri = 'nothing' } = reference;
    throw badManifest(check.file, `refers to ${uri}, not to the Manifest of ${MANIFEST_FILE}`);
  }
  check.checkElement(reference, target, holder ?? check.file);
  return target;
}

/** Reads the signature files one after another, starting with signature.xml. */
export class ManifestReader {
  readonly #job: ExamineJob;
  readonly #limits: Limits;
  readonly #outside = new FileDigests();
  #first: SignatureFile | undefined;

  constructor(job: ExamineJob, limits: Limits) {
    this.#job = job;
    this.#limits = limits;
  }

  examine(file: string, bytes: Buffer): Claiming {
    const isFirst = file === MANIFEST_FILE;
    const check = new SignatureCheck(file, WIDGET_PROFILE, this.#limits);
    const examined: Claiming = { ...newExamined(check, roleOf(file)), claims: [] };
    const parsed = readSignatureFile(bytes, check, this.#limits, isFirst);
    if (!parsed) return examined;
    if (isFirst) this.#first = parsed;
    check.attempt(() => this.#readClaims(this.#signedManifest(parsed, check), examined));
    check.attempt(() => check.checkValue(parsed.signature, this.#job.certificates));
    return examined;
  }

  /** Checks every reference of SignedInfo, one of which must sign the Manifest. */
  #signedManifest(own: SignatureFile, check: SignatureCheck): XmlElement {
    const first = this.#first;
    if (!first) {
      const fault = `needs the Manifest of ${MANIFEST_FILE}, which is missing or cannot be read`;
      throw badManifest(check.file, fault);
    }
    const manifest = manifestOf(first.signature);
    const signed = own.signature.references.map((reference) => {
      return checkSignedElement(reference, own, first, check);
    });
    if (signed.some((element) => isOrHolds(element, manifest))) return manifest;
    throw badManifest(check.file, `does not sign the Manifest of ${MANIFEST_FILE}`);
  }

  #readClaims(manifest: XmlElement, examined: Claiming): void {
    const { check, claims } = examined;
    for (const reference of parseManifest(manifest, MANIFEST_FILE)) {
      const { uri = '', transforms } = reference;
      const isOnTheWeb = hasScheme(uri) && transforms.length === 0;
      if (isOnTheWeb) check.attempt(() => this.#checkOutside(uri, reference, examined));
      else check.attempt(() => claims.push(claimOf(reference, check)));
    }
  }

  /** Nothing is fetched, so a web resource is checked against the user's local copy. */
  #checkOutside(uri: string, reference: Reference, { check, covered }: Claiming): void {
    covered.push(uri);
    if (!this.#job.content) return;
    const path = this.#job.resolve.get(uri);
    if (path === undefined) throw unresolved(MANIFEST_FILE, uri);
    check.compare(reference, this.#outside.of(path, check.hashOf(reference)), uri);
  }
}
