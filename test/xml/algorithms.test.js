// RSA-PSS, EdDSA and XPath Filter 2: plain XML accepts them, and packages do not.
import { createPublicKey, generateKeyPairSync } from 'node:crypto';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { authority, issue, openssl } from '../support/keys.js';
import { xmlsecSign } from '../support/oracles.js';
import { intact, OPC, signedZip, verify } from '../support/packages.js';
import { scratchFile } from '../support/paths.js';
import { elements } from '../support/xml-documents.js';
import {
  C14N,
  DS,
  ENVELOPED,
  MORE,
  reference,
  template,
  transform,
} from '../support/xml-templates.js';
import { editZip, readZip, WIDGET } from '../support/zip.js';

const MORE_2007 = 'http://www.w3.org/2007/05/xmldsig-more#';
const EDDSA = 'http://www.w3.org/2021/04/xmldsig-more#eddsa-';
const FILTER_2 = 'http://www.w3.org/2002/06/xmldsig-filter2';
const ca = authority();
const signer = issue('Signer', { issuer: ca });
const file = (xml) => scratchFile('doc.xml', xml);

describe('signature methods', async () => {
  const signature = template([reference('', transform(ENVELOPED))], { keyInfo: '' });
  const digested = await xmlsecSign(`<r><a>1000</a>${signature}</r>`, signer.key);

  /** This xmlsec1 has neither kind of method, so xmllint canonicalizes and OpenSSL signs. */
  function signedBy({ key, chain }, method, parameters, options) {
    const element = `<SignatureMethod Algorithm="${method}">${parameters}</SignatureMethod>`;
    const xml = digested.replace(/<SignatureMethod[^>]*\/>/, element);
    const input = /<SignedInfo>.*<\/SignedInfo>/s.exec(xml)[0].replace('>', ` xmlns="${DS}">`);
    const canonical = scratchFile('signed', execFileSync('xmllint', ['--c14n', '-'], { input }));
    const value = openssl([
      'pkeyutl',
      '-sign',
      '-rawin',
      '-inkey',
      key,
      '-in',
      canonical,
      ...options,
    ]);
    const certificates = readFileSync(chain, 'utf8')
      .replaceAll('-----BEGIN CERTIFICATE-----', '<X509Certificate>')
      .replaceAll('-----END CERTIFICATE-----', '</X509Certificate>');
    return xml.replace(
      /(?<=<SignatureValue>).*<\/SignatureValue>/s,
      '' +
        `${value.toString('base64')}</SignatureValue><KeyInfo><X509Data>${certificates}</X509Data></KeyInfo>`,
    );
  }

  function withKeyOf(type, options) {
    const { privateKey } = generateKeyPairSync(type, options);
    const key = scratchFile('key.pem', privateKey.export({ type: 'pkcs8', format: 'pem' }));
    return issue(type, { issuer: ca, key });
  }

  const pss = (hash, salt) =>
    `-digest ${hash} -pkeyopt rsa_padding_mode:pss -pkeyopt rsa_pss_saltlen:${salt}`.split(' ');
  const digestMethod = (uri) => `<DigestMethod xmlns="${DS}" Algorithm="${uri}"/>`;
  const mask = (uri) =>
    '<MaskGenerationFunction ' +
    `Algorithm="${MORE_2007}MGF1">${digestMethod(uri)}</MaskGenerationFunction>`;
  const stated = (content) => `<RSAPSSParams xmlns="${MORE_2007}">${content}</RSAPSSParams>`;
  const SHA384 = `${MORE}sha384`;
  const ed25519 = withKeyOf('ed25519');

  it.each([
    ['rsa-pss-sha256', signer, `${MORE_2007}sha256-rsa-MGF1`, '', pss('sha256', 32)],
    [
      'rsa-pss-sha512',
      withKeyOf('rsa-pss', { modulusLength: 2048 }),
      `${MORE_2007}sha512-rsa-MGF1`,
      '',
      pss('sha512', 64),
    ],
    ['rsa-pss-sha256', signer, `${MORE_2007}rsa-pss`, '', pss('sha256', 32)],
    [
      'rsa-pss-sha384',
      signer,
      `${MORE_2007}rsa-pss`,
      stated(
        '' +
          `${digestMethod(SHA384)}${mask(SHA384)}<SaltLength>20</SaltLength><TrailerField>1</TrailerField>`,
      ),
      pss('sha384', 20),
    ],
    ['ed25519', ed25519, `${EDDSA}ed25519`, '', []],
    ['ed448', withKeyOf('ed448'), `${EDDSA}ed448`, '', []],
  ])('%s is trusted through its chain, until SignedInfo changes', async (algorithm, ...recipe) => {
    const xml = signedBy(...recipe);
    expect((await verify(file(xml), { trust: ca.root })).pkg).toMatchObject({
      status: 'valid',
      signatures: [{ algorithm, problems: [] }],
    });
    expect((await intact(file(xml.replace('<SignedInfo>', '$& ')))).errors).toEqual([
      'bad-signature-value',
    ]);
  });

  it('an Ed25519 key can be pinned', async () => {
    const xml = signedBy(ed25519, `${EDDSA}ed25519`, '', []).replace(/<KeyInfo>.*<\/KeyInfo>/s, '');
    const trust = createPublicKey(readFileSync(ed25519.key)).export({
      type: 'spki',
      format: 'pem',
    });
    expect((await verify(file(xml), { trust })).pkg.status).toBe('valid');
  });

  it.each([
    [
      'another salt length',
      `${MORE_2007}sha256-rsa-MGF1`,
      '',
      pss('sha256', 20),
      'bad-signature-value',
    ],
    [
      'PSS under the name of PKCS#1',
      `${MORE}rsa-sha256`,
      '',
      pss('sha256', 32),
      'bad-signature-value',
    ],
    [
      'RSA under the name of Ed25519',
      `${EDDSA}ed25519`,
      '',
      ['-digest', 'sha256'],
      'bad-signature-value',
    ],
    [
      'a mask from another hash',
      `${MORE_2007}rsa-pss`,
      stated(mask(SHA384)),
      pss('sha256', 32),
      'algorithm-not-allowed',
    ],
    [
      'a salt of any length',
      `${MORE_2007}rsa-pss`,
      stated('<SaltLength>-2</SaltLength>'),
      pss('sha256', 32),
      'signature-malformed',
    ],
  ])('%s is refused', async (_, method, parameters, options, code) => {
    expect((await intact(file(signedBy(signer, method, parameters, options)))).errors).toEqual([
      code,
    ]);
  });
});

