import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Certificate } from '../../src/pki/certificates/certificate.ts';
import { loadCrls } from '../../src/pki/material/material.ts';
import { hasShared, shared } from '../support/paths.js';
import { makeCrl, makeOcsp } from '../support/responders.js';
import { CA, ca, corrupt, daysFromNow, derOf, judge, leaf } from './support.js';

const root = ca('Root');
const middle = ca('Middle', root);
const signer = leaf(middle, { add: ['crlDistributionPoints=URI:ldap:///one'] });
const chain = { signer, pool: [middle], anchors: [root] };
const crl = (options, issuer = middle) => makeCrl(issuer, options).der;
const [revoking, clean] = [crl({ revoked: [signer] }), crl()];
const REVOKED = { trusted: false, errors: ['certificate-revoked'] };
const UNKNOWN = { trusted: false, errors: ['revocation-unknown'] };
const CLEAR = { trusted: true, problems: [] };
const UNCOVERED = { trusted: true, errors: [], warnings: ['revocation-unknown'] };
const IGNORED = { trusted: true, warnings: ['revocation-data-ignored'] };
const scope = (line) => ({ extensions: ['issuingDistributionPoint=critical,@p', '[p]', line] });

describe('a CRL from the user', () => {
  const KEY_ID = { extensions: ['authorityKeyIdentifier=keyid'] };
  const DELTA = { extensions: ['2.5.29.27=critical,ASN1:INTEGER:1'] };
  it.each([
    ['revokes the signer', () => [revoking], REVOKED],
    ['revokes an intermediate', () => [crl({ revoked: [middle] }, root)], REVOKED],
    ['clears a signer that it does not list', () => [crl({ revoked: [leaf(middle)] })], CLEAR],
    [
      'says nothing of the same serial number under another issuer',
      () => [crl({ revoked: [signer] }, root)],
      UNCOVERED,
    ],
    ['is not undone by a later one', () => [clean, revoking], REVOKED],
    ['may be signed with SHA-1', () => [crl({ hash: 'sha1' })], CLEAR],
    ['fails when it is stale', () => [crl({ from: -9, to: -2 })], UNKNOWN],
    ['may be stale beside a current one', () => [crl({ from: -9, to: -2 }), clean], CLEAR],
    ['fails when it is dated in the future', () => [crl({ from: 1 })], UNKNOWN],
    ['fails when its signature is broken', () => [corrupt(clean)], UNKNOWN],
    [
      'fails when it is broken and lists the signer, even beside a good one',
      () => [corrupt(revoking), clean],
      UNKNOWN,
    ],
    [
      "fails when another key signed it in the issuer's name",
      () => [crl({}, ca('Middle'))],
      UNKNOWN,
    ],
    ['is passed over when it names that other key', () => [crl(KEY_ID, ca('Middle', root))], CLEAR],
    ['fails when it is only a delta', () => [crl(DELTA)], UNKNOWN],
    [
      'revokes when it is a delta beside its base',
      () => [clean, crl({ ...DELTA, revoked: [signer] })],
      REVOKED,
    ],
    [
      'fails with an unknown critical extension',
      () => [crl({ extensions: ['1.2.3=critical,ASN1:NULL'] })],
      UNKNOWN,
    ],
    [
      'fails when it lists only some reasons',
      () => [crl(scope('onlysomereasons=superseded'))],
      UNKNOWN,
    ],
    [
      "clears when it is the signer's partition",
      () => [crl(scope('fullname=URI:ldap:///one'))],
      CLEAR,
    ],
    [
      'warns when it is another partition',
      () => [crl(scope('fullname=URI:ldap:///two'))],
      UNCOVERED,
    ],
    ['warns when it is for CAs alone', () => [crl(scope('onlyCA=TRUE'))], UNCOVERED],
  ])('%s', async (_, crls, expected) => {
    expect(await judge({ ...chain, crls: crls() })).toMatchObject(expected);
  });

  it('is judged fresh or stale at the judged time', async () => {
    expect(
      await judge({ ...chain, crls: [crl({ from: -9, to: -2 })], at: daysFromNow(-5) }),
    ).toMatchObject(CLEAR);
  });

  it('fails when the issuer may not sign CRLs', async () => {
    const pool = [
      ca('Middle', root, { key: middle.key, extensions: [CA[0], 'keyUsage=keyCertSign'] }),
    ];
    expect(await judge({ ...chain, pool, crls: [clean] })).toMatchObject(UNKNOWN);
  });

  it('revokes a pinned signer, whether or not the package carries its issuer', async () => {
    for (const pool of [[middle], []]) {
      expect(await judge({ signer, pool, anchors: [signer], crls: [revoking] })).toMatchObject(
        REVOKED,
      );
    }
  });

  it("revokes a pinned signer that has its issuer's name", async () => {
    const namesake = leaf(middle, { subject: '/CN=Middle' });
    const crls = [crl({ revoked: [namesake] })];
    expect(await judge({ signer: namesake, anchors: [namesake], crls })).toMatchObject(REVOKED);
  });

  it('revokes an intermediate that is the anchor', async () => {
    expect(
      await judge({ signer, anchors: [middle], crls: [crl({ revoked: [middle] }, root)] }),
    ).toMatchObject(REVOKED);
  });

  it('leaves a second path open when it revokes only one certificate of an intermediate', async () => {
    const replaced = ca('Middle', root, { key: middle.key, to: 4000 });
    expect(
      await judge({
        ...chain,
        pool: [replaced, middle],
        crls: [crl({ revoked: [replaced] }, root), clean],
      }),
    ).toMatchObject(CLEAR);
  });

  it('cannot be dodged by padding the serial number', () => {
    const der = derOf(signer);
    const serialAt = der.indexOf(Buffer.from('a003020102', 'hex')) + 5;
    const padded = Buffer.concat([
      der.subarray(0, serialAt + 2),
      Buffer.of(0),
      der.subarray(serialAt + 2),
    ]);
    for (const lengthAt of [3, serialAt - 6, serialAt + 1]) padded[lengthAt]++;
    expect(() => new Certificate(padded)).toThrow(/malformed/);
  });
});

