import { afterEach, beforeEach, expect, it } from 'vitest';
import { awsKms } from '../support/aws-kms.js';
import { authority, issue } from '../support/keys.js';
import { scratchFile } from '../support/paths.js';
import { accepted, refused, signWidget } from './support/signing.js';

const ca = authority();
const author = issue('Author', { issuer: ca });
const NO_REGION = { AWS_REGION: undefined, AWS_DEFAULT_REGION: undefined };
const NO_KEYS = {
  AWS_ACCESS_KEY_ID: undefined,
  AWS_SECRET_ACCESS_KEY: undefined,
  AWS_SESSION_TOKEN: undefined,
};

let kms;
beforeEach(async () => void (kms = await awsKms()));
afterEach(async () => {
  await kms.close();
  expect(kms.violations).toEqual([]);
});

const add = (settings) => kms.addKey(author.key, settings);
const sign = (key, env) =>
  signWidget({ key, cert: author.chain, env: { ...kms.env, ...env }, secrets: kms.secrets });

it.each([
  ['an id', {}, ({ id }) => `awskms:///${id}`],
  [
    'a multi-region id',
    { id: 'mrk-1234abcd12ab34cd56ef1234567890ab' },
    ({ id }) => `awskms:///${id}`,
  ],
  ['an ARN in another region', { region: 'us-east-2' }, ({ arn }) => `awskms:///${arn}`],
  [
    'a bare ARN in GovCloud',
    { region: 'us-gov-west-1', partition: 'aws-us-gov' },
    ({ arn }) => arn,
  ],
  [
    "an alias's ARN in China",
    { region: 'cn-north-1', partition: 'aws-cn' },
    ({ aliasArn }) => aliasArn,
  ],
])('finds a key by %s', async (_, settings, spell) => {
  await accepted(await sign(spell(add(settings))), ca.root);
});

it('asks for a region unless the ARN or AWS_DEFAULT_REGION gives one', async () => {
  const { uri, arn } = add();
  refused(await sign(uri, NO_REGION), 3, 'key-region-missing', /AWS_REGION/);
  await accepted(await sign(arn, NO_REGION), ca.root);
  await accepted(await sign(uri, { AWS_REGION: undefined }), ca.root);
});

it('names the login action when there are no credentials', async () => {
  refused(await sign(add().uri, NO_KEYS), 3, 'key-credentials', /configure-aws-credentials/);
});

const webIdentity = () => ({
  ...NO_KEYS,
  AWS_ROLE_ARN: kms.webIdentity.role,
  AWS_WEB_IDENTITY_TOKEN_FILE: scratchFile('token', kms.webIdentity.token),
});

it('exchanges an OIDC token file for credentials, once', async () => {
  await accepted(await sign(add().uri, webIdentity()), ca.root);
  expect(kms.count('STS')).toBe(1);
});

it('signs after the token exchange hangs', async () => {
  kms.inject('hang', { operation: 'STS' });
  await accepted(await sign(add().uri, { ...webIdentity(), PACKSEAL_KEY_TIMEOUT: '1.5' }), ca.root);
});

it('points to the trust policy when the role is refused', async () => {
  kms.inject('AccessDenied', { operation: 'STS', times: Infinity });
  refused(await sign(add().uri, webIdentity()), 3, 'key-credentials', /trust policy/);
});

it('refuses an encryption key, whether or not its public key may be read', async () => {
  const key = add({ usage: 'ENCRYPT_DECRYPT' });
  refused(await sign(key.uri), 3, 'key-not-for-signing', /SIGN_VERIFY/);
  expect(kms.count()).toBe(0);
  key.allow = ['Sign'];
  refused(await sign(key.uri), 3, 'key-not-for-signing', /SIGN_VERIFY/);
});

it('says what to do about a key that awaits deletion', async () => {
  refused(
    await sign(add({ state: 'PendingDeletion' }).uri),
    3,
    'key-disabled',
    /Cancel its deletion/,
  );
});

it('tries again when the key is unavailable or a dependency times out', async () => {
  kms.inject('KeyUnavailableException');
  kms.inject('DependencyTimeoutException');
  await accepted(await sign(add().uri), ca.root);
});

it('quotes an error that it does not know, without the session token', async () => {
  kms.inject('ValidationException');
  refused(
    await sign(add().uri),
    3,
    'key-store-failed',
    /ValidationException for x-amz-security-token:\*\*\*/,
  );
});
