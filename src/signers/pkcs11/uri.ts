import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fileError, PacksealError } from '../../core/errors.ts';

export const TOKEN_ATTRIBUTES = [
  ...[
    'token',
    'serial',
    'manufacturer',
    'model',
    'slot-id',
    'slot-description',
    'slot-manufacturer',
  ],
  ...['library-manufacturer', 'library-description', 'library-version'],
] as const;
const NAMES = [
  ...TOKEN_ATTRIBUTES,
  'object',
  'id',
  'type',
  'module-path',
  'module-name',
  'pin-source',
  'pin-value',
];
export type TokenAttributes = Partial<Record<(typeof TOKEN_ATTRIBUTES)[number], string>>;

/** What an RFC 7512 URI selects. */
export interface Pkcs11Uri {
  module: string;
  token: TokenAttributes;
  object?: Buffer;
  id?: Buffer;
  pin?: string;
}

const MODULE_FOLDERS = [
  '/usr/lib',
  '/usr/lib64',
  '/usr/lib/x86_64-linux-gnu',
  '/usr/lib/aarch64-linux-gnu',
]
  .concat('/usr/local/lib', '/opt/homebrew/lib')
  .flatMap((folder) => [join(folder, 'pkcs11'), join(folder, 'softhsm'), folder]);

type Refuse = (fault: string) => PacksealError;

function decode(text: string): Buffer {
  const pieces = text.split(/%([\da-f]{2})/i);
  return Buffer.concat(
    pieces.map((piece, index) => Buffer.from(piece, index % 2 ? 'hex' : 'utf8')),
  );
}

/** An attribute is accepted on either side of the `?`, as other tools do. No value is quoted: it may be part of a PIN. */
function attributesOf(uri: string, refuse: Refuse): Map<string, Buffer> {
  const [path = '', query = ''] = uri.slice('pkcs11:'.length).split(/\?(.*)/s);
  const misplacedSeparator = new RegExp(`[;?&](?=(?:${NAMES.join('|')})=)`);
  const attributes = new Map<string, Buffer>();
  for (const part of [...path.split(';'), ...query.split('&')].flatMap((text) =>
    text.split(misplacedSeparator),
  )) {
    if (!part.trim()) continue;
    const [name = '', value] = part.trimStart().split(/=(.*)/s);
    if (!NAMES.includes(name) || value === undefined) {
      const which =
        /pin/i.test(uri) || value === undefined
          ? 'an unknown attribute'
          : `the unknown attribute "${name}"`;
      throw refuse(
        `has ${which}. Write ; and & in a value as %3B and %26. The names are ${NAMES.join(', ')}`,
      );
    }
    if (attributes.has(name)) throw refuse(`gives ${name} twice. Remove one`);
    if (/%(?![\da-f]{2})/i.test(value))
      throw refuse(`has a stray % in ${name}. Write a percent sign as %25`);
    if (name !== 'pin-value' && /pin([-_]?value)?(=|%3d)/i.test(value)) {
      throw refuse(`has a PIN inside ${name}. Add it as &pin-value=…, or better set PACKSEAL_PIN`);
    }
    attributes.set(name, decode(value));
  }
  return attributes;
}

function moduleOf(path: string | undefined, name: string | undefined, refuse: Refuse): string {
  // A bare file name is left to the system's loader to find.
  if (path) return /[/\\]/.test(path) || existsSync(path) ? resolve(path) : path;
  if (!name)
    throw refuse("does not name the token's library. Add ?module-path=/path/to/library.so");
  const files = [`${name}.so`, `lib${name}.so`, `lib${name}.dylib`];
  const found = MODULE_FOLDERS.flatMap((folder) => files.map((file) => join(folder, file))).find(
    existsSync,
  );
  if (found) return found;
  throw refuse(
    `names the module "${name}", which is in none of the usual folders. Give module-path instead`,
  );
}

function readPin(source: string, refuse: Refuse): string {
  if (source.startsWith('|'))
    throw refuse('has a command as its pin-source. Name a file, or set PACKSEAL_PIN');
  try {
    const path = /^file:\/\/(localhost)?\//i.test(source)
      ? fileURLToPath(source)
      : source.replace(/^file:/i, '');
    return readFileSync(path, 'utf8').replace(/^\ufeff|\r?\n$/g, '');
  } catch (error) {
    // Without the cause, which quotes the path: it may be a PIN that was meant for pin-value.
    throw fileError('read', 'the file that pin-source names', {
      code: (error as NodeJS.ErrnoException).code,
    });
  }
}

export function parseUri(uri: string, label: string): Pkcs11Uri {
  const refuse: Refuse = (fault) =>
    new PacksealError('key-name-invalid', `The PKCS#11 URI in ${label} ${fault}.`);
  const attributes = attributesOf(uri, refuse);
  const text = (name: string): string | undefined => attributes.get(name)?.toString();
  const [pinValue, pinSource, slot] = [text('pin-value'), text('pin-source'), text('slot-id')];
  if ((text('type') ?? 'private') !== 'private')
    throw refuse('names no private key. Use type=private, or no type');
  if (pinValue !== undefined && pinSource !== undefined)
    throw refuse('has both pin-value and pin-source. Remove one');
  if (slot !== undefined && !/^(\d+|0x[\da-f]+)$/i.test(slot))
    throw refuse('needs a number as its slot-id');

  const token: TokenAttributes = Object.fromEntries(
    TOKEN_ATTRIBUTES.filter((name) => attributes.has(name)).map((name) => [name, text(name)]),
  );
  if (slot !== undefined) token['slot-id'] = BigInt(slot).toString();
  // RFC 7512, section 2.3: a missing minor version is 0.
  if (token['library-version']?.includes('.') === false) token['library-version'] += '.0';
  return {
    module: moduleOf(text('module-path'), text('module-name'), refuse),
    token,
    object: attributes.get('object'),
    id: attributes.get('id'),
    pin: pinSource === undefined ? pinValue : readPin(pinSource, refuse),
  };
}

/** Attributes as they are written in a URI, to be pasted into one. */
export function spell(attributes: Record<string, string | Buffer | undefined>): string {
  const encode = (name: string, value: string | Buffer): string =>
    name === 'id'
      ? value.toString('hex').replace(/../g, '%$&')
      : encodeURIComponent(value.toString());
  return Object.entries(attributes)
    .flatMap(([name, value]) => (value?.length ? [`${name}=${encode(name, value)}`] : []))
    .join(';');
}
