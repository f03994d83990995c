// The XPath transform (XML Signature, section 6.6.3) and XPath Filter 2.0.
import { runInNewContext } from 'node:vm';
import { ContentError, messageOf, PacksealError } from '../core/errors.ts';
import {
  attribute,
  lookup,
  select,
  textOf,
  type XmlDocument,
  type XmlElement,
} from '../xml/tree.ts';
import { DS, XPATH, XPATH_FILTER_2 } from './algorithms.ts';
import type { Selection } from './c14n.ts';
import type { IdIndex } from './ids.ts';
import type { Step } from './signature.ts';
import { parseXPath, type XPathContext } from './xpath-engine.ts';
import { XPathModel, type XPathNode } from './xpath-nodes.ts';

const MOST_NODES = 500_000;
const MOST_MILLISECONDS = 5000;

function tooMuch(file: string): PacksealError {
  const message =
    `The XPath filters of ${file} need more than ${MOST_NODES} nodes or ` +
    `${MOST_MILLISECONDS / 1000} seconds. ` +
    'Have it signed with the enveloped-signature transform instead.';
  return new PacksealError('limit-exceeded', message, { file });
}

/** The context for the expression in the XPath element `holder`, at the document's root. */
function contextFor(holder: XmlElement, model: XPathModel): XPathContext {
  const namespaces = (prefix: string): string => {
    const uri = lookup(holder.scope, prefix);
    if (!uri) throw new Error(`the prefix ${prefix} is not declared`);
    return uri;
  };
  const here = (): XPathNode[] => {
    const node = model.nodeOf(holder);
    if (!node) throw new Error('here() is used on another document');
    return [node];
  };
  const functions = (name: string): typeof here | undefined => (name === 'here' ? here : undefined);
  return { node: model.root, position: 1, size: 1, namespaces, functions };
}

/** The first XPath transform keeps each node for which its expression is true. */
function keptByPredicate(transform: XmlElement, model: XPathModel): XPathNode[] {
  const [holder, second] = select(transform, DS, 'XPath');
  if (!holder || second) throw new Error('the transform does not have exactly one XPath element');
  const expression = parseXPath(textOf(holder).trim());
  const context = contextFor(holder, model);
  return model.nodes.filter((node) => expression.evaluateBoolean({ ...context, node }));
}

/** The nodes that an expression finds, with all that lies below them. */
function subtreesOf(holder: XmlElement, model: XPathModel): Set<XPathNode> {
  const expression = parseXPath(textOf(holder).trim());
  const found = new Set(expression.evaluateNodeSet(contextFor(holder, model)).toUnsortedArray());
  for (const node of model.nodes) {
    if (node.parentNode && found.has(node.parentNode)) found.add(node);
  }
  return found;
}

/** Whether a node is kept after one step of Filter 2, by the step's Filter attribute. */
const SET_OPERATIONS = new Map<string | undefined, (kept: boolean, found: boolean) => boolean>([
  ['intersect', (kept, found) => kept && found],
  ['subtract', (kept, found) => kept && !found],
  ['union', (kept, found) => kept || found],
]);

/** Filter 2 starts from the whole document, and takes subtrees away or adds them back in turn. */
function keptBySubtrees(transform: XmlElement, model: XPathModel): XPathNode[] {
  const holders = select(transform, XPATH_FILTER_2, 'XPath');
  if (holders.length === 0) throw new Error('the transform has no XPath element');
  let kept = new Set(model.nodes);
  for (const holder of holders) {
    const keeps = SET_OPERATIONS.get(attribute(holder, 'Filter'));
    if (!keeps) throw new Error('its Filter is not intersect, subtract or union');
    const found = subtreesOf(holder, model);
    kept = new Set(model.nodes.filter((node) => keeps(kept.has(node), found.has(node))));
  }
  return [...kept];
}

/** The nodes that are both `kept` now and were kept by any `earlier` filter. */
function selectionOf(kept: readonly XPathNode[], earlier: Selection | undefined): Selection {
  const sources = new Set<unknown>();
  const prefixesByElement = new Map<unknown, Set<string>>();
  for (const { source, parentNode, nodeName } of kept) {
    if (source) {
      sources.add(source);
      continue;
    }
    const prefixes = prefixesByElement.get(parentNode?.source) ?? new Set();
    prefixesByElement.set(parentNode?.source, prefixes.add(nodeName));
  }
  return {
    has: (node) => sources.has(node) && (earlier?.has(node) ?? true),
    hasNamespace: (element, prefix) =>
      (prefixesByElement.get(element)?.has(prefix) ?? false) &&
      (earlier?.hasNamespace(element, prefix) ?? true),
  };
}

/** Runs the filters of one input, within one bound for all of them. */
export class XPathFilters {
  readonly #file: string;
  readonly #models = new Map<XmlDocument, XPathModel>();
  #nodes = 0;
  #milliseconds = 0;

  constructor(file: string) {
    this.#file = file;
  }

  /** The nodes of `document` that a transform keeps, of those that an earlier filter kept. */
  apply(
    { algorithm, element }: Step,
    document: XmlDocument,
    ids: IdIndex,
    earlier: Selection | undefined,
  ): Selection {
    const model = this.#modelOf(document, ids);
    const keptBy = algorithm === XPATH ? keptByPredicate : keptBySubtrees;
    return this.#withinTime(() => selectionOf(keptBy(element, model), earlier));
  }

  #modelOf(document: XmlDocument, ids: IdIndex): XPathModel {
    const known = this.#models.get(document);
    if (known) return known;
    const model = new XPathModel(document, (count) => {
      this.#nodes += count;
      if (this.#nodes > MOST_NODES) throw tooMuch(this.#file);
    });
    model.root.getElementById = (id) => model.nodeOf(ids.find(id));
    this.#models.set(document, model);
    return model;
  }

  /** An expression can take any time between two steps, so only V8's own watchdog can stop it. */
  #withinTime<T>(work: () => T): T {
    const timeout = Math.ceil(MOST_MILLISECONDS - this.#milliseconds);
    if (timeout <= 0) throw tooMuch(this.#file);
    const start = performance.now();
    try {
      return runInNewContext('work()', { work }, { timeout }) as T;
    } catch (error) {
      throw this.#explained(error);
    } finally {
      this.#milliseconds += performance.now() - start;
    }
  }

  #explained(error: unknown): PacksealError {
    const file = this.#file;
    if (error instanceof PacksealError) return error;
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return tooMuch(file);
    const message =
      `An XPath filter of ${file} cannot be evaluated: ${messageOf(error)}. ` +
      'Have it signed again.';
    return new ContentError('bad-transform', message, { file });
  }
}
