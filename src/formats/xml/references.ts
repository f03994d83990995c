// Reference validation (XML Signature, section 3.2.1). It goes through Manifests too, which core
// validation alone leaves out.
import { createHash } from 'node:crypto';
import { realpathSync } from 'node:fs';
import type { HashName } from '../../core/algorithms.ts';
import { warning } from '../../core/errors.ts';
import { attribute, is, select, type XmlElement } from '../../xml/tree.ts';
import { DS } from '../../xmldsig/algorithms.ts';
import { parseManifest, type Reference, type Step } from '../../xmldsig/signature.ts';
import {
  applyTransforms,
  isXPath,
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

interface Digested extends Transformed {
  digest: string;
  /** The bytes that were digested, unless they were streamed into the hash. */
  bytes?: Buffer;
}

export function transformTarget(
  target: Nodes | Outside,
  steps: readonly Step[],
  context: ReferenceContext,
): Transformed {
  const input = 'path' in target ? readSmallFile(target.path, context.limits) : target;
  return applyTransforms(input, steps, context);
}

export function bytesOf({ output, method }: Transformed, { check }: ReferenceContext): Buffer {
  return Buffer.isBuffer(output) ? output : check.budget.canonicalize(output, method);
}

/** How the report lists what a reference covers. */
function describe({ uri = '', transforms }: Reference): string {
  const name = uri === '' || uri === '#xpointer(/)' ? 'the whole document' : uri;
  return transforms.some(isXPath) ? `${name}, filtered by XPath` : name;
}

function isSignatureValue(target: Nodes | Outside): boolean {
  return (
    'root' in target && target.root.type === 'element' && is(target.root, DS, 'SignatureValue')
  );
}

function manifestsIn(element: XmlElement): XmlElement[] {
  if (is(element, DS, 'Manifest')) return [element];
  return is(element, DS, 'Object') ? select(element, DS, 'Manifest') : [];
}

/** Checks the references of one signature, and gathers what they cover. */
export class References {
  /** The node-sets that were digested. */
  readonly sets: Nodes[] = [];
  /** The real paths of the files that were digested byte for byte. */
  readonly files = new Set<string>();
  readonly #examined: Examined;
  readonly #context: ReferenceContext;
  readonly #followed = new Set<XmlElement>();
  /** It grows as Manifests are found. `from` is the document that holds the reference. */
  readonly #queue: { reference: Reference; from: Parsed }[] = [];

  constructor(examined: Examined, context: ReferenceContext) {
    this.#examined = examined;
    this.#context = context;
  }

  checkAll(references: readonly Reference[], holder: Parsed): void {
    this.#enqueue(references, holder);
    for (const { reference, from } of this.#queue) {
      this.#context.check.attempt(() => this.#check(reference, from));
    }
  }

  #enqueue(references: readonly Reference[], from: Parsed): void {
    for (const reference of references) this.#queue.push({ reference, from });
  }

  #check(reference: Reference, from: Parsed): void {
    const { check, resolver, files, keep } = this.#context;
    const hash = check.hashOf(reference);
    this.#examined.covered.push(describe(reference));
    const target = resolver.resolve(reference.uri, from);
    const isWholeFile = 'path' in target && reference.transforms.length === 0;
    if (isWholeFile) this.#noteFile(reference, target.path);
    if (isWholeFile && !keep) this.#compare(reference, files.of(target.path, hash));
    else this.#checkTransformed(reference, target, hash);
  }

  #noteFile(reference: Reference, path: string): void {
    this.files.add(realpathSync(path));
    if (attribute(reference.element, 'Type') !== `${DS}Manifest`) return;
    const parsed = this.#context.resolver.parse(path);
    this.#followManifests(parsed.document.root, parsed);
  }

  #checkTransformed(reference: Reference, target: Nodes | Outside, hash: HashName): void {
    let digested = this.#digest(target, reference.transforms, hash);
    if (digested.digest !== reference.digest) {
      digested = this.#digestUnfiltered(reference, target, hash) ?? digested;
    }
    const { digest, bytes, covers, output } = digested;
    this.#compare(reference, digest);
    if (bytes && this.#context.keep) {
      this.#examined.signedContent ??= [];
      this.#examined.signedContent.push({ uri: reference.uri ?? '', bytes });
    }
    if (covers) this.sets.push(covers);
    if (Buffer.isBuffer(output)) return;
    this.#followManifests(output.root.type === 'document' ? output.root.root : output.root, output);
  }

  #digest(target: Nodes | Outside, steps: readonly Step[], hash: HashName): Digested {
    const { check, keep } = this.#context;
    const result = transformTarget(target, steps, this.#context);
    if (!keep && !Buffer.isBuffer(result.output)) {
      return { ...result, digest: check.budget.digest(result.output, result.method, hash) };
    }
    const bytes = bytesOf(result, this.#context);
    return { ...result, bytes, digest: createHash(hash).update(bytes).digest('base64') };
  }

  /**
   * Some countersignatures filter out all that lies in a Signature, and yet have the digest of the
   * whole SignatureValue, because their tool cut that element out before it ran the filter. The
   * signer then did sign the whole element, which is more than the standard would have it sign.
   */
  #digestUnfiltered(
    reference: Reference,
    target: Nodes | Outside,
    hash: HashName,
  ): Digested | undefined {
    if (!isSignatureValue(target) || !reference.transforms.some(isXPath)) return undefined;
    const steps = reference.transforms.filter((step) => !isXPath(step));
    const digested = this.#digest(target, steps, hash);
    if (digested.digest !== reference.digest) return undefined;
    const { file, problems } = this.#context.check;
    const message =
      `${file} signs all of ${reference.uri ?? ''}, though its XPath filter says otherwise. ` +
      'Strict verifiers refuse that; have it countersigned again if they matter.';
    problems.push(warning('filter-ignored', message, file));
    return digested;
  }

  #compare(reference: Reference, digest: string): void {
    const { check } = this.#context;
    const { uri = '' } = reference;
    if (uri === '' || uri.startsWith('#')) {
      check.compare(reference, digest, `${uri || 'The content'} of ${check.file}`, check.file);
    } else {
      check.compare(reference, digest, uri);
    }
  }

  /** Section 5.1 leaves a Manifest's references to the application. Here they must all hold. */
  #followManifests(signed: XmlElement, holder: Parsed): void {
    for (const manifest of manifestsIn(signed)) {
      if (this.#followed.has(manifest)) continue;
      this.#followed.add(manifest);
      this.#enqueue(parseManifest(manifest, this.#context.check.file), holder);
    }
  }
}
