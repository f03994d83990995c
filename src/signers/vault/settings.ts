// Reads the variables that Vault's and OpenBao's own tools read.
import { X509Certificate } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileError, usage } from '../../core/errors.ts';
import type { TlsSettings } from '../../network/send.ts';
import { httpUrl } from '../../network/urls.ts';
import { loadCertificates, loadPrivateKey } from '../../pki/material/material.ts';
import { readSecretFile } from '../secret-file.ts';
import type { TransitName } from './name.ts';

export interface Settings {
  /** How this product's variables start, for messages. */
  prefix: string;
  address: URL;
  /** The path at which the transit engine is mounted. */
  mount: string;
  /** There is none where an agent in front of the server adds its own. */
  token: string | undefined;
  namespace: string | undefined;
  tls: TlsSettings;
}

interface Variable {
  name: string;
  value: string;
}

/** Finds a setting by the end of its variable's name. */
type Lookup = (suffix: string) => Variable | undefined;

function lookupFor(prefixes: readonly string[]): Lookup {
  return (suffix) =>
    prefixes
      .map((prefix) => `${prefix}_${suffix}`)
      .map((name) => ({ name, value: process.env[name]?.trim() ?? '' }))
      .find(({ value }) => value);
}

function addressOf(variable: Variable | undefined, prefix: string): URL {
  const url = httpUrl(variable?.value ?? '');
  if (url && !url.username && !url.search) return url;
  throw usage(
    `${variable?.name ?? `${prefix}_ADDR`} must be the server's URL, ` +
      'such as https://vault.example:8200.',
  );
}

function mountOf(): string {
  const path = process.env.TRANSIT_SECRET_ENGINE_PATH?.trim() ?? '';
  return path.split('/').filter(Boolean).map(encodeURIComponent).join('/') || 'transit';
}

/** The value would be sent as a header, and the HTTP client's complaint would be no help. */
function headerValue(variable: Variable | undefined): string | undefined {
  if (!variable || /^[\x20-\x7e]*$/.test(variable.value)) return variable?.value;
  throw usage(`${variable.name} has a line break or another stray character in it. Set it again.`);
}

/** The token that `vault login` and `bao login` leave behind. */
function savedToken(): Variable | undefined {
  const path = join(homedir(), '.vault-token');
  return existsSync(path) ? { name: path, value: readSecretFile(path, path).trim() } : undefined;
}

async function pemsOf({ name, value }: Variable): Promise<string[]> {
  const certificates = await loadCertificates(value, name);
  return certificates.map(({ der }) => new X509Certificate(der).toString());
}

async function filesIn({ name, value }: Variable): Promise<Variable[]> {
  try {
    const entries = await readdir(value, { withFileTypes: true });
    const files = entries.filter((entry) => !entry.isDirectory());
    return files.map((file) => ({ name, value: join(value, file.name) }));
  } catch (error) {
    throw fileError('read', `${name} ${value}`, error);
  }
}

/** As in Vault's own tools, the first that is set takes the place of the system's authorities. */
async function authoritiesOf(lookup: Lookup): Promise<string[] | undefined> {
  const bundle = lookup('CACERT') ?? lookup('CACERT_BYTES');
  if (bundle) return pemsOf(bundle);
  const folder = lookup('CAPATH');
  if (!folder) return undefined;
  const files = await filesIn(folder);
  return (await Promise.all(files.map(pemsOf))).flat();
}

async function clientCertificateOf(lookup: Lookup, prefix: string): Promise<TlsSettings> {
  const certificate = lookup('CLIENT_CERT');
  const privateKey = lookup('CLIENT_KEY');
  if (!certificate && !privateKey) return {};
  if (!certificate || !privateKey) {
    throw usage(`Set both ${prefix}_CLIENT_CERT and ${prefix}_CLIENT_KEY, or neither.`);
  }
  const { key } = await loadPrivateKey(privateKey.value, privateKey.name);
  const chain = await pemsOf(certificate);
  return { cert: chain.join(''), key: key.export({ type: 'pkcs8', format: 'pem' }) };
}

/** Each product's own variables come first, and the other's stand in for those that are not set. */
export async function readSettings({ product }: TransitName): Promise<Settings> {
  const prefix = product === 'Vault' ? 'VAULT' : 'BAO';
  const lookup = lookupFor([prefix, 'VAULT', 'BAO']);
  return {
    prefix,
    address: addressOf(lookup('ADDR'), prefix),
    mount: mountOf(),
    token: headerValue(lookup('TOKEN') ?? savedToken()),
    namespace: headerValue(lookup('NAMESPACE')),
    tls: {
      ca: await authoritiesOf(lookup),
      servername: lookup('TLS_SERVER_NAME')?.value,
      ...(await clientCertificateOf(lookup, prefix)),
    },
  };
}