describe('XPath Filter 2', () => {
  const filter = (...steps) =>
    transform(
      FILTER_2,
      steps
        .map(
          ([kind, path]) =>
            `<XPath xmlns="${FILTER_2}" xmlns:ds="${DS}" Filter="${kind}">${path}</XPath>`,
        )
        .join(''),
    );

  it.each(['/descendant::ds:Signature', 'here()/ancestor::ds:Signature[1]'])(
    'that subtracts %s covers the whole document',
    async (path) => {
      const signature = template([reference('', filter(['subtract', path]))]);
      const xml = await xmlsecSign(`<r><a b="c">text</a>${signature}</r>`, signer.key);
      expect((await verify(file(xml), { trust: signer.cert })).problems).toEqual([]);
      expect((await intact(file(xml.replace('b="c"', 'b="d"')))).errors).toEqual([
        'digest-mismatch',
      ]);
    },
  );

  it('agrees with xmlsec1 on generated documents, and reports what it leaves out', async () => {
    const step = fc.tuple(
      fc.constantFrom('intersect', 'subtract', 'union'),
      fc.constantFrom("//*[local-name() = 'f']", '//*[@z]', "id('t')/*/*[1]", '//text()', '/none'),
    );
    const check = async (element, steps) => {
      const transforms = [filter(...steps, ['intersect', "id('t')"]), transform(C14N.v10)];
      const body = `<t xml:id="t">${element.replaceAll(' xmlns=""', '')}</t>`;
      const xml = await xmlsecSign(
        `<r>${body}${template([reference('', ...transforms)])}</r>`,
        signer.key,
      );
      expect(await intact(file(xml))).toMatchObject({
        errors: [],
        warnings: expect.arrayContaining(['partial-coverage']),
      });
    };
    await fc.assert(fc.asyncProperty(elements, fc.array(step, { maxLength: 3 }), check), {
      seed: 2,
      numRuns: 30,
    });
  });

  it.each([[[]], [[['other', '/']]], [[['union', '1 + 1']]]])(
    'with the steps %j is a clear error',
    async (steps) => {
      const xml = `<r>${template([reference('', filter(...steps))], { keyInfo: '' })}</r>`;
      expect((await intact(file(xml))).errors).toContain('bad-transform');
    },
  );

  it('shares the bound on nodes', async () => {
    const signature = template([reference('', filter(['union', '/']))], { keyInfo: '' });
    const declarations = Array.from({ length: 100 }, (_, index) => ` xmlns:a${index}="urn:a"`);
    const xml = `<r${declarations.join('')}>${'<a/>'.repeat(5000)}${signature}</r>`;
    expect((await intact(file(xml))).errors).toEqual(['limit-exceeded']);
  });
});

it.each([
  ['widget', WIDGET],
  ['widget-manifest', WIDGET],
  ['opc', OPC.opc],
])('a %s signature may use none of them', async (format, files) => {
  const path = await signedZip(files, signer, { format });
  const name = Object.keys(readZip(path)).find((entry) => /signature\.xml$|psdsxs$/.test(entry));
  const methods = [`${MORE_2007}sha256-rsa-MGF1`, `${MORE_2007}rsa-pss`, `${EDDSA}ed25519`];
  const edits = [
    ...methods.map((method) => (xml) => xml.replace(`${MORE}rsa-sha256`, method)),
    (xml) =>
      xml.replace(
        /(URI="#[^>]*>)(\s*<Transforms>.*?<\/Transforms>)?/s,
        `$1<Transforms>${transform(FILTER_2)}</Transforms>`,
      ),
  ];
  for (const edit of edits) {
    expect((await intact(editZip(path, { [name]: edit }))).errors).toContain(
      'algorithm-not-allowed',
    );
  }
});
