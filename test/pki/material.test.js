import { createPrivateKey, createPublicKey, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { rootCertificates } from 'node:tls';
import { inspect } from 'node:util';
import { describe, expect, it } from 'vitest';
import { toPem } from '../../src/pki/encoding/armor.ts';
import {
  loadAnchors,
  loadCertificates,
  loadCrls,
  loadOcspResponses,
  loadPrivateKey,
} from '../../src/pki/material/material.ts';
import { openssl } from '../support/keys.js';
import { scratch, scratchFile } from '../support/paths.js';
import { makeCrl, makeOcsp } from '../support/responders.js';
import { ca, derOf, leaf } from './support.js';

const issuer = ca('Middle', ca('Root'));
const signers = { RSA: leaf(issuer, { type: 'rsa' }), EC: leaf(issuer) };
const { RSA: signer } = signers;
const [chainPem, keyPem] = [readFileSync(signer.chain, 'utf8'), readFileSync(signer.key, 'utf8')];
const chainDer = [derOf(signer), derOf(issuer)];
const ders = (certificates) => certificates.map(({ der }) => der);
const base64 = (content) => Buffer.from(content).toString('base64');
const isKeyOf = ({ key }, loaded) => loaded.key.equals(createPrivateKey(readFileSync(key)));
const pkcs7 = (form) =>
  openssl(['crl2pkcs7', '-nocrl', '-certfile', signer.chain, '-outform', form]);
const pkcs12 = (password, args = [], { key, chain } = signer) =>
  openssl([
    'pkcs12',
    '-export',
    '-inkey',
    key,
    '-in',
    chain,
    '-passout',
    `pass:${password}`,
    ...args,
  ]);
const encrypted = (args, { key } = signer) =>
  openssl([...args, '-in', key, '-passout', 'pass:pässword']);

const MANGLINGS = Object.entries({
  'as it is': (text) => text,
  'with a BOM': (text) => `\ufeff${text}`,
  'in UTF-16LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'in UTF-16BE without a BOM': (text) => Buffer.from(text, 'utf16le').swap16(),
  'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
  'with CR': (text) => text.replaceAll('\n', '\r'),
  indented: (text) => text.replace(/^/gm, ' \t '),
  'as a JSON string': (text) =>
    JSON.stringify(text.replaceAll('\n', '\r\n')).replaceAll('/', '\\/'),
  'with literal \\n': (text) => text.replaceAll('\n', '\\n'),
  'with spaces for line breaks': (text) => text.replaceAll('\n', ' '),
  'with text around it': (text) =>
    `Bag Attributes\n    friendlyName: Zoë\n${text}\n-- \nsent by mail\n`,
  'in base64': base64,
  'in wrapped base64 of UTF-16': (text) =>
    base64(Buffer.from(`\ufeff${text}`, 'utf16le')).replace(/.{76}/g, '$&\r\n'),
  'in base64 twice': (text) => base64(base64(text)),
});

describe('PEM', () => {
  const traditional = String(encrypted(['rsa', '-traditional', '-aes128']));
  it.each(MANGLINGS)('is read %s, from a file or as the value', async (_, mangle) => {
    for (const material of [(text) => scratchFile('file', mangle(text)), mangle]) {
      expect(ders(await loadCertificates(material(chainPem), '--cert'))).toEqual(chainDer);
      expect(isKeyOf(signer, await loadPrivateKey(material(keyPem), '--key'))).toBe(true);
      expect(
        isKeyOf(signer, await loadPrivateKey(material(traditional), '--key', 'pässword')),
      ).toBe(true);
    }
  });
});

describe('certificates', () => {
  it.each([
    ['DER back to back', () => Buffer.concat([...chainDer, Buffer.from('\n')])],
    ['PKCS#7 DER', () => pkcs7('DER')],
    ['PKCS#7 PEM', () => pkcs7('PEM')],
    ['base64 of PKCS#7', () => base64(pkcs7('DER'))],
    ['PKCS#7 under the label CERTIFICATE', () => toPem('CERTIFICATE', pkcs7('DER'))],
    ['PKCS#12', () => pkcs12('')],
    ['a PEM with the key and repeats', () => keyPem + chainPem + chainPem],
    [
      "OpenSSL's text dump and trusted form",
      () =>
        openssl(['x509', '-in', signer.cert, '-text', '-addtrust', 'codeSigning']) +
        readFileSync(issuer.cert, 'utf8'),
    ],
  ])('are read from %s', async (_, make) => {
    expect(ders(await loadCertificates(make(), '--cert'))).toEqual(chainDer);
  });

  it('are read from PKCS#12 with many kilobytes under RC2', async () => {
    const pems = rootCertificates.slice(0, 12);
    const input = ['-nokeys', '-in', scratchFile('roots.pem', pems.join('\n'))];
    const store = openssl(['pkcs12', '-export', '-legacy', ...input, '-passout', 'pass:x']);
    expect(ders(await loadCertificates(store, '--cert', 'x'))).toEqual(
      pems.map((pem) => new X509Certificate(pem).raw),
    );
  });

  it('are read from a file whose path looks like base64', async () => {
    expect(ders(await loadCertificates(scratchFile('A'.repeat(64), chainPem), '--cert'))).toEqual(
      chainDer,
    );
  });
});

describe.each(Object.entries(signers))('an %s key', (_, owner) => {
  const legacy = (pbe) => ['-legacy', '-keypbe', pbe, '-certpbe', pbe];
  it.each([
    [
      'PKCS#8 DER',
      () => openssl(['pkcs8', '-topk8', '-nocrypt', '-in', owner.key, '-outform', 'DER']),
    ],
    ['traditional PEM', () => openssl(['pkey', '-traditional', '-in', owner.key])],
    ['traditional DER', () => openssl(['pkey', '-in', owner.key, '-outform', 'DER'])],
    [
      'PEM after curve parameters',
      () => `${openssl(['ecparam', '-name', 'P-256'])}${readFileSync(owner.key)}`,
    ],
    ['encrypted PKCS#8 PEM', () => encrypted(['pkcs8', '-topk8'], owner)],
    [
      'encrypted PKCS#8 DER',
      () => encrypted(['pkcs8', '-topk8', '-v1', 'PBE-SHA1-3DES', '-outform', 'DER'], owner),
    ],
  ])('is read from %s', async (_, make) => {
    expect(isKeyOf(owner, await loadPrivateKey(make(), '--key', 'pässword'))).toBe(true);
  });

  describe.each(['', 'pässwörd 비밀 🔑'])('with the password "%s"', (password) => {
    it.each([
      ['AES', []],
      ['RC2 and 3DES, as Tizen Studio writes it', ['-legacy']],
      ['128-bit RC2', legacy('PBE-SHA1-RC2-128')],
      ['two-key 3DES', legacy('PBE-SHA1-2DES')],
      [
        'a SHA-512 MAC',
        ['-macalg', 'sha512', '-keypbe', 'aes-128-cbc', '-certpbe', 'des-ede3-cbc'],
      ],
      ['no MAC', ['-nomac']],
      ['no encryption', ['-keypbe', 'NONE', '-certpbe', 'NONE']],
    ])('is read with its chain from PKCS#12 with %s', async (_, args) => {
      const loaded = await loadPrivateKey(
        base64(pkcs12(password, args, owner)),
        '--key',
        password || undefined,
      );
      expect(isKeyOf(owner, loaded)).toBe(true);
      expect(ders(loaded.certificates)).toEqual([derOf(owner), derOf(issuer)]);
    });
  });
});

describe('a private key', () => {
  it('comes with its own certificate first, though the chain is reversed', async () => {
    const text = readFileSync(issuer.cert, 'utf8') + readFileSync(signer.cert, 'utf8') + keyPem;
    expect(ders((await loadPrivateKey(text, '--key')).certificates)).toEqual(chainDer);
  });

  describe.each([
    ['PKCS#12', pkcs12('pässword', ['-legacy'])],
    ['PKCS#12 with no MAC', pkcs12('pässword', ['-nomac'])],
    ['PKCS#8', encrypted(['pkcs8', '-topk8'])],
    ['traditional PEM', encrypted(['rsa', '-traditional', '-des3'])],
  ])('in %s', (_, bytes) => {
    it('opens with a password that gained a line break and was decomposed', async () => {
      expect(
        isKeyOf(signer, await loadPrivateKey(bytes, '--key', 'pässword\n'.normalize('NFD'))),
      ).toBe(true);
    });

    it('tells a wrong password from a missing one', async () => {
      await expect(loadPrivateKey(bytes, '--key', 'hunter2')).rejects.toThrow(
        'does not open with the password',
      );
      await expect(loadPrivateKey(bytes, '--key')).rejects.toMatchObject({
        code: 'wrong-password',
        message: expect.stringContaining('no password'),
      });
    });
  });

  it.each([
    ['two keys', keyPem + readFileSync(issuer.key, 'utf8'), 'several private keys'],
    ['a certificate', chainPem, 'holds a certificate, where a private key'],
    ['a PEM that is cut short', keyPem.slice(0, 900), 'no END line'],
    ['a PEM that lost a line', keyPem.split('\n').toSpliced(5, 1).join('\n'), 'damaged'],
    ['a PEM that lost its first line', keyPem.slice(28), 'names no readable file'],
    ['a PEM with typographic dashes', keyPem.replaceAll('-----', '—–'), 'five plain hyphens'],
    ['base64 that is cut short', base64(pkcs12('')).slice(0, 200), 'names no readable file'],
  ])('is refused for %s, which the message does not quote', async (_, value, reason) => {
    const { message } = await loadPrivateKey(value, '--key').catch((error) => error);
    expect(message).toContain(reason);
    expect(message).not.toMatch(/[\w+/]{24}/);
  });
});

describe('a key that names no file', () => {
  it.each(['hunter2', 'hunter2.pem', `${signer.key}/hunter2`, 'hunter2\0', 'hunter2'.repeat(40)])(
    'is in no part of the error, as it may be a password (%#)',
    async (value) => {
      const error = await loadPrivateKey(value, '--key').catch((thrown) => thrown);
      expect(error.message).toContain('--key');
      expect(inspect(error, { depth: null })).not.toContain('hunter2');
    },
  );
});

describe('anchors', () => {
  it.each([
    ['spki', 'pem'],
    ['spki', 'der'],
    ['pkcs1', 'pem'],
  ])('may be a public key as %s %s', async (type, format) => {
    const { keys, certificates } = await loadAnchors(
      createPublicKey(keyPem).export({ type, format }),
      '--trust',
    );
    expect([keys.map((key) => key.equals(createPublicKey(keyPem))), certificates]).toEqual([
      [true],
      [],
    ]);
  });

  it.each([
    ['nothing', ' \n'],
    ['a private key', keyPem],
    ['a PKCS#12 file', pkcs12('')],
    ['a CRL', makeCrl(issuer).der],
    ['a certificate request', openssl(['req', '-new', '-key', signer.key, '-subj', '/CN=x'])],
    [
      'a certificate marked as distrusted',
      openssl(['x509', '-in', signer.cert, '-addreject', 'codeSigning']),
    ],
    ['a Git LFS pointer', 'version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n'],
    ['an HTML page', '<!DOCTYPE html><title>404</title>'],
    ['a ZIP archive', `PK\x03\x04${chainPem}`],
    ['a Java key store', Buffer.from('feedfeed00000002', 'hex')],
    ['an SSH key', 'ssh-ed25519 AAAA'],
    ['DER that is cut short', chainDer[0].subarray(0, 300)],
  ])('are refused from a file that holds %s, which is named', async (description, content) => {
    const path = scratchFile('root.pem', content);
    await expect(loadAnchors(path, '--trust')).rejects.toThrow(
      `--trust ${path} holds ${description}`,
    );
  });

  it('are refused when one of them is commented out or cut short', async () => {
    await expect(loadAnchors(chainPem + chainPem.replace(/^/gm, '# '), '--trust')).rejects.toThrow(
      'damaged',
    );
    await expect(loadAnchors(chainPem.slice(0, -40), '--trust')).rejects.toThrow('no END line');
  });

  it('name a missing file or a folder', async () => {
    await expect(loadAnchors(join(scratch(), 'root.pem'), '--trust')).rejects.toThrow(
      /root\.pem: it does not exist/,
    );
    await expect(loadAnchors(scratch(), '--trust')).rejects.toThrow('it is a folder');
  });

  it('are refused from a file over 64 MiB', async () => {
    await expect(
      loadAnchors(scratchFile('big', Buffer.alloc(2 ** 26 + 1)), '--trust'),
    ).rejects.toThrow('over 64 MiB');
  });
});

describe('revocation data', () => {
  it('is read from PEM, DER, base64 and PKCS#7', async () => {
    const [crl, ocsp] = [makeCrl(issuer), makeOcsp(issuer, signer)];
    for (const form of [
      crl.path,
      crl.der,
      base64(crl.der),
      openssl(['crl2pkcs7', '-in', crl.path]),
    ]) {
      expect(ders(await loadCrls(form, '--crl'))).toEqual([crl.der]);
    }
    for (const form of [ocsp.path, base64(ocsp.der), toPem('OCSP RESPONSE', ocsp.der)]) {
      expect(ders(await loadOcspResponses(form, '--embed-ocsp'))).toEqual([ocsp.der]);
    }
  });

  it("is refused when it is a certificate, or a responder's refusal", async () => {
    await expect(loadCrls(chainPem, '--crl')).rejects.toThrow('holds a certificate, where a CRL');
    await expect(
      loadOcspResponses(Buffer.from('30030a0106', 'hex'), '--embed-ocsp'),
    ).rejects.toThrow('unauthorized');
  });
});
