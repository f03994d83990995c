// Finds private keys and credentials by content. It runs on every file that is signed, so each
// test that costs anything stands behind one that nearly every file fails at once.
import { isBinaryKey } from './binary-keys.ts';

/** Each completes "It is …" and "It holds …". */
export const SECRETS = ['a private key', 'a credential', "a signing profile's password"] as const;
export type Secret = (typeof SECRETS)[number];

/** A key file or a file of settings is no larger. In a larger one only keys are looked for. */
export const LARGEST_SECRET_FILE = 64 << 10;

/** Source, markup and manuals. They speak of secrets often, so only a whole key counts in them. */
const SOURCE_EXTENSIONS = [
  '[cm]?[jt]sx?|map|s?css|html?|svg|vue|svelte',
  'cs|vb|dart|py|java|go|rs|[ch](pp)?',
  'md|markdown|rst',
];
const SOURCE = new RegExp(`\\.(${SOURCE_EXTENSIONS.join('|')})$`, 'i');

/** XML is as often a part of the app as a file of settings, so it is never left out for a key. */
const XML = /\.xml$/i;

export interface Finding {
  secret: Secret;
  /** Whether the file is there for the secret's sake, so that the app can do without it. */
  isWholeFile: boolean;
}

/** Looks at the whole content of a small file. */
export function secretInFile(name: string, content: Buffer): Finding | undefined {
  if (isBinaryKey(content)) return { secret: 'a private key', isWholeFile: true };
  const bytes = asSingleBytes(content);
  if (!bytes) return undefined;
  const isSource = SOURCE.test(name);
  if (isSource && !mayHoldKey(bytes)) return undefined;

  const text = bytes.toString('latin1');
  const isWorthDecoding = isSource || isShortOrBare(text) || mayHoldKey(bytes);
  const inSettings = isSource ? undefined : secretInSettings(text);
  const secret = inSettings ?? (isWorthDecoding ? keyIn(text) : undefined);
  if (!secret) return undefined;
  const isPartOfApp = isSource || (XML.test(name) && secret !== "a signing profile's password");
  return { secret, isWholeFile: !isPartOfApp || NOTHING_BUT_A_KEY.test(text) };
}

/** The longest key that is found where it straddles two chunks. */
const OVERLAP = 8 << 10;

/** Looks at a file of any size as it passes. A small one must come as one chunk. */
export class SecretSearch {
  found: Secret | undefined;
  readonly #name: string;
  readonly #size: number;
  #done = false;
  /** The end of the last chunk, with room behind it for the start of the next. */
  #seam: Buffer | undefined;

  constructor(name: string, size: number) {
    this.#name = name;
    this.#size = size;
  }

