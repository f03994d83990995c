// What a new signature covers.
import { DEFAULT_C14N } from '../../../xmldsig/signature-check.ts';
import { type Aside, findAsides, isTrash, NO_ASIDES } from '../office/asides.ts';
import { shownStores } from '../office/bindings.ts';
import type { OpcPackage } from '../package/package.ts';
import type { Relationship, Selector } from '../package/relationships.ts';
import { searchText } from '../package/search-text.ts';
import type { PartUse } from '../part-digests.ts';
import type { Preset } from '../presets.ts';
import { certificatePartsOf, isSignatureLink, type Located, locate } from '../reading/locate.ts';

/** The parts and relationships that stay unsigned, beside those of the signatures themselves. */
interface LeftOut {
  hasPart(part: string): boolean;
  hasRelationship(relationship: Relationship): boolean;
}

/** What Office leaves out is left out too, unless the document shows it. */
function leftOutOf(pkg: OpcPackage, preset: Preset): LeftOut {
  const isOffice = preset.flavour === 'office';
  const asides = isOffice ? findAsides(pkg) : NO_ASIDES;
  const shown = isOffice ? shownStores(pkg) : new Set();
  const isLeftOut = (aside: Aside | undefined): boolean => {
    return aside !== undefined && !aside.worthSigning && !shown.has(aside.store);
  };
  return {
    hasPart: (part) => isTrash(part) || isLeftOut(asides.parts.get(part)),
    hasRelationship: (relationship) => {
      const aside = asides.relationships.get(relationship);
      return isLeftOut(aside) && !aside?.listed;
    },
  };
}

function signaturesOwnParts(pkg: OpcPackage, preset: Preset, located: Located): Set<string> {
  const parts = located.signatures.flatMap((part) => [part, ...certificatePartsOf(pkg, part)]);
  if (located.origin && preset.relationships !== 'bytes') parts.push(located.origin);
  return new Set(parts);
}

function selectorFor(relationships: readonly Relationship[], preset: Preset): Selector {
  if (preset.relationships === 'by-id') {
    return { ids: new Set(relationships.map(({ id }) => id)), types: new Set() };
  }
  return { ids: new Set(), types: new Set(relationships.map(({ type }) => type)) };
}

/** Canonical XML drops that declaration and .NET keeps it, so they agree only on the bytes. */
function declaresXmlPrefix(pkg: OpcPackage, part: string): boolean {
  let declares = false;
  searchText(pkg, part, (text) => {
    declares ||= /\sxmlns:xml\s*=/.test(text);
  });
  return declares;
}

/** The content of the package. Signatures are not part of it. */
export function selectContent(pkg: OpcPackage, preset: Preset): PartUse[] {
  const located = locate(pkg);
  const own = signaturesOwnParts(pkg, preset, located);
  const leftOut = leftOutOf(pkg, preset);
  const uses: PartUse[] = [];
  for (const part of pkg.partNames) {
    if (own.has(part) || leftOut.hasPart(part)) continue;
    const source = pkg.sourceOf(part);
    if (source !== undefined && preset.relationships !== 'bytes') {
      // Signing relationships one by one leaves room for those of a later signature (rule O6.10).
      const chosen = pkg.relationshipsIn(part).list.filter((relationship) => {
        const isLink = isSignatureLink(located, source, relationship);
        return !isLink && !leftOut.hasRelationship(relationship);
      });
      if (chosen.length > 0) uses.push({ part, selector: selectorFor(chosen, preset) });
    } else if (pkg.types.typeOf(part) === preset.canonicalizes && !declaresXmlPrefix(pkg, part)) {
      // The 3MF core specification, section 6.3, has a model canonicalized before it is signed.
      uses.push({ part, canonicalization: DEFAULT_C14N });
    } else {
      uses.push({ part });
    }
  }
  return uses;
}
