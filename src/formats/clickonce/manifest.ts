// One manifest, parsed: who it says it is, what it lists, and where its signature stands.
import { ContentError } from '../../core/errors.ts';
import { checkLimit, type Limits } from '../../core/limits.ts';
import { option } from '../../core/spelling.ts';
import { parseXml } from '../../xml/parse.ts';
import {
  attribute,
  childElements,
  declarationsOf,
  is,
  select,
  type XmlDocument,
  type XmlElement,
} from '../../xml/tree.ts';
import { DS } from '../../xmldsig/algorithms.ts';
import { ASM_V1, ASM_V2, IDENTITY_TRANSFORM } from './vocabulary.ts';

/** A manifest's entry for one file. */
export interface Listing {
  element: XmlElement;
  /** The file's path from the manifest's folder, with slashes. */
  target: string;
  /** Absent unless the entry has exactly one hash, and that is of the file's plain bytes. */
  hash: { method: XmlElement; value: XmlElement } | undefined;
}

export interface Manifest {
  /** Its path from the publish folder, with slashes. */
  name: string;
  bytes: Buffer;
  document: XmlDocument;
  identity: XmlElement;
  listings: Listing[];
  /** Only a deployment manifest has this. */
  deployment: Deployment | undefined;
  /** A sound manifest has one at the most, as the last child of its root. */
  signatures: XmlElement[];
}

export interface Deployment {
  /** The entry for the application manifest, and the identity that it must have. */
  listing: Listing;
  identity: XmlElement;
  /** Whether the application's files have `.deploy` added to their names. */
  mapsExtensions: boolean;
}

export function notAManifest(name: string, why: string): ContentError {
  const message =
    `${name} is not a ClickOnce manifest: ${why}. ` +
    `Publish the application again, or give ${option('format', 'xml')} if it is other XML.`;
  return new ContentError('clickonce-malformed', message, { file: name });
}

/** Tools differ in which of the two assembly namespaces they give to some elements. */
export function childrenNamed(parent: XmlElement, local: string): XmlElement[] {
  return childElements(parent).filter((child) => {
    return is(child, ASM_V1, local) || is(child, ASM_V2, local);
  });
}

function hashOf(element: XmlElement): Listing['hash'] {
  const [hash, another] = childrenNamed(element, 'hash');
  if (!hash || another) return undefined;
  const [method] = select(hash, DS, 'DigestMethod');
  const [value] = select(hash, DS, 'DigestValue');
  const isPlain = select(hash, DS, 'Transforms', 'Transform').every(
    (transform) => attribute(transform, 'Algorithm') === IDENTITY_TRANSFORM,
  );
  return method && value && isPlain ? { method, value } : undefined;
}

function listingsIn(elements: readonly XmlElement[], pathAttribute: string): Listing[] {
  return elements.flatMap((element) => {
    const path = attribute(element, pathAttribute);
    if (path === undefined) return [];
    return [{ element, target: path.replaceAll('\\', '/'), hash: hashOf(element) }];
  });
}

/** A prerequisite is an assembly that the machine must have already, so it is no file of ours. */
function listingsOf(root: XmlElement): Listing[] {
  const assemblies = childrenNamed(root, 'dependency')
    .flatMap((dependency) => childrenNamed(dependency, 'dependentAssembly'))
    .filter((assembly) => attribute(assembly, 'dependencyType') !== 'preRequisite');
  const files = childrenNamed(root, 'file');
  return [...listingsIn(assemblies, 'codebase'), ...listingsIn(files, 'name')];
}

function deploymentOf(
  root: XmlElement,
  listings: readonly Listing[],
  name: string,
): Deployment | undefined {
  const [deployment] = childrenNamed(root, 'deployment');
  if (!deployment) return undefined;
  const [listing, another] = listings;
  const [identity] = listing ? childrenNamed(listing.element, 'assemblyIdentity') : [];
  if (!listing || !identity || another) {
    throw notAManifest(name, 'it does not list exactly one application manifest');
  }
  const mapping = attribute(deployment, 'mapFileExtensions') ?? '';
  return { listing, identity, mapsExtensions: /^(true|1)$/i.test(mapping.trim()) };
}

/** The Signature elements that are not inside another one. */
function signaturesIn(element: XmlElement): XmlElement[] {
  if (is(element, DS, 'Signature')) return [element];
  return childElements(element).flatMap(signaturesIn);
}

/** Throws a ContentError if the bytes are not a manifest. */
export function parseManifest(bytes: Buffer, name: string, limits: Limits): Manifest {
  const document = parseXml(bytes, name, limits);
  const { root } = document;
  if (!is(root, ASM_V1, 'assembly')) throw notAManifest(name, `its root element is ${root.name}`);
  const [identity] = select(root, ASM_V1, 'assemblyIdentity');
  if (!identity) throw notAManifest(name, 'it has no assemblyIdentity');
  const listings = listingsOf(root);
  checkLimit(limits, 'entries', listings.length, `The number of files that ${name} lists`, name);
  const deployment = deploymentOf(root, listings, name);
  return { name, bytes, document, identity, listings, deployment, signatures: signaturesIn(root) };
}

export function isSigned({ signatures }: Manifest): boolean {
  return signatures.length > 0;
}

/**
 * The attributes of an element by name, with the namespaces that it declares, as .NET sees them.
 */
export function attributesOf(element: XmlElement): Record<string, string> {
  const declared = [...(declarationsOf(element) ?? [])];
  return Object.fromEntries([
    ...declared.map(([prefix, uri]) => [prefix ? `xmlns:${prefix}` : 'xmlns', uri] as const),
    ...element.attributes.map(({ name, value }) => [name, value] as const),
  ]);
}
