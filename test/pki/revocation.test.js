import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Certificate } from '../../src/pki/certificates/certificate.ts';
import { contentOf, fieldsOf, frame, TAG } from '../../src/pki/encoding/der.ts';
import { loadCrls } from '../../src/pki/material/material.ts';
import { hasShared, shared } from '../support/paths.js';
import { makeCrl, makeOcsp } from '../support/responders.js';
import {
  CA,
  ca,
  corrupt,
  daysFromNow,
  derOf,
  hex,
  judge,
  leaf,
  resign,
  sequence,
} from './support.js';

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

describe('a CRL that OpenSSL would not write', () => {
  const [NEXT_UPDATE, ENTRIES] = [4, 5];
  const [entry] = fieldsOf(fieldsOf(fieldsOf(revoking)[0])[ENTRIES]);
  const [serial, date] = fieldsOf(entry);
  const listing = (entries) => {
    const list = frame(TAG.sequence, Buffer.concat(entries));
    return resign(revoking, middle, (fields) => fields.with(ENTRIES, list));
  };
  const undated = (der) => resign(der, middle, (fields) => fields.toSpliced(NEXT_UPDATE, 1));

  it('keeps its entries and its extensions when it has no nextUpdate', async () => {
    expect(await judge({ ...chain, crls: [undated(revoking)] })).toMatchObject(REVOKED);
    const unknown = crl({ extensions: ['1.2.3=critical,ASN1:NULL'] });
    expect(await judge({ ...chain, crls: [undated(unknown)] })).toMatchObject(UNKNOWN);
  });

  it('does not clear for long when it has no nextUpdate', async () => {
    expect(await judge({ ...chain, crls: [undated(crl({ from: 0 }))] })).toMatchObject(CLEAR);
    expect(await judge({ ...chain, crls: [undated(clean)] })).toMatchObject(UNCOVERED);
  });

  it('finds the signer among 50,000 entries, and not within a longer serial number', async () => {
    const others = Array.from({ length: 50_000 }, (_, index) => {
      return sequence(frame(TAG.integer, hex(`01${String(index).padStart(6, '0')}`), serial), date);
    });
    expect(await judge({ ...chain, crls: [listing(others)] })).toMatchObject(CLEAR);
    expect(await judge({ ...chain, crls: [listing([...others, entry])] })).toMatchObject(REVOKED);
  });

  it('revokes with an entry whose reason cannot be read', async () => {
    const reason = sequence(sequence(hex('0603551d15'), frame(TAG.octets, hex('0500'))));
    const crls = [listing([sequence(serial, date, reason)])];
    expect(await judge({ ...chain, crls })).toMatchObject(REVOKED);
  });

  it.each([
    ['31 February', sequence(serial, frame(TAG.utcTime, Buffer.from('250231000000Z')))],
    ['a padded serial number', sequence(frame(TAG.integer, Buffer.of(0), contentOf(serial)), date)],
    ['no date', sequence(serial)],
  ])('is refused for an entry with %s', async (_, malformed) => {
    await expect(loadCrls(listing([malformed]), '--crl')).rejects.toThrow('cannot be read');
  });
});

