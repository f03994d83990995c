// From a document's bytes to its text.
import { ContentError } from '../core/errors.ts';

/** The decoder of WHATWG reads these names as windows-1252; XML means the code points 0 to 255. */
const LATIN1 = /^(iso[-_]?8859-1|latin-?1|l1|(us-)?ascii)$/;

const WINDOWS_LATIN = /^(windows-|cp)1252$/;

/** Bytes 0x80 to 0x9f of windows-1252, which some releases of Node decode as Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const UNICODE = /^utf-?(8|16([lb]e)?)$/;

/** Enough bytes for the XML declaration of any document in practice. */
export const HEAD_BYTES = 200;

/** Decodes a document piece by piece. A byte-order mark stays in the text. */
export type Decoder = (bytes: Buffer, last: boolean) => string;

/** The encoding that the XML declaration at the start of `text` names, in lower case. */
export function declaredEncoding(text: string): string | undefined {
  return /^<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']/.exec(text)?.[1]?.toLowerCase();
}

/**
 * Tells the encoding as appendix F of XML 1.0 does: from the byte-order mark or the first
 * characters, and then from the declaration.
 */
export function detectEncoding(bytes: Buffer): string {
  const start = bytes.toString('latin1', 0, HEAD_BYTES);
  if (start.startsWith('\xff\xfe') || start.startsWith('<\0')) return 'utf-16le';
  if (start.startsWith('\xfe\xff') || start.startsWith('\0<')) return 'utf-16be';
  const declared = declaredEncoding(start);
  // .NET declares UTF-16 in text that is then saved as UTF-8. What reads as ASCII is not UTF-16.
  return declared === undefined || UNICODE.test(declared) ? 'utf-8' : declared;
}

/**
 * Whether a declaration fits the encoding that was used. One that was not followed, as behind a
 * byte-order mark, would make another parser see other markup.
 */
export function agreesWith(encoding: string, declared: string | undefined): boolean {
  const name = declared?.toLowerCase() ?? 'utf-8';
  return name === encoding || (UNICODE.test(name) && UNICODE.test(encoding));
}

function undecodable(file: string, why: string): ContentError {
  return new ContentError('xml-malformed', `${file} ${why}. Save it as UTF-8.`, { file });
}

function decodeWindowsLatin(bytes: Buffer): string {
  const windowsCharacter = (byte: string): string => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80);
  return bytes.toString('latin1').replace(/[\x80-\x9f]/g, windowsCharacter);
}

function strictDecoder(encoding: string, file: string): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
  } catch {
    throw undecodable(file, `declares the unknown encoding ${encoding}`);
  }
}

/** `file` names the document in messages. */
export function decoderFor(encoding: string, file: string): Decoder {
  if (LATIN1.test(encoding)) return (bytes) => bytes.toString('latin1');
  if (WINDOWS_LATIN.test(encoding)) return decodeWindowsLatin;
  const decoder = strictDecoder(encoding, file);
  if (decoder.encoding.startsWith('iso-2022')) {
    throw undecodable(file, `is in ${encoding}, whose escapes can hide markup`);
  }
  return (bytes, last) => {
    try {
      return decoder.decode(bytes, { stream: !last });
    } catch {
      throw undecodable(file, `has bytes that are not valid ${encoding.toUpperCase()}`);
    }
  };
}

/** The text of a whole document that has been parsed before. */
export function decodeAll(bytes: Buffer): string {
  return decoderFor(detectEncoding(bytes), '')(bytes, true);
}

/**
 * The ASCII of a document in any encoding, well-formed or not. It serves to tell formats apart,
 * and never for a verdict.
 */
export function glance(bytes: Buffer): string {
  return bytes.toString('latin1').replaceAll('\0', '');
}
