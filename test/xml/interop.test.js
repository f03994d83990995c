import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SignedXml } from 'xml-crypto';
import { authority, issue } from '../support/keys.js';
import { xmlsecSign, xmlsecVerify } from '../support/oracles.js';
import { as, corpusRows, intact, sign, unsign, verify } from '../support/packages.js';
import { hasShared, scratchFile } from '../support/paths.js';
import { startTsa } from '../support/responders.js';
import { documents, elements } from '../support/xml-documents.js';
import {
  C14N,
  ENVELOPED,
  reference,
  template,
  transform,
  xpath,
} from '../support/xml-templates.js';

const ca = authority();
const signer = issue('Signer', { issuer: ca });
const SBOM =
  '<?xml version="1.0" encoding="UTF-8"?>\r\n<!-- made by a tool -->\r\n<bom xmlns="http://cyclonedx.org/schema/bom/1.5" version=\'1\'>\r\n  <components><component>é &amp; 😀</component></components>\r\n</bom >\r\n';

const xmlsec = (path, ...args) => xmlsecVerify(path, ca.root, ...args);

function xmlCryptoAccepts(xml) {
  const verifier = new SignedXml({ publicCert: readFileSync(signer.cert) });
  verifier.loadSignature(/<Signature[^]*<\/Signature>/.exec(xml)[0]);
  return verifier.checkSignature(xml);
}

async function signed(content, options, identity = signer) {
  const path = scratchFile('doc.xml', content);
  expect((await sign(path, { ...as(identity), ...options })).errors).toEqual([]);
  return path;
}

/** The library's options for the flags of a corpus row, whose paths start at its folder. */
function optionsOf(flags, folder) {
  const values = (flag) =>
    [...flags.matchAll(new RegExp(`--${flag} (\\S+)`, 'g'))].map((match) => match[1]);
  const inFolder = (path) => join(folder, path);
  return {
    allowLegacy: flags.includes('--allow-legacy'),
    cert: values('cert').map(inFolder),
    hmacKey: values('hmac-key').map(inFolder)[0],
    resolve: values('resolve').map((pair) => pair.replace(/[^=]*$/, inFolder)),
  };
}

describe.skipIf(!hasShared)('the W3C interoperability vectors', () => {
  it.each(hasShared ? corpusRows('xmldsig') : [{}])(
    '$file is $expected',
    async ({ file, expected, third, folder }) => {
      const { pkg, errors } = await intact(join(folder, file), optionsOf(third, folder));
      expect([pkg.status, errors]).toEqual([
        expected,
        expected === 'valid' ? [] : ['hmac-truncated'],
      ]);
    },
  );
});

