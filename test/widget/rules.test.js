import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { authority, issue } from '../support/keys.js';
import { resigned } from '../support/oracles.js';
import { inspect, intact, sign, signedZip, as, verify } from '../support/packages.js';
import { editZip, makeZip, TIZEN, WIDGET } from '../support/zip.js';

const FILE = 'author-signature.xml';
const ca = authority();
const author = issue('Author', { issuer: ca });
const both = { distributorKey: author.key, distributorCert: author.chain };
const base64 = (path) => readFileSync(path, 'utf8').replace(/-----.*-----/g, '');
const property = (xml) => (text) =>
  text.replace(
    '</SignatureProperties>',
    `<SignatureProperty Target="#AuthorSignature">${xml}</SignatureProperty>$&`,
  );
const without = (id) => (text) =>
  text.replace(new RegExp(`<SignatureProperty Id="${id}".*?</SignatureProperty>`), '');
const withKey = (identity, method) => (text) =>
  text
    .replace(
      /<X509Data>[^]*<\/X509Data>/,
      `<X509Data><X509Certificate>${base64(identity.cert)}</X509Certificate></X509Data>`,
    )
    .replace(/(SignatureMethod Algorithm=")[^"]+/, `$1${method}`);
const DS = 'http://www.w3.org/2000/09/xmldsig#';
const MORE = 'http://www.w3.org/2001/04/xmldsig-more#';

let signed;
beforeAll(async () => (signed = await signedZip({ ...WIDGET, 'a b+é.txt': 'x' }, author)));

describe('a signature that is sound but for one rule', () => {
  it.each([
    ['has no Profile', without('profile'), 'bad-profile'],
    ['has another Profile', (xml) => xml.replace('#profile', '#other'), 'bad-profile'],
    ['has no Role', without('role'), 'bad-role'],
    [
      "has a distributor's Role",
      (xml) => xml.replace('role-author', 'role-distributor'),
      'bad-role',
    ],
    ['has no Identifier', without('identifier'), 'bad-identifier'],
    ['has two Identifiers', property('<dsp:Identifier>2</dsp:Identifier>'), 'bad-identifier'],
    [
      'has expired',
      property('<dsp:Expires>2020-01-01T00:00:00Z</dsp:Expires>'),
      'signature-expired',
    ],
    ['expires on no date', property('<dsp:Expires>2999-02-30T00:00:00Z</dsp:Expires>'), 'bad-time'],
    [
      'has two SignatureProperties',
      (xml) => xml.replace('</Object>', '<SignatureProperties/>$&'),
      'bad-properties-object',
    ],
    [
      'does not sign its Object',
      (xml) => xml.replace(/<Reference URI="#prop">[^]*?<\/Reference>/, ''),
      'bad-properties-object',
    ],
    [
      'signs its Object twice',
      (xml) => xml.replace(/<Reference URI="#prop">[^]*?<\/Reference>/, '$&$&'),
      'bad-properties-object',
    ],
    [
      'leaves a file out',
      (xml) => xml.replace(/<Reference URI="index.html">[^]*?<\/Reference>/, ''),
      'file-not-covered',
    ],
    [
      'transforms a file',
      (xml) =>
        xml.replace(
          'URI="config.xml">',
          '$&<Transforms><Transform Algorithm="http://www.w3.org/2006/12/xml-c14n11"/></Transforms>',
        ),
      'algorithm-not-allowed',
    ],
    ['uses SHA-224', (xml) => xml.replace('rsa-sha256', 'rsa-sha224'), 'algorithm-not-allowed'],
    [
      'uses MD5',
      (xml) => xml.replace('http://www.w3.org/2001/04/xmlenc#sha256', `${MORE}md5`),
      'algorithm-not-allowed',
    ],
    [
      'keeps comments',
      (xml) => xml.replace('xml-c14n11"', 'xml-c14n11#WithComments"'),
      'algorithm-not-allowed',
    ],
    [
      'filters its Object by XPath',
      (xml) =>
        xml.replace(
          /<Transform .*<\/Transform>/,
          '<Transform Algorithm="http://www.w3.org/TR/1999/REC-xpath-19991116"><XPath>false()</XPath></Transform>',
        ),
      'algorithm-not-allowed',
    ],
  ])('is invalid if it %s', async (_, edit, code) => {
    const { pkg, errors } = await intact(await resigned(signed, FILE, author.key, edit));
    expect([pkg.status, errors[0]]).toEqual(['invalid', code]);
    expect(errors).not.toContain('bad-signature-value');
    expect(errors).not.toContain('digest-mismatch');
  });

  it.each([
    ['expires later', property('<dsp:Expires>2999-01-01T00:00:00.0+01:00</dsp:Expires>')],
    ['has a property of its own', property('<other xmlns="urn:example"/>')],
    ['has an empty Identifier', (xml) => xml.replace(/(<dsp:Identifier>)[^<]+/, '$1')],
    [
      'uses C14N 1.0',
      (xml) => xml.replaceAll('2006/12/xml-c14n11', 'TR/2001/REC-xml-c14n-20010315'),
    ],
    ['uses exclusive C14N', (xml) => xml.replaceAll('2006/12/xml-c14n11', '2001/10/xml-exc-c14n#')],
    ['has no transform on its Object', (xml) => xml.replace(/<Transforms>[^]*<\/Transforms>/, '')],
    ['mixes digests', (xml) => xml.replace('xmlenc#sha256', 'xmlenc#sha512')],
    [
      'spells a digest with a character reference',
      (xml) => xml.replace('xmlenc#sha256', 'xmlenc#sha&#53;12'),
    ],
    ['leaves a plus raw', (xml) => xml.replace('%2B', '+')],
    [
      'lists its certificates the other way round',
      (xml) =>
        xml.replace(
          /(<X509Certificate>[^<]+<\/X509Certificate>)\s*(<X509Certificate>[^<]+<\/X509Certificate>)/,
          '$2$1',
        ),
    ],
  ])('is valid if it %s', async (_, edit) => {
    const { pkg, errors } = await verify(await resigned(signed, FILE, author.key, edit), {
      trust: ca.root,
    });
    expect([pkg.status, errors, pkg.signatures[0].signer.subject]).toEqual([
      'valid',
      [],
      'CN=Author',
    ]);
  });

  it('holds Expires against --at', async () => {
    const path = await resigned(
      signed,
      FILE,
      author.key,
      property('<dsp:Expires>2020-01-01T00:00:00Z</dsp:Expires>'),
    );
    expect((await intact(path, { at: '2019-12-31' })).pkg.status).toBe('valid');
  });
});

