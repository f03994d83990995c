import { createPublicKey, createSecretKey, X509Certificate } from 'node:crypto';
import { rootCertificates } from 'node:tls';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { PacksealError } from '../../src/core/errors.ts';
import { Certificate } from '../../src/pki/certificates/certificate.ts';
import { contentOf, fieldsOf, frame, TAG } from '../../src/pki/encoding/der.ts';
import { attributeOf, DistinguishedName } from '../../src/pki/certificates/distinguished-name.ts';
import {
  describeKey,
  ecdsaDerToRaw,
  ecdsaRawToDer,
  keyStrength,
  sameKey,
} from '../../src/pki/certificates/keys.ts';
import { parseSubject } from '../../src/pki/certificates/subject.ts';
import { generateKey, openssl } from '../support/keys.js';
import {
  ca,
  certificateOf,
  derOf,
  hex,
  judge,
  leaf,
  reissue,
  sequence,
  withDer,
} from './support.js';

const root = ca('Root');
const issued = leaf(root, {
  subject: '/C=DE/O=Müller, Söhne \\+ Co/OU=a+OU=b/CN=#1 "x"/emailAddress=a@b.test',
  add: ['subjectAltName=URI:URN:tizen:deviceid=A1,DNS:a.test'],
});
const certificate = certificateOf(issued);
const SEEDED = { seed: 5280, numRuns: 300 };

describe('a certificate', () => {
  it('prints its subject as OpenSSL does for RFC 2253, and lists its URIs', () => {
    const printed = openssl([
      'x509',
      '-in',
      issued.cert,
      '-noout',
      '-subject',
      '-nameopt',
      'RFC2253,-esc_msb',
    ]);
    expect(`subject=${certificate.subject}\n`).toBe(String(printed));
    expect(certificate).toMatchObject({
      uris: ['URN:tizen:deviceid=A1'],
      isCa: false,
      selfSigned: false,
    });
  });

  it("agrees with Node on each of Node's built-in roots", () => {
    for (const node of rootCertificates.map((pem) => new X509Certificate(pem))) {
      const own = new Certificate(node.raw);
      expect([
        BigInt(`0x${own.serialNumber}`),
        own.fingerprint,
        own.notBefore,
        own.notAfter,
        own.selfSigned,
      ]).toEqual([
        BigInt(`0x${node.serialNumber}`),
        node.fingerprint256.replaceAll(':', '').toLowerCase(),
        new Date(node.validFrom),
        new Date(node.validTo),
        true,
      ]);
    }
  });

  it('is refused with an extension twice, or with bytes after it', () => {
    const doubled = (wrapper) => {
      const extensions = fieldsOf(contentOf(wrapper));
      return frame(wrapper[0], sequence(...extensions, extensions[0]));
    };
    expect(() =>
      certificateOf(reissue(issued, root, (fields) => fields.with(7, doubled(fields[7])))),
    ).toThrow('twice');
    expect(() => new Certificate(Buffer.concat([certificate.der, Buffer.of(0)]))).toThrow(
      PacksealError,
    );
  });

  it('is malformed or no longer signed after a change to any one byte', () => {
    const anchor = certificateOf(root);
    const survivors = [...certificate.der.keys()].flatMap((index) =>
      [0x01, 0x20, 0x80].flatMap((mask) => {
        const der = Buffer.from(certificate.der);
        der[index] ^= mask;
        let changed;
        try {
          changed = new Certificate(der);
        } catch (error) {
          return error instanceof PacksealError ? [] : [error];
        }
        return changed.summary() && changed.isIssuedBy(anchor) ? [{ index, mask }] : [];
      }),
    );
    expect(survivors).toEqual([]);
  });

  it('is refused, not a crash, when it nests without end', () => {
    expect(() => new Certificate(Buffer.alloc(100_000, Buffer.of(0x30, 0x80)))).toThrow(
      PacksealError,
    );
  });

  it('finds an issuer whose name differs in string type, case and spaces', () => {
    const name = (tag, bytes) =>
      sequence(frame(TAG.set, sequence(hex('06 03 550403'), frame(tag, bytes))));
    const bmp = hex('30133111300f06035504031e080052004f004f0054');
    const universal = name(TAG.universal, Buffer.from('000000720000006f0000006f00000074', 'hex'));
    for (const issuer of [name(TAG.printable, Buffer.from(' rOOt ')), bmp, universal]) {
      const variant = new Certificate(
        derOf(reissue(issued, root, (fields) => fields.with(3, issuer))),
      );
      expect(variant.isIssuedBy(certificateOf(root))).toBe(true);
    }
  });
});

