import { createHash, createHmac, createPublicKey, randomBytes, randomUUID } from 'node:crypto';
import { privateKeyOf, signDigest } from '../signers/support/digest-signing.js';
import { demand, loopback } from '../signers/support/loopback.js';

const ACCOUNT = '111122223333';
const CURVES = { prime256v1: ['P256', 256], secp384r1: ['P384', 384], secp521r1: ['P521', 512] };
const STATUSES = {
  KMSInternalException: 500,
  KeyUnavailableException: 500,
  DependencyTimeoutException: 503,
};

const sha256 = (data) => createHash('sha256').update(data).digest('hex');
const hmac = (key, data) => createHmac('sha256', key).update(data).digest();
const reply = (body, status) => ({ status, type: 'application/x-amz-json-1.1', body });
const exception = (name, message = name) => reply({ __type: name, message }, STATUSES[name] ?? 400);

/** Checks Signature Version 4, and returns the region that the request was signed for. */
function signedRegion({ method, url, headers, body }, credentials) {
  const [, id, scope, names, signature] =
    /^AWS4-HMAC-SHA256 Credential=(\w+)\/(\S+), SignedHeaders=(\S+), Signature=(\w+)$/.exec(
      headers.authorization,
    ) ?? [];
  demand(id === credentials.id, 'unknown access key');
  demand(headers['x-amz-security-token'] === credentials.token, 'wrong session token');
  const [signed, steps] = [names.split(';'), scope.split('/')];
  demand(
    ['host', 'x-amz-date', 'x-amz-target'].every((name) => signed.includes(name)),
    'a header is not signed',
  );
  demand(steps[2] === 'kms', 'signed for another service');
  const canonical = [
    method,
    url,
    '',
    ...signed.map((name) => `${name}:${headers[name]}`),
    '',
    names,
    sha256(body),
  ];
  const text = [
    'AWS4-HMAC-SHA256',
    headers['x-amz-date'],
    scope,
    sha256(canonical.join('\n')),
  ].join('\n');
  demand(
    [...steps, text].reduce(hmac, `AWS4${credentials.secret}`).toString('hex') === signature,
    'wrong SigV4 signature',
  );
  return steps[1];
}

function describe({ asymmetricKeyDetails: { namedCurve, modulusLength } }) {
  const [curve, bits] = CURVES[namedCurve] ?? [];
  if (curve) return { KeySpec: `ECC_NIST_${curve}`, SigningAlgorithms: [`ECDSA_SHA_${bits}`] };
  const SigningAlgorithms = ['PKCS1_V1_5', 'PSS'].flatMap((padding) =>
    [256, 384, 512].map((n) => `RSASSA_${padding}_SHA_${n}`),
  );
  return { KeySpec: `RSA_${modulusLength}`, SigningAlgorithms };
}

function sign(key, { KeyId, Message, MessageType, SigningAlgorithm, ...others }) {
  const digest = Buffer.from(Message, 'base64');
  demand(KeyId && Object.keys(others).length === 0, 'unexpected fields');
  demand(
    MessageType === 'DIGEST' && digest.length * 8 === Number(SigningAlgorithm.slice(-3)),
    'not a digest',
  );
  demand(!SigningAlgorithm.includes('PSS'), 'asked for RSA-PSS');
  if (
    key.usage !== 'SIGN_VERIFY' ||
    !describe(key.secret).SigningAlgorithms.includes(SigningAlgorithm)
  ) {
    return exception(
      'InvalidKeyUsageException',
      `Algorithm ${SigningAlgorithm} is incompatible with ${key.arn}.`,
    );
  }
  const Signature = signDigest(
    privateKeyOf(key.signWith ?? key.secret),
    digest,
    key.shape,
  ).toString('base64');
  return reply({ KeyId: key.arn, Signature, SigningAlgorithm });
}

function assumeRole(request, { id, secret, token }, webIdentity, fault) {
  const form = new URLSearchParams(request.body.toString());
  demand(
    form.get('Action') === 'AssumeRoleWithWebIdentity' && form.get('RoleArn') === webIdentity.role,
    'not the role',
  );
  demand(form.get('WebIdentityToken') === webIdentity.token, 'wrong OIDC token');
  const xml = (tree) =>
    typeof tree === 'string'
      ? tree
      : Object.entries(tree)
          .map(([name, inner]) => `<${name}>${xml(inner)}</${name}>`)
          .join('');
  if (fault) {
    const Error = {
      Type: 'Sender',
      Code: fault,
      Message: 'Not authorized to perform sts:AssumeRoleWithWebIdentity',
    };
    return { status: 403, type: 'text/xml', body: xml({ ErrorResponse: { Error } }) };
  }
  const Credentials = {
    AccessKeyId: id,
    SecretAccessKey: secret,
    SessionToken: token,
    Expiration: new Date(Date.now() + 36e5).toISOString(),
  };
  return {
    type: 'text/xml',
    body: xml({
      AssumeRoleWithWebIdentityResponse: { AssumeRoleWithWebIdentityResult: { Credentials } },
    }),
  };
}

