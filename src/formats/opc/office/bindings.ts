// Word fills a bound content control from its data when the document is opened. So the reader sees
// what the data says, and not the text that was signed with the document. Excel keeps the queries
// that fill its tables in custom XML, too. LibreOffice fills fields such as TITLE on opening.
import type { OpcPackage } from '../package/package.ts';
import { searchText } from '../package/search-text.ts';

/** Where a binding finds its data: in one of the three sets of properties, or in custom XML. */
export type Store = 'core' | 'extended' | 'named' | 'custom';

/** ECMA-376 part 1, section 17.5.2.6, with the Ids that Word gives its built-in stores. */
const BINDING = /<(?:[^\s<>:]+:)?dataBinding\s[^<]*/g;
const STORE_ID = /storeItemID\s*=\s*["']([^"']*)/;
const BUILT_IN_STORES: ReadonlyMap<string, Store> = new Map([
  ['{6C3C8BC8-F283-45AE-878A-BAB7291924A1}', 'core'],
  ['{6668398D-A668-4E3E-A5EB-62B293D839F1}', 'extended'],
]);

/** The start of a field's instruction, which is an attribute or an element's text. */
const INSTRUCTION = String.raw`[\s<:]instr(?:\s*=\s*["']|Text[^<>]*>)\s*`;
const CORE_KEYWORDS =
  'TITLE|SUBJECT|AUTHOR|KEYWORDS|COMMENTS|LASTSAVEDBY|REVNUM|CREATEDATE|SAVEDATE|PRINTDATE';
const CORE_FIELD = new RegExp(String.raw`${INSTRUCTION}(?:${CORE_KEYWORDS})\b`, 'i');
const PROPERTY_FIELD = new RegExp(String.raw`${INSTRUCTION}(?:DOCPROPERTY|INFO)\b`, 'i');

/**
 * Which custom XML has which Id is itself unsigned, so any Id but the built-in ones stands for all
 * of it. A binding with no Id searches every store.
 */
function storesOf(binding: string): Store[] {
  const id = STORE_ID.exec(binding)?.[1];
  if (!id) return ['core', 'extended', 'custom'];
  return [BUILT_IN_STORES.get(id.toUpperCase()) ?? 'custom'];
}

/** A search of the text will do, because an element's name has only one spelling. */
function boundStores(text: string): Store[] {
  if (!text.includes('dataBinding')) return [];
  return (text.match(BINDING) ?? []).flatMap(storesOf);
}

function fieldStores(text: string): Store[] {
  if (PROPERTY_FIELD.test(text)) return ['core', 'extended', 'named'];
  return CORE_FIELD.test(text) ? ['core'] : [];
}

function wordStores(text: string): Store[] {
  return [...boundStores(text), ...fieldStores(text)];
}

/** A workbook's connection to Power Query names this provider. */
function queriedStores(text: string): Store[] {
  return text.includes('Microsoft.Mashup') ? ['custom'] : [];
}

/** How to find the stores that a part draws on, if it is of a kind that can. */
function finderFor(pkg: OpcPackage, part: string): ((text: string) => Store[]) | undefined {
  const type = pkg.types.typeOf(part) ?? '';
  if (/(spreadsheetml|ms-excel)\.connections/i.test(type)) return queriedStores;
  const isWord = /wordprocessingml|ms-word/i.test(type) || /^\/word\//i.test(part);
  return isWord && /[+/]xml$/i.test(type) ? wordStores : undefined;
}

/** The stores whose data the document shows. */
export function shownStores(pkg: OpcPackage): Set<Store> {
  const stores = new Set<Store>();
  for (const part of pkg.partNames) {
    const find = finderFor(pkg, part);
    if (!find) continue;
    searchText(pkg, part, (text) => {
      for (const store of find(text)) stores.add(store);
    });
  }
  return stores;
}
