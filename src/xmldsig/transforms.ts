// The reference processing model (XML Signature, section 4.4.3.2), with every transform that plain XML may use.
import { ContentError } from '../core/errors.ts';
import type { Limits } from '../core/limits.ts';
import { parseXml } from '../xml/parse.ts';
import { contains, type XmlDocument, type XmlElement, type XmlNode } from '../xml/tree.ts';
import { BASE64, type Canonicalization, ENVELOPED, XPATH } from './algorithms.ts';
import type { NodeSet } from './c14n.ts';
import { IdIndex } from './ids.ts';
import { canonicalizationOf } from './profile.ts';
import type { Step } from './signature.ts';
import { DEFAULT_C14N, type SignatureCheck } from './signature-check.ts';
import type { XPathFilters } from './xpath-filter.ts';

export interface Parsed {
  document: XmlDocument;
  ids: IdIndex;
}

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

function textIn(node: XmlNode | XmlDocument, set: NodeSet): string {
  if (node === set.without) return '';
  if (node.type === 'text') return (set.selection?.has(node) ?? true) ? node.value : '';
  return 'children' in node ? node.children.map((child) => textIn(child, set)).join('') : '';
}

/** Section 6.6.2. Of a node-set only the text counts, so no markup is covered. */
function decodeBase64(input: Buffer | Nodes, file: string): Buffer {
  const inside =
    Buffer.isBuffer(input) ||
    input.root.type === 'document' ||
    !input.without ||
    !contains(input.without, input.root);
  const text = (
    Buffer.isBuffer(input) ? input.toString('latin1') : inside ? textIn(input.root, input) : ''
  ).replace(/[ \t\r\n]+/g, '');
  if (/^[A-Za-z0-9+/]*={0,2}$/.test(text)) return Buffer.from(text, 'base64');
  throw new ContentError(
    'bad-transform',
    `${file} applies the base64 transform to content that is not base64. Have it signed again.`,
    { file },
  );
}

function textOnly(set: Nodes): Nodes {
  const has: NonNullable<NodeSet['selection']>['has'] = (node) =>
    'type' in node && node.type === 'text' && (set.selection?.has(node) ?? true);
  return { ...set, selection: { has, hasNamespace: () => false } };
}

export function applyTransforms(
  input: Buffer | Nodes,
  steps: readonly Step[],
  { signature, check, limits, filters }: TransformContext,
): Transformed {
  const { file, budget } = check;
  let output = input;
  let covers = Buffer.isBuffer(input) ? undefined : input;
  /** A canonicalization that has been asked for, but is put off so that the last one can stream into the hash. */
  let method: Canonicalization | undefined;
  for (const step of steps) {
    if (method && !Buffer.isBuffer(output)) output = budget.canonicalize(output, method);
    method = undefined;
    if (Buffer.isBuffer(output)) budget.spend(output.length);
    const original = output === covers;
    if (step.algorithm === BASE64) {
      if (!Buffer.isBuffer(output)) budget.spendOn(output);
      covers = original && covers ? textOnly(covers) : undefined;
      output = decodeBase64(output, file);
      continue;
    }
    const filtering = step.algorithm === ENVELOPED || step.algorithm === XPATH;
    if (!filtering) method = canonicalizationOf(step, check.profile, file);
    if (Buffer.isBuffer(output)) {
      const parsed = parseWithIds(output, `the content that ${file} refers to`, limits);
      output = { ...parsed, root: parsed.document, comments: true };
    }
    if (step.algorithm === ENVELOPED) output = { ...output, without: signature };
    else if (filtering)
      output = {
        ...output,
        selection: filters.apply(step.element, output.document, output.ids, output.selection),
      };
    // After a round through bytes, what a filter drops can no longer be traced to the input's nodes.
    if (filtering) covers = original ? output : undefined;
  }
  return { output, method: method ?? DEFAULT_C14N, covers };
}
