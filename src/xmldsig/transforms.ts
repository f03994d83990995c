// The reference processing model (XML Signature, section 4.4.3.2), with every transform that plain
// XML may use.
import { ContentError } from '../core/errors.ts';
import type { Limits } from '../core/limits.ts';
import { parseXml } from '../xml/parse.ts';
import type { XmlDocument, XmlElement, XmlNode } from '../xml/tree.ts';
import { BASE64, type Canonicalization, ENVELOPED, XPATH, XPATH_FILTER_2 } from './algorithms.ts';
import { isEmptied, type NodeSet, type Selection } from './c14n.ts';
import { IdIndex } from './ids.ts';
import { canonicalizationOf } from './profile.ts';
import type { Step } from './signature.ts';
import { DEFAULT_C14N, type SignatureCheck } from './signature-check.ts';
import type { XPathFilters } from './xpath-filter.ts';

export interface Parsed {
  document: XmlDocument;
  ids: IdIndex;
}

/** A node-set, with the document that it is part of. */
export type Nodes = NodeSet & Parsed;

export function parseWithIds(bytes: Buffer, file: string, limits: Limits): Parsed {
  const document = parseXml(bytes, file, limits);
  return { document, ids: new IdIndex(document, file) };
}

/** What a chain of transforms made of its input. */
export interface Transformed {
  /** Nodes are still to be canonicalized with `method`. */
  output: Buffer | Nodes;
  method: Canonicalization;
  /** The nodes of the input that the output depends on. Undefined if that cannot be told. */
  covers: Nodes | undefined;
}

export interface TransformContext {
  signature: XmlElement;
  check: SignatureCheck;
  limits: Limits;
  filters: XPathFilters;
}

export function isXPath({ algorithm }: Step): boolean {
  return algorithm === XPATH || algorithm === XPATH_FILTER_2;
}

function textIn(node: XmlNode | XmlDocument, set: NodeSet): string {
  if (node === set.without) return '';
  if ('children' in node) return node.children.map((child) => textIn(child, set)).join('');
  const selected = set.selection?.has(node) ?? true;
  return node.type === 'text' && selected ? node.value : '';
}

/** Of a node-set, the base64 transform (section 6.6.2) takes only the text. */
function encodedText(input: Buffer | Nodes): string {
  if (Buffer.isBuffer(input)) return input.toString('latin1');
  return isEmptied(input) ? '' : textIn(input.root, input);
}

function decodeBase64(input: Buffer | Nodes, file: string): Buffer {
  const text = encodedText(input).replace(/[ \t\r\n]+/g, '');
  if (/^[A-Za-z0-9+/]*={0,2}$/.test(text)) return Buffer.from(text, 'base64');
  const message =
    `${file} applies the base64 transform to content that is not base64. ` +
    'Have it signed again.';
  throw new ContentError('bad-transform', message, { file });
}

function textOnly(set: Nodes): Nodes {
  const selection: Selection = {
    has: (node) => 'type' in node && node.type === 'text' && (set.selection?.has(node) ?? true),
    hasNamespace: () => false,
  };
  return { ...set, selection };
}

/** Runs transforms one after another, and keeps track of which nodes of the input still count. */
class Chain {
  readonly #context: TransformContext;
  #data: Buffer | Nodes;
  #covers: Nodes | undefined;
  /** A canonicalization that is put off, so that the last one can stream into the hash. */
  #pending: Canonicalization | undefined;

  constructor(input: Buffer | Nodes, context: TransformContext) {
    this.#context = context;
    this.#data = input;
    this.#covers = Buffer.isBuffer(input) ? undefined : input;
  }

  apply(step: Step): void {
    const { check } = this.#context;
    this.#serializePending();
    if (Buffer.isBuffer(this.#data)) check.budget.spend(this.#data.length);
    if (step.algorithm === BASE64) this.#decode();
    else if (step.algorithm === ENVELOPED || isXPath(step)) this.#filter(step);
    else this.#canonicalize(canonicalizationOf(step, check.profile, check.file));
  }

  get result(): Transformed {
    const method = this.#pending ?? DEFAULT_C14N;
    const comments = this.#traceable() !== undefined && method.comments;
    const covers = this.#covers && { ...this.#covers, comments: comments && this.#covers.comments };
    return { output: this.#data, method, covers };
  }

  /**
   * The data, while it is still the input's own nodes. After a round through bytes, what a step
   * drops can no longer be traced to them.
   */
  #traceable(): Nodes | undefined {
    return this.#data === this.#covers ? this.#covers : undefined;
  }

  #serializePending(): void {
    if (this.#pending && !Buffer.isBuffer(this.#data)) {
      this.#data = this.#context.check.budget.canonicalize(this.#data, this.#pending);
    }
    this.#pending = undefined;
  }

  #asNodes(): Nodes {
    if (!Buffer.isBuffer(this.#data)) return this.#data;
    const { check, limits } = this.#context;
    const parsed = parseWithIds(this.#data, `the content that ${check.file} refers to`, limits);
    return { ...parsed, root: parsed.document, comments: true };
  }

  #decode(): void {
    const { budget, file } = this.#context.check;
    if (!Buffer.isBuffer(this.#data)) budget.spendOn(this.#data);
    const traceable = this.#traceable();
    this.#covers = traceable && textOnly(traceable);
    this.#data = decodeBase64(this.#data, file);
  }

  #filter(step: Step): void {
    const { signature, filters } = this.#context;
    const nodes = this.#asNodes();
    const filtered =
      step.algorithm === ENVELOPED
        ? { ...nodes, without: signature }
        : { ...nodes, selection: filters.apply(step, nodes.document, nodes.ids, nodes.selection) };
    this.#covers = this.#traceable() && filtered;
    this.#data = filtered;
  }

  #canonicalize(method: Canonicalization): void {
    this.#data = this.#asNodes();
    this.#pending = method;
  }
}

export function applyTransforms(
  input: Buffer | Nodes,
  steps: readonly Step[],
  context: TransformContext,
): Transformed {
  const chain = new Chain(input, context);
  for (const step of steps) chain.apply(step);
  return chain.result;
}
