// Which relationships Office always signs. The list follows what Apache POI records of Office.
// Types are matched loosely here, because a match only ever makes the rules stricter.
import type { Relationship } from '../package/relationships.ts';

function words(text: string): Set<string> {
  return new Set(text.toLowerCase().split(/\s+/));
}

const ALWAYS_SIGNED = words(
  `officeDocument glossaryDocument package aFChunk oleObject image hdphoto audio video media font
  hyperlink theme themeOverride vbaProject wordVbaData xlMacrosheet xlIntlMacrosheet
  attachedTemplate attachedToolbars keyMapCustomizations control ctrlProp activeXControlBinary
  settings webSettings styles stylesWithEffects numbering fontTable header footer footnotes
  endnotes comments subDocument frame mailMergeSource mailMergeHeaderSource mailMergeRecipientData
  recipientData transform printerSettings dictionary documentParts smartTags
  worksheet chartsheet dialogsheet sharedStrings calcChain connections externalLink
  externalLinkPath queryTable table tableSingleCells pivotTable pivotCacheDefinition
  pivotCacheRecords powerPivotData sheetMetadata slicer slicerCache timeline timelineCache
  volatileDependencies xmlMaps wsSortMap xlBinaryIndex customData customProperty
  functionPrototypes userXmlData
  slide slideLayout slideMaster notesSlide notesMaster handoutMaster slideUpdateInfo
  slideUpdateUrl tableStyles tags
  chart chartLayout chartUserShapes drawing vmlDrawing ink inkXml downRev shapeXml groupShapeXml
  connectorXml pictureXml graphicFrameDoc diagram diagramData diagramDrawing diagramColors
  diagramColorsHeader diagramLayout diagramLayoutHeader diagramQuickStyle diagramQuickStyleHeader
  legacyDiagramText legacyDocTextInfo`,
);
const ALWAYS_SIGNED_FAMILIES = /^(ui|xlexternallinkpath)\//;

const VISIO = /^\s*http:\/\/schemas\.microsoft\.com\/visio\//i;
const VISIO_CONTENT = words('document pages page masters master');

const MACROS = words('vbaProject xlMacrosheet xlIntlMacrosheet');
const MACRO_TYPE = /^application\/vnd\.ms-(office\.vbaProject|excel\.(intl)?macrosheet)\b/i;

type Typed = Pick<Relationship, 'type'>;

/** The end of a relationship's type, which the transitional and the strict schemas share. */
export function kindOf({ type }: Typed): string {
  return type
    .trim()
    .toLowerCase()
    .replace(/^.*\/relationships\//, '');
}

/** Whether it leads to the main part of a Word, Excel, PowerPoint or Visio file. */
export function isMainDocument(relationship: Typed): boolean {
  const main = VISIO.test(relationship.type) ? 'document' : 'officedocument';
  return kindOf(relationship) === main;
}

export function officeAlwaysSigns(relationship: Typed): boolean {
  const kind = kindOf(relationship);
  if (VISIO.test(relationship.type) && VISIO_CONTENT.has(kind)) return true;
  return ALWAYS_SIGNED.has(kind) || ALWAYS_SIGNED_FAMILIES.test(kind);
}

export function leadsToMacros(relationship: Typed): boolean {
  return MACROS.has(kindOf(relationship));
}

export function isMacroType(contentType: string | undefined): boolean {
  return MACRO_TYPE.test(contentType ?? '');
}
