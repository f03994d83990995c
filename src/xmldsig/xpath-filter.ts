// The XPath filtering transform (XML Signature, section 6.6.3).
import { runInNewContext } from 'node:vm';
import { ContentError, messageOf, PacksealError } from '../core/errors.ts';
import { lookup, select, textOf, type XmlDocument, type XmlElement } from '../xml/tree.ts';
import { DS } from './algorithms.ts';
import type { Selection } from './c14n.ts';
import type { IdIndex } from './ids.ts';
import { parseXPath } from './xpath-engine.ts';
import { modelOf, type XPathNode } from './xpath-nodes.ts';

const MOST_NODES = 500_000;
const MOST_MILLISECONDS = 5000;

function tooMuch(file: string): PacksealError {
  const message = `The XPath filters of ${file} need more than ${MOST_NODES} nodes or ${MOST_MILLISECONDS / 1000} seconds. Have it signed with the enveloped-signature transform instead.`;
  return new PacksealError('limit-exceeded', message, { file });
}

/** Runs the filters of one input, within one bound for all of them. */
export class XPathFilters {
  readonly #file: string;
  readonly #models = new Map<XmlDocument, XPathNode[]>();
  #nodes = 0;
  #milliseconds = 0;

  constructor(file: string) {
    this.#file = file;
  }

  #model(document: XmlDocument, ids: IdIndex): XPathNode[] {
    let nodes = this.#models.get(document);
    if (nodes) return nodes;
    nodes = modelOf(document, (count) => {
      if ((this.#nodes += count) > MOST_NODES) throw tooMuch(this.#file);
    });
    const bySource = new Map(nodes.map((node) => [node.source, node]));
    if (nodes[0])
      nodes[0].getElementById = (id) => (ids.find(id) ? bySource.get(ids.find(id)) : undefined);
    this.#models.set(document, nodes);
    return nodes;
  }

  /** An expression can take any time between two steps, so only the engine's own watchdog can stop it. */
  #bounded<T>(work: () => T): T {
    const start = performance.now();
    try {
      if (this.#milliseconds >= MOST_MILLISECONDS) throw tooMuch(this.#file);
      return runInNewContext(
        'work()',
        { work },
        { timeout: Math.ceil(MOST_MILLISECONDS - this.#milliseconds) },
      ) as T;
    } catch (error) {
      if (error instanceof PacksealError) throw error;
      if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT')
        throw tooMuch(this.#file);
      throw new ContentError(
        'bad-transform',
        `An XPath filter of ${this.#file} cannot be evaluated: ${messageOf(error)}. Have it signed again.`,
        { file: this.#file },
      );
    } finally {
      this.#milliseconds += performance.now() - start;
    }
  }

  /** The nodes of `document` that the transform keeps, of those that an earlier filter kept. */
  apply(
    transform: XmlElement,
    document: XmlDocument,
    ids: IdIndex,
    earlier: Selection | undefined,
  ): Selection {
    const nodes = this.#model(document, ids);
    const kept = new Set<unknown>();
    const namespaces = new Map<unknown, Set<string>>();
    this.#bounded(() => {
      const [holder, second] = select(transform, DS, 'XPath');
      if (!holder || second)
        throw new Error('the transform does not have exactly one XPath element');
      const expression = parseXPath(textOf(holder).trim());
      const here = nodes.find((node) => node.source === holder);
      const context = {
        namespaces: (prefix: string) =>
          lookup(holder.scope, prefix) || fail(`the prefix ${prefix} is not declared`),
        functions: (name: string) =>
          name === 'here' ? () => [here ?? fail('here() is used on another document')] : undefined,
      };
      for (const node of nodes) {
        if (!expression.evaluateBoolean({ ...context, node, position: 1, size: 1 })) continue;
        const owner = node.parentNode?.source;
        if (node.source) kept.add(node.source);
        else namespaces.set(owner, (namespaces.get(owner) ?? new Set<string>()).add(node.nodeName));
      }
    });
    return {
      has: (node) => kept.has(node) && (earlier?.has(node) ?? true),
      hasNamespace: (element, prefix) =>
        (namespaces.get(element)?.has(prefix) ?? false) &&
        (earlier?.hasNamespace(element, prefix) ?? true),
    };
  }
}

function fail(why: string): never {
  throw new Error(why);
}
