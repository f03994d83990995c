// What of a document a signature leaves out. The workings of signatures are no content.
import { warning } from '../core/errors.ts';
import { listSome } from '../core/text.ts';
import * as xml from '../xml/tree.ts';
import { CANONICALIZATIONS, DS, type Profile, type Workings } from './algorithms.ts';
import { isEmptied, type NodeSet } from './c14n.ts';
import { checkDividedValues, checkPlacement } from './interruptions.ts';
import { type Signature, signatureElements } from './signature.ts';
import type { SignatureCheck } from './signature-check.ts';
import { COMMON_WORKINGS, Grammar, NEIGHBOUR_WORKINGS } from './workings.ts';

const MOST_LISTED = 100;

/** What may be unsigned in the signature that is being checked, and in any other. */
class Grammars {
  readonly own: Grammar;
  readonly #tables: readonly Workings[];
  #neighbour: Grammar | undefined;

  constructor({ workings }: Profile) {
    this.#tables = workings ? [COMMON_WORKINGS, workings] : [COMMON_WORKINGS];
    this.own = new Grammar(this.#tables);
  }

  /** Few documents hold a second signature. */
  get neighbour(): Grammar {
    this.#neighbour ??= new Grammar([...this.#tables, NEIGHBOUR_WORKINGS]);
    return this.#neighbour;
  }
}

const grammarsByProfile = new WeakMap<Profile, Grammars>();

function grammarsOf(profile: Profile): Grammars {
  const grammars = grammarsByProfile.get(profile) ?? new Grammars(profile);
  grammarsByProfile.set(profile, grammars);
  return grammars;
}

/** What holds inside one element, or at the top of the document. */
interface Place {
  element: xml.XmlElement | undefined;
  /** The node-sets that reach here. */
  sets: readonly NodeSet[];
  /** Present if the element is one of the workings of a signature. */
  grammar: Grammar | undefined;
}

function includes(sets: readonly NodeSet[], node: xml.XmlNode | xml.XmlAttribute): boolean {
  return sets.some((set) => set.selection?.has(node) ?? true);
}

function includesAllOf({ selection, without }: NodeSet, element: xml.XmlElement): boolean {
  return !selection && !xml.contains(element, without);
}

/** An Object is one of the workings only for the sake of what it holds. */
function isBareObject(element: xml.XmlElement): boolean {
  const isNothing = (node: xml.XmlNode): boolean =>
    node.type === 'comment' || (node.type === 'text' && xml.isBlank(node.value));
  return xml.is(element, DS, 'Object') && element.children.every(isNothing);
}

/** Walks a document, and lists the topmost nodes that are neither signed nor workings. */
class Survey {
  readonly paths = new Set<string>();
  readonly #signature: Signature;
  readonly #grammars: Grammars;
  readonly #setsByRoot = new Map<NodeSet['root'], NodeSet[]>();

  constructor(signature: Signature, sets: readonly NodeSet[], profile: Profile) {
    this.#signature = signature;
    this.#grammars = grammarsOf(profile);
    for (const set of sets) {
      const sameRoot = this.#setsByRoot.get(set.root) ?? [];
      if (!isEmptied(set)) sameRoot.push(set);
      this.#setsByRoot.set(set.root, sameRoot);
    }
  }

  walkFrom(top: NodeSet['root']): void {
    const place = { element: undefined, sets: this.#setsByRoot.get(top) ?? [], grammar: undefined };
    for (const node of top.type === 'document' ? top.children : [top]) this.#walk(node, place);
  }

  #walk(node: xml.XmlNode, place: Place): void {
    // SignedInfo is what the signature value itself covers.
    if (node === this.#signature.signedInfo || this.paths.size >= MOST_LISTED) return;
    if (node.type === 'element') this.#walkElement(node, place);
    else if (node.type !== 'comment' && !includes(place.sets, node)) this.#noteLeaf(node, place);
  }

  #noteLeaf(node: xml.XmlText | xml.XmlInstruction, { element, grammar }: Place): void {
    if (node.type === 'instruction') {
      this.paths.add(`${xml.pathOf(element)}/processing-instruction(${node.target})`);
      return;
    }
    if (xml.isBlank(node.value) || (element && grammar?.allowsText(element))) return;
    this.paths.add(`${xml.pathOf(element)}/text()`);
  }

