import {
  createPublicKey,
  generateKeyPairSync,
  privateEncrypt,
  randomBytes,
  verify,
} from 'node:crypto';
import { privateKeyOf, signDigest } from '../signers/support/digest-signing.js';
import { demand, loopback } from '../signers/support/loopback.js';
import { scratchFile } from './paths.js';

const ACCOUNT = 'release@example-project.iam.gserviceaccount.com';
const AUDIENCE =
  '' +
  '//iam.googleapis.com/projects/123456/locations/global/workloadIdentityPools/github/providers/release';
const HTTP = {
  INVALID_ARGUMENT: 400,
  FAILED_PRECONDITION: 400,
  UNAUTHENTICATED: 401,
  PERMISSION_DENIED: 403,
  NOT_FOUND: 404,
  RESOURCE_EXHAUSTED: 429,
  INTERNAL: 500,
  UNAVAILABLE: 503,
};
/** The SDK asks for enums as numbers. */
const ALGORITHMS = {
  RSA_SIGN_PSS_2048_SHA256: 2,
  RSA_SIGN_PKCS1_2048_SHA256: 5,
  RSA_SIGN_PKCS1_3072_SHA256: 6,
  RSA_SIGN_PKCS1_4096_SHA256: 7,
  RSA_DECRYPT_OAEP_2048_SHA256: 8,
  EC_SIGN_P256_SHA256: 12,
  EC_SIGN_P384_SHA384: 13,
  RSA_SIGN_PKCS1_4096_SHA512: 16,
  RSA_SIGN_RAW_PKCS1_2048: 28,
};

const TABLE = Array.from({ length: 256 }, (_, n) =>
  [...Array(8)].reduce((c) => (c & 1 ? 0x82f63b78 ^ (c >>> 1) : c >>> 1), n),
);
export const crc32c = (bytes) =>
  String(~bytes.reduce((crc, byte) => TABLE[(crc ^ byte) & 255] ^ (crc >>> 8), -1) >>> 0);
const failure = (status, message = status) => ({
  status: HTTP[status],
  body: { error: { code: HTTP[status], message, status } },
});

function usualAlgorithm({ asymmetricKeyDetails: { namedCurve, modulusLength } }) {
  return (
    { prime256v1: 'EC_SIGN_P256_SHA256', secp384r1: 'EC_SIGN_P384_SHA384' }[namedCurve] ??
    `RSA_SIGN_PKCS1_${modulusLength}_SHA256`
  );
}

function sign(key, body, fault) {
  const field = body.data ? 'data' : 'digest';
  demand(
    Object.keys(body).sort().join() === `${field},${field}Crc32c`,
    'unexpected or missing fields',
  );
  const [[hash, text]] = body.data ? [['raw', body.data]] : Object.entries(body.digest);
  const input = Buffer.from(text, 'base64');
  demand(
    body.data ? [51, 67, 83].includes(input.length) : input.length * 8 === Number(hash.slice(3)),
    'not a digest',
  );
  demand(String(body[`${field}Crc32c`]) === crc32c(input), 'wrong CRC32C');
  if (fault === 'request-crc')
    return failure(
      'INVALID_ARGUMENT',
      'The checksum in field digest_crc32c did not match the data in field digest.',
    );
  if (key.algorithm.includes('DECRYPT')) {
    return failure(
      'FAILED_PRECONDITION',
      'Operation requested for key has incorrect purpose: ASYMMETRIC_DECRYPT',
    );
  }
  if (!key.algorithm.includes(`_${hash.toUpperCase()}`)) {
    return failure(
      'INVALID_ARGUMENT',
      `The requested digest type ${hash} does not match the algorithm ${key.algorithm}.`,
    );
  }
  const secret = privateKeyOf(key.signWith ?? key.secret);
  const signature = body.data
    ? privateEncrypt(secret, input)
    : signDigest(secret, input, key.shape);
  const verified = {
    [body.data ? 'verifiedDataCrc32c' : 'verifiedDigestCrc32c']: fault !== 'unverified',
  };
  return {
    body: {
      signature: signature.toString('base64'),
      signatureCrc32c: crc32c(signature),
      ...verified,
    },
  };
}

function publicKey({ secret, algorithm }) {
  const pem = createPublicKey(secret).export({ type: 'spki', format: 'pem' });
  return { body: { pem, pemCrc32c: crc32c(Buffer.from(pem)), algorithm: ALGORITHMS[algorithm] } };
}

/** GitHub's OIDC endpoint, Google's token exchange, and the impersonation of a service account. */
function logIn(operation, { headers, body }, tokens) {
  if (operation === 'oidc') {
    demand(headers.authorization === `Bearer ${tokens.runner}`, 'wrong runner token');
    return { value: tokens.oidc };
  }
  if (operation === 'token') {
    const form = new URLSearchParams(body.toString());
    demand(
      form.get('subject_token') === tokens.oidc && form.get('audience') === AUDIENCE,
      'wrong token exchange',
    );
    return { access_token: tokens.federated, token_type: 'Bearer', expires_in: 3600 };
  }
  demand(headers.authorization === `Bearer ${tokens.federated}`, 'wrong federated token');
  return { accessToken: tokens.account, expireTime: new Date(Date.now() + 36e5).toISOString() };
}

