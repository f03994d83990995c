import { privateEncrypt, publicDecrypt } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Certificate } from '../../src/pki/certificates/certificate.ts';
import { readSignedData } from '../../src/pki/encoding/cms.ts';
import { fieldsOf } from '../../src/pki/encoding/der.ts';
import { checkTimestamp } from '../../src/pki/timestamps/timestamp.ts';
import { openssl } from '../support/keys.js';
import { hasShared, scratchFile, shared } from '../support/paths.js';
import { makeCrl, timestamper, timestampReply } from '../support/responders.js';
import { readZip } from '../support/zip.js';
import { ca, certificateOf, codesOf, corrupt, daysFromNow, leaf } from './support.js';

const data = Buffer.from('a signature value');
const dataFile = scratchFile('data', data);
const root = ca('Time Root');
const middle = ca('Time CA', root);
const signer = timestamper({ issuer: middle, type: 'P-256' });
const query = (args = ['-sha256', '-cert']) =>
  openssl(['ts', '-query', '-data', dataFile, ...args]);
const mint = ({ by = signer, args, settings } = {}) =>
  fieldsOf(timestampReply(query(args), by, settings))[1];
const token = mint();

const TST_INFO = '1.2.840.113549.1.9.16.1.4';

function signCms(input, { cert, key }, args = []) {
  const form = ['-binary', '-nodetach', '-outform', 'DER'];
  const identity = ['-certfile', middle.cert, '-signer', cert, '-inkey', key];
  return openssl(['cms', '-sign', ...form, ...identity, ...args], { input });
}

async function check(bytes, rules, over = data) {
  const defaults = {
    anchors: [certificateOf(root)],
    pool: [],
    allowLegacy: false,
    crls: [],
    now: new Date(),
  };
  const verdict = await checkTimestamp(bytes, over, { ...defaults, ...rules });
  const text = verdict.problems.map(({ message }) => message).join();
  return { time: undefined, ...verdict, errors: codesOf(verdict.problems), text };
}

const TRUSTED = { time: expect.any(Date), summary: { trusted: true }, errors: [] };
const broken = (reason) => ({
  time: undefined,
  errors: ['timestamp-invalid'],
  text: expect.stringContaining(reason),
});
const untrusted = (reason) => ({
  time: undefined,
  summary: { trusted: false },
  errors: [],
  text: expect.stringContaining(reason),
});

describe('checking a timestamp', () => {
  it("gives the token's time and authority", async () => {
    const printed = String(
      openssl(['ts', '-reply', '-token_in', '-in', scratchFile('token', token), '-text']),
    );
    const time = new Date(/Time stamp: (.*)/.exec(printed)[1]);
    expect(await check(token)).toMatchObject({
      time,
      summary: { time: time.toISOString(), authority: 'CN=Test TSA' },
      problems: [],
    });
  });

  const revoking = (reason) => ({
    crls: [makeCrl(middle, { revoked: [{ ...signer, reason, on: 1 }] }).der],
  });
  const bare = () => mint({ args: ['-sha256'] });
  const sha1 = () => mint({ args: ['-sha1', '-cert'] });
  const editYear = (der) =>
    Buffer.from(der.toString('latin1').replace(/2(\d{13}Z)/, '1$1'), 'latin1');
  it.each([
    [
      'trusts an RSA authority',
      () => check(mint({ by: timestamper({ issuer: middle }) })),
      TRUSTED,
    ],
    [
      'trusts the older ESS attribute, and fractions of a second',
      () => check(mint({ settings: { ess_cert_id_alg: 'sha1', clock_precision_digits: 6 } })),
      TRUSTED,
    ],
    [
      'trusts an ESS attribute with SHA-512',
      () => check(mint({ settings: { ess_cert_id_alg: 'sha512' } })),
      TRUSTED,
    ],
    [
      'trusts a token after its authority has expired',
      () => check(token, { now: daysFromNow(9000) }),
      TRUSTED,
    ],
    [
      'trusts a token whose certificates come from outside',
      () => check(bare(), { pool: [signer, middle].map(certificateOf) }),
      TRUSTED,
    ],
    ['trusts SHA-1 as legacy', () => check(sha1(), { allowLegacy: true }), TRUSTED],
    [
      'trusts a token from before its authority retired',
      () => check(token, revoking('cessationOfOperation')),
      TRUSTED,
    ],
    [
      'distrusts a token from before its authority was compromised',
      () => check(token, revoking('keyCompromise')),
      untrusted('revoked'),
    ],
    [
      'distrusts quietly when there is no anchor',
      () => check(token, { anchors: [] }),
      { ...untrusted(''), problems: [] },
    ],
    [
      'distrusts a token under another anchor',
      () => check(token, { anchors: [certificateOf(ca('Other'))] }),
      untrusted('not trusted'),
    ],
    ['distrusts a token with no certificate', () => check(bare()), untrusted('lacks')],
    ['distrusts a SHA-1 imprint', () => check(sha1()), untrusted('--allow-legacy')],
    [
      'distrusts a SHA-1 signature',
      () => check(mint({ settings: { signer_digest: 'sha1' } })),
      untrusted('--allow-legacy'),
    ],
    [
      'distrusts a weak authority',
      () => check(mint({ by: timestamper({ issuer: middle, type: 'rsa:1024' }) })),
      untrusted('RSA-1024'),
    ],
    [
      'distrusts an authority that had expired',
      () => check(mint({ by: timestamper({ issuer: middle, type: 'P-256', to: -1 }) })),
      untrusted('expired'),
    ],
    [
      'distrusts a token from the future',
      () => check(token, { now: daysFromNow(-1) }),
      untrusted('later than'),
    ],
    [
      'fails a token for other data',
      () => check(token, {}, Buffer.from('other')),
      broken('other data'),
    ],
    ['fails a token whose time was edited', () => check(editYear(token)), broken('changed')],
    [
      'fails a broken signature, even with no anchor',
      () => check(corrupt(token), { anchors: [] }),
      broken('does not fit'),
    ],
    [
      'fails a token that is cut short',
      () => check(token.subarray(0, 500)),
      broken('not an RFC 3161 token'),
    ],
  ])('%s', async (_, verdict, expected) => {
    expect(await verdict()).toMatchObject(expected);
  });

  const signedBy = (issued, ...args) =>
    signCms(readSignedData(token).content, issued, ['-econtent_type', TST_INFO, ...args]);

  it("trusts an authority whose extended key usage is not critical, as Microsoft's was", async () => {
    const lax = leaf(middle, { add: ['extendedKeyUsage=timeStamping'] });
    expect(await check(signedBy(lax, '-cades'))).toMatchObject(TRUSTED);
  });

  it('distrusts a token that a code signer under the same root made for itself', async () => {
    expect(await check(signedBy(signer, '-cades', '-keyid', '-stream'))).toMatchObject(TRUSTED);
    expect(await check(signedBy(signer))).toMatchObject(untrusted('identity'));
    for (const add of [
      [],
      ['extendedKeyUsage=critical,codeSigning,timeStamping'],
      ['extendedKeyUsage=codeSigning,timeStamping'],
      ['extendedKeyUsage=anyExtendedKeyUsage'],
    ]) {
      expect(await check(signedBy(leaf(middle, { add }), '-cades'))).toMatchObject(
        untrusted('extended key usage'),
      );
    }
  });
});

