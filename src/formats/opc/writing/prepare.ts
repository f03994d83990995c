// Before signing: mend what has one plain meaning, and refuse what a consumer would refuse later.
import { attempt, PacksealError, warning } from '../../../core/errors.ts';
import type { Problem } from '../../../core/report.ts';
import { option } from '../../../core/spelling.ts';
import { listSome } from '../../../core/text.ts';
import { isBlankTrash, isTrash } from '../office/asides.ts';
import { meantExtension } from '../package/content-types.ts';
import type { OpcPackage } from '../package/package.ts';
import { fileOf, partNameFault, sourceOf } from '../part-names.ts';
import { isXps, type Preset } from '../presets.ts';
import { locate } from '../reading/locate.ts';
import { CONTENT_TYPE, CONTENT_TYPES_PART } from '../vocabulary.ts';

/** Returns a warning for each edit to the content types. */
export function preparePackage(pkg: OpcPackage, preset: Preset): Problem[] {
  storePlainly(pkg, preset);
  const parts = pkg.partNames.filter((part) => !isTrash(part));
  checkNames(parts);
  const problems = [...removeDots(pkg), ...typeRelationships(pkg, parts)];
  checkTyped(pkg, parts);
  if (preset.relationships !== 'bytes') checkNoTabs(pkg);

  const { signatures } = locate(pkg);
  checkNoStraySignature(pkg, signatures);
  // An earlier signature may depend on what these two remove.
  if (signatures.length === 0) {
    removeEmptyRelationships(pkg, preset);
    if (preset.flavour === 'office') compactRelationships(pkg);
  }
  return problems;
}

/** No signature can cover how parts are stored, so `verify` warns of any but the plain way. */
function storePlainly(pkg: OpcPackage, preset: Preset): void {
  const types = pkg.parts.find(CONTENT_TYPES_PART);
  if (types && types !== CONTENT_TYPES_PART) pkg.parts.rename(types, CONTENT_TYPES_PART);
  for (const part of isXps(pkg) ? [] : pkg.parts.inPieces) pkg.parts.rename(part, part);
  for (const part of pkg.partNames.filter(isTrash)) {
    if (preset.flavour !== 'office' || !isBlankTrash(pkg, part)) pkg.parts.remove(part);
  }
}

function checkNames(parts: readonly string[]): void {
  const [first, ...others] = parts.filter((part) => partNameFault(part));
  if (first === undefined) return;
  const file = fileOf(first);
  const more = others.length > 0 ? ` Nor does it allow ${listSome(others.map(fileOf))}.` : '';
  throw new PacksealError(
    'bad-part-name',
    `Open Packaging does not allow the name ${file}: it ${partNameFault(first) ?? ''}.${more}`,
    { file },
  );
}

/** .NET reads `Extension=".js"` as `js`, and so fails on both together. Others do not read it. */
function removeDots(pkg: OpcPackage): Problem[] {
  const { types } = pkg;
  const dotted = types.defaults.filter((entry) => {
    const meant = meantExtension(entry);
    return entry.name !== meant && types.defaultFor(meant)?.type === entry.type;
  });
  if (dotted.length === 0) return [];
  pkg.putTypes(types.withoutDots(dotted));
  const names = listSome(dotted.map(({ name }) => name));
  const message = `Not every consumer reads a Default with a dot, so it was taken from ${names}.`;
  return [warning('content-type-added', message, fileOf(CONTENT_TYPES_PART))];
}

function typeRelationships(pkg: OpcPackage, parts: readonly string[]): Problem[] {
  const problems: Problem[] = [];
  for (const part of parts) {
    if (sourceOf(part) === undefined || pkg.types.typeOf(part)) continue;
    pkg.ensureType(part, CONTENT_TYPE.relationships);
    const message =
      `No Default matched the extension of ${fileOf(part)}, ` +
      `so one for ${CONTENT_TYPE.relationships} was added.`;
    problems.push(warning('content-type-added', message, fileOf(part)));
  }
  return problems;
}

function checkTyped(pkg: OpcPackage, parts: readonly string[]): void {
  const untyped = parts.filter((part) => !pkg.types.typeOf(part)).map(fileOf);
  if (untyped.length === 0) return;
  throw new PacksealError(
    'bad-content-types',
    `[Content_Types].xml gives no content type to ${listSome(untyped)}. ` +
      `Add a Default or an Override, or leave the file out with ${option('exclude')}.`,
    { file: untyped[0] },
  );
}

/** .NET's relationships transform loses a tab, and so arrives at another digest. */
function checkNoTabs(pkg: OpcPackage): void {
  for (const part of pkg.relationshipsParts.keys()) {
    const { list } = pkg.relationshipsIn(part);
    const tabbed = list.find(({ type, target }) => (type + target).includes('\t'));
    if (!tabbed) continue;
    const file = fileOf(part);
    const message =
      `${file} has a tab in the relationship "${tabbed.id}", so .NET would call the signature ` +
      'invalid. Remove it, or write it as %09.';
    throw new PacksealError('bad-relationships', message, { file });
  }
}

/** To cover such a part as content would make the new signature a countersignature of it. */
function checkNoStraySignature(pkg: OpcPackage, signatures: readonly string[]): void {
  const stray = pkg.partNames.find((part) => {
    return pkg.isTyped(part, CONTENT_TYPE.signature) && !signatures.includes(part);
  });
  if (stray === undefined) return;
  throw new PacksealError(
    'already-signed',
    `It holds the signature ${fileOf(stray)}, which it no longer lists. ` +
      `Use sign with ${option('replace')} to drop every signature.`,
    { file: fileOf(stray) },
  );
}

/**
 * Apache POI refuses a signature over an empty relationships part, so none is ever signed. It is
 * removed where it could not stay unsigned: if every part must be covered, or its source is gone.
 */
function removeEmptyRelationships(pkg: OpcPackage, preset: Preset): void {
  for (const part of pkg.partNames) {
    if (sourceOf(part) === undefined) continue;
    if (!preset.total && pkg.sourceOf(part) !== undefined) continue;
    if (attempt([], () => pkg.relationshipsIn(part).list.length) === 0) pkg.remove(part);
  }
}

/** LibreOffice miscounts white space between relationships, and then refuses a sound signature. */
function compactRelationships(pkg: OpcPackage): void {
  for (const part of pkg.relationshipsParts.keys()) {
    const relationships = pkg.relationshipsIn(part);
    if (!relationships.strayMarkup) continue;
    pkg.put(part, relationships.compacted(), pkg.types.typeOf(part) ?? CONTENT_TYPE.relationships);
  }
}
