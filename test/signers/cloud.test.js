// What the remote stores must do when things go wrong, with their real SDKs.
import { afterEach, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { startProxy } from '../network/proxy.js';
import { awsKms } from '../support/aws-kms.js';
import { azureKeyVault } from '../support/azure-key-vault.js';
import { gcpKms } from '../support/gcp-kms.js';
import { authority, issue } from '../support/keys.js';
import { vault } from '../support/vault.js';
import { DER_SHAPES } from './support/digest-signing.js';
import { accepted, checkKey, refused, signBatch, signWidget } from './support/signing.js';

const ca = authority();
const [author, other] = ['Author', 'Other'].map((name) =>
  issue(name, { issuer: ca, type: 'P-256' }),
);
const tls = issue('KMS', {
  issuer: ca,
  type: 'P-256',
  extensions: ['subjectAltName=IP:127.0.0.1'],
});

const CLOUDS = {
  'AWS KMS': {
    start: awsKms,
    toSign: 'Sign',
    toView: 'GetPublicKey',
    throttled: 'ThrottlingException',
    broken: 'KMSInternalException',
    expired: 'ExpiredTokenException',
    disabled: 'Disabled',
  },
  'Google Cloud KMS': {
    start: gcpKms,
    toSign: 'useToSign',
    toView: 'viewPublicKey',
    throttled: 'RESOURCE_EXHAUSTED',
    broken: 'INTERNAL',
    expired: 'UNAUTHENTICATED',
    disabled: 'DISABLED',
  },
  'Azure Key Vault': {
    start: azureKeyVault,
    toSign: 'sign',
    toView: 'get',
    throttled: 'Throttled',
    broken: 'InternalServerError',
    expired: 'Unauthorized',
    disabled: 'disabled',
    shapes: [],
    words: { toSign: 'Crypto User', toView: 'read the key', expired: /AZURE_TENANT_ID/ },
  },
  Vault: {
    start: vault,
    toSign: 'sign',
    toView: 'keys',
    throttled: 'rate-limit',
    broken: 'internal',
    expired: 'expired',
    disabled: 'retired',
    words: {
      toSign: '"update" on transit/sign/key-0',
      toView: '"read" on transit/keys/key-0',
      expired: /VAULT_TOKEN/,
      disabled: /latest version/,
      untrusted: /VAULT_CACERT/,
    },
  },
};

describe.each(Object.entries(CLOUDS))('%s', (name, cloud) => {
  /** What its messages say. */
  const words = {
    toSign: cloud.toSign,
    toView: cloud.toView,
    expired: /id-token: write/,
    disabled: /Enable/,
    untrusted: /NODE_EXTRA_CA_CERTS/,
    ...cloud.words,
  };
  let kms, key;
  async function start(options) {
    await kms?.close();
    kms = await cloud.start(options);
    key = kms.addKey(author.key);
  }
  const using = (env) => ({
    key: key.uri,
    cert: author.chain,
    env: { ...kms.env, ...env },
    secrets: kms.secrets,
  });
  beforeEach(() => start());
  afterEach(async () => {
    await kms.close();
    expect(kms.violations).toEqual([]);
  });

  it.each(cloud.shapes ?? Object.keys(DER_SHAPES))(
    'converts a DER signature with %s',
    async (shape) => {
      key.shape = shape;
      await accepted(await signWidget(using()), ca.root);
    },
  );

  it('signs 200 packages through one client, with one request each', async () => {
    await start({ latency: 20 });
    const { code, report } = await signBatch(200, using());
    expect([code, report.packages.length, kms.count()]).toEqual([0, 200, 200]);
    expect(kms.requests.length - 200, 'the public key and the login').toBeLessThanOrEqual(3);
    expect(kms.mostInFlight).toBeGreaterThan(1);
    expect(kms.connections).toBeLessThanOrEqual(35);
  });

  describe('with permission to sign and no other', () => {
    beforeEach(() => void (key.allow = [cloud.toSign]));

    it('signs', async () => {
      await accepted(await signWidget(using()), ca.root);
      expect(kms.count()).toBe(1);
    });

    it("finds out from the first signature that the certificate is not the key's", async () => {
      refused(
        await signBatch(5, { ...using(), cert: other.chain }),
        2,
        'key-certificate-mismatch',
        /CN=Other/,
      );
      expect(kms.count()).toBe(1);
    });

    it('does not guess between two certificates', async () => {
      refused(
        await signWidget({ ...using(), cert: [author.chain, other.cert] }),
        2,
        'public-key-hidden',
        /CN=Other/,
      );
    });

    it('names the permission that key check needs without a certificate', async () => {
      const { errors, message } = await checkKey({ ...using(), cert: undefined });
      expect(errors).toEqual(['public-key-hidden']);
      expect(message).toMatch(words.toView);
    });
  });

  it('refuses a hash that the key cannot use before any signing', async () => {
    refused(
      await signWidget({ ...using(), options: { hash: 'sha512' } }),
      2,
      'hash-unavailable',
      /only with sha256/,
    );
    expect(kms.count()).toBe(0);
  });

  it('refuses a signature from the wrong key', async () => {
    key.signWith = other.key;
    refused(await signWidget(using()), 3, 'signer-wrong-signature');
  });

  it('names a missing permission, and asks once for a whole batch', async () => {
    key.allow = [cloud.toView];
    const result = await signBatch(40, using());
    refused(result, 3, 'key-permission-denied', words.toSign);
    expect(result.report.packages.filter(({ status }) => status === 'error')).toHaveLength(40);
    expect(kms.count()).toBe(1);
  });

  it('says that a key is disabled, or does not exist', async () => {
    key.state = cloud.disabled;
    refused(await signWidget(using()), 3, 'key-disabled', words.disabled);
    refused(
      await signWidget({ ...using(), key: key.uri.replace('key-0', 'typo') }),
      3,
      'key-not-found',
      /typo/,
    );
  });

  it('does not retry refused credentials, or print them when the service does', async () => {
    kms.inject(cloud.expired);
    refused(await signWidget(using()), 3, 'key-credentials', words.expired);
    expect(kms.count()).toBe(1);
  });

  it.each([
    ['throttling and a server error', [cloud.throttled, cloud.broken]],
    ['a dropped connection and a gateway error', ['drop', 'html-502']],
    ['an answer that is cut off', ['cut']],
    ['a hang', ['hang']],
    ['an answer that stalls', ['stall']],
  ])('signs after %s', async (_, faults) => {
    for (const fault of faults) kms.inject(fault);
    await accepted(await signWidget(using({ PACKSEAL_KEY_TIMEOUT: '1.5' })), ca.root);
    expect(kms.count()).toBe(faults.length + 1);
  });

  it('gives up when a hang goes on', async () => {
    kms.inject('hang', { times: Infinity });
    const result = await signWidget(using({ PACKSEAL_KEY_TIMEOUT: '0.7' }));
    refused(result, 3, 'key-store-unavailable', /did not answer within 0.7 s/);
    expect(kms.count()).toBeLessThanOrEqual(6);
  });

  it('signs a whole batch within a quota, with few refusals', async () => {
    kms.limit(20, 700, cloud.throttled);
    const { code, report } = await signBatch(50, using());
    expect([code, report.packages.length]).toEqual([0, 50]);
    expect(kms.count()).toBeLessThan(100);
  });

  // These run on the command line, because a process remembers that a service asked it to wait.
  it('gives up a whole batch when the throttling goes on, and says how long it waits', async () => {
    kms.inject(cloud.throttled, { times: Infinity });
    const result = await signBatch(40, { ...using({ PACKSEAL_QUOTA_WAIT: '1' }), args: [] });
    refused(result, 3, 'key-store-unavailable', /throttled.*quota.*PACKSEAL_QUOTA_WAIT/);
    expect(result.stderr).toMatch(`${name} limits the rate of requests`);
    expect(result.stderr).toMatch('up to 1 s');
    expect(kms.count()).toBeLessThanOrEqual(6);
  });

  it('does not start a wait that Retry-After puts beyond the limit', async () => {
    kms.inject(cloud.throttled, { headers: { 'retry-after': '3000' } });
    refused(await signWidget({ ...using(), args: [] }), 3, 'key-store-unavailable', /within 120 s/);
    expect(kms.count()).toBe(1);
  });

  async function proxied(mode) {
    const proxy = await startProxy([kms.port], mode);
    onTestFinished(proxy.close);
    const env = { ...proxy.env, NODE_EXTRA_CA_CERTS: ca.root };
    const sign = (more, args) =>
      signWidget({ ...using({ ...env, ...more }), args, secrets: ['proxy-secret'] });
    return { proxy, sign };
  }

  it('sends every plain request through HTTP_PROXY', async () => {
    const { proxy, sign } = await proxied('open');
    await accepted(await sign({ HTTPS_PROXY: undefined }), ca.root);
    const logins = proxy.requests.map(({ login }) => login);
    expect(logins).toEqual(kms.requests.map(() => 'user:proxy-secret'));
  });

  it('blames a plain proxy that wants a login', async () => {
    const { sign } = await proxied('wants-login');
    const result = await sign();
    expect(result.code).toBe(3);
    expect(result.message).toMatch(/407.*HTTP_PROXY/);
  });

  describe('over TLS', () => {
    beforeEach(() => start({ tls }));

    it('makes every connection through HTTPS_PROXY', async () => {
      const { proxy, sign } = await proxied('open');
      await accepted(await sign({ HTTP_PROXY: undefined }), ca.root);
      const logins = proxy.requests.map(({ login }) => login);
      expect(logins).toEqual(Array(kms.connections).fill('user:proxy-secret'));
    });

    it('checks the name in the certificate at the far end of the tunnel', async () => {
      await start({
        tls: issue('KMS', {
          issuer: ca,
          type: 'P-256',
          extensions: ['subjectAltName=DNS:localhost'],
        }),
      });
      refused(await (await proxied('open')).sign(), 3, 'key-store-unavailable', /ALTNAME/);
      expect(kms.requests).toEqual([]);
    });

    it('honours NO_PROXY', async () => {
      const { sign } = await proxied('refuse');
      await accepted(await sign({ NO_PROXY: 'example.org,127.0.0.1' }), ca.root);
    });

    it('blames a refusal on the proxy, whose address needs no scheme', async () => {
      const { proxy, sign } = await proxied('refuse');
      refused(
        await sign({ HTTPS_PROXY: proxy.address }),
        3,
        'key-store-unavailable',
        /403.*HTTPS_PROXY/,
      );
      expect(proxy.requests).toHaveLength(1);
    });

    it('ends when the proxy hangs', async () => {
      const { sign } = await proxied('hang');
      refused(
        await sign({ PACKSEAL_KEY_TIMEOUT: '0.3' }, []),
        3,
        'key-store-unavailable',
        /did not answer/,
      );
    });

    it('sends nothing to a server whose certificate is not trusted', async () => {
      refused(await signWidget(using()), 3, 'key-store-unavailable', words.untrusted);
      expect(kms.requests).toEqual([]);
    });
  });
});