describe('a revocation after the judged time', () => {
  const judgeWith = (reason, on = -2) =>
    judge({ ...chain, crls: [crl({ revoked: [{ ...signer, reason, on }] })], at: daysFromNow(-5) });

  it.each(['superseded', 'cessationOfOperation', 'affiliationChanged'])(
    'spares the signature if it is %s',
    async (reason) => {
      expect(await judgeWith(reason)).toMatchObject({
        trusted: true,
        warnings: ['certificate-revoked-later'],
      });
      expect(await judgeWith(reason, -6)).toMatchObject(REVOKED);
    },
  );

  it.each(['keyCompromise', 'CACompromise', 'certificateHold', 'unspecified', undefined])(
    'reaches back if its reason is %s',
    async (reason) => {
      expect(await judgeWith(reason)).toMatchObject(REVOKED);
    },
  );
});

describe('embedded data', () => {
  const responder = (issuer, purpose = 'OCSPSigning') =>
    leaf(issuer, { subject: '/CN=Responder', add: [`extendedKeyUsage=${purpose}`] });
  const ocsp = (options) => ({
    embeddedOcsp: [makeOcsp(middle, signer, { revoked: [signer], ...options }).der],
  });
  it.each([
    ['revokes with a CRL', () => ({ embeddedCrls: [revoking] }), REVOKED],
    [
      'revokes with a stale CRL',
      () => ({ embeddedCrls: [crl({ revoked: [{ ...signer, on: -9 }], from: -8, to: -2 })] }),
      REVOKED,
    ],
    [
      "revokes although the user's CRL is clean",
      () => ({ embeddedCrls: [revoking], crls: [clean] }),
      REVOKED,
    ],
    ['revokes with an OCSP response from the issuer', () => ocsp(), REVOKED],
    [
      'revokes with an OCSP response that names the issuer by SHA-256',
      () => ocsp({ idHash: 'sha256' }),
      REVOKED,
    ],
    [
      "revokes with an OCSP response from the issuer's responder",
      () => ocsp({ signer: responder(middle) }),
      REVOKED,
    ],
    [
      'is ignored from a certificate that is not a responder',
      () => ocsp({ signer: responder(middle, 'codeSigning') }),
      IGNORED,
    ],
    ["is ignored from another CA's responder", () => ocsp({ signer: responder(root) }), IGNORED],
    [
      'is ignored when its signature is broken',
      () => ({ embeddedCrls: [corrupt(revoking)] }),
      IGNORED,
    ],
    [
      'is ignored when it is malformed',
      () => ({ embeddedCrls: [revoking.subarray(9)], embeddedOcsp: [clean] }),
      IGNORED,
    ],
    [
      'is ignored beyond the 32nd',
      () => ({ embeddedCrls: [...Array(32).fill(clean), revoking] }),
      IGNORED,
    ],
    [
      'does no harm when it is good, or stale',
      () => ({
        embeddedCrls: [crl({ from: -9, to: -2 })],
        embeddedOcsp: [makeOcsp(middle, signer).der],
      }),
      CLEAR,
    ],
    [
      "does not outvote the user's CRL",
      () => ({
        crls: [revoking],
        embeddedCrls: [clean],
        embeddedOcsp: [makeOcsp(middle, signer).der],
      }),
      REVOKED,
    ],
    [
      "does not refresh the user's stale CRL",
      () => ({ crls: [crl({ from: -9, to: -2 })], embeddedCrls: [clean] }),
      UNKNOWN,
    ],
  ])('%s', async (_, query, expected) => {
    expect(await judge({ ...chain, ...query() })).toMatchObject(expected);
  });
});

describe.skipIf(!hasShared)('the W3C certificates', () => {
  const path = (name) => join(shared, 'corpus/widget/certs', name);
  const issued = (name) => ({ cert: path(`${name}.cert.pem`) });

  it.each([
    ['3.rsa', CLEAR],
    ['revoked.13a.rsa', REVOKED],
    ['revoked.13b.rsa', REVOKED],
  ])('judge %s as the suite does', async (name, expected) => {
    const crls = await loadCrls(path('2.rsa.crl'), '--crl');
    const embeddedCrls = name.includes('13b')
      ? await loadCrls(readFileSync(path('revoked.13b.rsa.crl')), 'X509CRL')
      : [];
    const query = {
      signer: issued(name),
      pool: [issued('2.rsa')],
      anchors: [issued('root')],
      at: new Date('2026-01-01'),
    };
    expect(await judge({ ...query, crls, embeddedCrls })).toMatchObject(expected);
  });
});
