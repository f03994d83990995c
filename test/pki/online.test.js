import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, it } from 'vitest';
import { makeCrl, makeOcsp, ocspReply, startStatusServer } from '../support/responders.js';
import { ca, corrupt, daysFromNow, judge, leaf } from './support.js';

const root = ca('Root');
const servers = [];
afterAll(() => Promise.all(servers.map((server) => server.close())));

/**
 * A signer that names a server of its own. Servers stay up, so that no address is reused while its
 * answers are cached.
 */
async function signerWith(kinds, options, issuer = root) {
  const server = await startStatusServer();
  servers.push(server);
  const signer = leaf(issuer, { add: kinds.map((kind) => server[`${kind}Extension`]), ...options });
  return {
    server,
    signer,
    ask: (query) => judge({ signer, anchors: [root], revocation: 'online', ...query }),
  };
}

const responder = (options) =>
  leaf(root, { subject: '/CN=Responder', add: ['extendedKeyUsage=OCSPSigning'], ...options });
const REVOKED = { trusted: false, errors: ['certificate-revoked'] };
const CLEAR = { trusted: true, problems: [] };
const unknown = (reason) => ({
  trusted: false,
  errors: ['revocation-unknown'],
  text: expect.stringContaining(reason),
});

describe('online OCSP', () => {
  const good = (options) => (body, signer) =>
    ocspReply(body, root, { good: [signer], ...options?.() });
  it.each([
    ['clears a good certificate', good(), CLEAR],
    ['revokes', (body, signer) => ocspReply(body, root, { revoked: [signer] }), REVOKED],
    ['accepts a delegated responder', good(() => ({ signer: responder() })), CLEAR],
    ['accepts a fresh answer with no nextUpdate', good(() => ({ args: [] })), CLEAR],
    ['accepts an answer signed ahead of time', (_, signer) => makeOcsp(root, signer).der, CLEAR],
    ['fails on an unknown certificate', (body) => ocspReply(body, root), unknown('does not know')],
    [
      'fails on an answer about another certificate',
      () => makeOcsp(root, leaf(root)).der,
      unknown('does not know'),
    ],
    [
      'fails on a replayed answer',
      (_, signer) => makeOcsp(root, signer, { nonce: true }).der,
      unknown('another request'),
    ],
    [
      'fails on a broken signature',
      good(() => ({ args: ['-badsig'] })),
      unknown('neither the issuer'),
    ],
    [
      'fails when the signer vouches for itself',
      (body, signer) => ocspReply(body, root, { good: [signer], signer }),
      unknown('neither the issuer'),
    ],
    [
      'fails on an expired responder',
      good(() => ({ signer: responder({ to: -1 }) })),
      unknown('neither the issuer'),
    ],
    ['fails on SHA-1', good(() => ({ args: ['-rmd', 'sha1'] })), unknown('--allow-legacy')],
    ['fails on a refusal', () => Buffer.from('30030a0103', 'hex'), unknown('tryLater')],
    ['fails on a web page', () => '<html>', unknown('OCSP from http://127.0.0.1')],
    [
      'fails on a server error, as a failed service',
      () => 503,
      { ...unknown('HTTP 503'), problems: [{ service: true }] },
    ],
  ])('%s', async (_, answer, expected) => {
    const { server, signer, ask } = await signerWith(['ocsp']);
    server.ocsp = ({ body }) => answer(body, signer);
    expect(await ask()).toMatchObject(expected);
  });
});

describe('an online CRL', () => {
  it.each([
    ['clears', () => makeCrl(root).der, CLEAR],
    ['may be PEM', () => readFileSync(makeCrl(root).path), CLEAR],
    ['revokes', (signer) => makeCrl(root, { revoked: [signer] }).der, REVOKED],
    [
      'fails when stale, even if it was current at the judged time',
      () => makeCrl(root, { from: -9, to: -2 }).der,
      unknown('out of date'),
    ],
    ['fails when forged', () => corrupt(makeCrl(root).der), unknown('not signed by the issuer')],
    [
      'fails when it is a delta',
      () => makeCrl(root, { extensions: ['2.5.29.27=critical,ASN1:INTEGER:1'] }).der,
      unknown('delta'),
    ],
    [
      'fails when it is for CAs alone',
      () => makeCrl(root, { extensions: ['issuingDistributionPoint=critical,onlyCA:TRUE'] }).der,
      unknown('other certificates'),
    ],
  ])('%s', async (_, answer, expected) => {
    const { server, signer, ask } = await signerWith(['crl']);
    server.crl = () => answer(signer);
    expect(await ask({ at: daysFromNow(-5) })).toMatchObject(expected);
  });

  it('warns that it may have forgotten an expired certificate', async () => {
    const { server, ask } = await signerWith(['crl'], { to: -2 });
    server.crl = () => makeCrl(root).der;
    expect(await ask({ at: daysFromNow(-5) })).toMatchObject({
      trusted: true,
      warnings: ['revocation-unknown'],
    });
  });
});

