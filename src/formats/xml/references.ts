// Reference validation (XML Signature, section 3.2.1), through Manifests too, which core validation alone leaves out.
import { createHash } from 'node:crypto';
import { realpathSync } from 'node:fs';
import { attribute, is, select, type XmlElement } from '../../xml/tree.ts';
import { DS } from '../../xmldsig/algorithms.ts';
import { parseManifest, type Reference, type Step } from '../../xmldsig/signature.ts';
import {
  applyTransforms,
  type Nodes,
  type Parsed,
  type TransformContext,
  type Transformed,
} from '../../xmldsig/transforms.ts';
import type { Examined } from '../format.ts';
import type { FileDigests } from '../outside.ts';
import { type Outside, readSmallFile, type Resolver } from './resolver.ts';

export interface ReferenceContext extends TransformContext {
  resolver: Resolver;
  files: FileDigests;
  /** Whether to keep the digested bytes. */
  keep: boolean;
}

export function transformTarget(
  target: Nodes | Outside,
  steps: readonly Step[],
  context: ReferenceContext,
): Transformed {
  return applyTransforms(
    'path' in target ? readSmallFile(target.path, context.limits) : target,
    steps,
    context,
  );
}

export function bytesOf({ output, method }: Transformed, { check }: ReferenceContext): Buffer {
  return Buffer.isBuffer(output) ? output : check.budget.canonicalize(output, method);
}

/** Checks references, and gathers what they cover. */
export class References {
  /** The node-sets that were digested. */
  readonly sets: Nodes[] = [];
  /** The real paths of the files that were digested byte for byte. */
  readonly files = new Set<string>();
  readonly #examined: Examined;
  readonly #context: ReferenceContext;
  readonly #manifests = new Set<XmlElement>();
  readonly #queue: [Reference, Parsed][] = [];

  constructor(examined: Examined, context: ReferenceContext) {
    this.#examined = examined;
    this.#context = context;
  }

  checkAll(references: readonly Reference[], from: Parsed): void {
    for (const reference of references) this.#queue.push([reference, from]);
    for (const [reference, document] of this.#queue)
      this.#examined.check.attempt(() => this.#check(reference, document));
  }

  #check(reference: Reference, from: Parsed): void {
    const { check, resolver, keep } = this.#context;
    const { uri = '', transforms } = reference;
    const hash = check.hashOf(reference);
    const name = uri === '' || uri === '#xpointer(/)' ? 'the whole document' : uri;
    this.#examined.covered.push(
      transforms.some(({ algorithm }) => algorithm.includes('xpath'))
        ? `${name}, filtered by XPath`
        : name,
    );
    const what =
      uri === '' || uri.startsWith('#') ? `${uri || 'The content'} of ${check.file}` : uri;

    const target = resolver.resolve(reference.uri, from);
    if ('path' in target && transforms.length === 0) {
      this.files.add(realpathSync(target.path));
      if (attribute(reference.element, 'Type') === `${DS}Manifest`)
        this.#followManifests(
          resolver.parse(target.path).document.root,
          resolver.parse(target.path),
        );
      if (!keep)
        return void check.compare(reference, this.#context.files.of(target.path, hash), what, what);
    }
    const result = transformTarget(target, transforms, this.#context);
    const running = createHash(hash);
    if (keep || Buffer.isBuffer(result.output)) {
      const bytes = bytesOf(result, this.#context);
      running.update(bytes);
      if (keep) (this.#examined.signedContent ??= []).push({ uri, bytes });
    } else check.budget.write(result.output, result.method, (text) => running.update(text));
    check.compare(
      reference,
      running.digest('base64'),
      what,
      uri === '' || uri.startsWith('#') ? check.file : uri,
    );
    if (result.covers) this.sets.push(result.covers);
    const signed = Buffer.isBuffer(result.output) ? undefined : result.output;
    if (signed)
      this.#followManifests(
        signed.root.type === 'document' ? signed.root.root : signed.root,
        signed,
      );
  }

  /** Section 5.1 leaves a Manifest's references to the application. Here they must all hold. */
  #followManifests(element: XmlElement, holder: Parsed): void {
    const manifests = is(element, DS, 'Manifest')
      ? [element]
      : is(element, DS, 'Object')
        ? select(element, DS, 'Manifest')
        : [];
    for (const manifest of manifests.filter((candidate) => !this.#manifests.has(candidate))) {
      this.#manifests.add(manifest);
      for (const reference of parseManifest(manifest, this.#context.check.file))
        this.#queue.push([reference, holder]);
    }
  }
}
