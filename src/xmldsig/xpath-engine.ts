// The `xpath` package, with its steps corrected where they depart from section 2.3 of XPath 1.0.
// Its node() misses namespace nodes, its name tests ignore the axis's principal node type, and its
// namespace axis makes new nodes at each visit, none of which would equal the node being filtered.
import library from 'xpath';
import { NODE_TYPES, type XPathNode } from './xpath-nodes.ts';

interface NodeTest {
  type: number;
  matches(node: XPathNode, context: unknown): boolean;
}

interface Step {
  axis: number;
  nodeTest: NodeTest;
}

export interface XPathContext {
  node: XPathNode;
  position: number;
  size: number;
  namespaces(prefix: string): string;
  functions(name: string): (() => XPathNode[]) | undefined;
}

export interface Expression {
  evaluateBoolean(context: XPathContext): boolean;
  evaluateNodeSet(context: XPathContext): { toUnsortedArray(): XPathNode[] };
}

/** What the package exports beyond its type declarations. */
const xpath = library as unknown as {
  parse(expression: string): Expression;
  Step: Record<'NAMESPACE' | 'ATTRIBUTE', number>;
  NodeTest: Record<'NODE' | 'NAMETESTQNAME', number>;
  PathExpr: { applyStep: (step: Step, context: unknown, node: XPathNode) => XPathNode[] };
};

function principalTypeOf(axis: number): number | string {
  if (axis === xpath.Step.NAMESPACE) return NODE_TYPES.namespace;
  return axis === xpath.Step.ATTRIBUTE ? NODE_TYPES.attribute : NODE_TYPES.element;
}

function passes({ axis, nodeTest }: Step, node: XPathNode, context: unknown): boolean {
  if (nodeTest.type === xpath.NodeTest.NODE) return true;
  const testsName = nodeTest.type <= xpath.NodeTest.NAMETESTQNAME;
  if (testsName && node.nodeType !== principalTypeOf(axis)) return false;
  return nodeTest.matches(node, context);
}

const { applyStep } = xpath.PathExpr;
xpath.PathExpr.applyStep = (step, context, node) => {
  const matches = (candidate: XPathNode): boolean => passes(step, candidate, context);
  if (step.axis === xpath.Step.NAMESPACE) return node.namespaces.filter(matches);
  const nodeTest = { type: step.nodeTest.type, matches };
  return applyStep({ axis: step.axis, nodeTest }, context, node);
};

/** A string, or a name with the white space that divides it from a `(` or a `::`. */
const STRING_OR_NAME = /"[^"]*"|'[^']*'|([\w.-]+)(\s+(?=\(|::))?/g;
const OPERATOR = /^(and|or|div|mod)$/;

/** XPath allows white space before a function's `(` and an axis's `::`. The package does not. */
export function parseXPath(expression: string): Expression {
  const tighten = (token: string, name?: string): string =>
    name && !OPERATOR.test(name) ? name : token;
  return xpath.parse(expression.replace(STRING_OR_NAME, tighten));
}