describe('online look-ups', () => {
  it('fall back from OCSP to the CRL, and ask each once in a batch', async () => {
    const { server, signer, ask } = await signerWith(['ocsp', 'crl']);
    server.crl = () => makeCrl(root, { revoked: [signer] }).der;
    expect([...(await Promise.all([ask(), ask()])), await ask()]).toMatchObject([
      REVOKED,
      REVOKED,
      REVOKED,
    ]);
    expect(server.requests.map(({ url }) => url)).toEqual(['/ocsp', '/crl']);
  });

  it('are made again after a failure that may pass, but not after a refusal', async () => {
    const flaky = await signerWith(['crl']);
    const answers = [503, makeCrl(root).der];
    flaky.server.crl = () => answers.shift();
    expect(await flaky.ask()).toMatchObject(CLEAR);

    const missing = await signerWith(['crl']);
    expect(await missing.ask()).toMatchObject(unknown('HTTP 404'));
    expect(missing.server.requests).toHaveLength(1);
  });

  it('take a CRL of more than 16 MiB', async () => {
    const { server, signer, ask } = await signerWith(['crl']);
    const pem = readFileSync(makeCrl(root, { revoked: [signer] }).path);
    server.crl = () => Buffer.concat([pem, Buffer.alloc(2 ** 24, '\n')]);
    expect(await ask()).toMatchObject(REVOKED);
  });

  it('are not made offline, or for a chain that is untrusted or invalid', async () => {
    const { server, ask } = await signerWith(['ocsp', 'crl']);
    expect(await ask({ revocation: 'offline' })).toMatchObject(CLEAR);
    expect((await ask({ anchors: [ca('Other')], pool: [root] })).errors).toEqual([
      'untrusted-chain',
    ]);
    expect((await ask({ at: daysFromNow(400) })).errors).toEqual(['certificate-expired']);
    expect(server.requests).toEqual([]);
  });

  it('check an intermediate first, even one among the anchors, and go no further if it is revoked', async () => {
    const { server: upper } = await signerWith([]);
    const middle = ca('Middle', root, { add: [upper.crlExtension] });
    upper.crl = () => makeCrl(root, { revoked: [middle] }).der;
    const { server, ask } = await signerWith(['ocsp'], {}, middle);
    expect(await ask({ pool: [middle] })).toMatchObject(REVOKED);
    expect(await ask({ anchors: [middle, root] })).toMatchObject(REVOKED);
    expect(server.requests).toEqual([]);
  });

  it('are not replaced by embedded data, nor by --crl where the certificate names an address', async () => {
    const { signer, ask } = await signerWith(['ocsp']);
    const crls = [makeCrl(root).der];
    expect(
      await ask({ crls, embeddedCrls: crls, embeddedOcsp: [makeOcsp(root, signer).der] }),
    ).toMatchObject(unknown('HTTP 404'));
  });

  it('need a current --crl for a certificate with no HTTP address', async () => {
    const { ask } = await signerWith([], { add: ['crlDistributionPoints=URI:ldap:///list'] });
    const [current, stale] = [makeCrl(root).der, makeCrl(root, { from: -9, to: -2 }).der];
    expect(await ask({ embeddedCrls: [current] })).toMatchObject(unknown('no HTTP address'));
    expect(await ask({ crls: [stale], at: daysFromNow(-5) })).toMatchObject(
      unknown('no HTTP address'),
    );
    expect(await ask({ crls: [current] })).toMatchObject(CLEAR);
  });

  it('cover a pinned signer, and fail if its issuer has been taken out of the package', async () => {
    const { server, signer, ask } = await signerWith(['ocsp']);
    server.ocsp = ({ body }) => ocspReply(body, root, { revoked: [signer] });
    expect(await ask({ anchors: [signer], pool: [root] })).toMatchObject(REVOKED);
    expect(await ask({ anchors: [signer] })).toMatchObject(unknown('not at hand'));
  });
});
