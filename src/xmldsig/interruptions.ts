// Markup that canonicalization drops, but that cuts a value in two for other parsers. Many programs
// read only the first piece: of `1<!---->000` they see 1, while the signature covers 1000.
import { failure, warning } from '../core/errors.ts';
import type { Problem } from '../core/report.ts';
import { listSome } from '../core/text.ts';
import * as xml from '../xml/tree.ts';
import { covers, type NodeSet } from './c14n.ts';
import { claimsPlace, isInPlace, isInUsualPlace } from './placement.ts';
import type { Signature } from './signature.ts';
import type { SignatureCheck } from './signature-check.ts';

const MOST_LISTED = 100;

/** A signed element that holds text must hold its signature too, but not amid that text. */
function standsInValue(element: xml.XmlElement, signed: xml.XmlElement): boolean {
  const siblings = element.parent?.children ?? [];
  if (element.parent !== signed) return siblings.some(xml.isValue);
  const index = siblings.indexOf(element);
  return siblings.slice(0, index).some(xml.isValue) && siblings.slice(index).some(xml.isValue);
}

function moved(file: string, how: string): Problem {
  const message =
    `The signature of ${file} ${how}, which changes what other parsers read there. ` +
    'Do not trust the document; get it again.';
  return failure('signature-moved', message, file);
}

/** `element` is a Signature that is left out of the content of `signed`, which lies around it. */
function placementProblem(
  element: xml.XmlElement,
  signed: xml.XmlElement,
  signature: Signature,
): Problem | undefined {
  const { file } = signature;
  const where = xml.pathOf(element.parent);
  if (element === signature.element && claimsPlace(signature)) {
    if (isInPlace(element, signed)) return undefined;
    return moved(file, `was moved to another place in ${where} after it was made`);
  }
  if (standsInValue(element, signed)) return moved(file, `stands inside the value of ${where}`);
  if (isInUsualPlace(element, signed)) return undefined;
  const message =
    `A signature of ${file} stands at an unusual place in ${where}. Its place is not signed, so ` +
    'anyone could have moved it there. Check that the document means it to be there.';
  return warning('signature-misplaced', message, file);
}

/** Checks the place of each of a document's Signature `elements` that the `sets` cut out. */
export function checkPlacement(
  elements: readonly xml.XmlElement[],
  signature: Signature,
  sets: readonly NodeSet[],
  check: SignatureCheck,
): void {
  for (const element of elements) {
    const { parent } = element;
    const around = parent && sets.find((set) => covers(set, parent));
    if (!around || sets.some((set) => covers(set, element))) continue;
    const signed = around.root.type === 'document' ? around.root.root : around.root;
    const problem = placementProblem(element, signed, signature);
    if (problem) check.problems.push(problem);
  }
}

function hasDividedValue({ children }: xml.XmlElement, commentsSigned: boolean): boolean {
  if (children.some((node) => node.type === 'text' && node.divided)) return true;
  const commented = !commentsSigned && children.some((node) => node.type === 'comment');
  return commented && children.some(xml.isValue);
}

/** The paths of the elements whose text is divided by CDATA markup or by an unsigned comment. */
function dividedValuePaths(document: xml.XmlDocument, sets: readonly NodeSet[]): string[] {
  const withComments = sets.filter((set) => set.comments && !set.selection);
  const roots = new Set(withComments.map((set) => set.root));
  const leftOut = new Set(withComments.map((set) => set.without));
  const signsCommentsIn = (element: xml.XmlElement | undefined): boolean => {
    if (!element) return roots.has(document);
    return !leftOut.has(element) && (roots.has(element) || signsCommentsIn(element.parent));
  };
  const paths = new Set<string>();
  for (const element of document.interrupted) {
    if (paths.size >= MOST_LISTED) break;
    const commentsSigned = roots.size > 0 && signsCommentsIn(element);
    if (hasDividedValue(element, commentsSigned)) paths.add(xml.pathOf(element));
  }
  return [...paths];
}

export function checkDividedValues(
  document: xml.XmlDocument,
  sets: readonly NodeSet[],
  { file, problems }: SignatureCheck,
): void {
  const paths = dividedValuePaths(document, sets);
  if (paths.length === 0) return;
  const message =
    `In ${file}, a comment or CDATA markup divides the text of ${listSome(paths)}. That markup ` +
    'is not signed, and some parsers read only the first piece. Read the whole text, or take ' +
    'the markup out.';
  problems.push(warning('value-divided', message, file));
}
