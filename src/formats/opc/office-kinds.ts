// Which relationships Office signs, by the end of their type, which the transitional and strict schemas share.
// The list follows what Apache POI records of Office's behaviour.
import type { Relationship } from './relationships.ts';

const words = (text: string): Set<string> => new Set(text.toLowerCase().split(/\s+/));

const SIGNED = words(
  `officeDocument glossaryDocument package aFChunk oleObject image hdphoto audio video media font hyperlink theme themeOverride
   vbaProject wordVbaData xlMacrosheet xlIntlMacrosheet attachedTemplate attachedToolbars keyMapCustomizations control ctrlProp activeXControlBinary
   settings webSettings styles stylesWithEffects numbering fontTable header footer footnotes endnotes comments subDocument frame
   mailMergeSource mailMergeHeaderSource mailMergeRecipientData recipientData transform printerSettings dictionary documentParts smartTags
   worksheet chartsheet dialogsheet sharedStrings calcChain connections externalLink externalLinkPath queryTable table tableSingleCells
   pivotTable pivotCacheDefinition pivotCacheRecords powerPivotData sheetMetadata slicer slicerCache timeline timelineCache
   volatileDependencies xmlMaps wsSortMap xlBinaryIndex customData customProperty functionPrototypes userXmlData
   slide slideLayout slideMaster notesSlide notesMaster handoutMaster slideUpdateInfo slideUpdateUrl tableStyles tags
   chart chartLayout chartUserShapes drawing vmlDrawing ink inkXml downRev shapeXml groupShapeXml connectorXml pictureXml graphicFrameDoc
   diagram diagramData diagramDrawing diagramColors diagramColorsHeader diagramLayout diagramLayoutHeader diagramQuickStyle
   diagramQuickStyleHeader legacyDiagramText legacyDocTextInfo`,
);
const SIGNED_FAMILIES = /^(ui|xlexternallinkpath)\//;

/** No release of Office signs these parts. */
const NEVER_SIGNED = words(
  'metadata/core-properties extended-properties extendedProperties metadata/thumbnail customXml customXmlProps',
);
/** Some releases do not. */
const SOMETIMES_UNSIGNED = words(
  'custom-properties customProperties presProps viewProps commentAuthors',
);

/** What those parts are typed as. Custom XML of another type, such as ink, is content, and Office signs it. */
const UNSIGNED_TYPES = /^image\/|^application\/xml$|(properties|Props|commentAuthors)\+xml$/i;

export function kindOf({ type }: Pick<Relationship, 'type'>): string {
  return type
    .trim()
    .toLowerCase()
    .replace(/^.*\/relationships\//, '');
}

/** `type` is the content type of the target, if there is one. */
function isOfKinds(
  kinds: ReadonlySet<string>,
  relationship: Relationship,
  type: string | undefined,
): boolean {
  return kinds.has(kindOf(relationship)) && (type === undefined || UNSIGNED_TYPES.test(type));
}

export function officeNeverSigns(relationship: Relationship, type: string | undefined): boolean {
  return isOfKinds(NEVER_SIGNED, relationship, type);
}

export function officeExpects(
  relationship: Relationship,
  type: string | undefined,
): 'required' | 'optional' | undefined {
  if (officeNeverSigns(relationship, type) || isOfKinds(SOMETIMES_UNSIGNED, relationship, type))
    return 'optional';
  const kind = kindOf(relationship);
  return SIGNED.has(kind) || SIGNED_FAMILIES.test(kind) ? 'required' : undefined;
}