describe('required revocation', () => {
  const ofRoot = crl({}, root);
  const required = (crls, query) => judge({ ...chain, revocation: 'required', crls, ...query });
  const reasons = (names) => crl(scope(`onlysomereasons=${names}`));

  it('needs a CRL from the user for each certificate below the anchor', async () => {
    expect(await required([ofRoot, clean])).toMatchObject(CLEAR);
    expect(await required([clean], { anchors: [middle] })).toMatchObject(CLEAR);
    for (const crls of [[], [ofRoot], [clean], [ofRoot, crl(scope('onlyCA=TRUE'))]]) {
      expect(await required(crls)).toMatchObject(UNKNOWN);
    }
    expect(await required([ofRoot], { embeddedCrls: [clean] })).toMatchObject(UNKNOWN);
  });

  it('warns that a pinned signer, which is the anchor, has no CRL', async () => {
    expect(await required([], { anchors: [signer] })).toMatchObject(UNCOVERED);
    expect(await required([clean], { anchors: [signer], pool: [] })).toMatchObject(CLEAR);
  });

  it('takes CRLs for some reasons each, if together they list all', async () => {
    const compromise = reasons('keyCompromise,CACompromise,AACompromise');
    const rest = 'affiliationChanged,superseded,cessationOfOperation,certificateHold';
    expect(await required([ofRoot, compromise, reasons(rest)])).toMatchObject(UNKNOWN);
    const all = [ofRoot, compromise, reasons(`${rest},privilegeWithdrawn`)];
    expect(await required(all)).toMatchObject(CLEAR);
  });

  it('takes a CRL from after the signer expired only if it keeps expired certificates', async () => {
    const query = { signer: leaf(middle, { to: -2 }), at: daysFromNow(-5) };
    const keeping = crl({ extensions: ['2.5.29.60=ASN1:GENTIME:20000101000000Z'] });
    expect(await required([ofRoot, clean], query)).toMatchObject(UNKNOWN);
    expect(await required([ofRoot, keeping], query)).toMatchObject(CLEAR);
  });

  describe('with a separate CRL signer', () => {
    const delegate = (issuer, options) =>
      leaf(issuer, { subject: '/CN=Middle', extensions: ['keyUsage=cRLSign'], ...options });
    const through = (crlSigner, { pool = [], above = ofRoot, revoked } = {}) =>
      required([above, crl({ revoked }, crlSigner)], { pool: [middle, crlSigner, ...pool] });

    it('clears and revokes when a CA of the path issued it', async () => {
      const crlSigner = delegate(root);
      expect(await through(crlSigner)).toMatchObject(CLEAR);
      expect(await through(crlSigner, { revoked: [signer] })).toMatchObject(REVOKED);
    });

    it('fails when it is revoked, expired, without cRLSign, or from a CA off the path', async () => {
      const revoked = delegate(root);
      const sibling = ca('Sibling', root);
      const verdicts = [
        await through(revoked, { above: crl({ revoked: [revoked] }, root) }),
        await through(delegate(root, { to: -1 })),
        await through(delegate(root, { extensions: ['basicConstraints=CA:FALSE'] })),
        await through(delegate(sibling), { pool: [sibling] }),
      ];
      expect(verdicts).toMatchObject(Array(4).fill(UNKNOWN));
    });

    it('fails when its own CRL is all that clears it', async () => {
      expect(await through(delegate(middle))).toMatchObject(UNKNOWN);
    });
  });
});

describe('a delta CRL', () => {
  const listing = (reason) => crl({ revoked: [{ ...signer, reason }] });
  const releasing = ({ base = 1, ...options } = {}) =>
    crl({
      revoked: [{ ...signer, reason: 'removeFromCRL' }],
      extensions: [`2.5.29.27=critical,ASN1:INTEGER:${base}`],
      number: '03',
      ...options,
    });
  const held = listing('certificateHold');

  it.each([
    ['lifts a hold of its own base', () => [held, releasing()], CLEAR],
    ['lifts no other revocation', () => [listing('keyCompromise'), releasing()], REVOKED],
    ['lifts nothing when it is stale', () => [held, releasing({ from: -9, to: -2 })], REVOKED],
    ['lifts nothing of an older base', () => [held, releasing({ base: 2 })], REVOKED],
    [
      'lifts nothing of a base as new as itself',
      () => [held, releasing({ number: '01' })],
      REVOKED,
    ],
    ['lifts nothing when it is forged', () => [held, corrupt(releasing())], REVOKED],
  ])('%s', async (_, crls, expected) => {
    expect(await judge({ ...chain, crls: crls() })).toMatchObject(expected);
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
  const load = async (material) => (await loadCrls(material, '--crl')).map(({ der }) => der);
  const issued = (name) => ({ cert: path(`${name}.cert.pem`) });

  it.each([
    ['3.rsa', CLEAR],
    ['revoked.13a.rsa', REVOKED],
    ['revoked.13b.rsa', REVOKED],
  ])('judge %s as the suite does', async (name, expected) => {
    const crls = await load(path('2.rsa.crl'));
    const embeddedCrls = name.includes('13b')
      ? await load(readFileSync(path('revoked.13b.rsa.crl')))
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