describe('others accept our signatures', () => {
  it.each(['rsa', 'P-384'])('xmlsec1, enveloped, with %s', async (type) => {
    expect(await xmlsec(await signed(SBOM, {}, issue('S', { issuer: ca, type })))).toBe('OK');
  });

  it('xmlsec1, on generated documents, which unsign gives back', async () => {
    const check = async (xml) => {
      const path = await signed(xml, { format: 'xml' });
      expect(await xmlsec(path)).toBe('OK');
      await unsign(path, { format: 'xml' });
      if (!/\/>(<[!?][^]*|\n)*$/.test(xml)) expect(readFileSync(path, 'utf8')).toBe(xml);
    };
    await fc.assert(fc.asyncProperty(documents, check), { seed: 7, numRuns: 40 });
  });

  it("xml-crypto's SignedXml", async () => {
    expect(xmlCryptoAccepts(readFileSync(await signed(SBOM), 'utf8'))).toBe(true);
  });

  it('xmlsec1 and xml-crypto, with the namespace of an xsi:type, which is then signed', async () => {
    const path = await signed(
      '<r xmlns:xs="urn:types" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">' +
        '<a xsi:type="xs:euros">1</a></r>',
    );
    const xml = readFileSync(path, 'utf8');
    expect([await xmlsec(path), xmlCryptoAccepts(xml)]).toEqual(['OK', true]);
    expect((await intact(path)).problems).toEqual([]);
    const rebound = scratchFile('doc.xml', xml.replace('urn:types', 'urn:other'));
    expect((await intact(rebound)).errors).toEqual(['digest-mismatch']);
  });

  it('xmlsec1, detached', async () => {
    const path = scratchFile('my data.bin', Buffer.from([0, 1, 2]));
    expect((await sign(path, { ...as(signer), detached: true })).pkg.output).toBe(
      `${path}.sig.xml`,
    );
    expect(await xmlsec(`${path}.sig.xml`)).toBe('OK');
  });

  it('xmlsec1, with a timestamp, which then outlives the certificate', async () => {
    const tsa = await startTsa();
    const path = await signed(
      '<r xmlns:unused="urn:x" xml:lang="en"><a/></r>',
      { timestamp: tsa.url },
      issue('Brief', { issuer: ca, to: 1 }),
    );
    await tsa.close();
    const later = { trust: ca.root, at: new Date(Date.now() + 5 * 864e5) };
    expect(await xmlsec(path)).toBe('OK');
    expect((await verify(path, later)).pkg.status).toBe('untrusted');
    expect((await verify(path, { ...later, trustTimestamp: tsa.root })).pkg.status).toBe('valid');
  });

  it('SAML metadata gets the signature first, referring to its ID', async () => {
    const path = await signed(
      '<md:EntityDescriptor xmlns:md="urn:oasis:names:tc:SAML:2.0:metadata" ' +
        'ID="_1"><md:SPSSODescriptor/></md:EntityDescriptor>',
    );
    expect(readFileSync(path, 'utf8')).toMatch(/ID="_1"><Signature .*URI="#_1"/);
    expect(await xmlsec(path, '--id-attr:ID', 'EntityDescriptor')).toBe('OK');
    expect(await verify(path, { trust: ca.root })).toMatchObject({
      pkg: { status: 'valid' },
      warnings: [],
    });
  });

  it.each([
    '<é/>',
    '<r xmlns:unused="urn:a&amp;b" xmlns:a="http://u:p@[::1]:80/%20?q#[f]" a:b="c"/>',
    `<Response xmlns="urn:oasis:names:tc:SAML:2.0:protocol" ID="a 'b' (%41)"/>`,
  ])('xmlsec1 and packseal, for %s', async (xml) => {
    const path = await signed(xml, { format: 'xml' });
    expect(await xmlsec(path)).toBe('OK');
    expect((await verify(path, { trust: ca.root, format: 'xml' })).problems).toEqual([]);
  });

  it('xmlsec1, whichever generated namespace is not refused', async () => {
    const unit = fc.constantFrom(...'a1/:@?#[]%. ', '//', '%41', '&amp;', 'é');
    const uris = fc.sample(fc.string({ unit, maxLength: 5 }), { seed: 12, numRuns: 150 });
    const paths = uris.map((uri) => scratchFile('doc.xml', `<r xmlns="a://${uri}"/>`));
    const { report, errors } = await sign(paths, as(signer));
    const written = report.packages.filter(({ status }) => status === 'signed');
    expect([errors, written.length > 30]).toEqual([['xml-not-portable'], true]);
    const [last, ...others] = written.map(({ path }) => path);
    expect(await xmlsec(last, ...others)).toBe('OK');
  });

  it.each([
    ['UTF-8', 'é😀', '\ufeff'],
    ['UTF-16LE', 'é😀', '\ufeff'],
    ['UTF-16BE', 'é😀', '\ufeff'],
    ['ISO-8859-1', 'é\u0085', ''],
    ['windows-1252', 'é€“', ''],
    ['ISO-8859-15', '€', ''],
    ['Shift_JIS', '日本語', ''],
    ['EUC-KR', '한국어', ''],
  ])('a document in %s keeps its other bytes', async (encoding, text, mark) => {
    const xml =
      `${mark}<?xml version="1.0" encoding="${encoding.replace(/[LB]E$/, '')}"?>\r\n<r ` +
      `a="${text}">${text}</r><!--${text}-->`;
    const bytes = execFileSync('iconv', ['-f', 'UTF-8', '-t', encoding], { input: xml });
    const path = await signed(bytes);
    expect(await xmlsec(path)).toBe('OK');
    expect((await verify(path, { trust: ca.root })).pkg.status).toBe('valid');
    await unsign(path);
    expect(readFileSync(path)).toEqual(bytes);
  });
});

