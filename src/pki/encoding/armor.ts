// Takes DER out of whatever carried it: PEM, base64, UTF-16, or a secret store that mangled its line breaks.
import { attempt, Element, TAG, wrapping } from './der.ts';

/** One DER value, or an encrypted key in OpenSSL's traditional PEM, or the name of something that is neither. */
export type Unwrapped =
  { element: Element; der: Buffer } | { encryptedPem: string } | { foreign: string };

/** PEM in base64 in base64 is the deepest that secret stores are known to go. */
const MAX_LAYERS = 3;

const BASE64 = /^[\w+/-]+={0,2}$/;
const PEM_BLOCK = /-----BEGIN ([A-Z\d #]+)-----([^]*?)(?=-----|$)(-----END \1-----)?/g;
const DEK_INFO = /Proc-Type:\s*4,\s*ENCRYPTED\s*DEK-Info:\s*([\w-]+),\s*([\dA-Fa-f]+)\s/;

const FOREIGN_FILES: [RegExp, string][] = [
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
  return `-----BEGIN ${label}-----\n${headers}${der.toString('base64').replace(/.{1,64}/g, '$&\n')}-----END ${label}-----\n`;
}

/** The ASCII in any Unicode encoding, with the escapes of JSON and shells undone. */
function plainText(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .replaceAll('\0', '')
    .replace(/\xef\xbb\xbf|\xff\xfe|\xfe\xff/g, '')
    .replace(/\xc2\xa0|\\{1,4}[nrt]/g, '\n')
    .replaceAll('\\/', '/');
}

/** DER values back to back. A line break or padding after the last is ignored. */
function readValues(bytes: Buffer): Unwrapped[] | undefined {
  const values: Unwrapped[] = [];
  let rest = bytes;
  while (rest[0] === TAG.sequence) {
    const element = attempt(() => Element.fromBer(rest, true));
    if (!element) return undefined;
    const { der } = element;
    // BER is longer than its DER, so where it ends is unknown. Only containers use it, and they stand alone.
    if (!der.equals(rest.subarray(0, der.length))) return [...values, { element, der: rest }];
    values.push({ element, der });
    rest = rest.subarray(der.length);
  }
  return values.length > 0 && /^[\s\0]*$/.test(rest.toString('latin1')) ? values : undefined;
}

function readPemBlock(label: string, body: string, layers: number): Unwrapped[] {
  if (/^(?:OPENSSH|PGP|SSH2) /.test(label))
    return [{ foreign: label.startsWith('PGP') ? 'OpenPGP data' : 'an SSH key' }];
  if (label.endsWith(' PARAMETERS')) return [{ foreign: 'key parameters' }];
  const [header, cipher = '', iv = ''] = DEK_INFO.exec(body) ?? [];
  const base64 = body.replace(DEK_INFO, '').replace(/\s+/g, '');
  const der = Buffer.from(base64, 'base64');
  if (header)
    return [
      { encryptedPem: toPem(label, der, `Proc-Type: 4,ENCRYPTED\nDEK-Info: ${cipher},${iv}\n\n`) },
    ];
  const values = BASE64.test(base64) ? unwrapLayer(der, layers) : undefined;
  if (!values) throw new Error(`its ${label} block is damaged`);
  if (label !== 'TRUSTED CERTIFICATE') return values;
  // OpenSSL appends its trust settings, in which [0] lists the uses that the certificate is distrusted for.
  const settings = values[1];
  const distrusted = settings && 'element' in settings && settings.element.find(wrapping(0));
  return distrusted ? [{ foreign: 'a certificate marked as distrusted' }] : values.slice(0, 1);
}

function unwrapLayer(bytes: Buffer, layers: number): Unwrapped[] | undefined {
  const values = readValues(bytes);
  if (values || layers === 0) return values;
  const text = plainText(bytes);
  if (text.startsWith('PK\x03\x04')) return undefined;
  const blocks = [...text.matchAll(PEM_BLOCK)];
  if (blocks.length > 0) {
    return blocks.flatMap(([, label = '', body = '', end]) => {
      if (!end) throw new Error(`its ${label} block has no END line`);
      return readPemBlock(label, body, layers - 1);
    });
  }
  const base64 = text.replace(/[\s"']+/g, '');
  return BASE64.test(base64) ? unwrapLayer(Buffer.from(base64, 'base64'), layers - 1) : undefined;
}

/** Everything in a file. Throws, quoting none of it, if a PEM block is damaged: a chain must not silently get shorter. */
export function unwrap(bytes: Buffer): Unwrapped[] {
  const values = unwrapLayer(bytes, MAX_LAYERS);
  if (values) return values;
  const text = plainText(bytes.subarray(0, 4096));
  return [
    {
      foreign:
        FOREIGN_FILES.find(([sign]) => sign.test(text))?.[1] ??
        'neither PEM, DER nor base64 of them',
    },
  ];
}
