import { createPublicKey, randomBytes, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { privateKeyOf, signDigestAsJws } from '../signers/support/digest-signing.js';
import { demand, loopback } from '../signers/support/loopback.js';
import { azureSignIn } from './azure-sign-in.js';

const ROUTE = /^\/(keys|certificates)\/([\w-]+)(?:\/(\w*))?(\/sign)?\?api(?:-|%2D)version=7\.\d/;
const CURVE_ALGORITHMS = { 'P-256': 'ES256', 'P-384': 'ES384', 'P-521': 'ES512' };

function failure(status, code, message, inner) {
  return { status, body: { error: { code, message, innererror: inner && { code: inner } } } };
}

const forbidden = (message, inner) => failure(403, 'Forbidden', message, inner);

const FAULTS = {
  Throttled: () => failure(429, 'Throttled', 'Request was not processed: too many requests.'),
  InternalServerError: () => failure(500, 'InternalServerError', 'An internal error occurred.'),
  Unauthorized: ({ authorization }) => failure(401, 'Unauthorized', `AKV10032: ${authorization}`),
  ForbiddenByFirewall: () =>
    forbidden('Client address is not authorized.\r\nClient address: x', 'ForbiddenByFirewall'),
  KeyExpired: () => forbidden('Operation sign is not allowed on an expired key.', 'KeyExpired'),
  Conflict: ({ authorization }) => failure(409, 'Conflict', `Busy for ${authorization.slice(7)}`),
  redirect: () => ({ status: 307, body: '' }),
};

function operationOf({ url }) {
  const [, collection, , version, isSign] = ROUTE.exec(url) ?? [];
  if (isSign) return 'sign';
  if (collection === 'certificates') return 'certificate';
  return version === 'versions' ? 'versions' : 'get';
}

function sign(key, version, { alg, value, ...others }) {
  const digest = Buffer.from(value, 'base64url');
  demand(/^[\w-]+$/.test(value) && Object.keys(others).length === 0, 'unexpected fields');
  demand(/^[RE]S/.test(alg) && digest.length * 8 === Number(alg.slice(2)), 'not a digest');
  if (key.state !== 'enabled') {
    return forbidden('Operation sign is not allowed on a disabled key.', 'KeyDisabled');
  }
  if (!key.operations.includes('sign')) {
    return forbidden('Operation sign is not permitted on this key.', 'KeyOperationForbidden');
  }
  const { crv } = version.secret.export({ format: 'jwk' });
  if (crv ? alg !== CURVE_ALGORITHMS[crv] : !alg.startsWith('RS')) {
    return failure(400, 'BadParameter', 'Key and signing algorithm are incompatible.');
  }
  const signature = signDigestAsJws(privateKeyOf(key.signWith ?? version.secret), digest);
  return { body: { kid: version.kid, value: signature.toString('base64url') } };
}

const attributesOf = (key, { created }) => ({ enabled: key.state === 'enabled', created });

const ANSWERS = {
  sign: (key, version, request) => sign(key, version, JSON.parse(request.body)),
  get(key, version) {
    const jwk = createPublicKey(version.secret).export({ format: 'jwk' });
    const described = { ...jwk, kid: version.kid, kty: `${jwk.kty}-HSM`, key_ops: key.operations };
    return { body: { key: described, attributes: attributesOf(key, version) } };
  },
  versions(key) {
    const value = key.versions.map((item) => ({
      kid: item.kid,
      attributes: attributesOf(key, item),
    }));
    return { body: { value, nextLink: key.nextLink ?? null } };
  },
  certificate(key, version) {
    const id = version.kid.replace('/keys/', '/certificates/');
    const cer = new X509Certificate(readFileSync(version.cert)).raw.toString('base64');
    return { body: { id, kid: version.kid, cer, attributes: attributesOf(key, version) } };
  },
};

/**
 * A strict stand-in for Azure Key Vault, or with `hsm` for Managed HSM, used as `awsKms()` is.
 * `env` signs in through a stand-in of the Azure CLI, and `signIn` has the other ways. `inject()`
 * also takes the names in FAULTS. `challengeResource` may be changed.
 */
export async function azureKeyVault({ hsm = false, ...options } = {}) {
  const domain = `${hsm ? 'managedhsm' : 'vault'}.azure.net`;
  const host = `release.${domain}`;
  const signIn = azureSignIn(`https://${domain}`);
  const keys = [];

  function challenge() {
    const authority = `https://login.microsoftonline.com/${signIn.tenant}`;
    const header = `Bearer authorization="${authority}", resource="${server.challengeResource}"`;
    const refusal = failure(401, 'Unauthorized', 'AKV10000: Request is missing a Bearer token.');
    return { ...refusal, headers: { 'www-authenticate': header } };
  }

  function answer(request, record, fault) {
    const { operation } = record;
    if (signIn.answers[operation]) return signIn.answers[operation](request, record, fault);
    demand(ROUTE.test(request.url), `unexpected ${request.url}`);
    if (operation === 'challenge') return challenge();
    demand(request.method === (operation === 'sign' ? 'POST' : 'GET'), 'wrong method');
    demand(request.headers.authorization === `Bearer ${signIn.secrets.access}`, 'wrong token');
    demand(!hsm || operation !== 'certificate', 'a Managed HSM has no certificates');
    if (fault) return FAULTS[fault](request.headers);

    const [, , name, named] = ROUTE.exec(request.url);
    const key = keys.find((candidate) => candidate.name === name);
    if (key && !key.allow.includes(operation)) {
      return forbidden(
        'Caller is not authorized to perform action on resource.',
        'ForbiddenByRbac',
      );
    }
    const version = key?.versions
      .filter(({ cert }) => cert || operation !== 'certificate')
      .findLast(({ id }) => !named || [id, 'versions'].includes(named));
    if (version) return ANSWERS[operation](key, version, request);
    const kind = operation === 'certificate' ? 'Certificate' : 'Key';
    return failure(404, `${kind}NotFound`, `${name} was not found in this key vault.`);
  }

  const server = await loopback(options, {
    signing: 'sign',
    operationOf: (request) =>
      signIn.operationOf(request) ??
      (request.headers.authorization ? operationOf(request) : 'challenge'),
    answer,
    refuse: (complaint) => failure(400, 'BadParameter', complaint),
  });

  /**
   * Settings, which may be changed later: `allow`, `state`, `operations`, `signWith`, `nextLink`.
   * `cert` is the first version's certificate, and `rotate(key, cert)` adds a version.
   */
  function addKey(source, { cert, ...settings } = {}) {
    const name = `key-${keys.length}`;
    const versions = [];
    function rotate(secret, certificate) {
      const id = randomBytes(16).toString('hex');
      const kid = `https://${host}/keys/${name}/${id}`;
      const created = 1.7e9 + versions.length;
      versions.push({ id, kid, created, secret: privateKeyOf(secret), cert: certificate });
    }
    rotate(source, cert);
    const defaults = { allow: Object.keys(ANSWERS), state: 'enabled', operations: ['sign'] };
    keys.push({
      name,
      uri: `azurekms://${host}/${name}`,
      versions,
      rotate,
      ...defaults,
      ...settings,
    });
    return keys.at(-1);
  }

  return Object.assign(server, {
    addKey,
    signIn,
    challengeResource: `https://${domain}`,
    secrets: Object.values(signIn.secrets),
    env: { PACKSEAL_AZURE_ENDPOINT: server.url, ...signIn.cli() },
  });
}
