import { createHash } from 'node:crypto';
import { chmodSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { authority, issue } from '../support/keys.js';
import { javaOracle, unpack, xmlsecWidget } from '../support/oracles.js';
import {
  as,
  countersign,
  inspect,
  intact,
  sign,
  signedZip,
  unsign,
  verify,
} from '../support/packages.js';
import { hasShared, scratch } from '../support/paths.js';
import { startTsa } from '../support/responders.js';
import { editZip, makeZip, readZip, TIZEN, WIDGET, zipEntries } from '../support/zip.js';

const ca = authority();
const author = issue('Author', { issuer: ca });
const store = issue('Store', { issuer: ca, type: 'P-256' });
const both = { distributorKey: store.key, distributorCert: store.chain };
const signatureNames = (path) =>
  Object.keys(readZip(path)).filter((name) => name.includes('signature'));

const ODD_NAMES = {
  'a b.txt': '1',
  '100%.txt': '2',
  'a%20c.txt': '3',
  'x#y?z.txt': '4',
  'a+b [1] (2).js': '5',
  'é/한😀.png': '6',
  '.hidden': '',
  'q\'&<>".txt': '7',
  'e\u0301.txt': '8',
};

describe('independent verifiers accept what is signed', () => {
  const cases = [
    ['widget', 'rsa', undefined, 'rsa-sha256'],
    ['widget', 'rsa', 'sha384', 'rsa-sha384'],
    ['widget', 'P-256', 'sha512', 'ecdsa-sha512'],
    ['widget', 'P-384', undefined, 'ecdsa-sha384'],
    ['widget', 'P-521', undefined, 'ecdsa-sha512'],
    ['tizen', 'rsa', undefined, 'rsa-sha512'],
    ['tizen', 'P-256', undefined, 'ecdsa-sha256'],
  ];
  it.each(cases)('xmlsec1: %s with %s and hash %s', async (format, type, hash, algorithm) => {
    const path = await signedZip(
      format === 'tizen' ? TIZEN : WIDGET,
      issue('A', { issuer: ca, type }),
      { hash },
    );
    await countersign(path, as(store));
    expect(await xmlsecWidget(path, 'author-signature.xml', ca.root)).toBe('OK');
    expect(await xmlsecWidget(path, 'signature1.xml', ca.root)).toBe('OK');
    expect((await verify(path, { trust: ca.root })).pkg).toMatchObject({
      format,
      status: 'valid',
      signatures: [{}, { algorithm }],
    });
  });

  it.skipIf(!hasShared)(
    'the JDK: odd names, both presets, two signatures in one pass, with timestamps',
    async () => {
      const tsa = await startTsa();
      const paths = await Promise.all(
        [WIDGET, TIZEN].map((base) =>
          signedZip({ ...base, ...ODD_NAMES }, author, { ...both, timestamp: tsa.url }),
        ),
      );
      await tsa.close();
      expect((await javaOracle('WidgetOracle', ...paths)).map((row) => row.verdict)).toEqual(
        Array(4).fill('valid'),
      );
      expect((await verify(paths, { trust: ca.root })).report.ok).toBe(true);
    },
  );

  it('xmlsec1 accepts a timestamped signature', async () => {
    const tsa = await startTsa();
    const path = makeZip(WIDGET);
    const { warnings, pkg } = await sign(path, { ...as(author), timestamp: tsa.url });
    await tsa.close();
    expect(warnings).toEqual([]);
    expect(pkg.signatures[0].timestamp.authority).toMatch(/^CN=/);
    expect(await xmlsecWidget(path, 'author-signature.xml', ca.root)).toBe('OK');
  });
});

describe('what is written', () => {
  it('a widget has C14N 1.1, paths encoded by segment, and a new Identifier each time', async () => {
    const [first, second] = await Promise.all(
      [1, 2].map(async () =>
        readZip(await signedZip({ ...WIDGET, 'a b/c.js': '' }, author))[
          'author-signature.xml'
        ].toString(),
      ),
    );
    expect(first).toContain(
      '<CanonicalizationMethod Algorithm="http://www.w3.org/2006/12/xml-c14n11">',
    );
    expect(first).toContain('URI="a%20b/c.js"');
    expect(first).toMatch(/<dsp:Created>\d{4}-\d\d-\d\dT[\d:]{8}Z</);
    expect(/Identifier>([^<]+)</.exec(first)[1]).not.toBe(/Identifier>([^<]+)</.exec(second)[1]);
  });

  it('a Tizen package has the form of Tizen Studio', async () => {
    const files = readZip(await signedZip({ ...TIZEN, 'js/': '' }, author, both));
    const xml = files['author-signature.xml'].toString();
    expect(xml).toMatch(
      /^<Signature xmlns="[^"]+" Id="AuthorSignature">\n<SignedInfo>\n<CanonicalizationMethod Algorithm="[^"]+xml-exc-c14n#">/,
    );
    expect([...xml.matchAll(/<Reference URI="([^"]+)"/g)].map((match) => match[1])).toEqual([
      'config.xml',
      'index.html',
      'js%2Fmain.js',
      '#prop',
    ]);
    expect(xml).toMatch(/URI="#prop">\s*<Transforms>\s*<Transform Algorithm="[^"]+xml-c14n11">/);
    const base64 = (text) => text.replace(/-----[A-Z ]+-----|<\/?X509Certificate>|\s/g, '');
    expect(base64(/<X509Data>([^]*)<\/X509Data>/.exec(xml)[1])).toBe(
      base64(readFileSync(author.chain, 'utf8')),
    );
    expect(files['signature1.xml'].toString()).toContain('Id="DistributorSignature"');
  });

  it('a .tpk is Tizen by its manifest', async () => {
    const path = await signedZip(
      { 'tizen-manifest.xml': '<manifest/>', 'bin/app': 'ELF' },
      author,
      both,
      'app.tpk',
    );
    expect(await verify(path, { trust: ca.root })).toMatchObject({
      pkg: { format: 'tizen', status: 'valid' },
      warnings: [],
    });
  });

  it('entries keep their compressed bytes, order, times and modes, and the file its mode', async () => {
    const path = makeZip(
      [
        { name: 'z.sh', data: 'x'.repeat(500), mode: 0o100755, method: 0 },
        { name: 'dir/', mode: 0o40700, method: 0 },
        { name: 'config.xml', data: WIDGET['config.xml'] },
      ],
      'app.wgt',
      { comment: 'hello' },
    );
    chmodSync(path, 0o640);
    const before = zipEntries(path);
    const { pkg } = await sign(path, { ...as(author), ...both });
    expect(zipEntries(path).slice(0, 3)).toEqual(before);
    expect(readFileSync(path).subarray(-5).toString()).toBe('hello');
    expect(statSync(path).mode & 0o777).toBe(0o640);
    expect(pkg).toMatchObject({
      status: 'signed',
      output: path,
      sha256: createHash('sha256').update(readFileSync(path)).digest('hex'),
    });
  });

  it('files that only look like signatures are covered', async () => {
    const lookalikes = {
      'signature01.xml': '',
      'Signature1.xml': '',
      'sub/signature1.xml': '',
      'signature0.xml': '',
    };
    const { pkg } = await inspect(await signedZip({ ...WIDGET, ...lookalikes }, author));
    expect(pkg.signatures).toHaveLength(1);
    expect(pkg.signatures[0].coverage.covered).toEqual(
      expect.arrayContaining(Object.keys(lookalikes)),
    );
  });

  it('an unpacked package verifies as a folder', async () => {
    const folder = unpack(await signedZip(TIZEN, author, both));
    expect((await verify(folder, { trust: ca.root })).pkg.status).toBe('valid');
  });
});

