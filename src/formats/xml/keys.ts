// Every way in which a KeyInfo can offer a key (XML Signature 1.1, section 4.5).
import { attempt, ContentError } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import {
  attribute,
  childElements,
  findAll,
  is,
  select,
  textOf,
  type XmlElement,
} from '../../xml/tree.ts';
import { DS, DS11 } from '../../xmldsig/algorithms.ts';
import { readBareKey } from '../../xmldsig/key-value.ts';
import { parseTransforms } from '../../xmldsig/signature.ts';
import { type Parsed, parseWithIds } from '../../xmldsig/transforms.ts';
import { bytesOf, type ReferenceContext, transformTarget } from './references.ts';

/** Forms that only name a certificate. Any that the user gives is tried, so the name serves to say which is wanted. */
const NAMING = new Set(['KeyName', 'X509SubjectName', 'X509IssuerSerial', 'X509SKI', 'X509Digest']);
const MOST_INDIRECTIONS = 8;

export class KeyReader {
  /** Why a key that was pointed to could not be had. It matters only if no other key is at hand. */
  readonly failures: Problem[] = [];
  readonly #context: ReferenceContext;
  #indirections = 0;

  constructor(context: ReferenceContext) {
    this.#context = context;
  }

  read(element: XmlElement, from: Parsed): void {
    const { material, file } = this.#context.check;
    const key = readBareKey(element, file);
    if (key) material.addKey(key);
    else if (is(element, DS, 'X509Data')) material.addX509Data(element);
    else if (is(element, DS, 'KeyInfo'))
      for (const child of childElements(element)) this.read(child, from);
    else if (is(element, DS, 'RetrievalMethod') || is(element, DS11, 'KeyInfoReference')) {
      if (this.#indirections++ < MOST_INDIRECTIONS)
        attempt(this.failures, () => this.#follow(element, from));
    }
  }

  #follow(element: XmlElement, from: Parsed): void {
    const { check, limits, resolver } = this.#context;
    const steps = parseTransforms(select(element, DS, 'Transforms')[0], check.file);
    const result = transformTarget(
      resolver.resolve(attribute(element, 'URI'), from),
      steps,
      this.#context,
    );
    const { output } = result;
    if (attribute(element, 'Type') === `${DS}rawX509Certificate`) {
      check.material.addCertificate(bytesOf(result, this.#context));
      return;
    }
    if (!Buffer.isBuffer(output) && output.root.type === 'element' && steps.length === 0) {
      this.read(output.root, output);
      return;
    }
    const retrieved = parseWithIds(
      bytesOf(result, this.#context),
      `the key that ${check.file} refers to`,
      limits,
    );
    this.read(retrieved.document.root, retrieved);
  }
}

export function namedKeyError(
  keyInfo: XmlElement | undefined,
  file: string,
): ContentError | undefined {
  const names = (keyInfo ? findAll(keyInfo, ({ local }) => NAMING.has(local)) : []).map(
    (element) => `${element.local} ${textOf(element).trim().replace(/\s+/g, ' ')}`,
  );
  if (!names[0]) return undefined;
  return new ContentError(
    'no-key',
    `${file} only names its key (${names[0].slice(0, 200)}). Give that certificate with --cert.`,
    { file },
  );
}
