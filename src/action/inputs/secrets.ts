import { existsSync } from 'node:fs';
import { unescape } from 'node:querystring';
import { setSecret } from '@actions/core';
import { isLocalKey } from '../../operations/key.ts';
import { INPUTS, type InputName } from './table.ts';
import { text } from './values.ts';

const SECRET_INPUTS = [
  'pin',
  'key-password',
  'distributor-pin',
  'distributor-key-password',
  'token',
  'from-token',
] as const;

const SECRET_VARIABLES = [
  'PACKSEAL_PIN',
  'PACKSEAL_KEY_PASSWORD',
  'PACKSEAL_DISTRIBUTOR_PIN',
  'PACKSEAL_DISTRIBUTOR_KEY_PASSWORD',
  'AZURE_CLIENT_SECRET',
  'AZURE_CLIENT_CERTIFICATE_PASSWORD',
  'VAULT_TOKEN',
  'BAO_TOKEN',
];

const PRIVATE_PEM = /-----BEGIN [A-Z\d ]*PRIVATE KEY-----[\s\S]*?(?:-----END [^-]*-----|$)/g;
/** White space, a line break that is written as `\n`, or a PEM boundary. */
const BETWEEN_LINES = /\s|\\[rn]|-----[^-]*-----/;
/** To mask a shorter piece would blot out ordinary words. */
const SHORTEST_LINE = 8;

/** The runner masks line by line, so each line of a key is a secret of its own. */
function withLines(content: string): string[] {
  const lines = content.split(BETWEEN_LINES).filter((line) => line.length >= SHORTEST_LINE);
  return [content, ...lines];
}

/** In a PKCS#11 URI's path a value ends at `;` or `?`, and in its query at `&`. */
function pinsIn(uri: string): string[] {
  const [path = ''] = uri.split('?');
  const query = uri.slice(path.length);
  const found = [...path.matchAll(/pin-value=([^;]+)/gi), ...query.matchAll(/pin-value=([^&]+)/gi)];
  return found.flatMap(([, pin = '']) => [pin, unescape(pin)]);
}

/** What names neither a store nor a file is the key itself, or a password in the wrong place. */
function secretsInKey(key: string | undefined): string[] {
  if (key === undefined) return [];
  return isLocalKey(key) && !existsSync(key) ? withLines(key) : pinsIn(key);
}

/** `hmac-key` is a path. Anything else is likely to be the secret itself. */
function pastedHmacKey(): string | undefined {
  const value = text('hmac-key');
  return value && !existsSync(value) ? value : undefined;
}

function pastedPrivateKeys(): string[] {
  const values = Object.keys(INPUTS).map((name) => text(name as InputName) ?? '');
  return values.flatMap((value) => value.match(PRIVATE_PEM) ?? []).flatMap(withLines);
}

/** Registers every secret with the runner, before any input is judged or quoted. */
export function maskSecrets(): void {
  const secrets = new Set([
    ...SECRET_INPUTS.map(text),
    ...SECRET_VARIABLES.map((name) => process.env[name]),
    ...secretsInKey(text('key')),
    ...secretsInKey(text('distributor-key')),
    ...pastedPrivateKeys(),
    pastedHmacKey(),
  ]);
  for (const secret of secrets) {
    if (secret?.trim()) setSecret(secret);
  }
}
