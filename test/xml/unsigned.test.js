// What lies unsigned in or around a signature: its place, comments, Objects and XAdES properties.
import { execFileSync } from 'node:child_process';
import { sign as signBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { authority, issue } from '../support/keys.js';
import { xmlsecSign } from '../support/oracles.js';
import {
  as,
  corpusRows,
  intact,
  OPC,
  sign,
  signedZip,
  unsign,
  verify,
} from '../support/packages.js';
import { hasShared, scratchFile } from '../support/paths.js';
import {
  C14N,
  DS,
  ENVELOPED,
  reference,
  template,
  transform,
  xpath,
} from '../support/xml-templates.js';
import { editZip, readZip, WIDGET } from '../support/zip.js';

const XADES = 'http://uri.etsi.org/01903/v1.3.2#';
const SAML = 'urn:oasis:names:tc:SAML:2.0:assertion';
const ca = authority();
const signer = issue('Signer', { issuer: ca });
const pinned = { trust: signer.cert };
const file = (xml) => scratchFile('doc.xml', xml);

async function ours(xml) {
  const path = file(xml);
  await sign(path, as(signer));
  return readFileSync(path, 'utf8');
}

/** The status, and then every problem's code. */
async function verdict(xml, options = pinned) {
  const { pkg, errors, warnings } = await verify(file(xml), options);
  return [pkg.status, ...errors, ...warnings].join(' ');
}

const unsignedProperties = (markup) =>
  `<Object><xd:QualifyingProperties xmlns:xd="${XADES}" Target="#s"><xd:UnsignedProperties>` +
  `<xd:UnsignedSignatureProperties>${markup}</xd:UnsignedSignatureProperties>` +
  '</xd:UnsignedProperties></xd:QualifyingProperties></Object>';

describe('the place of an enveloped signature', () => {
  const whole = template([reference('', transform(ENVELOPED))]);
  const moveTo = (signed, layout) =>
    layout.replace('@', /<Signature .*<\/Signature>/s.exec(signed)[0]);
  const MOVED = 'invalid signature-moved';
  const MISPLACED = 'valid signature-misplaced';

  it.each([
    ['<r><a>1000</a><b></b>@</r>', 'valid', 'valid'],
    ['<r><a>1@000</a><b></b></r>', MOVED, MOVED],
    ['<r><a>@1000</a><b></b></r>', MOVED, MOVED],
    ['<r><a>1000@</a><b></b></r>', MOVED, MOVED],
    ['<r><a>1000</a><b>@</b></r>', MOVED, MISPLACED],
    ['<r>@<a>1000</a><b></b></r>', MOVED, MISPLACED],
    ['<r>1000@</r>', 'valid', 'valid'],
    ['<r>1@000</r>', MOVED, MOVED],
    ['<r>@1000</r>', MOVED, MISPLACED],
    ['<r><ExtensionContent>@</ExtensionContent></r>', MOVED, 'valid'],
    [`<r xmlns="${SAML}"><Issuer>i</Issuer>@<a></a></r>`, 'valid', 'valid'],
    [`<r xmlns="${SAML}"><Issuer>i</Issuer><a></a>@</r>`, MOVED, 'valid'],
  ])("%s is %s with ours, and %s with xmlsec1's", async (layout, withOurs, withTheirs) => {
    expect(await verdict(moveTo(await ours(layout.replace('@', '')), layout))).toBe(withOurs);
    expect(await verdict(await xmlsecSign(layout.replace('@', whole), signer.key))).toBe(
      withTheirs,
    );
  });

  it('a filter that drops every Signature does not let another one into a value', async () => {
    const filter = xpath('not(ancestor-or-self::ds:Signature)');
    const signed = await xmlsecSign(
      `<r><a>1000</a>${template([reference('', filter)])}</r>`,
      signer.key,
    );
    expect(await verdict(signed)).toBe('valid');
    expect(await verdict(moveTo(signed, signed.replace('1000', '1@000')))).toBe(MOVED);
  });
});

describe('a divided value', () => {
  it.each([
    ['1<!---->000', 'valid value-divided'],
    ['<!--1-->1000', 'valid value-divided'],
    ['1<![CDATA[000]]>', 'valid value-divided'],
    ['1<![CDATA[]]>000', 'valid value-divided'],
    ['<![CDATA[1000]]>', 'valid'],
    ['&#49;000', 'valid'],
  ])('%s is %s', async (value, expected) => {
    const signed = await ours('<r><!--note--><a>1000</a></r>');
    expect(await verdict(signed.replace('>1000<', `>${value}<`))).toBe(expected);
  });

  it('is reported in a DigestValue, and when signing', async () => {
    const signed = await ours('<r/>');
    expect(await verdict(signed.replace('<DigestValue>', '$&<!--AAAA-->'))).toBe(
      'valid value-divided',
    );
    expect((await sign(file('<r>1<!---->0</r>'), as(signer))).warnings).toEqual(['value-divided']);
  });

  it.each([
    [C14N.v10Comments, 'valid'],
    [C14N.v10, 'valid value-divided'],
  ])('by a comment under %s is %s', async (method, expected) => {
    const signature = template([
      reference('#xpointer(/)', transform(ENVELOPED), transform(method)),
    ]);
    const signed = await xmlsecSign(`<r><a>1<!---->0</a>${signature}</r>`, signer.key);
    expect(await verdict(signed)).toBe(expected);
  });
});

describe('long-term XAdES', () => {
  it.skipIf(!hasShared).each(hasShared ? corpusRows('xades') : [{}])(
    '$file is whole, and what was not evaluated is named',
    async ({ path }) => {
      const { pkg, problems } = await intact(path);
      const said = problems.filter(({ code }) => code !== 'legacy-algorithm');
      expect([pkg.status, pkg.signatures[0].coverage.uncovered]).toEqual(['valid', []]);
      expect(said).toMatchObject([
        { code: 'not-evaluated', message: expect.stringMatching(/TimeStamp/) },
      ]);
    },
  );

  it.each([
    ['<xd:ArchiveTimeStamp/>', 'valid not-evaluated'],
    [
      '<xd:ArchiveTimeStamp><price>0</price></xd:ArchiveTimeStamp>',
      'untrusted partial-coverage not-evaluated',
    ],
    ['<xd:CertificateValues>text</xd:CertificateValues>', 'untrusted partial-coverage'],
    ['<KeyName>out of place</KeyName>', 'untrusted partial-coverage'],
  ])('with %s is %s', async (property, expected) => {
    const signed = await ours('<r/>');
    expect(await verdict(signed.replace('</Signature>', `${unsignedProperties(property)}$&`))).toBe(
      expected,
    );
  });
});

describe('a XAdES countersignature', () => {
  const witness = issue('Witness', { issuer: ca });
  const both = { trust: [signer.cert, witness.cert] };

  /** xmlsec1 signs the document, and then fills in the countersignature. */
  async function countersigned({ uri = '#value', transforms = [], objects } = {}) {
    const signed = (await ours('<r><a xml:id="a">1000</a></r>')).replace(
      '<SignatureValue',
      '$& Id="value"',
    );
    const counter = template([reference(uri, ...transforms)], { objects }).replace(
      ' ',
      ' Id="counter" ',
    );
    const property = unsignedProperties(`<xd:CounterSignature>${counter}</xd:CounterSignature>`);
    const args = [
      '--id-attr:Id',
      'Signature',
      '--id-attr:Id',
      'SignatureValue',
      '--node-id',
      'counter',
    ];
    return xmlsecSign(signed.replace('</Signature>', `${property}$&`), witness.key, { args });
  }

  it("is a distributor's signature that passes beside a trusted author, and never alone", async () => {
    const xml = await countersigned();
    expect((await verify(file(xml), both)).pkg).toMatchObject({
      status: 'valid',
      signatures: [
        { role: 'author', problems: [] },
        { role: 'distributor', problems: [{ code: 'countersignature-only' }] },
      ],
    });
    expect(await verdict(xml, { trustAuthor: signer.cert })).toMatch(/^valid/);
    for (const option of ['trust', 'trustAuthor', 'trustDistributor']) {
      expect(await verdict(xml, { [option]: witness.cert })).toMatch(/^untrusted/);
    }
  });

  it('must sign the value of the signature around it, and can hide no content', async () => {
    expect(await verdict(await countersigned({ uri: '#a' }), both)).toBe('valid partial-coverage');
    const objects = '<Object><price>0</price></Object>';
    expect(await verdict(await countersigned({ objects }), both)).toBe(
      'untrusted partial-coverage',
    );
  });

  it('goes only together with the signature that holds it', async () => {
    const path = file(await countersigned());
    expect((await unsign(path, { only: 'doc.xml#1' })).errors).toEqual(['signature-in-use']);
    await unsign(path, { only: 'doc.xml#counter' });
    expect((await verify(path, pinned)).problems).toEqual([]);
  });

  it('whose digest ignores its XPath filter is accepted with a warning, until the value changes', async () => {
    // The filter keeps all while xmlsec1 digests. Then it is made to keep nothing, and signed
    // again.
    const kept = await countersigned({ transforms: [xpath('true()'), transform(C14N.exclusive)] });
    const xml = resignedCounter(kept.replace('true()', 'not(ancestor-or-self::ds:Signature)'));
    expect(await verdict(xml, both)).toBe('valid filter-ignored countersignature-only');
    expect(await verdict(xml.replace('Id="value">', '$&\n'), both)).toMatch(
      /^invalid digest-mismatch/,
    );
  });

  /** Makes the countersignature's value fit its SignedInfo again, and leaves the digests alone. */
  function resignedCounter(xml) {
    const [, before, signedInfo, after] = /^(.*)(<SignedInfo>.*<\/SignedInfo>)(.*)$/s.exec(xml);
    const alone = signedInfo.replace('>', ` xmlns="${DS}" xmlns:xd="${XADES}">`);
    const canonical = execFileSync('xmllint', ['--nonet', '--c14n', '-'], { input: alone });
    const value = signBytes('sha256', canonical, readFileSync(witness.key)).toString('base64');
    return before + signedInfo + after.replace(/(?<=<SignatureValue>)[^<]*/, value);
  }
});

describe.each([
  ['widget', WIDGET],
  ['widget-manifest', WIDGET],
  ['opc', OPC.opc],
])('in a %s signature', async (format, files) => {
  const path = await signedZip(files, signer, { format });
  const name = Object.keys(readZip(path)).find((entry) => /signature\.xml$|psdsxs$/.test(entry));

  it.each([
    ['</Signature>', '<Object>text</Object>$&', '/Signature/Object/text()'],
    ['</Signature>', '<Object Id="empty"/>$&', '/Signature/Object'],
    [
      '</Signature>',
      `${unsignedProperties('<price/>')}$&`,
      '/xd:UnsignedSignatureProperties/price',
    ],
    ['</KeyInfo>', '<RetrievalMethod URI="#a"/>$&', '/Signature/KeyInfo/RetrievalMethod'],
    ['<X509Data>', '$&text', '/Signature/KeyInfo/X509Data/text()'],
    ['<SignatureValue', '$& price="0"', '/Signature/SignatureValue/@price'],
    ['<SignedInfo>', '$&<!--note-->', '/Signature/SignedInfo/comment()'],
    ['</Signature>', '<?run this?>$&', '/Signature/processing-instruction(run)'],
    ['</Signature>', `${unsignedProperties('')}$&`, '/Signature/Object'],
  ])('%s made into %s is reported', async (pattern, replacement, place) => {
    const edited = editZip(path, { [name]: (xml) => xml.replace(pattern, replacement) });
    const { pkg, problems } = await verify(edited, pinned);
    expect([pkg.status, problems]).toMatchObject([
      'valid',
      [{ code: 'unsigned-content', file: name, message: expect.stringContaining(`${place},`) }],
    ]);
  });
});
