// Whether other parsers decode a document to the same characters, and so to the same digest.
// The tables come from comparing Node's decoders, code by code, with the iconv of glibc, which
// libxml2 and so xmlsec1 use.
import { declaredEncoding, decodeAll, detectEncoding, glance, HEAD_BYTES } from './encoding.ts';

interface LegacyEncoding {
  names: RegExp;
  /** Finds each character in the bytes, for an encoding in which some take more than one. */
  character?: RegExp;
  /** Matches the bytes of one character that is mapped differently, or not at all, elsewhere. */
  disputed?: RegExp;
}

const SHIFT_JIS = /[\x81-\x9f\xe0-\xfc].|./gs;
const EUC_JP = /\x8f..|[\x8e\xa1-\xfe].|./gs;
const DOUBLE_BYTE = /[\x81-\xfe].|./gs;

/** Codes that vendors have added outside the ranges of the standards. */
const BEYOND_EUC = /^([\x80-\xa0]|.[^\xa1-\xfe])/;
const BEYOND_BIG5 = /^[\x80-\xa0\xfa-\xff]/;

/** Matches a character whose bytes start as any of the patterns. */
function anyOf(...patterns: RegExp[]): RegExp {
  return new RegExp(`^(${patterns.map(({ source }) => source).join('|')})`);
}

/** The first row whose names fit applies. Not every parser knows the names that have no row. */
const LEGACY_ENCODINGS: readonly LegacyEncoding[] = [
  { names: /^((us-)?ascii|ansi_x3\.4-1968)$/, disputed: /[\x80-\xff]/ },
  { names: /^(iso[-_]?8859-1|latin-?1|l1)$/ },
  // Node takes these for the Windows code pages that extend them.
  {
    names: /^(iso[-_]?8859-?(1|9|11)|latin5|l5|(cp|ibm)819|csisolatin[15]|iso-ir-(100|148))$/,
    disputed: /[\x80-\x9f]/,
  },
  { names: /^tis-620$/, disputed: /[\x80-\xa0]/ },
  { names: /^(iso[-_]?8859-?\d+|(csiso)?latin[2-46]|l[2-46]|arabic|cyrillic|greek|hebrew)$/ },
  // Here iconv joins a letter with the mark that follows it.
  { names: /^(windows-|cp)1255$/, disputed: /[\xc0-\xcf\xd1\xd2]/ },
  { names: /^(windows-|cp)1258$/, disputed: /[\xcc\xd2\xde\xec\xf2]/ },
  { names: /^((windows-|cp)125\d|windows-874|(cp|ibm)866|koi8-r)$/ },
  { names: /^koi8-u$/, disputed: /[\xae\xbe]/ },
  { names: /^mac(intosh)?$/, disputed: /\xc6/ },
  { names: /^(windows-31j|ms932)$/, character: SHIFT_JIS, disputed: /^\x7f/ },
  {
    names: /^(shift[-_]jis|sjis|csshiftjis|ms_kanji)$/,
    character: SHIFT_JIS,
    disputed: /^[\\~\x7f\x87\xed-\xfc]/,
  },
  {
    names: /^euc-jp$/,
    character: EUC_JP,
    disputed: anyOf(/[\xad\xf9-\xfc]/, /\x8e[\xe0-\xfe]/, /\x8f[\xf3\xf4]/),
  },
  { names: /^(euc-kr|ks_c_5601-1987)$/, character: DOUBLE_BYTE, disputed: BEYOND_EUC },
  {
    names: /^gb2312$/,
    character: DOUBLE_BYTE,
    disputed: anyOf(
      BEYOND_EUC,
      /[\xf8-\xff]/,
      /\xa2[\xa1-\xaa\xe3]/,
      /\xa6[\xd9-\xf5]/,
      /\xa8[\xbb-\xc0]/,
    ),
  },
  {
    names: /^gbk$/,
    character: DOUBLE_BYTE,
    disputed: anyOf(
      /\xfe/,
      /.\d/,
      /\xa2\xe3/,
      /\xa3\xa0/,
      /\xa6[\xd9-\xdf\xec\xed\xf3]/,
      /\xa8[\xbc\xbf]/,
      /\xa9[\x89-\x95]/,
    ),
  },
  { names: /^gb18030$/, character: DOUBLE_BYTE, disputed: anyOf(/\x80/, /\xa3\xa0/) },
  { names: /^big5$/, character: DOUBLE_BYTE, disputed: BEYOND_BIG5 },
  {
    names: /^big5-hkscs$/,
    character: DOUBLE_BYTE,
    disputed: anyOf(
      BEYOND_BIG5,
      /\xa1[\x45\x4e\x5a\xc2\xc3\xc5\xe3\xf2\xf3\xfe]/,
      /\xa2[\x40-\x47\xcc\xce]/,
      /\xa3\xe1/,
      /\xf9\xfe/,
    ),
  },
];

/** Characters for which the vendors of East Asian encodings disagree, such as the wave dash. */
const EAST_ASIAN_VARIANTS =
  /[\u00a2\u00a3\u00ac\u00b7\u2014-\u2016\u2212\u2225\u301c\u30fb\uff0d\uff3c\uff5e\uffe0-\uffe2]/;

/** Node gives these characters for codes that the encoding does not define. */
const PRIVATE_USE = /[\ue000-\uf8ff]/;
const CONTROLS = /[\x80-\x9f]/;

function hasDisputedBytes(bytes: Buffer, { character, disputed }: LegacyEncoding): boolean {
  if (!disputed) return false;
  const codes = bytes.toString('latin1');
  if (!character) return disputed.test(codes);
  for (const [code] of codes.matchAll(character)) if (disputed.test(code)) return true;
  return false;
}

function legacyFault(bytes: Buffer, name: string): string | undefined {
  const encoding = LEGACY_ENCODINGS.find(({ names }) => names.test(name));
  if (!encoding) return `declares the encoding ${name}, a name that not every parser knows`;
  const text = decodeAll(bytes);
  const differs =
    hasDisputedBytes(bytes, encoding) ||
    PRIVATE_USE.test(text) ||
    (/^(windows|cp)/.test(name) && CONTROLS.test(text)) ||
    (encoding.character !== undefined && EAST_ASIAN_VARIANTS.test(text));
  return differs ? 'has characters that parsers decode differently in its encoding' : undefined;
}

function unicodeFault(bytes: Buffer, actual: string): string | undefined {
  const head = glance(bytes.subarray(0, HEAD_BYTES * 2));
  if (actual !== 'utf-8' && /^<(?!\?)/.test(head)) {
    return 'is in UTF-16, but has no byte-order mark to say so';
  }
  const declared = declaredEncoding(head.replace(/^[^<]*/, ''))?.replace(/^utf-?/, 'utf-');
  // Parsers take a declared UTF-8 for no declaration at all, but they follow any other.
  if (declared === undefined || declared === 'utf-8' || actual.startsWith(declared)) {
    return undefined;
  }
  return `declares ${declared.toUpperCase()}, but is in ${actual.toUpperCase()}`;
}

/** Says why other parsers may not decode a well-formed document as packseal does, if so. */
export function encodingFault(bytes: Buffer): string | undefined {
  const encoding = detectEncoding(bytes);
  const unicode = /^utf-(8|16[lb]e)$/.test(encoding);
  return unicode ? unicodeFault(bytes, encoding) : legacyFault(bytes, encoding);
}