describe('a certificate that bends the rules', () => {
  const [VALIDITY, EXTENSIONS] = [4, 7];
  const edited = (index, field) => reissue(issued, root, (fields) => fields.with(index, field));
  const time = (text) => frame(text.length > 13 ? 0x18 : 0x17, Buffer.from(text));
  const validFrom = (text) => edited(VALIDITY, sequence(time(text), time('20991231000000Z')));
  const withExtension = (id, value, flag = '') => {
    const extension = sequence(frame(TAG.oid, hex(id)), hex(flag), frame(TAG.octets, hex(value)));
    return edited(EXTENSIONS, frame(0xa3, sequence(extension)));
  };

  it.each([
    '250231000000Z',
    '250229000000Z',
    '21000229000000Z',
    '250431000000Z',
    '250100000000Z',
    '251301000000Z',
    '250101240000Z',
    '250101006000Z',
    '2501010000Z',
    '250101000000+0100',
  ])('is refused with the time %s', (text) => {
    expect(() => certificateOf(validFrom(text))).toThrow('a time is malformed');
  });

  it.each([
    ['240229235959Z', '2024-02-29T23:59:59.000Z'],
    ['20000229000000Z', '2000-02-29T00:00:00.000Z'],
    ['500101000000Z', '1950-01-01T00:00:00.000Z'],
    ['00010101000000Z', '0001-01-01T00:00:00.000Z'],
  ])('is read with the time %s', (text, expected) => {
    expect(certificateOf(validFrom(text)).summary().notBefore).toBe(expected);
  });

  it.each([
    ['a path length before the CA flag', '551d13', '3006 020100 0101ff'],
    ['an empty CA flag', '551d13', '3002 0100'],
    ['policy constraints in the wrong order', '551d24', '3006 810101 800100'],
    ['excluded names before permitted ones', '551d1e', '300e a105 3003820161 a005 3003820162'],
    ['a purpose that is no OID', '551d25', '3003 020101'],
  ])('is refused with %s, which a schema alone would pass over', (_, id, value) => {
    expect(() => certificateOf(withExtension(id, value))).toThrow(/in its extension/);
  });

  it('is refused at once with more names than any CA writes', () => {
    const names = (count) => sequence(hex('820161'.repeat(count))).toString('hex');
    expect(certificateOf(withExtension('551d11', names(1000))).fields.altNames).toHaveLength(1000);
    expect(() => certificateOf(withExtension('551d11', names(5000)))).toThrow('more than 4096');
  });

  it('is refused with a second list of extensions', () => {
    const doubled = reissue(issued, root, (fields) => [...fields, fields[EXTENSIONS]]);
    expect(() => certificateOf(doubled)).toThrow('misplaced');
  });

  it.each([
    ['defaults that are spelled out', '551d13', '3003 010100', '010100'],
    ['TRUE written as 1', '551d13', '3000', '010101'],
    ['an otherName without its inner tag', '551d11', '300a a008 06032a0304 0c0161'],
    ['an EDI party name', '551d11', '3007 a505 a103 0c0161'],
    ['a policy whose OID is a UUID', '551d20', '3011 300f 060d 69' + '81'.repeat(11) + '01'],
    ['a byte after the value of an extension', '551d0f', '03020780 00'],
  ])('is trusted with %s, as real CAs write them', async (_, id, value, flag) => {
    const signer = withExtension(id, value, flag);
    expect(await judge({ signer, anchors: [root] })).toMatchObject({ problems: [] });
  });

  it('is trusted with a critical qcStatements extension', async () => {
    const qualified = leaf(root, {
      add: ['1.3.6.1.5.5.7.1.3=critical,DER:300a3008060604008e460101'],
    });
    expect(await judge({ signer: qualified, anchors: [root] })).toMatchObject({ problems: [] });
  });

  it('can be pinned, but not chained, when its signature declares an unused bit', async () => {
    const [body, algorithm, signature] = fieldsOf(certificate.der);
    const bits = frame(TAG.bits, Buffer.of(1), contentOf(signature).subarray(1));
    const signer = withDer(issued, sequence(body, algorithm, bits));
    expect(await judge({ signer, anchors: [signer] })).toMatchObject({ problems: [] });
    expect(await judge({ signer, anchors: [root] })).toMatchObject({
      errors: ['untrusted-chain'],
      text: expect.stringContaining('unused bits'),
    });
  });
});

