// Changes to a manifest other than signing it. Each keeps all other bytes as they are.
import type { Limits } from '../../core/limits.ts';
import { emptyTag, tag } from '../../xml/markup.ts';
import { type Edit, splice } from '../../xml/splice.ts';
import { contains } from '../../xml/tree.ts';
import { DS } from '../../xmldsig/algorithms.ts';
import { measure, type Measure } from './folder.ts';
import { childrenNamed, type Listing, type Manifest, parseManifest } from './manifest.ts';
import { ASM_V2, IDENTITY_TRANSFORM, SHA256 } from './vocabulary.ts';

export function edited(manifest: Manifest, edit: Edit, limits: Limits): Manifest {
  return parseManifest(splice(manifest.bytes, edit), manifest.name, limits);
}

/** The manifest with no signature and no publisher, under the key that `token` stands for. */
export function withoutSignature(manifest: Manifest, token: string, limits: Limits): Manifest {
  const publishers = childrenNamed(manifest.document.root, 'publisherIdentity');
  const signatures = manifest.signatures.filter((signature) => {
    return !publishers.some((publisher) => contains(publisher, signature));
  });
  const setAttributes = [{ element: manifest.identity, name: 'publicKeyToken', value: token }];
  return edited(manifest, { remove: [...publishers, ...signatures], setAttributes }, limits);
}

function emptyHash(): string {
  const transform = emptyTag('dsig:Transform', { Algorithm: IDENTITY_TRANSFORM });
  const content =
    tag('dsig:Transforms', {}, transform) + tag('dsig:DigestMethod') + tag('dsig:DigestValue');
  return tag('hash', { xmlns: ASM_V2, 'xmlns:dsig': DS }, content);
}

/** Visual Studio can publish a file without a hash, which a signed manifest may not have. */
function withEveryHash(manifest: Manifest, limits: Limits): Manifest {
  const lacking = manifest.listings.filter(({ hash }) => !hash).map(({ element }) => element);
  if (lacking.length === 0) return manifest;
  let { bytes } = manifest;
  // From the last to the first, so that no edit moves the place of the next.
  for (const parent of lacking.sort((a, b) => b.end - a.end)) {
    const place = childrenNamed(parent, 'assemblyIdentity')[0] ?? 'start';
    const insert = { parent, markup: emptyHash(), place } as const;
    bytes = splice(bytes, { remove: childrenNamed(parent, 'hash'), insert });
  }
  return parseManifest(bytes, manifest.name, limits);
}

/** The manifest with the size and the SHA-256 that `measureOf` gives for each listed file. */
export function withFreshHashes(
  stale: Manifest,
  measureOf: (listing: Listing) => Measure,
  limits: Limits,
): Manifest {
  const manifest = withEveryHash(stale, limits);
  const setAttributes = [];
  const setTexts = [];
  for (const listing of manifest.listings) {
    const { element, hash } = listing;
    if (!hash) continue;
    const { size, digest } = measureOf(listing);
    setAttributes.push({ element, name: 'size', value: String(size) });
    setAttributes.push({ element: hash.method, name: 'Algorithm', value: SHA256 });
    setTexts.push({ element: hash.value, text: digest });
  }
  return edited(manifest, { setAttributes, setTexts }, limits);
}

/** A deployment manifest with the size, the hash and the identity of this application manifest. */
export function pointingAt(manifest: Manifest, application: Manifest, limits: Limits): Manifest {
  const fresh = withFreshHashes(manifest, () => measure([application.bytes], 'sha256'), limits);
  const element = fresh.deployment?.identity;
  if (!element) return fresh;
  const setAttributes = application.identity.attributes.map(({ name, value }) => {
    return { element, name, value };
  });
  return edited(fresh, { setAttributes }, limits);
}