  /** The grammar inside an element, if that is one of the workings of a signature. */
  #grammarIn(element: xml.XmlElement, { element: parent, grammar }: Place): Grammar | undefined {
    if (element === this.#signature.element) return this.#grammars.own;
    const allowed = parent !== undefined && grammar?.allowsChild(parent, element) === true;
    if (xml.is(element, DS, 'Signature') && (allowed || !grammar)) return this.#grammars.neighbour;
    return allowed && !isBareObject(element) ? grammar : undefined;
  }

  #walkElement(element: xml.XmlElement, outer: Place): void {
    const reaching = [...outer.sets, ...(this.#setsByRoot.get(element) ?? [])];
    const sets = reaching.filter((set) => set.without !== element);
    if (sets.some((set) => includesAllOf(set, element))) return;
    const grammar = this.#grammarIn(element, outer);
    if (!grammar && !includes(sets, element)) {
      this.paths.add(xml.pathOf(element));
      return;
    }
    for (const item of element.attributes) {
      if (includes(sets, item) || grammar?.allowsAttribute(element, item)) continue;
      this.paths.add(`${xml.pathOf(element)}/@${item.name}`);
    }
    const place = { element, sets, grammar };
    for (const child of element.children) this.#walk(child, place);
  }
}

/** The paths of the topmost nodes under `top` that none of the signed `sets` includes. */
export function uncoveredPaths(
  top: xml.XmlDocument | xml.XmlElement,
  signature: Signature,
  sets: readonly NodeSet[],
  profile: Profile,
): string[] {
  const survey = new Survey(signature, sets, profile);
  survey.walkFrom(top);
  return [...survey.paths];
}

/** A file that is nothing but a signature has no use for unsigned comments, wherever they stand. */
function commentPaths(document: xml.XmlDocument, signature: Signature): string[] {
  const signedInfoKeepsThem = CANONICALIZATIONS.get(signature.canonicalization.algorithm)?.comments;
  const holdsComment = ({ children }: NodeSet['root']): boolean =>
    children.some((node) => node.type === 'comment');
  const holdsUnsigned = (element: xml.XmlElement): boolean =>
    holdsComment(element) && !(signedInfoKeepsThem && xml.contains(signature.signedInfo, element));
  const holders = [...document.interrupted].filter(holdsUnsigned).slice(0, MOST_LISTED);
  const paths = holders.map((element) => `${xml.pathOf(element)}/comment()`);
  return holdsComment(document) ? ['/comment()', ...paths] : paths;
}

function holdsNoText({ children }: xml.XmlElement): boolean {
  return children.every((node) =>
    node.type === 'element' ? holdsNoText(node) : xml.isBlank(node.value),
  );
}

/** Some consumers of packages refuse any unsigned Object, even one of empty wrappers alone. */
function hollowObjectPaths({ objects }: Signature, sets: readonly NodeSet[]): string[] {
  const holdingSigned = new Set<xml.XmlElement>();
  for (const { root } of sets) {
    let element = root.type === 'element' ? root : undefined;
    for (; element; element = element.parent) holdingSigned.add(element);
  }
  const hollow = objects.filter((object) => !holdingSigned.has(object) && holdsNoText(object));
  return hollow.slice(0, 1).map(xml.pathOf);
}

/** Reports what a package's signature leaves unsigned in the document that holds it. */
export function reportUnsigned(
  document: xml.XmlDocument,
  signature: Signature,
  sets: readonly NodeSet[],
  check: SignatureCheck,
): void {
  const paths = uncoveredPaths(document, signature, sets, check.profile);
  if (paths.length === 0) paths.push(...hollowObjectPaths(signature, sets));
  if (signature.element === document.root) paths.push(...commentPaths(document, signature));
  else checkPlacement(signatureElements(document), signature, sets, check);
  checkDividedValues(document, sets, check);
  if (paths.length === 0) return;
  const message =
    `${check.file} holds ${listSome(paths)}, which it does not sign, so anyone could have added ` +
    'or changed that. Do not rely on it; sign the package again to be rid of it.';
  check.problems.push(warning('unsigned-content', message, check.file));
}