describe("we accept others' signatures", () => {
  const errorsOf = async (xml) =>
    (await intact(scratchFile('doc.xml', xml), { format: 'xml' })).errors;

  it("xml-crypto's SignedXml", async () => {
    const writer = new SignedXml({
      privateKey: readFileSync(signer.key),
      publicCert: readFileSync(signer.chain),
      canonicalizationAlgorithm: C14N.exclusive,
      signatureAlgorithm: 'http://www.w3.org/2001/04/xmldsig-more#rsa-sha256',
    });
    writer.addReference({
      xpath: '/*',
      transforms: [ENVELOPED, C14N.exclusive],
      digestAlgorithm: 'http://www.w3.org/2001/04/xmlenc#sha256',
    });
    writer.computeSignature(SBOM, { prefix: 'ds' });
    expect(
      (await verify(scratchFile('doc.xml', writer.getSignedXml()), { trust: ca.root })).pkg.status,
    ).toBe('valid');
  });

  it('xmlsec1, over generated subtrees and XPath node-sets, in all six canonicalizations', async () => {
    // libxml2 departs from the specifications in some node-sets, which are left out: in 1.1 it
    // inherits xml:lang only from omitted ancestors, in exclusive C14N it mishandles nodes kept
    // without their element or namespace, and it takes xmlns="" for a node.
    const everywhere = ['', "not(ancestor-or-self::*[local-name() = 'f'])", 'not(self::z)'];
    const orphaning = ['not (self :: *[@z]) and (self::* or self::text() or not(../@z))'];
    const ofNamespaces = [
      'not(self::*[@z])',
      'count(ancestor::*) mod 2 = 0 or count(. | ../@*) = count(../@*)',
      "name() != 'a'",
      'count(. | ../namespace::*) != count(../namespace::*)',
    ];
    const cases = Object.entries(C14N).flatMap(([name, method]) =>
      [
        ...everywhere,
        ...(name.startsWith('v11') ? [] : orphaning),
        ...(name.startsWith('v10') ? ofNamespaces : []),
      ].map((filter) => [method, filter]),
    );
    const lists = ['', 'a #default', 'B ab'];
    const check = async (element, [method, filter], list) => {
      const inclusive =
        list && method.includes('exc')
          ? `<InclusiveNamespaces xmlns="${C14N.exclusive}" PrefixList="${list}"/>`
          : '';
      const signature = template(
        [
          reference(
            "#xpointer(id('t'))",
            ...(filter ? [xpath(filter)] : []),
            transform(method, inclusive),
          ),
        ],
        { c14n: method },
      );
      const xml =
        '<r xmlns="urn:r" xmlns:a="urn:outer" xml:lang="fr" xml:base="http://example.org/a/"><s ' +
        'xml:base="b/" xml:id="s"><t ' +
        `xml:id="t">${filter ? element.replaceAll(' xmlns=""', '') : element}</t></s>${signature}</r>`;
      expect(await errorsOf(await xmlsecSign(xml, signer.key))).toEqual([]);
    };
    const choices = [cases, lists].map((items) => fc.constantFrom(...items));
    await fc.assert(fc.asyncProperty(elements, ...choices, check), { seed: 3075, numRuns: 100 });
  });

  it('xmlsec1, where C14N 1.1 joins the xml:base of omitted ancestors', async () => {
    const body =
      '<a xml:base="foo/bar"><b xml:base=".."><c xml:base=".."><d xml:base="x"/></c></b></a>';
    const signature = template([
      reference('', xpath('self::a or ancestor-or-self::d'), transform(C14N.v11)),
    ]);
    expect(await errorsOf(await xmlsecSign(`<r>${body}${signature}</r>`, signer.key))).toEqual([]);
  });

  it('xmlsec1, with here() in place of the enveloped transform', async () => {
    const filter =
      'count(ancestor-or-self::ds:Signature | here()/ancestor::ds:Signature[1]) > ' +
      'count(ancestor-or-self::ds:Signature)';
    const xml = await xmlsecSign(
      `<r><a b="c">text</a>${template([reference('', xpath(filter))])}</r>`,
      signer.key,
    );
    expect(await intact(scratchFile('doc.xml', xml))).toMatchObject({
      pkg: { status: 'valid' },
      warnings: [],
    });
    expect(await errorsOf(xml.replace('text', 'next'))).toEqual(['digest-mismatch']);
  });
});
