// The verification procedure of the Manifest scheme, up to the digests of the files.
import { ContentError, failure } from '../../core/errors.ts';
import type { Limits } from '../../core/limits.ts';
import type { Problem } from '../../core/report.ts';
import { select, type XmlElement } from '../../xml/tree.ts';
import { DS } from '../../xmldsig/algorithms.ts';
import { parseManifest, type Signature } from '../../xmldsig/signature.ts';
import { SignatureCheck } from '../../xmldsig/signature-check.ts';
import { claimOf, type FileClaim, hasScheme } from '../file-references.ts';
import { type Examined, type ExamineJob, newExamined } from '../format.ts';
import { FileDigests, unresolved } from '../outside.ts';
import { readSignatureFile, type SignatureFile } from '../signature-file.ts';
import { AUTHOR_FILE, isNumbered, MANIFEST_FILE, numberedFiles, roleOf } from '../widget/names.ts';
import { WIDGET_PROFILE } from '../widget/presets.ts';

export type Claiming = Examined & { claims: FileClaim[] };

export function isSignatureFile(name: string): boolean {
  return name === MANIFEST_FILE || isNumbered(name);
}

/** signature.xml first, because the others refer to it. */
export function manifestSignatureFiles(names: readonly string[]): string[] {
  return [...names.filter((name) => name === MANIFEST_FILE), ...numberedFiles(names).reverse()];
}

/** A file that may not come among the content: a signature that is not at the front, or one of the W3C scheme. */
export function misplaced(name: string): Problem | undefined {
  if (name === AUTHOR_FILE) {
    return failure(
      'mixed-schemes',
      `It has both ${MANIFEST_FILE} and ${AUTHOR_FILE}, which belong to different schemes. Sign it again with --replace.`,
      name,
    );
  }
  if (!isSignatureFile(name)) return undefined;
  return failure(
    'signature-not-first',
    `${name} comes after other files, but signatures must be the first entries. Sign the package again.`,
    name,
  );
}

function badManifest(file: string, what: string): ContentError {
  return new ContentError('bad-manifest', `${file} ${what}. Sign the package again.`, { file });
}

/** The one Manifest of signature.xml: in an Object, or directly in the Signature as the proposal's examples have it. */
export function manifestOf(signature: Signature): XmlElement {
  const [manifest, second] = [
    ...signature.looseManifests,
    ...signature.objects.flatMap((object) => select(object, DS, 'Manifest')),
  ];
  if (!manifest || second) throw badManifest(MANIFEST_FILE, 'does not have exactly one Manifest');
  return manifest;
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
    const check = new SignatureCheck(file, WIDGET_PROFILE, this.#limits);
    const examined: Claiming = { ...newExamined(check, roleOf(file)), claims: [] };
    const parsed = readSignatureFile(bytes, check, this.#limits, file === MANIFEST_FILE);
    if (!parsed) return examined;
    if (file === MANIFEST_FILE) this.#first = parsed;
    check.attempt(() => this.#readClaims(this.#signedManifest(parsed, check), examined));
    check.attempt(() => check.checkValue(parsed.signature, this.#job.certificates));
    return examined;
  }

  /** SignedInfo refers to the Manifest of signature.xml, and otherwise only to elements of its own file. */
  #signedManifest(own: SignatureFile, check: SignatureCheck): XmlElement {
    if (!this.#first)
      throw badManifest(
        check.file,
        `needs the Manifest of ${MANIFEST_FILE}, which is missing or cannot be read`,
      );
    const manifest = manifestOf(this.#first.signature);
    let signed = false;
    for (const reference of own.signature.references) {
      const [, place, id] = /^(signature\.xml)?#(.+)$/.exec(reference.uri ?? '') ?? [];
      // The form of this URI is all that signs the role: a further signature must not pass as the first.
      if (place && own === this.#first)
        throw badManifest(check.file, 'refers to its Manifest as only a further signature does');
      const target = id === undefined ? undefined : (place ? this.#first : own).ids.find(id);
      if (!target)
        throw badManifest(
          check.file,
          `refers to ${reference.uri ?? 'nothing'}, not to the Manifest of ${MANIFEST_FILE}`,
        );
      check.checkElement(reference, target, place ?? check.file);
      signed ||= target === manifest || (target === manifest.parent && target.local === 'Object');
    }
    if (!signed) throw badManifest(check.file, `does not sign the Manifest of ${MANIFEST_FILE}`);
    return manifest;
  }

  #readClaims(manifest: XmlElement, { check, claims, covered }: Claiming): void {
    for (const reference of parseManifest(manifest, MANIFEST_FILE)) {
      check.attempt(() => {
        const { uri = '' } = reference;
        if (!hasScheme(uri) || reference.transforms.length > 0)
          return void claims.push(claimOf(reference, check));
        covered.push(uri);
        if (!this.#job.content) return;
        const path = this.#job.resolve.get(uri);
        if (path === undefined) throw unresolved(MANIFEST_FILE, uri);
        check.compare(reference, this.#outside.of(path, check.hashOf(reference)), uri);
      });
    }
  }
}