describe("Authenticode's older countersignature", () => {
  const authority = timestamper({ issuer: middle });
  const older = signCms(data, authority);
  const authenticode = true;

  it('sets the time, but only where the format allows it and over the same data', async () => {
    expect(await check(older, { authenticode })).toMatchObject(TRUSTED);
    expect(await check(token, { authenticode })).toMatchObject(TRUSTED);
    expect(await check(older)).toMatchObject(broken('not an RFC 3161 token'));
    expect(await check(older, { authenticode }, Buffer.of(1))).toMatchObject(broken('other data'));
    expect(await check(corrupt(older), { authenticode })).toMatchObject(broken('does not fit'));
  });

  it('is not trusted from a code signer', async () => {
    expect(await check(signCms(data, leaf(middle)), { authenticode })).toMatchObject(
      untrusted('extended key usage'),
    );
  });

  it("may sign the bare hash, as VeriSign's did, which a token may not", async () => {
    const key = readFileSync(authority.key);
    const overBareHash = (der) => {
      const digestInfo = publicDecrypt(key, der.subarray(-256));
      return Buffer.concat([der.subarray(0, -256), privateEncrypt(key, digestInfo.subarray(-32))]);
    };
    expect(await check(overBareHash(older), { authenticode })).toMatchObject(TRUSTED);
    expect(await check(overBareHash(mint({ by: authority })), { authenticode })).toMatchObject(
      broken('does not fit'),
    );
  });
});

describe.skipIf(!hasShared)('tokens from real authorities', () => {
  const canonical = ([, attributes, value]) =>
    Buffer.from(
      '<SignatureValue ' +
        `xmlns="http://www.w3.org/2000/09/xmldsig#"${attributes}>${value.replaceAll('\r', '')}</SignatureValue>`,
    );
  it.each([
    [
      'sign-OpenVsixSignToolTest-Signed.vsix',
      (match) => Buffer.from(match[2], 'base64'),
      '2017-04-29T15:26:15Z',
    ],
    ['poi-signed.docx', canonical, '2012-12-13T14:54:11Z'],
    ['poi-Office2010-SP1-XAdES-X-L.docx', canonical, '2011-08-20T05:18:39Z'],
  ])('reads the one in %s', async (file, covered, time) => {
    const xml = Object.values(readZip(join(shared, 'corpus/opc', file)))
      .map(String)
      .find((text) => text.includes('<SignatureValue'));
    const real = Buffer.from(
      /(?:EncodedTime|EncapsulatedTimeStamp)[^>]*>([^<]+)/.exec(xml)[1],
      'base64',
    );
    const anchors = readSignedData(real)
      .certificates.map((der) => new Certificate(der))
      .filter(({ isCa }) => isCa);
    const verdict = await check(
      real,
      { anchors, allowLegacy: true },
      covered(/<SignatureValue([^>]*)>([^<]*)/.exec(xml)),
    );
    expect(verdict).toMatchObject({ time: new Date(time), problems: [] });
  });
});