describe('an edited signature', () => {
  const wrapped = (xml) => xml.replace(/<Object Id="prop">.*<\/Object>/, '<Object>$&</Object>');
  it.each([
    [
      'a DOCTYPE',
      (xml) => xml.replace('<Signature ', '<!DOCTYPE a [<!ENTITY b SYSTEM "file:///dev/zero">]>$&'),
      'xml-doctype',
    ],
    [
      'a second SignedInfo',
      (xml) => xml.replace(/<SignedInfo>[^]*<\/SignedInfo>/, '$&$&'),
      'signature-malformed',
    ],
    [
      'an Object before the SignatureValue',
      (xml) => xml.replace('<SignatureValue>', '<Object/>$&'),
      'signature-malformed',
    ],
    [
      'a repeated Id',
      (xml) => xml.replace('</Signature>', '<Object Id="prop"/>$&'),
      'duplicate-id',
    ],
    [
      'a repeated Id by another attribute',
      (xml) => xml.replace('</Signature>', '<Object xml:id="prop"/>$&'),
      'duplicate-id',
    ],
    ['its signed Object wrapped in another', wrapped, 'bad-properties-object'],
    [
      'a web reference',
      (xml) => xml.replace('URI="index.html"', 'URI="http://127.0.0.1:9/index.html"'),
      'reference-outside',
    ],
    [
      'a reference to a parent folder',
      (xml) => xml.replace('URI="index.html"', 'URI="%2E%2E%2Findex.html"'),
      'reference-outside',
    ],
    ['a ./ prefix', (xml) => xml.replace('URI="index.html"', 'URI="./index.html"'), 'file-missing'],
    ['a reference with no URI', (xml) => xml.replace(' URI="index.html"', ''), 'bad-reference'],
    ['an HMAC method', (xml) => xml.replace('rsa-sha256', 'hmac-sha256'), 'algorithm-not-allowed'],
    [
      'junk in its base64',
      (xml) => xml.replace('<SignatureValue>', '$&****'),
      'signature-malformed',
    ],
    ['no certificate', (xml) => xml.replace(/<KeyInfo>[^]*<\/KeyInfo>/, ''), 'no-key'],
    [
      'a damaged certificate',
      (xml) => xml.replace('<X509Certificate>', '$&AAAA'),
      'signature-malformed',
    ],
    ['no end', (xml) => xml.slice(0, -20), 'xml-malformed'],
  ])('is invalid with %s', async (_, edit, code) => {
    const { pkg, errors } = await intact(editZip(signed, { [FILE]: edit }));
    expect(pkg.status).toBe('invalid');
    expect(errors).toContain(code);
  });

  it('shows only properties that are signed, whole across a comment', async () => {
    const decoy =
      '<Object><SignatureProperties><SignatureProperty><Created xmlns="http://www.w3.org/2009/xmldsig-properties">1999</Created></SignatureProperty></SignatureProperties></Object>';
    const path = editZip(signed, {
      [FILE]: (xml) =>
        xml.replace('<Object ', `${decoy}$&`).replace(/<dsp:Created>\d\d/, '$&<!---->'),
    });
    expect((await intact(path)).pkg).toMatchObject({
      status: 'valid',
      signatures: [{ properties: { created: expect.stringMatching(/^20\d\d-/) } }],
    });
  });

  it('verifies with --cert when it carries none, and in UTF-16', async () => {
    const edit = (xml) =>
      Buffer.from(
        `\ufeff${xml.replace(/<KeyInfo>[^]*<\/KeyInfo>/, '').replace('UTF-8', 'UTF-16')}`,
        'utf16le',
      );
    expect(
      (await verify(editZip(signed, { [FILE]: edit }), { trust: ca.root, cert: author.chain })).pkg
        .status,
    ).toBe('valid');
  });

  it('reports every problem, not only the first', async () => {
    const { problems } = await intact(
      editZip(signed, { 'index.html': '', 'js/main.js': null, 'new.js': '' }),
    );
    expect(problems.map(({ code, file }) => `${code} ${file}`).sort()).toEqual([
      'digest-mismatch index.html',
      'file-missing js/main.js',
      'file-not-covered new.js',
    ]);
  });

  it("breaks the distributor's when it is the author's, swapped or removed", async () => {
    const path = await signedZip(WIDGET, author, both);
    expect((await intact(editZip(path, { [FILE]: (xml) => `${xml} ` }))).errors).toEqual([
      'digest-mismatch',
    ]);
    expect((await intact(editZip(path, { [FILE]: null }))).errors).toEqual(['file-missing']);
  });
});