/**
 * A strict stand-in for Google Cloud KMS and its login services on loopback, used as `awsKms()` is.
 * `inject()` also takes a status such as `RESOURCE_EXHAUSTED`, and `crc`, `request-crc`,
 * `unverified` and `name`.
 */
export async function gcpKms(options = {}) {
  const random = () => randomBytes(24).toString('hex');
  const tokens = {
    runner: random(),
    oidc: `eyJ${random()}`,
    federated: random(),
    account: random(),
  };
  const keys = [];
  let isAccepted = (bearer) => bearer === tokens.federated;

  function answer(request, record, fault) {
    const { operation } = record;
    if (['oidc', 'token', 'generateAccessToken'].includes(operation)) {
      const body = logIn(operation, request, tokens);
      if (fault === 'rejected') {
        return {
          status: 400,
          body: {
            error: 'unauthorized_client',
            error_description: 'The given credential is rejected by the attribute condition.',
          },
        };
      }
      return fault ? failure(fault) : { body };
    }
    const name = /^\/v1\/(.*?)(:asymmetricSign|\/publicKey)(\?|$)/.exec(request.url)?.[1];
    demand(
      name && request.method === (operation === 'publicKey' ? 'GET' : 'POST'),
      `unexpected ${request.url}`,
    );
    demand(
      isAccepted(/^Bearer (\S+)$/.exec(request.headers.authorization)?.[1] ?? ''),
      'wrong bearer token',
    );
    if (operation !== 'publicKey') record.body = JSON.parse(request.body);
    if (HTTP[fault]) return failure(fault, `${fault} for ${request.headers.authorization}`);
    const key = keys.find((key) => key.name === name);
    if (!key) return failure('NOT_FOUND', `CryptoKeyVersion ${name} not found.`);
    const permission = operation === 'publicKey' ? 'viewPublicKey' : 'useToSign';
    if (!key.allow.includes(permission)) {
      return failure(
        'PERMISSION_DENIED',
        `Permission 'cloudkms.cryptoKeyVersions.${permission}' denied on resource.`,
      );
    }
    if (key.state !== 'ENABLED')
      return failure(
        'FAILED_PRECONDITION',
        `${name} is not enabled, current state is: ${key.state}.`,
      );
    const reply = operation === 'publicKey' ? publicKey(key) : sign(key, record.body, fault);
    if (reply.status) return reply;
    if (fault === 'crc')
      reply.body[operation === 'publicKey' ? 'pemCrc32c' : 'signatureCrc32c'] = '1';
    return { body: { ...reply.body, name: fault === 'name' ? `${name}0` : name } };
  }

  const server = await loopback(options, {
    signing: 'asymmetricSign',
    operationOf: ({ url }) => /(\w*)(\?.*)?$/.exec(url)[1],
    answer,
    refuse: (complaint) => failure('INVALID_ARGUMENT', complaint),
  });

  /**
   * Settings, which may be changed later: `allow`, `state`, `algorithm`, `signWith` (another key),
   * `shape` (of DER).
   */
  function addKey(source, settings) {
    const secret = privateKeyOf(source);
    const name =
      '' +
      `projects/example-project/locations/global/keyRings/release/cryptoKeys/key-${keys.length}/cryptoKeyVersions/1`;
    const defaults = {
      allow: ['useToSign', 'viewPublicKey'],
      state: 'ENABLED',
      algorithm: usualAlgorithm(secret),
    };
    keys.push({ name, uri: `gcpkms://${name}`, secret, ...defaults, ...settings });
    return keys.at(-1);
  }

  const envOf = (credentials) => ({
    PACKSEAL_GCP_KMS_ENDPOINT: server.url,
    METADATA_SERVER_DETECTION: 'none',
    GOOGLE_APPLICATION_CREDENTIALS: scratchFile(
      'gha-creds-0123456789abcdef.json',
      JSON.stringify(credentials),
    ),
  });

  const federation = {
    type: 'external_account',
    audience: AUDIENCE,
    subject_token_type: 'urn:ietf:params:oauth:token-type:jwt',
    token_url: `${server.url}/v1/token`,
    credential_source: {
      url: `${server.url}/oidc?audience=${encodeURIComponent(`https:${AUDIENCE}`)}`,
      headers: { Authorization: `Bearer ${tokens.runner}` },
      format: { type: 'json', subject_token_field_name: 'value' },
    },
  };

  return Object.assign(server, {
    addKey,
    secrets: Object.values(tokens),
    /** What google-github-actions/auth leaves behind. */
    env: envOf(federation),
    /** The same with its `service_account` input. From now on only that account is accepted. */
    impersonation() {
      isAccepted = (bearer) => bearer === tokens.account;
      const url = `${server.url}/v1/projects/-/serviceAccounts/${ACCOUNT}:generateAccessToken`;
      return envOf({ ...federation, service_account_impersonation_url: url });
    },
    /** A service account's key file. From now on only a JWT that it signed is accepted. */
    serviceAccountKey() {
      const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
      isAccepted = (jwt) =>
        verify(
          'sha256',
          Buffer.from(jwt.replace(/\.[^.]*$/, '')),
          privateKey,
          Buffer.from(jwt.split('.')[2], 'base64url'),
        );
      return envOf({
        type: 'service_account',
        client_email: ACCOUNT,
        private_key: privateKey.export({ type: 'pkcs8', format: 'pem' }),
      });
    },
  });
}
