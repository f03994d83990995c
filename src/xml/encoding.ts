import { ContentError } from '../core/errors.ts';

/** The decoder of WHATWG reads these names as windows-1252; XML means the code points 0 to 255. */
const LATIN1 = /^(iso[-_]?8859-1|latin-?1|l1|(us-)?ascii)$/;

const WINDOWS_LATIN = /^(windows-|cp)1252$/;

/** Bytes 0x80 to 0x9f of windows-1252, which some releases of Node decode as Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const UNICODE = /^utf-?(8|16([lb]e)?)$/;

/** XML 1.0, appendix F: from the byte-order mark or the first characters, then from the declaration. */
export function detectEncoding(bytes: Buffer): string {
  const start = bytes.toString('latin1', 0, 200);
  if (start.startsWith('\xff\xfe') || start.startsWith('<\0')) return 'utf-16le';
  if (start.startsWith('\xfe\xff') || start.startsWith('\0<')) return 'utf-16be';
  const declared = /^<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']/
    .exec(start)?.[1]
    ?.toLowerCase();
  // .NET declares UTF-16 in text that is then saved as UTF-8. Bytes that read as ASCII cannot be UTF-16.
  return declared === undefined || UNICODE.test(declared) ? 'utf-8' : declared;
}

/** A declaration that was not followed, as behind a byte-order mark, would make another parser see other markup. */
export function agreesWith(encoding: string, declared: string | undefined): boolean {
  const name = declared?.toLowerCase() ?? 'utf-8';
  return name === encoding || (UNICODE.test(name) && UNICODE.test(encoding));
}

/** Characters for which the vendors of East Asian encodings disagree, such as the wave dash. */
const DISPUTED =
  /[\u00a2\u00a3\u00ac\u00b7\u2014-\u2016\u2212\u2225\u301c\u30fb\uff0d\uff3c\uff5e\uffe0-\uffe2\ue000-\uf8ff]/;

/** Whether other parsers may decode this document to other characters, and so to another digest. */
export function isDecodedDifferently(bytes: Buffer): boolean {
  const encoding = detectEncoding(bytes);
  if (UNICODE.test(encoding)) return false;
  if (encoding.endsWith('ascii')) return bytes.some((byte) => byte > 0x7f);
  if (LATIN1.test(encoding) || WINDOWS_LATIN.test(encoding)) return false;
  const actual = new TextDecoder(encoding).encoding;
  if (/^(shift_jis|euc-|gb|big5)/.test(actual)) {
    const text = decoderFor(encoding, '')(bytes, true);
    return DISPUTED.test(text) || (actual === 'shift_jis' && /[\\~]/.test(text));
  }
  // The decoder takes some ISO names for the Windows code pages that extend them.
  return (
    actual.startsWith('windows') &&
    !/^(windows|cp)/.test(encoding) &&
    bytes.some((byte) => byte >= 0x80 && byte < 0xa0)
  );
}

/** Returns a function that decodes a document piece by piece. A byte-order mark stays in the text. */
export function decoderFor(
  encoding: string,
  file: string,
): (bytes: Buffer, last: boolean) => string {
  const malformed = (why: string): Error =>
    new ContentError('xml-malformed', `${file} ${why}. Save it as UTF-8.`, { file });
  if (LATIN1.test(encoding)) return (bytes) => bytes.toString('latin1');
  if (WINDOWS_LATIN.test(encoding)) {
    return (bytes) =>
      bytes
        .toString('latin1')
        .replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
  }
  let decoder: InstanceType<typeof TextDecoder>;
  try {
    decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
  } catch {
    throw malformed(`declares the unknown encoding ${encoding}`);
  }
  if (decoder.encoding.startsWith('iso-2022'))
    throw malformed(`is in ${encoding}, whose escapes can hide markup`);
  return (bytes, last) => {
    try {
      return decoder.decode(bytes, { stream: !last });
    } catch {
      throw malformed(`has bytes that are not valid ${encoding.toUpperCase()}`);
    }
  };
}

/** The ASCII of a document in any encoding, well-formed or not. For telling formats apart, never for a verdict. */
export function glance(bytes: Buffer): string {
  return bytes.toString('latin1').replaceAll('\0', '');
}

/** The text of a whole document that has been parsed before. */
export function decodeAll(bytes: Buffer): string {
  return decoderFor(detectEncoding(bytes), '')(bytes, true);
}
