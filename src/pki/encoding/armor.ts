// Takes ASN.1 out of whatever carried it: PEM, base64, UTF-16, or a secret store that mangled its
// line breaks.
import { attempt } from './attempt.ts';
import { bytesOf, fieldsOf, spanAt, spansIn, TAG, tagOf } from './der.ts';

export type Unwrapped =
  | { kind: 'asn1'; ber: Buffer }
  /** A key in OpenSSL's traditional PEM, whose headers say how it is encrypted. */
  | { kind: 'encrypted-pem'; pem: string }
  | { kind: 'foreign'; description: string };

/** PEM in base64 in base64 is the deepest that secret stores are known to go. */
const MAX_LAYERS = 3;

const DASHES = '-----';
const BEGIN_LINE = /-----BEGIN ([A-Z\d #]+)-----/g;
const DEK_INFO = /Proc-Type:\s*4,\s*ENCRYPTED\s*DEK-Info:\s*([\w-]+),\s*([\dA-Fa-f]+)\s/;
const BYTE_ORDER_MARKS = /\xef\xbb\xbf|\xff\xfe|\xfe\xff/g;
const MANGLED_LINE_BREAKS = /\xc2\xa0|\\{1,4}[nrt]/g;

/** What people give by mistake, each with the sign that it is known by. */
const FOREIGN_FILES: [sign: RegExp, description: string][] = [
  [/^\s*$/, 'nothing'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer (check out with LFS enabled)'],
  [/^\s*<(?:!doctype html|html|head|body)/i, 'an HTML page (the download probably failed)'],
  [/^\s*</, 'XML'],
  [/^\s*[{[]/, 'JSON'],
  [/^PK\p{Cc}/u, 'a ZIP archive (unpack it first)'],
  [
    /^(?:\xfe\xed\xfe\xed|\xce\xce\xce\xce)/,
    'a Java key store (convert it with keytool -importkeystore -deststoretype PKCS12)',
  ],
  [/^(?:ssh-|ecdsa-sha2-|PuTTY-)/, 'an SSH key'],
  [
    /BEGIN [A-Z ]*(?:CERTIFICATE|KEY|CRL)/,
    'PEM whose BEGIN line is damaged (it needs five plain hyphens on each side)',
  ],
  [/^0[\x80-\x84]/, 'DER that is cut short or damaged'],
];

export function toPem(label: string, der: Buffer, headers = ''): string {
  const lines = der.toString('base64').replace(/.{1,64}/g, '$&\n');
  return `-----BEGIN ${label}-----\n${headers}${lines}-----END ${label}-----\n`;
}

function foreign(description: string): Unwrapped[] {
  return [{ kind: 'foreign', description }];
}

/** The ASCII in any Unicode encoding, with the escapes of JSON and shells undone. */
function plainText(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .replaceAll('\0', '')
    .replace(BYTE_ORDER_MARKS, '')
    .replace(MANGLED_LINE_BREAKS, '\n')
    .replaceAll('\\/', '/');
}

/** Undefined unless `text` is base64 and white space. Node alone would skip any other character. */
function fromBase64(text: string): Buffer | undefined {
  const padding = text.indexOf('=');
  const isPaddedWell = padding < 0 || /^(?:=\s*){1,2}$/.test(text.slice(padding));
  if (!isPaddedWell || /[^\w\s+/=-]/.test(text)) return undefined;
  return Buffer.from(text, 'base64');
}

/** Structures back to back. A line break or padding after the last is ignored. */
function readStructures(bytes: Buffer): Unwrapped[] | undefined {
  const structures: Unwrapped[] = [];
  let at = 0;
  while (bytes[at] === TAG.sequence) {
    const span = attempt(() => spanAt(bytes, at));
    if (!span || !attempt(() => spansIn(bytes, span))) return undefined;
    structures.push({ kind: 'asn1', ber: bytesOf(bytes, span) });
    at = span.end;
  }
  if (structures.length === 0) return undefined;
  return /[^\s\0]/.test(bytes.toString('latin1', at)) ? undefined : structures;
}

/** OpenSSL appends its trust settings, in which [0] lists the uses that it is distrusted for. */
function readTrustedCertificate(values: Unwrapped[]): Unwrapped[] {
  const settings = values[1];
  const fields = settings?.kind === 'asn1' ? fieldsOf(settings.ber) : [];
  const isDistrusted = fields.some((field) => tagOf(field) === TAG.context0);
  return isDistrusted ? foreign('a certificate marked as distrusted') : values.slice(0, 1);
}

function readEncryptedKey(label: string, body: string): Unwrapped | undefined {
  const [header, cipher = '', iv = ''] = DEK_INFO.exec(body) ?? [];
  if (!header) return undefined;
  const encrypted = Buffer.from(body.replace(header, ''), 'base64');
  const headers = `Proc-Type: 4,ENCRYPTED\nDEK-Info: ${cipher},${iv}\n\n`;
  return { kind: 'encrypted-pem', pem: toPem(label, encrypted, headers) };
}

function readPemBlock(label: string, body: string, layers: number): Unwrapped[] {
  if (label.startsWith('PGP ')) return foreign('OpenPGP data');
  if (/^(?:OPENSSH|SSH2) /.test(label)) return foreign('an SSH key');
  if (label.endsWith(' PARAMETERS')) return foreign('key parameters');
  const encryptedKey = readEncryptedKey(label, body);
  if (encryptedKey) return [encryptedKey];

  const bytes = fromBase64(body);
  const values = bytes && unwrapLayer(bytes, layers);
  if (!values) throw new Error(`its ${label} block is damaged`);
  return label === 'TRUSTED CERTIFICATE' ? readTrustedCertificate(values) : values;
}

function pemBlocksIn(text: string): { label: string; body: string }[] {
  return [...text.matchAll(BEGIN_LINE)].map(({ 0: beginLine, 1: label = '', index }) => {
    const start = index + beginLine.length;
    const end = text.indexOf(DASHES, start);
    if (end < 0 || !text.startsWith(`-----END ${label}-----`, end)) {
      throw new Error(`its ${label} block has no END line`);
    }
    return { label, body: text.slice(start, end) };
  });
}

function unwrapLayer(bytes: Buffer, layers: number): Unwrapped[] | undefined {
  const structures = readStructures(bytes);
  if (structures || layers === 0) return structures;
  const text = plainText(bytes);
  if (text.startsWith('PK\x03\x04')) return undefined;
  const blocks = pemBlocksIn(text);
  if (blocks.length > 0) {
    return blocks.flatMap(({ label, body }) => readPemBlock(label, body, layers - 1));
  }
  const inner = fromBase64(text.replace(/["']/g, ''));
  return inner && unwrapLayer(inner, layers - 1);
}

/**
 * Everything in a file. A damaged PEM block throws, because a chain must not silently get shorter.
 * The error quotes none of the content.
 */
export function unwrap(bytes: Buffer): Unwrapped[] {
  const values = unwrapLayer(bytes, MAX_LAYERS);
  if (values) return values;
  const opening = plainText(bytes.subarray(0, 4096));
  const [, description] = FOREIGN_FILES.find(([sign]) => sign.test(opening)) ?? [];
  return foreign(description ?? 'neither PEM, DER nor base64 of them');
}
