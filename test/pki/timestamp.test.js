import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { ServiceError } from '../../src/core/errors.ts';
import { Certificate } from '../../src/pki/certificates/certificate.ts';
import { readSignedData } from '../../src/pki/encoding/cms.ts';
import { Element } from '../../src/pki/encoding/der.ts';
import { checkTimestamp, requestTimestamp } from '../../src/pki/timestamps/timestamp.ts';
import { openssl } from '../support/keys.js';
import { hasShared, scratchFile, shared } from '../support/paths.js';
import { makeCrl, startTsa, timestamper, timestampReply } from '../support/responders.js';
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
  Element.fromBer(timestampReply(query(args), by, settings)).at(1).der;
const token = mint();

async function start(options) {
  const tsa = await startTsa({ signer, ...options });
  onTestFinished(tsa.close);
  return tsa;
}

async function check(bytes, rules, over = data) {
  const defaults = {
    anchors: [certificateOf(root)],
    pool: [],
    allowLegacy: false,
    crls: [],
    online: false,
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

describe('requesting a timestamp', () => {
  it.each(['sha256', 'sha384', 'sha512'])(
    'gives a %s token that OpenSSL verifies',
    async (hash) => {
      const { url, requests } = await start();
      const file = scratchFile('token', await requestTimestamp(data, hash, [url]));
      expect(
        String(
          openssl([
            'ts',
            '-verify',
            '-token_in',
            '-in',
            file,
            '-data',
            dataFile,
            '-CAfile',
            root.cert,
          ]),
        ),
      ).toContain('OK');
      expect(String(openssl(['ts', '-reply', '-token_in', '-in', file, '-text']))).toContain(
        `Hash Algorithm: ${hash}`,
      );
      expect(requests[0].headers['content-type']).toBe('application/timestamp-query');
    },
  );

  it('retries after a server error and a dropped connection', async () => {
    const answers = [
      () => 503,
      (_, __, response) => void response.destroy(),
      ({ body }, reply) => reply(body),
    ];
    const { url } = await start({ answer: (...args) => answers.shift()(...args) });
    expect(await check(await requestTimestamp(data, 'sha256', [url]))).toMatchObject(TRUSTED);
  });

  it('turns to the next server before it retries the first', async () => {
    const [down, up] = [await start({ answer: () => 503 }), await start()];
    expect(await check(await requestTimestamp(data, 'sha256', [down.url, up.url]))).toMatchObject(
      TRUSTED,
    );
    expect(down.requests).toHaveLength(1);
  });

  const withOtherImprint = (body) => Buffer.from(body).fill(0, 30, 34);
  it.each([
    ['a replayed token', { answer: (_, reply) => reply(query()) }, 'another request'],
    [
      'a token with no nonce',
      { answer: (_, reply) => reply(query(['-sha256', '-cert', '-no_nonce'])) },
      'another request',
    ],
    [
      'a token for other data',
      { answer: ({ body }, reply) => reply(withOtherImprint(body)) },
      'other data',
    ],
    [
      'a token with a broken signature',
      { answer: ({ body }, reply) => corrupt(reply(body)) },
      'does not fit',
    ],
    ['a rejection', { settings: { digests: 'sha1' } }, 'try another --hash'],
    ['a web page', { answer: () => '<html></html>' }, 'not an RFC 3161 response'],
    ['HTTP 403', { answer: () => 403 }, 'HTTP 403'],
  ])('refuses %s, without a retry', async (_, options, reason) => {
    const { url, requests } = await start(options);
    await expect(requestTimestamp(data, 'sha256', [url])).rejects.toThrow(reason);
    expect(requests).toHaveLength(1);
  });

  it('gives up after three rounds, and shows nothing of the URL but its origin', async () => {
    const { url, requests } = await start({ answer: () => 500 });
    const error = await requestTimestamp(data, 'sha256', [
      `${url.replace('//', '//hidden:hidden@')}hidden?hidden`,
    ]).catch((e) => e);
    expect(error).toBeInstanceOf(ServiceError);
    expect(error.message).toContain(`${url.slice(0, -1)} (HTTP 500)`);
    expect(error.message).not.toContain('hidden');
    expect(requests).toHaveLength(3);
  });

  it('calls an address that is not HTTP wrong usage', async () => {
    await expect(requestTimestamp(data, 'sha256', ['data:,x'])).rejects.toMatchObject({
      code: 'usage',
    });
  });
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

  it('distrusts a token that a code signer under the same root made for itself', async () => {
    const input = readSignedData(Element.fromBer(token)).content;
    const signedBy = ({ cert, key }, ...args) =>
      openssl(
        [
          'cms',
          '-sign',
          '-binary',
          '-nodetach',
          '-outform',
          'DER',
          '-econtent_type',
          '1.2.840.113549.1.9.16.1.4',
          '-certfile',
          middle.cert,
          '-signer',
          cert,
          '-inkey',
          key,
          ...args,
        ],
        { input },
      );
    expect(await check(signedBy(signer, '-cades', '-keyid', '-stream'))).toMatchObject(TRUSTED);
    expect(await check(signedBy(signer))).toMatchObject(untrusted('identity'));
    for (const add of [
      [],
      ['extendedKeyUsage=critical,codeSigning,timeStamping'],
      ['extendedKeyUsage=timeStamping'],
    ]) {
      expect(await check(signedBy(leaf(middle, { add }), '-cades'))).toMatchObject(
        untrusted('extended key usage'),
      );
    }
  });
});

describe.skipIf(!hasShared)('tokens from real authorities', () => {
  const canonical = ([, attributes, value]) =>
    Buffer.from(
      `<SignatureValue xmlns="http://www.w3.org/2000/09/xmldsig#"${attributes}>${value.replaceAll('\r', '')}</SignatureValue>`,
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
    const anchors = readSignedData(Element.fromBer(real))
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