describe('legacy algorithms', () => {
  it.each([
    ['SHA-1', 'rsa', `${DS}rsa-sha1`],
    ['RSA-1024', 'rsa:1024', `${MORE}rsa-sha256`],
    ['DSA', 'dsa', `${DS}dsa-sha1`],
  ])(
    '%s needs --allow-legacy, and is a warning under --integrity-only',
    async (name, type, method) => {
      const old = issue('Old', { issuer: ca, type });
      const path = await resigned(signed, FILE, old.key, withKey(old, method));
      const refused = await verify(path, { trust: old.cert });
      expect([refused.pkg.status, refused.errors]).toEqual(['untrusted', ['legacy-algorithm']]);
      expect(refused.problems.at(-1).message).toContain(name);
      expect((await verify(path, { trust: old.cert, allowLegacy: true })).pkg.status).toBe('valid');
      expect(await intact(path)).toMatchObject({
        pkg: { status: 'valid' },
        warnings: ['legacy-algorithm'],
      });
    },
  );

  it('a key under 1024 bits is never accepted', async () => {
    const tiny = issue('Tiny', { issuer: ca, type: 'rsa:768' });
    const path = await resigned(signed, FILE, tiny.key, withKey(tiny, `${MORE}rsa-sha256`));
    expect((await intact(path, { allowLegacy: true })).errors).toEqual(['key-not-allowed']);
  });
});

