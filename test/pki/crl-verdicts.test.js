// What the user's CRLs do to the verdict on a whole package, through the bundled library.
import { createPublicKey } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { scratch, scratchFile } from '../support/paths.js';
import { makeCrl, startTsa, timestamper } from '../support/responders.js';
import { digestReport, library } from '../support/run.js';
import { ca, leaf } from './support.js';

const { sign, verify } = await library();
const root = ca('Root');
const middle = ca('Middle', root);
const author = leaf(middle);
const source = dirname(scratchFile('config.xml', '<widget xmlns="http://www.w3.org/ns/widgets"/>'));

async function signedBy({ key, chain }, options) {
  const output = join(scratch(), 'app.wgt');
  const { errors } = digestReport(await sign(source, { key, cert: chain, output, ...options }));
  expect(errors).toEqual([]);
  return output;
}

async function verdict(path, options) {
  const { pkg, errors, warnings, problems } = digestReport(await verify(path, options));
  const text = problems.map(({ message }) => message).join('\n');
  return { status: pkg.status, errors, warnings, text };
}

const crl = (issuer, options) => makeCrl(issuer, options).path;
const [ofRoot, clean, revoking] = [crl(root), crl(middle), crl(middle, { revoked: [author] })];
const release = await signedBy(author);

const SILENT = { status: 'valid', errors: [], warnings: [] };
const warns = (code, words = '') => ({
  status: 'valid',
  warnings: expect.arrayContaining([code]),
  text: expect.stringContaining(words),
});
const fails = (code) => ({ status: 'untrusted', errors: expect.arrayContaining([code]) });

describe('a CRL that is not applied', () => {
  const beside = (other) => verdict(release, { trust: root.cert, crl: [clean, other] });
  const extended = (extension) => crl(middle, { extensions: [extension] });

  it.each([
    ['of another issuer', () => crl(ca('Other')), 'no certificate that was judged'],
    ["of another key in the issuer's name", () => crl(ca('Middle')), 'not signed by that issuer'],
    ['out of date', () => crl(middle, { from: -9, to: -2 }), 'out of date'],
    ['for CAs', () => extended('issuingDistributionPoint=critical,onlyCA:TRUE'), 'for other'],
    ['a delta of another base', () => extended('2.5.29.27=critical,ASN1:INTEGER:7'), 'delta'],
    ['beyond what is understood', () => extended('1.2.3=critical,ASN1:NULL'), 'extension 1.2.3'],
  ])('is named in a warning when it is %s, even beside a good one', async (_, make, reason) => {
    const path = make();
    const result = await beside(path);
    expect(result).toMatchObject(warns('crl-not-applied', reason));
    expect(result.text).toContain(`--crl ${path}`);
  });

  it('fails a strict run, unless that warning is accepted', async () => {
    const options = { trust: root.cert, crl: crl(ca('Other')), strict: true };
    expect(await verdict(release, options)).toMatchObject(fails('strict-warning'));
    expect(await verdict(release, { ...options, accept: 'crl-not-applied' })).toMatchObject({
      status: 'valid',
    });
  });

  it("warns when only the signer's CA is covered", async () => {
    expect(await verdict(release, { trust: root.cert, crl: ofRoot })).toMatchObject(
      warns('revocation-unknown', 'no --crl covers it'),
    );
  });

  it('is not one that serves the distributor or the timestamp authority alone', async () => {
    const [storeCa, timeCa] = [ca('Store CA', root), ca('Time CA', root)];
    const store = leaf(storeCa);
    const tsa = await startTsa({ signer: timestamper({ issuer: timeCa, type: 'P-256' }) });
    onTestFinished(tsa.close);
    const distributor = { distributorKey: store.key, distributorCert: store.chain };
    const path = await signedBy(author, { ...distributor, timestamp: tsa.url });
    const trust = { trust: root.cert, trustTimestamp: root.cert, revocation: 'required' };
    const ofSigners = [ofRoot, clean, crl(storeCa)];
    expect(await verdict(path, { ...trust, crl: [...ofSigners, crl(timeCa)] })).toMatchObject(
      SILENT,
    );
    expect(await verdict(path, { ...trust, crl: ofSigners })).toMatchObject(
      warns('timestamp-untrusted', 'no --crl covers it'),
    );
  });
});

const publicKey = createPublicKey(readFileSync(author.key)).export({ type: 'spki', format: 'pem' });
const selfSigned = await signedBy(leaf(undefined, { key: author.key }));
const impostor = leaf(ca('Middle'), { key: author.key });
const underFalseIssuer = await signedBy({ ...impostor, chain: impostor.cert });

describe.each([
  ['a pinned key', { trust: publicKey }],
  ['the same author', { sameAuthorAs: release }],
])('%s', (_, known) => {
  const withRoot = { ...known, trust: [known.trust ?? [], root.cert].flat() };

  it("is cleared or revoked by its issuer's CRL", async () => {
    expect(await verdict(release, { ...known, crl: clean })).toMatchObject(SILENT);
    expect(await verdict(release, { ...known, crl: revoking })).toMatchObject(
      fails('certificate-revoked'),
    );
  });

  it('does not shake off a CRL in silence under a certificate of its own making', async () => {
    expect(await verdict(selfSigned, { ...known, crl: clean })).toMatchObject(
      warns('crl-not-applied'),
    );
    expect(await verdict(underFalseIssuer, { ...known, crl: clean })).toMatchObject(
      warns('revocation-unknown', 'nothing shows'),
    );
  });

  it('falls with a certificate for its key that the user has', async () => {
    const options = { ...known, cert: author.chain, crl: revoking };
    expect(await verdict(selfSigned, options)).toMatchObject(fails('certificate-revoked'));
  });

  it('needs a trusted chain when revocation is required', async () => {
    const required = { crl: [ofRoot, clean], revocation: 'required' };
    expect(await verdict(release, { ...withRoot, ...required })).toMatchObject(SILENT);
    for (const path of [selfSigned, underFalseIssuer]) {
      expect(await verdict(path, { ...withRoot, ...required })).toMatchObject(
        fails('revocation-unknown'),
      );
    }
    expect(await verdict(release, { ...known, ...required })).toMatchObject(
      fails('revocation-unknown'),
    );
  });
});

describe('a pinned key whose certificate is an anchor', () => {
  it('falls with that certificate', async () => {
    const options = { trust: [publicKey, author.cert], crl: revoking };
    expect(await verdict(selfSigned, options)).toMatchObject(fails('certificate-revoked'));
  });
});