  update(chunk: Buffer): void {
    if (this.#done) return;
    if (this.#size <= LARGEST_SECRET_FILE) {
      this.found = secretInFile(this.#name, chunk)?.secret;
      this.#done = true;
    } else if (!this.#seam && !isText(chunk)) {
      // Programs carry the test keys of their libraries, which are no secret.
      this.found = isBinaryKey(chunk) ? 'a private key' : undefined;
      this.#done = true;
    } else {
      this.found = this.#searchText(chunk);
      this.#done = this.found !== undefined;
    }
  }

  #searchText(chunk: Buffer): Secret | undefined {
    if (chunk.length === this.#size) return keyInBytes(chunk);
    this.#seam ??= Buffer.alloc(2 * OVERLAP, ' ');
    const headLength = chunk.copy(this.#seam, OVERLAP, 0, OVERLAP);
    const seam = this.#seam.subarray(0, OVERLAP + headLength);
    const found = keyInBytes(chunk) ?? keyInBytes(seam);
    const latest = chunk.length >= OVERLAP ? chunk : seam;
    latest.copy(this.#seam, 0, latest.length - OVERLAP);
    return found;
  }
}

function keyInBytes(bytes: Buffer): Secret | undefined {
  return mayHoldKey(bytes) ? keyIn(bytes.toString('latin1')) : undefined;
}

const SAMPLE_SIZE = 64;
const TAB = 0x09;
const CARRIAGE_RETURN = 0x0d;
const SPACE = 0x20;

/** Judged by the first bytes, among which binary data nearly always has a control character. */
function isText(bytes: Buffer): boolean {
  const end = Math.min(bytes.length, SAMPLE_SIZE);
  for (let at = 0; at < end; at++) {
    const byte = bytes[at] ?? 0;
    if (byte < TAB || (byte > CARRIAGE_RETURN && byte < SPACE)) return false;
  }
  return true;
}

/** Text with one byte for each ASCII character, even if PowerShell saved it as UTF-16. */
function asSingleBytes(content: Buffer): Buffer | undefined {
  if (isText(content)) return content;
  // In UTF-16 every other byte of such text is zero, whatever its byte order or mark.
  const zeroEverySecond = [2, 3].some((at) => content[at] === 0 && content[at + 2] === 0);
  if (!zeroEverySecond || !isText(withoutZeros(content.subarray(0, SAMPLE_SIZE)))) return undefined;
  return withoutZeros(content);
}

function withoutZeros(bytes: Buffer): Buffer {
  return Buffer.from(bytes.toString('latin1').replaceAll('\0', ''), 'latin1');
}

/** The ends of a PEM line. They start alike, so one search rules out both in most files. */
const KEY = Buffer.from('KEY');
const ARMOUR_SIGNS = ['KEY-', 'KEY BLO'].map((sign) => Buffer.from(sign));
/** The start of any longer DER in base64, and "-----BEGIN" in base64. */
const BASE64_SIGNS = ['MII', 'LS0tLS1'].map((sign) => Buffer.from(sign));

function mayHoldKey(bytes: Buffer): boolean {
  if (BASE64_SIGNS.some((sign) => bytes.includes(sign))) return true;
  const first = bytes.indexOf(KEY);
  return first >= 0 && ARMOUR_SIGNS.some((sign) => bytes.includes(sign, first));
}

/** Forms whose body cannot be judged, because it is encrypted or has a format of its own. */
const ARMOURED_KEYS = [
  /PRIVATE KEY-----\s+Proc-Type: 4,ENCRYPTED\s+DEK-Info: \S+\s+[A-Za-z0-9+/]{64}/,
  /BEGIN PGP PRIVATE KEY BLOCK-----(\r?\n\w+: .*){0,5}[\r\n]+[A-Za-z0-9+/]{60}/,
];

/** How keys start in base64: DER, a JKS or JCEKS, OpenSSH, a .snk, and a whole PEM or JSON file. */
const BASE64_STARTS =
  'M[C-I]|/u3\\+7Q|zs7Oz|b3BlbnNza|BwIAAA|LS0tLS1|ewo|ew0K|eyJ0eXBl|PD94bW|QmFnIE';
/** Base64 may go on over lines, and in source also over quotes and the signs that join strings. */
const JOINT = String.raw`["'\x60][\s+,]*["'\x60]|\s`;
const BASE64_RUN = new RegExp(
  `(?<![A-Za-z0-9+/])(?:${BASE64_STARTS})[A-Za-z0-9+/]{30}(?:[A-Za-z0-9+/]|${JOINT}){20,90000}`,
  'g',
);
const JOINTS = new RegExp(JOINT, 'g');

const NOTHING_BUT_A_KEY = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*(-----BEGIN |[A-Za-z0-9+/]{60})/;

/** Such a file is decoded even without a sign of a key, to find the forms that have none. */
function isShortOrBare(text: string): boolean {
  return text.length <= 4096 || NOTHING_BUT_A_KEY.test(text);
}

/** A whole private key, wherever it stands in the text. */
function keyIn(escapedText: string): Secret | undefined {
  const text = escapedText
    .replace(/\\{1,4}[rn]|\\\r?\n|&#x?\w{1,2};/g, '\n')
    .replaceAll('\\/', '/');
  if (ARMOURED_KEYS.some((form) => form.test(text))) return 'a private key';
  for (const [run] of text.matchAll(BASE64_RUN)) {
    // Each round of decoding shrinks the text, so this ends.
    const decoded = Buffer.from(run.replace(JOINTS, ''), 'base64');
    const secret = secretInFile('', decoded)?.secret;
    if (secret) return secret;
  }
  return undefined;
}

/** What marks a file that is neither source nor a manual. Each needs all its patterns to match. */
const SETTINGS: readonly (readonly [Secret, ...RegExp[]])[] = [
  ['a private key', /-----BEGIN [A-Z ]*PRIVATE KEY-----(\s|\\[nr])+(Proc-Type|[A-Za-z0-9+/]{40})/],
  ['a private key', /^PuTTY-User-Key-File-\d|^---- BEGIN SSH2 ENCRYPTED PRIVATE KEY/m],
  ['a private key', /AGE-SECRET-KEY-1[0-9A-Z]{58}/],
  // A JSON Web Key, and .NET's XML.
  ['a private key', /"kty"\s*:\s*"(RSA|EC|OKP)"/, /"d"\s*:\s*"[\w-]{40}/],
  ['a private key', /<RSAKeyValue>/, /<D>[A-Za-z0-9+/]{40}/],
  ["a signing profile's password", /<profileitem\s[^<>]*\bpassword\s*=\s*("[^"]|'[^'])/],
  ['a credential', /"type"\s*:\s*"(service_account|external_account|authorized_user)"/],
  ['a credential', /aws_secret/i, /^[ \t]*(export )?aws_secret_access_key\s*=/im],
  // What Azure's command line prints for a service principal.
  [
    'a credential',
    /"tenant(Id)?"\s*:\s*"[\da-f-]{36}"/,
    /"(clientSecret|password)"\s*:\s*"[^"\s]{30}/,
  ],
  // Tokens of GitHub, npm and Vault.
  [
    'a credential',
    /\b(gh[pousr]_[A-Za-z0-9]{36}|github_pat_\w{80}|npm_[A-Za-z0-9]{36}|hvs\.[\w-]{24})/,
  ],
  // The variables that packseal reads, set to a value of their own.
  ['a credential', /\b(PACKSEAL_\w*(PASSWORD|PIN)|AZURE_CLIENT_SECRET)=["']?[^\s"'$%]/],
];

function secretInSettings(text: string): Secret | undefined {
  const row = SETTINGS.find(([, ...patterns]) => patterns.every((pattern) => pattern.test(text)));
  return row?.[0];
}
