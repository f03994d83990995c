// Reads and writes the PKCS#11 URIs of RFC 7512. No error quotes a value that may be part of a PIN.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { PacksealError } from '../../core/errors.ts';
import { readSecretFile } from '../secret-file.ts';
import { findLibrary } from './libraries.ts';

export const TOKEN_ATTRIBUTES = [
  'token',
  'serial',
  'manufacturer',
  'model',
  'slot-id',
  'slot-description',
  'slot-manufacturer',
  'library-manufacturer',
  'library-description',
  'library-version',
] as const;
const KEY_ATTRIBUTES = ['object', 'id', 'type'];
const QUERY_ATTRIBUTES = ['module-path', 'module-name', 'pin-source', 'pin-value'];
const NAMES = [...TOKEN_ATTRIBUTES, ...KEY_ATTRIBUTES, ...QUERY_ATTRIBUTES];

export type TokenAttributes = Partial<Record<(typeof TOKEN_ATTRIBUTES)[number], string>>;

/** What a URI selects. */
export interface Pkcs11Uri {
  module: string;
  token: TokenAttributes;
  object?: Buffer;
  id?: Buffer;
  pin?: string;
}

type Attributes = Map<string, Buffer>;

/** What is wrong with a URI. The message goes on from "The URI". */
class UriFault extends Error {}

/** Percent-encoding stands for bytes, which need not be UTF-8. */
function decode(text: string): Buffer {
  const pieces = text.split(/(%[\da-f]{2})/i);
  const bytesOf = (piece: string): Buffer =>
    piece.startsWith('%') ? Buffer.from(piece.slice(1), 'hex') : Buffer.from(piece);
  return Buffer.concat(pieces.map(bytesOf));
}

/** Each `name=value`. As in other tools, any may stand on either side of the question mark. */
function partsOf(uri: string): string[] {
  const [path = '', query = ''] = uri.slice('pkcs11:'.length).split(/\?(.*)/s);
  const misplacedSeparator = new RegExp(`[;?&](?=(?:${NAMES.join('|')})=)`);
  return [...path.split(';'), ...query.split('&')]
    .flatMap((text) => text.split(misplacedSeparator))
    .map((part) => part.trimStart())
    .filter(Boolean);
}

function checkValue(name: string, value: string): void {
  if (/%(?![\da-f]{2})/i.test(value)) {
    throw new UriFault(`has a stray % in ${name}. Write a percent sign as %25`);
  }
  if (name !== 'pin-value' && /pin([-_]?value)?(=|%3d)/i.test(value)) {
    throw new UriFault(
      `has a PIN inside ${name}. Add it as &pin-value=…, or better set PACKSEAL_PIN`,
    );
  }
}

function attributesOf(uri: string): Attributes {
  const attributes: Attributes = new Map();
  for (const part of partsOf(uri)) {
    const [name = '', value] = part.split(/=(.*)/s);
    if (!NAMES.includes(name) || value === undefined) {
      const mayBeSecret = value === undefined || /pin/i.test(uri);
      throw new UriFault(
        `has ${mayBeSecret ? 'an unknown attribute' : `the unknown attribute "${name}"`}. ` +
          `Write ; and & in a value as %3B and %26. The names are ${NAMES.join(', ')}`,
      );
    }
    if (attributes.has(name)) throw new UriFault(`gives ${name} twice. Remove one`);
    checkValue(name, value);
    attributes.set(name, decode(value));
  }
  return attributes;
}

function moduleOf(attributes: Attributes): string {
  const path = attributes.get('module-path')?.toString();
  // A bare file name is left to the system's loader to find.
  if (path) return /[/\\]/.test(path) || existsSync(path) ? resolve(path) : path;
  const name = attributes.get('module-name')?.toString();
  if (!name) {
    throw new UriFault("does not name the token's library. Add ?module-path=/path/to/library.so");
  }
  const found = findLibrary(name);
  if (found) return found;
  throw new UriFault(
    `names the module "${name}", which is in none of the usual folders. Give module-path instead`,
  );
}

function pinOf(attributes: Attributes): string | undefined {
  const value = attributes.get('pin-value')?.toString();
  const source = attributes.get('pin-source')?.toString();
  if (source === undefined) return value;
  if (value !== undefined) throw new UriFault('has both pin-value and pin-source. Remove one');
  if (source.startsWith('|')) {
    throw new UriFault('has a command as its pin-source. Name a file, or set PACKSEAL_PIN');
  }
  const isUrl = /^file:\/\/(localhost)?\//i.test(source);
  const file = isUrl ? new URL(source) : source.replace(/^file:/i, '');
  return readSecretFile(file, 'the file that pin-source names');
}

function tokenOf(attributes: Attributes): TokenAttributes {
  const token: TokenAttributes = {};
  for (const name of TOKEN_ATTRIBUTES) {
    if (attributes.has(name)) token[name] = attributes.get(name)?.toString();
  }
  const slot = token['slot-id'];
  if (slot !== undefined) {
    if (!/^(\d+|0x[\da-f]+)$/i.test(slot)) throw new UriFault('needs a number as its slot-id');
    token['slot-id'] = BigInt(slot).toString();
  }
  // A missing minor version is 0 (RFC 7512, section 2.3).
  if (token['library-version']?.includes('.') === false) token['library-version'] += '.0';
  return token;
}

function read(uri: string): Pkcs11Uri {
  const attributes = attributesOf(uri);
  const type = attributes.get('type')?.toString() ?? 'private';
  if (type !== 'private') throw new UriFault('names no private key. Use type=private, or no type');
  return {
    token: tokenOf(attributes),
    module: moduleOf(attributes),
    object: attributes.get('object'),
    id: attributes.get('id'),
    pin: pinOf(attributes),
  };
}

export function parseUri(uri: string, label: string): Pkcs11Uri {
  try {
    return read(uri);
  } catch (error) {
    if (!(error instanceof UriFault)) throw error;
    throw new PacksealError('key-name-invalid', `The PKCS#11 URI in ${label} ${error.message}.`);
  }
}

/** Attributes as they are written in a URI, to be pasted into one. */
export function spell(attributes: Record<string, string | Buffer | undefined>): string {
  const parts: string[] = [];
  for (const [name, value] of Object.entries(attributes)) {
    if (!value?.length) continue;
    const isBytes = name === 'id';
    const text = isBytes
      ? value.toString('hex').replace(/../g, '%$&')
      : encodeURIComponent(value.toString());
    parts.push(`${name}=${text}`);
  }
  return parts.join(';');
}
