import { randomUUID } from 'node:crypto';
import { privateKeyOf, signDigestAsJws } from '../signers/support/digest-signing.js';
import { demand, loopback } from '../signers/support/loopback.js';
import { azureSignIn } from './azure-sign-in.js';
import { openssl } from './keys.js';

// The paths, fields and states are those of Azure's API description, version 2024-06-15.
const ROUTE = new RegExp(
  String.raw`^/codesigningaccounts/release/certificateprofiles/([\w-]+)` +
    String.raw`(?::sign|/sign/([\w-]+))\?api-version=2024-06-15$`,
);
const HOST = 'weu.codesigning.azure.net';

const failure = (status, code, message = code) => ({ status, body: { error: { code, message } } });

const FAULTS = {
  TooManyRequests: () => failure(429, 'TooManyRequests'),
  InternalError: () => ({ status: 500, body: { errorDetail: { code: 'InternalError' } } }),
  Unauthorized: ({ authorization }) => failure(401, 'Unauthorized', authorization),
  Forbidden: () => ({ status: 403, body: '' }),
  invalid: () => ({ status: 400, body: { title: 'One or more validation errors occurred.' } }),
  redirect: () => ({ status: 307, body: '' }),
};

function operationOf({ url }) {
  const [matched, , last] = ROUTE.exec(url) ?? [];
  if (matched && !last) return 'sign';
  return last === 'certchain' ? 'chain' : 'poll';
}

/**
 * A strict stand-in for Azure Artifact Signing, used as `azureKeyVault()` is. `addProfile` takes
 * what `issue()` made. `inject()` also takes the names in FAULTS.
 */
export async function azureSigning(options = {}) {
  const signIn = azureSignIn('https://codesigning.azure.net');
  const profiles = [];
  const operations = new Map();

  function accept(profile, { body, headers, url }) {
    const { signatureAlgorithm, digest, ...others } = JSON.parse(body);
    const bytes = Buffer.from(digest, 'base64');
    demand(headers['content-type'] === 'application/json', 'not JSON');
    demand(bytes.toString('base64') === digest && Object.keys(others).length === 0, 'wrong fields');
    demand(/^[RE]S/.test(signatureAlgorithm), 'wrong algorithm');
    demand(bytes.length * 8 === Number(signatureAlgorithm.slice(2)), 'not a digest');
    profile.beforeSigning?.();
    const signature = signDigestAsJws(privateKeyOf(profile.signWith ?? profile.secret), bytes);
    // The service wraps the chain in base64 twice.
    const signingCertificate = btoa(profile.pkcs7.toString('base64'));
    const result = { signature: signature.toString('base64'), signingCertificate };
    const id = randomUUID();
    operations.set(id, { result, pollsLeft: profile.polls });
    const location = profile.pollAt + url.replace(':sign', `/sign/${id}`);
    const state = { id, status: 'NotStarted' };
    return { status: 202, headers: { 'operation-location': location }, body: state };
  }

  function report(profile, id) {
    const operation = operations.get(id);
    demand(operation, 'unknown operation');
    if (operation.pollsLeft-- > 0) return { body: { id, status: 'Running' } };
    if (profile.error) return { body: { id, status: 'Failed', error: profile.error } };
    return { body: { id, status: 'Succeeded', result: operation.result } };
  }

  function answer(request, record, fault) {
    const { operation } = record;
    if (signIn.answers[operation]) return signIn.answers[operation](request, record, fault);
    const [matched, name, id] = ROUTE.exec(request.url) ?? [];
    demand(matched, `unexpected ${request.url}`);
    demand(request.method === (operation === 'sign' ? 'POST' : 'GET'), 'wrong method');
    demand(request.headers.authorization === `Bearer ${signIn.secrets.access}`, 'wrong token');
    if (fault) return FAULTS[fault](request.headers);
    const profile = profiles.find((candidate) => candidate.name === name);
    if (!profile) return failure(404, 'NotFound');
    if (operation === 'chain') return { type: 'application/pkcs7-mime', body: profile.pkcs7 };
    return operation === 'sign' ? accept(profile, request) : report(profile, id);
  }

  const server = await loopback(options, {
    signing: 'sign',
    operationOf: (request) => signIn.operationOf(request) ?? operationOf(request),
    answer,
    refuse: (complaint) => failure(400, 'BadRequest', complaint),
  });

  /**
   * Settings, which may be changed later: `polls` (answered with Running), `pollAt` (an origin),
   * `error`, `signWith` and `beforeSigning()`. `renew(made)` replaces the key and its chain.
   */
  function addProfile(made, settings) {
    const name = `profile-${profiles.length}`;
    const profile = {
      name,
      uri: `azuresigning://${HOST}/release/${name}`,
      polls: 0,
      pollAt: `https://${HOST}`,
      renew({ key, chain, root }) {
        const files = ['-certfile', root, '-certfile', chain];
        profile.secret = privateKeyOf(key);
        profile.pkcs7 = openssl(['crl2pkcs7', '-nocrl', ...files, '-outform', 'DER']);
      },
      ...settings,
    };
    profile.renew(made);
    profiles.push(profile);
    return profile;
  }

  return Object.assign(server, {
    addProfile,
    signIn,
    secrets: Object.values(signIn.secrets),
    env: { PACKSEAL_AZURE_ENDPOINT: server.url, ...signIn.cli() },
  });
}
