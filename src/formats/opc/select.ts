// What a new signature covers.
import { DEFAULT_C14N } from '../../xmldsig/signature-check.ts';
import { certificatePartsOf, isSignatureLink, type Located, locate } from './locate.ts';
import type { PartUse } from './manifest.ts';
import { kindOf } from './office-kinds.ts';
import { isTrash, type OpcPackage } from './package.ts';
import { relationshipsPartOf, sourceOf } from './part-names.ts';
import type { Preset } from './presets.ts';
import type { Relationship } from './relationships.ts';

function isLeftOut(pkg: OpcPackage, preset: Preset, relationship: Relationship): boolean {
  const target = pkg.targetOf(relationship);
  return preset.leavesOut?.(relationship, target && pkg.types.typeOf(target)) ?? false;
}

/** Parts that nothing leads to but relationships of the kinds that the preset leaves out. */
function leftOutParts(pkg: OpcPackage, preset: Preset): string[] {
  if (!preset.leavesOut) return [];
  const all = pkg.partNames
    .filter((part) => sourceOf(part) !== undefined)
    .flatMap((part) => pkg.relationshipsIn(part).list);
  const wanted = new Set(
    all
      .filter((relationship) => !isLeftOut(pkg, preset, relationship))
      .map((relationship) => pkg.targetOf(relationship)),
  );
  return all
    .flatMap((relationship) => pkg.targetOf(relationship) ?? [])
    .filter((part) => !wanted.has(part));
}

/** O6.10: a relationships part is signed by its relationships, so that a signature's own can be added later. */
function useOfRelationships(
  pkg: OpcPackage,
  preset: Preset,
  located: Located,
  part: string,
  source: string,
): PartUse[] {
  const { list } = pkg.relationshipsIn(part);
  if (list.length === 0) return [{ part }];
  // Office signs that there is custom XML, though not what is in it.
  const chosen = list.filter(
    (relationship) =>
      !isSignatureLink(located, source, relationship) &&
      (!isLeftOut(pkg, preset, relationship) || kindOf(relationship) === 'customxml'),
  );
  if (chosen.length === 0) return [];
  const byId = preset.relationships === 'by-id';
  return [
    {
      part,
      selector: {
        ids: new Set(byId ? chosen.map(({ id }) => id) : []),
        types: new Set(byId ? [] : chosen.map(({ type }) => type)),
      },
    },
  ];
}

/** The content of the package. Signatures are not part of it. */
export function selectContent(pkg: OpcPackage, preset: Preset): PartUse[] {
  const located = locate(pkg);
  const asBytes = preset.relationships === 'bytes';
  const skipped = new Set([
    ...located.signatures.flatMap((part) => [
      part,
      pkg.parts.find(relationshipsPartOf(part)),
      ...certificatePartsOf(pkg, part),
    ]),
    ...(asBytes ? [] : [located.origin]),
    ...leftOutParts(pkg, preset),
  ]);
  return pkg.partNames.flatMap((part): PartUse[] => {
    if (skipped.has(part) || isTrash(part)) return [];
    const source = sourceOf(part);
    if (source !== undefined && !asBytes)
      return useOfRelationships(pkg, preset, located, part, pkg.parts.find(source) ?? source);
    // 3MF core specification, section 6.3: a model is canonicalized before it is signed.
    return [
      preset.canonicalizes && pkg.types.typeOf(part) === preset.canonicalizes
        ? { part, canonicalization: DEFAULT_C14N }
        : { part },
    ];
  });
}
