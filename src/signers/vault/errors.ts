import type { Code } from '../../core/codes/index.ts';
import { ServiceError } from '../../core/errors.ts';
import type { Answer } from '../../network/send.ts';
import { fieldsOf, quote } from '../cloud/answers.ts';
import { PassingFault, statusFault } from '../cloud/faults.ts';
import type { TransitName } from './name.ts';
import type { Settings } from './settings.ts';

export const SIGNING_KEY =
  'Use a key of the type rsa-2048, rsa-3072, rsa-4096 or ecdsa-p256 to p521';

/** The endpoint of the transit engine that a call goes to. */
export type Endpoint = 'sign' | 'keys';

/** A standby that has not caught up with the active server answers with this. */
const PRECONDITION_FAILED = 412;

interface Cause {
  words: RegExp;
  code: Code;
  /** It goes on from the product's name. */
  fault: string;
  remedy: string;
}

/** The status of these differs from version to version, so they are known by their words. */
function causesFor({ name }: TransitName, { prefix, mount }: Settings): Cause[] {
  return [
    {
      words: /is sealed|not initialized/i,
      code: 'key-store-unavailable',
      fault: 'is sealed',
      remedy: 'Have its operators unseal it',
    },
    {
      words: /invalid token|missing client token|bad token/i,
      code: 'key-credentials',
      fault: 'got no valid token',
      remedy: `Run hashicorp/vault-action first, with exportToken, or set ${prefix}_TOKEN`,
    },
    {
      words: /no handler for route|unsupported path|namespace not found/i,
      code: 'key-not-found',
      fault: `has no transit engine at ${mount}/`,
      remedy: `Check TRANSIT_SECRET_ENGINE_PATH and ${prefix}_NAMESPACE`,
    },
    {
      words: /key not found|higher than the latest/i,
      code: 'key-not-found',
      fault: `has no such key as ${name}`,
      remedy: 'Check the name and the version',
    },
    {
      words: /less than the minimum|soft deleted/i,
      code: 'key-disabled',
      fault: `no longer signs with this version of ${name}`,
      remedy: "Get a certificate for the latest version, or restore this one in the key's config",
    },
    {
      words: /not support(ed)? (signing|for key type)|does not contain a private/i,
      code: 'key-not-for-signing',
      fault: `cannot sign with ${name}`,
      remedy: SIGNING_KEY,
    },
  ];
}

/** The server's reasons as one line. It lists several over many lines, with a count before them. */
function reasonsIn({ status, body }: Answer, token: string | undefined): string {
  const { errors } = fieldsOf(body);
  const reasons = (Array.isArray(errors) ? errors.join('\n') : '')
    .replace(/\d+ errors? occurred:/g, '')
    .split('\n')
    .map((line) => line.replace(/^\s*\*/, '').trim())
    .filter(Boolean);
  return quote(reasons.join('; '), [token]) || `HTTP ${status}`;
}

function denial(said: string, endpoint: Endpoint, key: TransitName, settings: Settings): Error {
  const { prefix, mount, token } = settings;
  if (!token) {
    const message = `${key.product} got no token (${said}). Log in first, or set ${prefix}_TOKEN.`;
    return new ServiceError('key-credentials', message);
  }
  const capability = endpoint === 'sign' ? 'update' : 'read';
  return new ServiceError(
    endpoint === 'sign' ? 'key-permission-denied' : 'public-key-hidden',
    `${key.product} denied "${capability}" on ${mount}/${endpoint}/${key.name} (${said}). ` +
      `Grant it in the token's policy, and check that ${prefix}_TOKEN has not expired.`,
  );
}

/** Words an answer that is no success. */
export function transitError(
  answer: Answer,
  endpoint: Endpoint,
  key: TransitName,
  settings: Settings,
): Error {
  const { product, name } = key;
  const { prefix, mount } = settings;
  const said = reasonsIn(answer, settings.token);
  const cause = causesFor(key, settings).find(({ words }) => words.test(said));
  if (cause) {
    return new ServiceError(cause.code, `${product} ${cause.fault} (${said}). ${cause.remedy}.`);
  }
  if (answer.status === 403) return denial(said, endpoint, key, settings);
  if (answer.status === 404) {
    return new ServiceError(
      'key-not-found',
      `${product} has no key ${name} at ${mount}/. ` +
        `Check the name, TRANSIT_SECRET_ENGINE_PATH and ${prefix}_NAMESPACE.`,
    );
  }
  if (answer.status === PRECONDITION_FAILED) return new PassingFault(`is not ready (${said})`);
  const remedy = `Check the key and ${prefix}_ADDR`;
  const message = `${product} failed on the key ${name} (${said}). ${remedy}.`;
  return statusFault(answer, said) ?? new ServiceError('key-store-failed', message);
}
