import { afterAll, afterEach, beforeEach, expect, it, onTestFinished } from 'vitest';
import { startProxy } from '../network/proxy.js';
import { azureSigning } from '../support/azure-signing.js';
import { authority, issue } from '../support/keys.js';
import { serve, startTsa, timestamper } from '../support/responders.js';
import { TIZEN } from '../support/zip.js';
import { accepted, checkKey, refused, signBatch, signWidget } from './support/signing.js';

const ca = authority();
const [today, tomorrow] = ['Today', 'Tomorrow'].map((name) =>
  issue(name, { issuer: ca, type: 'P-256', to: 2 }),
);
const tsa = await startTsa({ signer: timestamper({ issuer: ca, type: 'P-256' }) });
afterAll(tsa.close);

let service, profile;
async function start(options) {
  await service?.close();
  service = await azureSigning(options);
  profile = service.addProfile(today);
}
beforeEach(() => start());
afterEach(async () => {
  await service.close();
  expect(service.violations).toEqual([]);
});

const using = ({ env, ...more } = {}) => ({
  key: profile.uri,
  options: { timestamp: tsa.url },
  env: { ...service.env, ...env },
  secrets: service.secrets,
  ...more,
});
const sign = (more) => signWidget(using(more));

it("signs with the service's chain, one signature a package, and no warning", async () => {
  profile.polls = 2;
  const result = await sign();
  await accepted(result, ca.root);
  expect([result.warnings, service.count(), service.count('poll')]).toEqual([[], 1, 3]);
  expect(result.pkg.signatures[0].timestamp).toBeDefined();
});

it('spends no signature without a timestamp, or on a Tizen app', async () => {
  refused(await sign({ options: {} }), 2, 'timestamp-required', /--timestamp/);
  refused(await sign({ files: TIZEN }), 2, 'tizen-short-lived-key');
  expect(service.count()).toBe(0);
});

it('signs under the new certificate when the key changes after the chain was read', async () => {
  profile.beforeSigning = () => profile.renew(tomorrow);
  const result = await sign();
  await accepted(result, ca.root);
  expect(result.pkg.signatures.map(({ signer }) => signer.subject)).toEqual(['CN=Tomorrow']);
  profile.beforeSigning = () => profile.renew(today);
  expect((await checkKey(using({ options: {} }))).report.ok).toBe(true);
});

it('gives each package the certificate of its own key when that changes in a batch', async () => {
  profile.beforeSigning = () => service.count() === 4 && profile.renew(tomorrow);
  const { code, report } = await signBatch(8, using());
  const subjects = report.packages.map(({ signatures }) => signatures[0].signer.subject);
  expect([code, new Set(subjects)]).toEqual([0, new Set(['CN=Today', 'CN=Tomorrow'])]);
  for (const { path } of report.packages) await accepted({ code, path }, ca.root);
});

it('gives up on a key that changes with every signature', async () => {
  profile.beforeSigning = () => profile.renew(service.count() % 2 ? tomorrow : today);
  refused(await sign(), 3, 'key-store-failed', /replaced the key/);
});

it('refuses a signature that fits no chain', async () => {
  profile.signWith = tomorrow.key;
  refused(await sign(), 3, 'signer-wrong-signature');
});

it('polls its own host, whatever address it is given, and follows no redirect', async () => {
  const other = await serve(() => 404);
  onTestFinished(other.close);
  profile.pollAt = other.url.slice(0, -1);
  await accepted(await sign(), ca.root);
  service.inject('redirect', { operation: 'poll', headers: { location: other.url } });
  refused(await sign(), 3, 'key-store-failed', /redirect/);
  expect(other.requests).toEqual([]);
});

it('does not sign again when a poll fails or is throttled', async () => {
  for (const fault of ['InternalError', 'TooManyRequests'])
    service.inject(fault, { operation: 'poll' });
  await accepted(await sign(), ca.root);
  expect([service.count(), service.count('poll')]).toEqual([1, 3]);
});

it.each([
  ['Forbidden', 'key-permission-denied', /Certificate Profile Signer.*region/],
  ['Unauthorized', 'key-credentials', /AZURE_TENANT_ID/],
  ['invalid', 'key-store-failed', /validation errors/],
])('has a remedy for %s', async (fault, code, words) => {
  service.inject(fault);
  refused(await sign(), 3, code, words);
});

it('says that a profile is unknown, that a signing failed, or that it never ends', async () => {
  refused(await sign({ key: `${profile.uri}x` }), 3, 'key-not-found', /profile-0x/);
  profile.error = { code: 'ProfileDisabled', message: 'The profile is disabled.' };
  refused(await sign(), 3, 'key-store-failed', /as Failed \(ProfileDisabled/);
  service.inject(undefined, { headers: { 'retry-after': '3000' } });
  refused(await sign(), 3, 'key-store-unavailable', /within 60 s/);
});

it.each(['HTTP', 'HTTPS'])('goes through a proxy over %s', async (protocol) => {
  const names = { issuer: ca, type: 'P-256', extensions: ['subjectAltName=IP:127.0.0.1'] };
  if (protocol === 'HTTPS') await start({ tls: issue('Azure', names) });
  const proxy = await startProxy([service.port, Number(new URL(tsa.url).port)]);
  onTestFinished(proxy.close);
  await accepted(await sign({ env: { ...proxy.env, NODE_EXTRA_CA_CERTS: ca.root } }), ca.root);
  const proxied = proxy.requests.filter(({ target }) => target.endsWith(`:${service.port}`));
  expect(proxied).toHaveLength(service.connections);
});
