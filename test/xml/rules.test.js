import { createHash, createPublicKey, sign as signBytes } from 'node:crypto';
import { copyFileSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { authority, issue } from '../support/keys.js';
import { xmlsecSign } from '../support/oracles.js';
import { as, countersign, intact, makeFolder, sign, unsign, verify } from '../support/packages.js';
import { scratchFile } from '../support/paths.js';
import { serve } from '../support/responders.js';
import {
  C14N,
  DS,
  ENVELOPED,
  MORE,
  reference,
  template,
  transform,
  xpath,
} from '../support/xml-templates.js';
import { makeZip, WIDGET } from '../support/zip.js';

const ca = authority();
const signer = issue('Signer', { issuer: ca });
const pinned = { trust: signer.cert };
const file = (xml) => scratchFile('doc.xml', xml);
const byXmlsec = (xml, key = signer.key, options) => xmlsecSign(xml, key, options);
const whole = reference('', transform(ENVELOPED));

async function ours(xml, identity = signer) {
  const path = file(xml);
  await sign(path, as(identity));
  return readFileSync(path, 'utf8');
}

describe('coverage', () => {
  const partOnly = () =>
    byXmlsec(`<r><a xml:id="a">signed</a><b>not</b>${template([reference('#a')])}</r>`);

  it('a signature over one element does not make the file valid, and the library returns what it signed', async () => {
    const path = file(await partOnly());
    const { pkg, errors } = await verify(path, { ...pinned, signedContent: true });
    expect([pkg.status, errors, pkg.signatures[0].coverage]).toEqual([
      'untrusted',
      ['partial-coverage'],
      { count: 1, covered: ['#a'], uncovered: ['/r'] },
    ]);
    expect(
      pkg.signatures[0].signedContent.map(({ uri, bytes }) => [uri, bytes.toString()]),
    ).toEqual([['#a', '<a xml:id="a">signed</a>']]);
    expect((await verify(path, { trustAuthor: signer.cert })).pkg.status).toBe('untrusted');
    expect(await intact(path)).toMatchObject({
      pkg: { status: 'valid' },
      warnings: ['partial-coverage'],
    });
  });

  it('passes inside a trusted signature over the whole, but not inside a stranger’s', async () => {
    expect((await verify(file(await ours(await partOnly())), pinned)).pkg).toMatchObject({
      status: 'valid',
      signatures: [{ file: 'doc.xml#1' }, { file: 'doc.xml#2' }],
    });
    const wrapped = file(await ours(await partOnly(), issue('Stranger', { type: 'P-256' })));
    expect((await verify(wrapped, { trustAuthor: signer.cert })).pkg.status).toBe('untrusted');
  });

  it.each([
    [
      'an Object',
      (xml) => xml.replace('</Signature>', '<Object><price xmlns="">0</price></Object>$&'),
      '/r/Signature/Object/price',
    ],
    [
      "the signature's own namespace",
      (xml) => xml.replace('</Signature>', '<Object><price>0</price></Object>$&'),
      '/r/Signature/Object/price',
    ],
    [
      'an attribute',
      (xml) => xml.replace('<KeyInfo>', '<KeyInfo price="0">'),
      '/r/Signature/KeyInfo/@price',
    ],
    [
      "an Object's text",
      (xml) => xml.replace('</Signature>', '<Object>0</Object>$&'),
      '/r/Signature/Object/text()',
    ],
    [
      'the KeyInfo',
      (xml) => xml.replace('</KeyInfo>', '<price xmlns="">0</price>$&'),
      '/r/Signature/KeyInfo/price',
    ],
  ])('content smuggled into %s is not covered', async (_, edit, place) => {
    const { pkg } = await verify(file(edit(await ours('<r><price>9</price></r>'))), pinned);
    expect([pkg.status, pkg.signatures[0].coverage.uncovered]).toEqual(['untrusted', [place]]);
  });

  it.each([
    ['an attribute', [transform(ENVELOPED), xpath("name() != 'b'")], '/r/a/@b'],
    ['all markup', [transform(ENVELOPED), transform(`${DS}base64`)], '/r'],
    [
      'what a filter drops after canonicalization',
      [transform(ENVELOPED), transform(C14N.v10), xpath('not(self::text())')],
      '/r',
    ],
  ])('transforms that leave out %s are noticed', async (_, transforms, place) => {
    const { pkg } = await verify(
      file(await byXmlsec(`<r><a b="c">AAAA</a>${template([reference('', ...transforms)])}</r>`)),
      pinned,
    );
    expect([pkg.status, pkg.signatures[0].coverage.uncovered]).toEqual(['untrusted', [place]]);
  });

  it('a referenced Id that repeats is invalid, and one that is not referenced is harmless', async () => {
    expect((await intact(file((await partOnly()).replace('<b>', '<b id="a">')))).errors).toEqual([
      'duplicate-id',
    ]);
    expect(
      (await verify(file(await ours('<r><a id="1"/><a id="1"/></r>')), pinned)).pkg.status,
    ).toBe('valid');
  });

  it("a Manifest's references must hold, which core validation alone does not ask", async () => {
    const cwd = makeFolder({ 'data.txt': 'one' });
    const objects = `<Object><Manifest Id="m">${reference('data.txt')}</Manifest></Object>`;
    const path = join(cwd, 'list.xml');
    writeFileSync(
      path,
      await byXmlsec(template([reference('#m')], { objects }), signer.key, { cwd }),
    );
    expect((await verify(path, pinned)).pkg.status).toBe('valid');
    writeFileSync(join(cwd, 'data.txt'), 'two');
    expect((await verify(path, pinned)).problems).toMatchObject([
      { code: 'digest-mismatch', file: 'data.txt' },
    ]);
  });
});

describe('keys', () => {
  const signedWith = async (keyInfo, objects = '') => {
    const xml = await byXmlsec(`<r>${template([whole], { keyInfo: '' })}</r>`);
    return file(xml.replace('</Signature>', `<KeyInfo>${keyInfo}</KeyInfo>${objects}$&`));
  };
  const certificate =
    '' +
    `<X509Certificate>${readFileSync(signer.cert, 'utf8').replace(/-----.*-----/g, '')}</X509Certificate>`;

  it('a bare key is trusted only if it equals a pinned one', async () => {
    const path = file(await byXmlsec(`<r>${template([whole])}</r>`));
    const publicKey = createPublicKey(readFileSync(signer.key)).export({
      type: 'spki',
      format: 'pem',
    });
    expect((await verify(path, { trust: ca.root })).errors).toEqual(['no-trust-anchor']);
    expect((await verify(path, { trust: publicKey })).pkg).toMatchObject({
      status: 'valid',
      signatures: [{ key: { type: 'RSA-2048' } }],
    });
    expect((await verify(path, pinned)).pkg).toMatchObject({
      status: 'valid',
      signatures: [{ signer: { subject: 'CN=Signer' } }],
    });
  });

  it('a key that is only named comes from --cert or a pin, and the message says which is wanted', async () => {
    const path = await signedWith('<KeyName>Release key</KeyName>');
    expect((await intact(path)).problems).toMatchObject([
      { code: 'no-key', message: expect.stringContaining('KeyName Release key') },
    ]);
    expect((await verify(path, { trust: ca.root, cert: signer.chain })).pkg.status).toBe('valid');
    expect((await verify(path, pinned)).pkg.status).toBe('valid');
    expect((await intact(path, { cert: ca.cert })).errors).toEqual(['bad-signature-value']);
  });

  it('RetrievalMethod finds X509Data in the document, and a loop ends', async () => {
    const found = await signedWith(
      `<RetrievalMethod Type="${DS}X509Data" URI="#k"/>`,
      `<Object><X509Data xml:id="k">${certificate}</X509Data></Object>`,
    );
    expect((await verify(found, pinned)).pkg.status).toBe('valid');
    expect(
      (await intact(await signedWith('<RetrievalMethod xml:id="k" URI="#k"/>'))).errors,
    ).toEqual(['no-key']);
  });

  describe('HMAC', () => {
    const secret = scratchFile('secret', 'a shared secret');
    const hmac = async (key, bits) => {
      const options = {
        method: `${MORE}hmac-sha256`,
        keyInfo: '',
        parameters: bits ? `<HMACOutputLength>${bits}</HMACOutputLength>` : '',
      };
      return byXmlsec(`<r>${template([whole], options)}</r>`, null, { args: ['--hmackey', key] });
    };

    it('verifies only with --hmac-key', async () => {
      const path = file(await hmac(secret, 128));
      expect((await verify(path, { hmacKey: secret })).pkg.status).toBe('valid');
      expect((await verify(path, { hmacKey: Buffer.from('another') })).errors).toEqual([
        'bad-signature-value',
      ]);
      expect((await intact(path)).errors).toEqual(['no-key']);
    });

    it('is never keyed with a certificate', async () => {
      const path = file(
        (await hmac(signer.cert)).replace(
          '</Signature>',
          `<KeyInfo><X509Data>${certificate}</X509Data></KeyInfo>$&`,
        ),
      );
      expect((await verify(path, { ...pinned, cert: signer.cert })).errors).toEqual(['no-key']);
      await expect(verify(path, { hmacKey: signer.cert })).rejects.toMatchObject({ code: 'usage' });
    });

    it('keeps at least half of the hash, and all that it says it keeps', async () => {
      expect((await verify(file(await hmac(secret, 120)), { hmacKey: secret })).errors).toEqual([
        'hmac-truncated',
      ]);
      const cut = (await hmac(secret)).replace(/(<SignatureValue>.{24})[^<]+/, '$1');
      expect((await verify(file(cut), { hmacKey: secret })).errors).toEqual([
        'bad-signature-value',
      ]);
    });
  });
});

describe('transforms', () => {
  const unsignedWith = (...transforms) =>
    file(`<r>${'<a/>'.repeat(60)}${template([reference('', ...transforms)], { keyInfo: '' })}</r>`);

  it.each([
    ['XSLT', 'http://www.w3.org/TR/1999/REC-xslt-19991116'],
    ['minimal canonicalization', `${DS}minimal`],
  ])('%s is refused by name', async (name, algorithm) => {
    expect((await intact(unsignedWith(transform(algorithm)))).problems).toContainEqual(
      expect.objectContaining({
        code: 'algorithm-not-allowed',
        message: expect.stringContaining(name),
      }),
    );
  });

  it("the RFC's own identifier for C14N is an alias", async () => {
    const digest = createHash('sha256').update('<r></r>').digest('base64');
    const method = (name, algorithm) => `<${name} Algorithm="${algorithm}"></${name}>`;
    const signedInfo =
      `<SignedInfo xmlns="${DS}">${method('CanonicalizationMethod', 'http://www.w3.org/TR/2000/CR-xml-c14n-20001026')}${method('SignatureMethod', `${MORE}rsa-sha256`)}` +
      '<Reference ' +
      `URI=""><Transforms>${transform(ENVELOPED)}</Transforms>${method('DigestMethod', 'http://www.w3.org/2001/04/xmlenc#sha256')}<DigestValue>${digest}</DigestValue></Reference></SignedInfo>`;
    const value = signBytes('sha256', Buffer.from(signedInfo), readFileSync(signer.key)).toString(
      'base64',
    );
    expect(
      (
        await verify(
          file(
            '<r><Signature ' +
              `xmlns="${DS}">${signedInfo}<SignatureValue>${value}</SignatureValue></Signature></r>`,
          ),
          pinned,
        )
      ).pkg.status,
    ).toBe('valid');
  });

  it.each(['1 +', 'unknown:a', 'nothing()', '$variable'])(
    'the XPath %s is a clear error',
    async (expression) => {
      expect((await intact(unsignedWith(xpath(expression)))).errors).toContain('bad-transform');
    },
  );

  it('XPath work is bounded', async () => {
    const { pkg, errors } = await intact(
      unsignedWith(xpath('//*[//*[//*[//*[//*[//*[false()]]]]]]')),
    );
    expect([pkg.status, errors]).toEqual(['error', ['limit-exceeded']]);
  });
});

describe('outside content', () => {
  async function detached(name = 'data.bin', content = 'data') {
    const path = scratchFile(name, content);
    await sign(path, { ...as(signer), detached: true });
    return path;
  }

  it('a detached signature verifies by either name, until the file changes', async () => {
    for (const path of [await detached(), await detached('feed.xml', '<!DOCTYPE r><r/>')]) {
      expect((await verify([path, `${path}.sig.xml`], pinned)).report.ok).toBe(true);
      writeFileSync(path, 'changed');
      expect(
        (await verify([path, `${path}.sig.xml`], pinned)).report.packages.map(
          ({ status }) => status,
        ),
      ).toEqual(['invalid', 'invalid']);
    }
  });

  it("a package's own signatures count, unless --detached is given", async () => {
    const path = makeZip(WIDGET);
    await sign(path, { ...as(signer), detached: true });
    expect(await verify(path, pinned)).toMatchObject({
      pkg: { status: 'unsigned' },
      warnings: ['detached-not-checked'],
    });
    expect((await verify(path, { ...pinned, detached: true })).pkg.status).toBe('valid');
  });

  it('a file cannot be swapped for something else that the key signed', async () => {
    const path = await detached('install.sh');
    writeFileSync(path, await ours('<r/>'));
    expect((await verify(path, { trustAuthor: signer.cert })).errors).toEqual(['digest-mismatch']);
    expect((await verify(scratchFile('app.wgt', await ours('<r/>')), pinned)).errors).toEqual([
      'not-a-package',
    ]);
  });

  it("another file's signature does not vouch for this one", async () => {
    const path = await detached();
    const evil = join(dirname(path), 'evil.bin');
    writeFileSync(evil, 'evil');
    copyFileSync(`${path}.sig.xml`, `${evil}.sig.xml`);
    for (const input of [evil, `${evil}.sig.xml`])
      expect((await verify(input, pinned)).errors).toEqual(['file-not-covered']);
  });

  it('nothing is fetched or read outside the folder; --resolve supplies it', async () => {
    const server = await serve(() => 'data');
    const outside = scratchFile('secret', 'data');
    for (const uri of [
      `${server.url}?a=b`,
      outside,
      `file://${outside}`,
      `../${outside.split('/').slice(-2).join('/')}`,
      'link',
    ]) {
      const path = file(template([reference(uri)], { keyInfo: '' }));
      symlinkSync(outside, join(dirname(path), 'link'));
      expect((await intact(path)).errors).toContain('reference-unresolved');
      expect((await intact(path, { resolve: `${uri}=${outside}` })).errors).toEqual([
        'digest-mismatch',
        'no-key',
      ]);
    }
    await server.close();
    expect(server.requests).toEqual([]);
  });

  it('an existing detached signature is kept unless --replace is given', async () => {
    const path = await detached();
    expect((await sign(path, { ...as(signer), detached: true })).errors).toEqual([
      'already-signed',
    ]);
    expect((await sign(path, { ...as(signer), detached: true, replace: true })).pkg.status).toBe(
      'signed',
    );
  });
});

describe('a document that other parsers would read differently', () => {
  const declaring = (encoding, ...bytes) =>
    Buffer.concat([
      Buffer.from(`<?xml version="1.0" encoding="${encoding}"?><r>`),
      Buffer.from(bytes),
      Buffer.from('</r>'),
    ]);

  it.each([
    ['behind a byte-order mark', '\ufeff<?xml version="1.0" encoding="UTF-7"?>'],
    ['after much white space', `<?xml version="1.0"${' '.repeat(300)}encoding="UTF-7"?>`],
    ['that is stateful', '<?xml version="1.0" encoding="ISO-2022-JP"?>'],
  ])('is invalid with an encoding declared %s', async (_, declaration) => {
    expect((await verify(file(declaration + (await ours('<r/>'))), pinned)).errors).toEqual([
      'xml-malformed',
    ]);
  });

  it.each([
    ['a wave dash in Shift_JIS', declaring('Shift_JIS', 0x81, 0x60)],
    ['a backslash in Shift_JIS', declaring('Shift_JIS', 0x5c)],
    ['a dash in GB2312', declaring('GB2312', 0xa1, 0xaa)],
    ['a Windows character in ISO-8859-9', declaring('ISO-8859-9', 0x80)],
    ['an accent in ASCII', declaring('US-ASCII', 0xe9)],
    ['a circled digit in Shift_JIS', declaring('Shift_JIS', 0x87, 0x40)],
    ['a GBK character in GB2312', declaring('GB2312', 0x81, 0x40)],
    ['an unassigned byte in windows-1252', declaring('windows-1252', 0x81)],
    ['an encoding under a rare name', declaring('logical')],
    ['UTF-8 that is declared as UTF-16', declaring('UTF-16')],
    ['the wrong byte order declared', Buffer.from(`\ufeff${declaring('UTF-16BE')}`, 'utf16le')],
    ['UTF-16 that nothing announces', Buffer.from('<r/>', 'utf16le')],
    ['a relative namespace', '<r><a xmlns="foo"/></r>'],
    ['& in a namespace', '<r xmlns="http://a/?b&amp;c"/>'],
    ["& in an attribute's namespace", '<r xmlns:a="urn:a&amp;b" a:b="c"/>'],
    ['a space in an unused namespace', '<r xmlns:a="urn:a b"/>'],
    ['an accent in a namespace', '<r xmlns="urn:é"/>'],
    ['a broken escape in a namespace', '<r xmlns="urn:%"/>'],
    ['a port that is no number', '<r xmlns="http://a:b/"/>'],
    ['a digit after a colon', '<r xmlns:a="urn:a"><a:1/></r>'],
    ['a prefix that starts with a digit', '<r xmlns:1="urn:a"/>'],
  ])('is not signed with %s', async (_, content) => {
    const { errors } = await sign(file(content), { ...as(signer), format: 'xml' });
    expect(errors).toEqual(['xml-not-portable']);
  });
});

describe('signing a signed document', () => {
  it('needs --replace, and cannot be a countersignature', async () => {
    const path = file(await ours('<r/>'));
    expect((await sign(path, as(signer))).errors).toEqual(['already-signed']);
    expect((await countersign(path, as(signer))).errors).toEqual(['cannot-countersign']);
    await sign(path, { ...as(signer), replace: true });
    expect((await verify(path, pinned)).pkg).toMatchObject({ status: 'valid', signatures: [{}] });
  });

  it('an inner signature cannot be removed from under an outer one', async () => {
    const path = file(
      await ours(await byXmlsec(`<r><a xml:id="a"/>${template([reference('#a')])}</r>`)),
    );
    expect((await unsign(path, { only: 'doc.xml#1' })).errors).toEqual(['signature-in-use']);
    expect((await unsign(path, { only: 'doc.xml#2' })).pkg.status).toBe('removed');
  });
});