describe('a name in text', () => {
  it.each([
    certificate.subject,
    '\n  E=A@B.test, CN="#1 \\"x\\"", OU=a + OU=B, O="müller,  söhne + co", C=de\n',
    'OID.1.2.840.113549.1.9.1=#16086140622e74657374;cn=\\231 ' +
      '\\22x\\22;OU=b+OU=a;O=M\\C3\\BCller\\, S\\C3\\B6hne \\+ Co;C=DE',
  ])('matches as %j', (text) => {
    expect(parseSubject(text).key).toBe(certificate.fields.subject.key);
  });

  it.each(['CN=Root2', 'O=Root', 'CN=Root,C=DE', 'CN=Root+O=x'])('does not match as %j', (text) => {
    expect(parseSubject(text).key).not.toBe(certificate.fields.issuer.key);
  });

  it.each(['', 'Root', 'CN=Root,junk'])('is refused as %j', (text) => {
    expect(() => parseSubject(text)).toThrow('not a distinguished name');
  });

  it('is read back as it was printed, whatever its characters', () => {
    const unit = fc.constantFrom(...' #"+,;<>\\=/\n\0a1é한🔑');
    fc.assert(
      fc.property(
        fc.array(fc.string({ unit, minLength: 1 }), { minLength: 1, maxLength: 3 }),
        (values) => {
          const commonName = (value) => attributeOf('2.5.4.3', frame(TAG.utf8, Buffer.from(value)));
          const name = new DistinguishedName(values.map((value) => [commonName(value)]));
          expect(parseSubject(String(name)).parts).toEqual(name.parts);
        },
      ),
      SEEDED,
    );
  });
});

describe('keys', () => {
  it.each([
    ['rsa', 'RSA-2048', 'ok'],
    ['rsa:2040', 'RSA-2040', 'legacy'],
    ['rsa:1024', 'RSA-1024', 'legacy'],
    ['rsa:1016', 'RSA-1016', 'forbidden'],
    ['dsa', 'DSA-1024', 'legacy'],
    ['P-192', 'ECDSA P-192', 'legacy'],
    ['P-256', 'ECDSA P-256', 'ok'],
    ['P-521', 'ECDSA P-521', 'ok'],
  ])('call %s %s, which is %s', (type, description, strength) => {
    const key = generateKey(type);
    expect([describeKey(key), keyStrength(key)]).toEqual([description, strength]);
  });

  it('forbid an RSA exponent of 1', () => {
    const key = { ...createPublicKey(generateKey('rsa:1024')).export({ format: 'jwk' }), e: 'AQ' };
    expect(keyStrength(createPublicKey({ key, format: 'jwk' }))).toBe('forbidden');
  });

  it('are the same only within one pair', () => {
    const key = generateKey('P-256');
    const others = [
      createPublicKey(key),
      generateKey('P-256'),
      generateKey('P-384'),
      generateKey('rsa:1024'),
      createSecretKey(Buffer.of(1)),
    ];
    expect(others.map((other) => sameKey(key, other))).toEqual([true, false, false, false, false]);
  });
});

describe('an ECDSA signature', () => {
  it('is padded and stripped to the width', () => {
    expect(ecdsaDerToRaw(Buffer.from('3008020101020300ff02', 'hex'), 2).toString('hex')).toBe(
      '0001ff02',
    );
    expect(ecdsaRawToDer(Buffer.from('0001ff02', 'hex')).toString('hex')).toBe(
      '3008020101020300ff02',
    );
  });

  it.each([
    ['too wide', '30080201010203010000'],
    ['negative', '30060201010201ff'],
    ['one number', '3003020101'],
    ['not DER', '0001ff02'],
  ])('is refused when it is %s', (_, hex) => {
    expect(() => ecdsaDerToRaw(Buffer.from(hex, 'hex'), 2)).toThrow('not an ECDSA signature');
  });
});
