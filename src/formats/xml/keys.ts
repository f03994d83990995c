// Every way in which a KeyInfo can offer a key (XML Signature 1.1, section 4.5).
import { attempt, ContentError } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import * as xml from '../../xml/tree.ts';
import { DS, DS11 } from '../../xmldsig/algorithms.ts';
import { readBareKey } from '../../xmldsig/key-value.ts';
import { parseTransforms } from '../../xmldsig/signature.ts';
import { type Parsed, parseWithIds } from '../../xmldsig/transforms.ts';
import { bytesOf, type ReferenceContext, transformTarget } from './references.ts';

/** These only name a certificate. Any that the user gives is tried, so they serve for messages. */
const NAMING = new Set(['KeyName', 'X509SubjectName', 'X509IssuerSerial', 'X509SKI', 'X509Digest']);
const MOST_INDIRECTIONS = 8;

function pointsToKey(element: xml.XmlElement): boolean {
  return xml.is(element, DS, 'RetrievalMethod') || xml.is(element, DS11, 'KeyInfoReference');
}

/** Adds what it finds to the key material of the signature's check. */
export class KeyReader {
  /** Why a key that was pointed to could not be had. That matters only if no other is at hand. */
  readonly failures: Problem[] = [];
  readonly #context: ReferenceContext;
  #indirections = 0;

  constructor(context: ReferenceContext) {
    this.#context = context;
  }

  /** `from` is the document that holds the element. */
  read(element: xml.XmlElement, from: Parsed): void {
    const { material, file } = this.#context.check;
    const key = readBareKey(element, file);
    if (key) {
      material.addKey(key);
    } else if (xml.is(element, DS, 'X509Data')) {
      material.addX509Data(element);
    } else if (xml.is(element, DS, 'KeyInfo')) {
      for (const child of xml.childElements(element)) this.read(child, from);
    } else if (pointsToKey(element) && this.#indirections < MOST_INDIRECTIONS) {
      this.#indirections++;
      attempt(this.failures, () => this.#follow(element, from));
    }
  }

  #follow(pointer: xml.XmlElement, from: Parsed): void {
    const context = this.#context;
    const { check, limits, resolver } = context;
    const steps = parseTransforms(xml.select(pointer, DS, 'Transforms')[0], check.file);
    const target = resolver.resolve(xml.attribute(pointer, 'URI'), from);
    const result = transformTarget(target, steps, context);
    const { output } = result;
    if (xml.attribute(pointer, 'Type') === `${DS}rawX509Certificate`) {
      check.material.addCertificate(bytesOf(result, context));
    } else if (!Buffer.isBuffer(output) && output.root.type === 'element' && steps.length === 0) {
      this.read(output.root, output);
    } else {
      const name = `the key that ${check.file} refers to`;
      const retrieved = parseWithIds(bytesOf(result, context), name, limits);
      this.read(retrieved.document.root, retrieved);
    }
  }
}

/** Says which certificate is wanted, if the KeyInfo names one. */
export function namedKeyError(
  keyInfo: xml.XmlElement | undefined,
  file: string,
): ContentError | undefined {
  const [element] = keyInfo ? xml.findAll(keyInfo, ({ local }) => NAMING.has(local)) : [];
  if (!element) return undefined;
  const name = `${element.local} ${xml.textOf(element).trim().replace(/\s+/g, ' ')}`;
  const message =
    `${file} only names its key (${name.slice(0, 200)}). ` +
    `Give that certificate with ${option('cert')}.`;
  return new ContentError('no-key', message, { file });
}