describe('what fails on a Tizen device is a warning', () => {
  const messages = ({ problems }) => problems.map(({ message }) => message).join('\n');

  it('a missing distributor signature, and a space in the file name', async () => {
    expect((await sign(makeZip(TIZEN, 'My App.wgt'), as(author))).warnings).toEqual([
      'tizen-signature-missing',
      'tizen-file-name',
    ]);
  });

  it.each([
    [
      'no intermediate',
      (xml) =>
        xml.replace(/<X509Certificate>[^<]+<\/X509Certificate>\s*<\/X509Data>/, '</X509Data>'),
      'missing intermediate',
    ],
    [
      'a stranger',
      (xml) =>
        xml.replace(
          '</X509Data>',
          `<X509Certificate>${base64(issue('Stranger', { type: 'P-256' }).cert)}</X509Certificate>$&`,
        ),
      'unrelated certificate CN=Stranger',
    ],
    [
      'a carriage return',
      (xml) => xml.replace('<SignatureValue>', '$&&#13;'),
      '&#13; inside base64',
    ],
  ])('%s', async (_, edit, text) => {
    const result = await intact(editZip(await signedZip(TIZEN, author), { [FILE]: edit }));
    expect(result.pkg.status).toBe('valid');
    expect(messages(result)).toContain(text);
  });

  it('an expired certificate', async () => {
    expect(
      messages(await intact(await signedZip(TIZEN, author, both), { at: '2200-01-01' })),
    ).toContain('so a TV refuses it');
  });

  it("inspect lists the devices of a distributor's certificate", async () => {
    const limited = issue('Store', {
      issuer: ca,
      extensions: [
        'subjectAltName=URI:URN:tizen:packageid=,URI:URN:tizen:deviceid=TV1,URI:URN:tizen:deviceid=TV2',
      ],
    });
    const { pkg } = await inspect(
      await signedZip(TIZEN, author, {
        distributorKey: limited.key,
        distributorCert: limited.chain,
      }),
    );
    expect(pkg.signatures[0]).toMatchObject({
      status: 'inspected',
      deviceIds: ['TV1', 'TV2'],
      chain: [{ subject: 'CN=Store' }, { subject: 'CN=Test CA' }],
    });
  });
});

it('changing, adding, removing or renaming any file is caught, with the file named', async () => {
  const name = fc
    .array(
      fc.string({ unit: fc.constantFrom(...'abAB %#?+&[]é한😀;=\n'), minLength: 1, maxLength: 5 }),
      {
        minLength: 1,
        maxLength: 3,
      },
    )
    .map((parts) => `${parts.join('/')}.x`);
  const input = fc.record({
    names: fc.uniqueArray(name, { minLength: 2, maxLength: 6 }),
    content: fc.uint8Array(),
    format: fc.constantFrom('widget', 'tizen', 'widget-manifest'),
  });
  const check = async ({ names: [fresh, victim, ...others], content, format }) => {
    const path = await signedZip(
      { ...WIDGET, ...Object.fromEntries([victim, ...others].map((file) => [file, content])) },
      author,
      { format },
    );
    const found = async (changes) => {
      const { pkg, problems } = await intact(editZip(path, changes));
      return [
        pkg.status,
        ...problems
          .filter(({ severity }) => severity === 'error')
          .map(({ code, file }) => `${code} ${file}`),
      ];
    };
    expect(await found({})).toEqual(['valid']);
    expect(await found({ [victim]: Buffer.from([...content, 0]) })).toEqual([
      'invalid',
      `digest-mismatch ${victim}`,
    ]);
    expect(await found({ [fresh]: content })).toEqual(['invalid', `file-not-covered ${fresh}`]);
    expect(await found({ [victim]: null })).toEqual(['invalid', `file-missing ${victim}`]);
    expect(await found({ [victim]: null, [fresh]: content })).toEqual([
      'invalid',
      `file-missing ${victim}`,
      `file-not-covered ${fresh}`,
    ]);
  };
  await fc.assert(fc.asyncProperty(input, check), { seed: 20111, numRuns: 60 });
});