describe('signing again', () => {
  it('is refused and leaves the file alone, unless --replace drops every signature', async () => {
    const path = await signedZip(WIDGET, author, both);
    const before = readFileSync(path);
    expect(await sign(path, as(store))).toMatchObject({
      pkg: { status: 'error' },
      errors: ['already-signed'],
    });
    expect(readFileSync(path)).toEqual(before);
    expect((await sign(path, { ...as(store), replace: true })).warnings).toContain(
      'signatures-dropped',
    );
    expect((await intact(path)).pkg.signatures).toMatchObject([
      { file: 'author-signature.xml', status: 'valid', signer: { subject: 'CN=Store' } },
    ]);
  });
});

describe('countersign', () => {
  it('takes the number above the highest, however long, and verify goes from the highest down', async () => {
    const path = await signedZip(WIDGET, author);
    for (const number of ['9', '90071992547409930', undefined, 10])
      await countersign(path, { ...as(store), number });
    const { pkg } = await verify(path, { trust: ca.root });
    expect(pkg.status).toBe('valid');
    expect(pkg.signatures.map(({ file }) => file.replace(/\D/g, ''))).toEqual([
      '90071992547409931',
      '90071992547409930',
      '10',
      '9',
      '',
    ]);
    expect((await countersign(path, { ...as(store), number: 9 })).errors).toEqual([
      'already-signed',
    ]);
  });

  it('with --replace drops only the other distributors', async () => {
    const path = await signedZip(WIDGET, author, both);
    await countersign(path, as(store));
    await countersign(path, { ...as(author), replace: true });
    expect(signatureNames(path)).toEqual(['author-signature.xml', 'signature1.xml']);
    expect((await intact(path)).pkg).toMatchObject({
      status: 'valid',
      signatures: [{ signer: { subject: 'CN=Author' } }, {}],
    });
  });

  it('writes nothing for a broken, untrusted or, when vetting, unsigned package', async () => {
    const good = await signedZip(WIDGET, author);
    const output = join(scratch(), 'out.wgt');
    const status = async (path, options) =>
      (await countersign(path, { ...as(store), output, ...options })).pkg.status;
    expect(await status(editZip(good, { 'index.html': 'changed' }))).toBe('invalid');
    expect(await status(good, { trustAuthor: store.cert })).toBe('untrusted');
    expect(await status(makeZip(WIDGET), { trust: ca.root })).toBe('unsigned');
    expect(() => statSync(output)).toThrow('ENOENT');
  });

  it('gives the earlier signatures a verdict only when asked whom to trust', async () => {
    const statuses = async (options) =>
      (
        await countersign(await signedZip(WIDGET, author), { ...as(store), ...options })
      ).pkg.signatures.map(({ status }) => status);
    expect(await statuses({})).toEqual(['inspected', 'signed']);
    expect(await statuses({ trust: ca.root })).toEqual(['valid', 'signed']);
  });

  it('warns when there is no author signature', async () => {
    expect(await countersign(makeZip(WIDGET), as(store))).toMatchObject({
      pkg: { status: 'signed' },
      errors: [],
      warnings: ['no-author-signature'],
    });
  });
});

describe('unsign', () => {
  it('gives back the very bytes that were signed', async () => {
    const path = await signedZip(WIDGET, author, both);
    expect((await unsign(path)).pkg).toMatchObject({
      status: 'removed',
      signatures: [{ file: 'signature1.xml' }, { file: 'author-signature.xml' }],
    });
    expect(readFileSync(path)).toEqual(readFileSync(makeZip(WIDGET)));
  });

  it('removes one distributor, but not an author whom a distributor covers', async () => {
    const path = await signedZip(WIDGET, author, both);
    expect((await unsign(path, { only: 'author-signature.xml' })).errors).toEqual([
      'signature-in-use',
    ]);
    expect((await unsign(path, { only: 'signature7.xml' })).errors).toEqual(['no-such-signature']);
    await unsign(path, { only: 'signature1.xml' });
    expect((await intact(path)).pkg).toMatchObject({
      status: 'valid',
      signatures: [{ role: 'author' }],
    });
  });
});
