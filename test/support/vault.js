import { createPublicKey, randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { privateKeyOf, signDigest } from '../signers/support/digest-signing.js';
import { demand, loopback } from '../signers/support/loopback.js';

const ROUTE = /^\/v1\/(.+)\/(sign|keys)\/([\w.-]+)$/;

const failure = (status, ...errors) => ({ status, body: { errors } });
const listed = (...errors) =>
  `${errors.length} errors occurred:\n${errors.map((error) => `\t* ${error}\n`).join('')}\n`;

const FAULTS = {
  'rate-limit': () => failure(429, 'request path "transit/sign": rate limit quota exceeded'),
  internal: () => failure(500, 'internal error'),
  sealed: () => failure(503, 'Vault is sealed'),
  behind: () => failure(412, 'required index state not present'),
  expired: (token) => failure(403, listed('permission denied', `invalid token ${token}`)),
  redirect: () => ({ status: 307, body: '' }),
  page: () => ({ type: 'text/html', body: '<h1>Welcome</h1>' }),
};

function typeOf(secret) {
  const { crv } = secret.export({ format: 'jwk' });
  if (crv) return `ecdsa-${crv.replace('P-', 'p')}`;
  return `rsa-${secret.asymmetricKeyDetails.modulusLength}`;
}

function read({ type, versions }) {
  const describe = ({ secret, chain }) => ({
    public_key: createPublicKey(secret).export({ type: 'spki', format: 'pem' }),
    certificate_chain: chain ? readFileSync(chain, 'utf8') : '',
  });
  const keys = Object.fromEntries(versions.map((item, index) => [index + 1, describe(item)]));
  return { body: { data: { type, keys, latest_version: versions.length } } };
}

function sign(key, body) {
  const { input, prehashed, hash_algorithm, signature_algorithm, key_version, ...others } = body;
  const digest = Buffer.from(input, 'base64');
  demand(Object.keys(others).length === 0 && digest.toString('base64') === input, 'wrong fields');
  demand(prehashed === true && hash_algorithm === `sha2-${digest.length * 8}`, 'not a digest');
  demand(signature_algorithm === 'pkcs1v15', 'asked for RSA-PSS');
  if (!/^(rsa|ecdsa)/.test(key.type)) {
    return failure(400, `key type ${key.type} does not support signing`);
  }
  const number = key_version || key.versions.length;
  const refusal = (fault) => failure(500, listed(`requested version for signing is ${fault}`));
  if (number > key.versions.length) return refusal('higher than the latest key version');
  if (key.state === 'retired') return refusal('less than the minimum encryption key version');
  const secret = privateKeyOf(key.signWith ?? key.versions[number - 1].secret);
  const signature = signDigest(secret, digest, key.shape).toString('base64');
  key.afterSigning?.();
  return { body: { data: { signature: `vault:v${number}:${signature}`, key_version: number } } };
}

/**
 * A strict stand-in for the transit engine of Vault and OpenBao, used as `awsKms()` is. More
 * options: `mount`, `namespace` and `token`. `inject()` also takes the names in FAULTS.
 */
export async function vault({ mount = 'transit', namespace, token, ...options } = {}) {
  token ??= `hvs.${randomBytes(24).toString('hex')}`;
  const keys = [];

  function answer({ url, method, headers, body }, { operation }, fault) {
    const [matched, path, , name] = ROUTE.exec(url) ?? [];
    demand(matched && method === (operation === 'sign' ? 'POST' : 'GET'), `unexpected ${url}`);
    demand(headers['x-vault-namespace'] === namespace, 'wrong namespace');
    if (headers['x-vault-token'] !== token) return failure(403, 'permission denied');
    if (fault) return FAULTS[fault](token);
    if (path !== mount) return failure(404, `no handler for route "${url.slice(4)}"`);
    const key = keys.find((candidate) => candidate.name === name);
    if (!key) return operation === 'sign' ? failure(400, 'signing key not found') : failure(404);
    if (!key.allow.includes(operation)) return failure(403, listed('permission denied'));
    return operation === 'sign' ? sign(key, JSON.parse(body)) : read(key);
  }

  const server = await loopback(options, {
    signing: 'sign',
    operationOf: ({ url }) => ROUTE.exec(url)?.[2],
    answer,
    refuse: (complaint) => failure(400, complaint),
  });

  /**
   * Settings, which may be changed later: `allow`, `state`, `type`, `signWith`, `shape` and
   * `afterSigning()`. `chain` is the first version's, and `rotate(key, chain)` adds a version.
   */
  function addKey(source, { chain, ...settings } = {}) {
    const name = `key-${keys.length}`;
    const versions = [];
    const rotate = (secret, pem) => versions.push({ secret: privateKeyOf(secret), chain: pem });
    rotate(source, chain);
    const defaults = { allow: ['sign', 'keys'], type: typeOf(versions[0].secret) };
    keys.push({ name, uri: `hashivault://${name}`, versions, rotate, ...defaults, ...settings });
    return keys.at(-1);
  }

  const env = { VAULT_ADDR: server.url, VAULT_TOKEN: token };
  return Object.assign(server, { addKey, token, secrets: [token], env });
}
