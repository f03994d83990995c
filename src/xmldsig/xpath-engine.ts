// The `xpath` package, with its steps corrected where they depart from XPath 1.0, section 2.3: its node() misses
// namespace nodes, its name tests ignore the axis's principal node type, and its namespace axis makes new nodes at
// each visit, none of which would equal the node being filtered.
import library from 'xpath';
import { NODE_TYPES, type XPathNode } from './xpath-nodes.ts';

interface Step {
  axis: number;
  nodeTest: { type: number; matches(node: XPathNode, context: unknown): boolean };
}

export interface Expression {
  evaluateBoolean(context: object): boolean;
}

/** What the package exports beyond its type declarations. */
const xpath = library as unknown as {
  parse(expression: string): Expression;
  Step: Record<'NAMESPACE' | 'ATTRIBUTE', number>;
  NodeTest: Record<'NODE' | 'NAMETESTQNAME', number>;
  PathExpr: { applyStep: (step: Step, context: unknown, node: XPathNode) => XPathNode[] };
};

const PRINCIPAL_TYPES = {
  [xpath.Step.NAMESPACE]: NODE_TYPES.namespace,
  [xpath.Step.ATTRIBUTE]: NODE_TYPES.attribute,
};

const { applyStep } = xpath.PathExpr;
xpath.PathExpr.applyStep = ({ axis, nodeTest }, context, node) => {
  const { type } = nodeTest;
  const principal =
    type <= xpath.NodeTest.NAMETESTQNAME
      ? (PRINCIPAL_TYPES[axis] ?? NODE_TYPES.element)
      : undefined;
  const matches = (item: XPathNode): boolean =>
    type === xpath.NodeTest.NODE ||
    ((principal ?? item.nodeType) === item.nodeType && nodeTest.matches(item, context));
  return axis === xpath.Step.NAMESPACE
    ? node.namespaces.filter(matches)
    : applyStep({ axis, nodeTest: { type, matches } }, context, node);
};

/** XPath allows white space before the `(` of a function and the `::` of an axis. The package does not. */
export function parseXPath(expression: string): Expression {
  const spaced = /"[^"]*"|'[^']*'|([\w.-]+)(\s+(?=\(|::))?/g;
  const tighten = (token: string, name?: string): string =>
    name && !/^(and|or|div|mod)$/.test(name) ? name : token;
  return xpath.parse(expression.replace(spaced, tighten));
}