/**
 * A strict stand-in for AWS KMS and STS on loopback. Options: `latency` in milliseconds, `region`,
 * `tls`.
 * `inject()` also takes the name of an exception. Check that `violations` stays empty, and
 * `close()` it.
 *
 *     const kms = await awsKms({ latency: 50 });
 *     await packseal(['sign', path, '--key', kms.addKey(author.key).uri, '--cert', author.chain], {
 * env: kms.env });
 */
export async function awsKms({ region = 'eu-west-1', ...options } = {}) {
  const random = (bytes) => randomBytes(bytes).toString('hex');
  const credentials = {
    id: `ASIA${random(8).toUpperCase()}`,
    secret: random(20),
    token: random(60),
  };
  const webIdentity = {
    role: `arn:aws:iam::${ACCOUNT}:role/release`,
    token: `eyJ${random(20)}.${random(20)}`,
  };
  const keys = [];

  function answer(request, record, fault) {
    const { operation } = record;
    if (operation === 'STS') return assumeRole(request, credentials, webIdentity, fault);
    demand(
      request.method === 'POST' && request.headers['content-type'] === 'application/x-amz-json-1.1',
      'not AWS JSON',
    );
    demand(['Sign', 'GetPublicKey'].includes(operation), `unexpected operation ${operation}`);
    const { body, region } = Object.assign(record, {
      region: signedRegion(request, credentials),
      body: JSON.parse(request.body),
    });
    // As the real service does for a refused signature, this repeats the session token.
    if (fault) return exception(fault, `${fault} for x-amz-security-token:${credentials.token}`);
    const key = keys.find(
      (key) =>
        key.region === region && [key.id, key.arn, key.alias, key.aliasArn].includes(body.KeyId),
    );
    if (!key) return exception('NotFoundException', `Key '${body.KeyId}' does not exist`);
    if (!key.allow.includes(operation)) {
      return exception(
        'AccessDeniedException',
        `User: ${webIdentity.role} is not authorized to perform: kms:${operation}`,
      );
    }
    if (key.state === 'Disabled') return exception('DisabledException', `${key.arn} is disabled.`);
    if (key.state !== 'Enabled')
      return exception('KMSInvalidStateException', `${key.arn} is ${key.state}.`);
    if (operation === 'Sign') return sign(key, body);
    const PublicKey = createPublicKey(key.secret)
      .export({ type: 'spki', format: 'der' })
      .toString('base64');
    return reply({ KeyId: key.arn, PublicKey, KeyUsage: key.usage, ...describe(key.secret) });
  }

  const server = await loopback(options, {
    signing: 'Sign',
    operationOf: ({ headers }) => headers['x-amz-target']?.replace('TrentService.', '') ?? 'STS',
    answer,
    refuse: (complaint) => exception('InvalidSignatureException', complaint),
  });

  /**
   * Settings, which may be changed later: `allow`, `state`, `usage`, `signWith` (another key),
   * `shape` (of DER).
   */
  function addKey(secret, { id = randomUUID(), partition = 'aws', ...settings } = {}) {
    const prefix = `arn:${partition}:kms:${settings.region ?? region}:${ACCOUNT}`;
    const alias = `alias/release/key-${keys.length}`;
    const names = {
      id,
      alias,
      arn: `${prefix}:key/${id}`,
      aliasArn: `${prefix}:${alias}`,
      uri: `awskms:///${alias}`,
    };
    const defaults = {
      region,
      allow: ['Sign', 'GetPublicKey'],
      state: 'Enabled',
      usage: 'SIGN_VERIFY',
    };
    keys.push({ ...names, ...defaults, secret: privateKeyOf(secret), ...settings });
    return keys.at(-1);
  }

  const endpoints = {
    AWS_ENDPOINT_URL_KMS: server.url,
    AWS_ENDPOINT_URL: server.url,
    AWS_EC2_METADATA_DISABLED: 'true',
  };
  return Object.assign(server, {
    addKey,
    webIdentity,
    secrets: [credentials.secret, credentials.token, webIdentity.token],
    /**
     * What aws-actions/configure-aws-credentials leaves behind, with every AWS service sent here.
     */
    env: {
      ...endpoints,
      AWS_REGION: region,
      AWS_DEFAULT_REGION: region,
      AWS_ACCESS_KEY_ID: credentials.id,
      AWS_SECRET_ACCESS_KEY: credentials.secret,
      AWS_SESSION_TOKEN: credentials.token,
    },
  });
}
