import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { issue } from '../support/keys.js';
import { resigned } from '../support/oracles.js';
import { intact, OFFICE, OPC, P, relationships, signedZip, verify } from '../support/packages.js';
import { C14N, DS, transform } from '../support/xml-templates.js';
import { editZip } from '../support/zip.js';
import { addRelationship, author, ca, nameIn, TYPES } from './support.js';

const MC = 'http://schemas.openxmlformats.org/markup-compatibility/2006';
const base64 = (path) => readFileSync(path, 'utf8').replace(/-----.*-----|\n/g, '');

const signed = {};
beforeAll(async () => {
  for (const [preset, files] of Object.entries(OPC))
    signed[preset] = await signedZip(files, author);
});

/**
 * xmlsec1 makes SignedInfo and the value sound again. It cannot follow the Manifest, which stays
 * as edited. The line breaks that it puts around the Signature are taken out, as .NET demands.
 */
async function edited(edit, key = author.key, path = signed.opc) {
  const part = nameIn(path, /psdsxs$|sig1\.xml$/);
  const copy = await resigned(path, part, key, edit, ['--ignore-manifests']);
  return editZip(copy, { [part]: (xml) => xml.replace('?>\n', '?>').trimEnd() });
}

const PACKAGE_REFERENCE = /<Reference Type[^>]+"#idPackageObject">.*?<\/Reference>/;
const MAIN = /(<Reference URI="\/main.txt[^>]+>).*?<\/Reference>/;
const RELATIONSHIP_TRANSFORM = /<Transform Algorithm="[^"]+RelationshipTransform">.*?<\/Transform>/;
const C14N_TRANSFORM = /<Transform Algorithm="[^"]+c14n-20010315"(\/>|><\/Transform>)/;
const TIME = /<SignatureProperty Id="idSignatureTime".*?<\/SignatureProperty>/;
const addReference = (uri) => (xml) =>
  xml.replace(MAIN, (match) => match + match.replace(/URI="[^"]+"/, `URI="${uri}"`));

async function expectOnly(path, expected) {
  const { pkg, problems } = await intact(path);
  const errors = problems.filter(({ severity }) => severity === 'error');
  expect([
    pkg.status,
    ...errors.map(({ code, message }) => /rule (M6\.\d+)/.exec(message)?.[1] ?? code),
  ]).toEqual(['invalid', expected]);
}

describe('a signature that breaks only one rule is invalid', () => {
  it.each([
    [
      'M6.5: SignedInfo refers to a part',
      (xml) =>
        xml.replace(
          PACKAGE_REFERENCE,
          (match) => match + match.replace('#idPackageObject', 'main.txt'),
        ),
      'M6.5',
    ],
    [
      'M6.6: the package Object is filtered',
      (xml) =>
        xml.replace(
          '"#idPackageObject">',
          `$&<Transforms>${transform(`${DS}enveloped-signature`)}</Transforms>`,
        ),
      'algorithm-not-allowed',
    ],
    [
      'M6.7: there is no package Object',
      (xml) => xml.replaceAll('idPackageObject', 'idOther'),
      'M6.7',
    ],
    [
      'M6.15: there are two package Objects',
      (xml) => xml.replace('</Signature>', '<Object Id="idPackageObject_2"/>$&'),
      'M6.7',
    ],
    [
      'M6.8: the package Object holds something else',
      (xml) => xml.replace('</Manifest>', '$&<Other/>'),
      'M6.8',
    ],
    [
      'M6.8: it holds no properties',
      (xml) => xml.replace(/<SignatureProperties>.*<\/SignatureProperties>/, ''),
      'M6.8',
    ],
    [
      'M6.9: the Manifest refers to the web',
      addReference('http://127.0.0.1:9/a?ContentType=text/plain'),
      'M6.9',
    ],
    [
      'M6.22: the Manifest refers above the root',
      addReference('/../a?ContentType=text/plain'),
      'M6.9',
    ],
    ['M6.10: a reference has no content type', addReference('/main.txt'), 'M6.10'],
    [
      'M6.11: a content type differs in case',
      (xml) => xml.replace('=text/plain', '=Text/plain'),
      'content-type-mismatch',
    ],
    [
      'M6.12: a part has another transform',
      (xml) =>
        xml.replace(
          MAIN,
          (match, start) =>
            match + match.replace(start, `$&<Transforms>${transform(`${DS}base64`)}</Transforms>`),
        ),
      'algorithm-not-allowed',
    ],
    [
      'M6.13: no canonicalization follows the relationships transform',
      (xml) => xml.replace(C14N_TRANSFORM, ''),
      'M6.13',
    ],
    [
      'M6.26: it comes before instead',
      (xml) =>
        xml.replace(C14N_TRANSFORM, '').replace(RELATIONSHIP_TRANSFORM, `${transform(C14N.v10)}$&`),
      'M6.13',
    ],
    ['M6.14: the time has another Id', (xml) => xml.replace('idSignatureTime', 'idTime'), 'M6.14'],
    [
      'M6.14: the time has another Target',
      (xml) => xml.replace('Target="#SignatureIdValue"', 'Target="#other"'),
      'M6.14',
    ],
    [
      'M6.14: the property holds no time',
      (xml) =>
        xml.replace(
          TIME,
          '<SignatureProperty Id="idSignatureTime" Target=""><Other/></SignatureProperty>',
        ),
      'M6.14',
    ],
    [
      'M6.16: the package Object is not signed',
      (xml) => xml.replace('#idPackageObject', '#idSignatureTime'),
      'M6.16',
    ],
    ['M6.16: it is signed twice', (xml) => xml.replace(PACKAGE_REFERENCE, '$&$&'), 'M6.16'],
    [
      'M6.18: a reference has a fragment',
      addReference('/main.txt#a?ContentType=text/plain'),
      'M6.18',
    ],
    ['M6.18: a reference is relative', addReference('main.txt?ContentType=text/plain'), 'M6.18'],
    [
      'M6.19: a part is canonicalized another way',
      (xml) => xml.replace(C14N_TRANSFORM, transform(C14N.v11)),
      'algorithm-not-allowed',
    ],
    [
      'M6.23: the time format is unknown',
      (xml) => xml.replace('YYYY-MM-DD', 'DD.MM.YYYY'),
      'M6.23',
    ],
    ['M6.24: the time does not fit its format', (xml) => xml.replace('.0+00:00', 'Z'), 'M6.24'],
    [
      'M6.24: the time does not exist',
      (xml) => xml.replace(/<Value>\d+-\d\d/, '<Value>2020-13'),
      'M6.24',
    ],
    [
      'M6.25: an ordinary part has the relationships transform',
      (xml) =>
        xml.replace(
          MAIN,
          (match, start) =>
            match + match.replace(start, `$&${/<Transforms>.*?<\/Transforms>/.exec(xml)[0]}`),
        ),
      'M6.25',
    ],
    [
      'M6.27: a SourceType differs in case',
      (xml) => xml.replace('urn:example:main', 'urn:example:MAIN'),
      'digest-mismatch',
    ],
    [
      'M6.32: the package Object uses Markup Compatibility',
      (xml) => xml.replace('<Manifest>', `<Manifest xmlns:mc="${MC}" mc:Ignorable="">`),
      'M6.32',
    ],
    [
      'M6.34: SignedInfo is canonicalized another way',
      (xml) => xml.replace(C14N.v10, C14N.exclusive),
      'algorithm-not-allowed',
    ],
    [
      'M6.35: a reference has two relationships transforms',
      (xml) => xml.replace(/<Transforms>(.*?)<\/Transforms>/, '<Transforms>$1$1</Transforms>'),
      'M6.35',
    ],
    [
      'M6.35: two references transform one part',
      (xml) => xml.replace(/<Reference URI="\/_rels.*?<\/Reference>/, '$&$&'),
      'M6.35',
    ],
  ])('%s', async (_, edit, expected) => expectOnly(await edited(edit), expected));

  it.each([
    [
      'M6.1: two origins',
      'opc',
      /^_rels/,
      addRelationship(`${P}/relationships/digital-signature/origin`, '/main.txt'),
      'M6.1',
    ],
    ['M6.3: the signature part is gone', 'opc', /psdsxs$/, null, 'M6.3'],
    [
      'M6.3: it has another type',
      'opc',
      /Content_Types/,
      (xml) => xml.replace('xmlsignature+xml', 'other'),
      'M6.3',
    ],
    [
      'M6.19: SignedInfo has the relationships transform',
      'opc',
      /psdsxs$/,
      (xml) =>
        xml.replace(
          '"#idPackageObject">',
          `$&<Transforms>${transform(`${P}/RelationshipTransform`)}</Transforms>`,
        ),
      'algorithm-not-allowed',
    ],
    [
      'M6.20: an application Object is not XML',
      'opc',
      /psdsxs$/,
      (xml) => xml.replace('</Signature>', '<Object>&</Object>$&'),
      'xml-malformed',
    ],
    [
      'M6.29: the value is not of this SignedInfo',
      'opc',
      /psdsxs$/,
      (xml) => xml.replace('<SignedInfo>', '$& '),
      'bad-signature-value',
    ],
    [
      'M6.30: the package Object changed',
      'opc',
      /psdsxs$/,
      (xml) => xml.replace(/<Value>\d{4}/, '<Value>1999'),
      'digest-mismatch',
    ],
    [
      'O6.8: a signed application Object changed',
      'office',
      /sig1\.xml$/,
      (xml) => xml.replace('<SignatureComments>', '$&Approved'),
      'digest-mismatch',
    ],
  ])('%s', async (name, preset, pattern, change, expected) => {
    const path = editZip(signed[preset], { [nameIn(signed[preset], pattern)]: change });
    if (name.startsWith('M6.19'))
      expect((await intact(path)).errors).toEqual([expected, 'bad-signature-value']);
    else await expectOnly(path, expected);
  });

  it('M6.3: a signature that no relationship leads to is none', async () => {
    expect(
      (
        await intact(
          editZip(signed.opc, { [nameIn(signed.opc, /origin.*rels$/)]: relationships() }),
        )
      ).pkg.status,
    ).toBe('unsigned');
  });

  it('M6.4: a certificate part is gone', async () => {
    expect(
      (await intact(editZip(signed.hlkx, { [nameIn(signed.hlkx, /\.cer$/)]: null }))).problems[0]
        .message,
    ).toContain('rule M6.4');
  });

  it('M6.21: an embedded certificate counts, not one in a part', async () => {
    const keyInfo = `<KeyInfo><X509Data><X509Certificate>${base64(ca.cert)}</X509Certificate></X509Data></KeyInfo>`;
    await expectOnly(
      editZip(signed.hlkx, {
        [nameIn(signed.hlkx, /psdsxs$/)]: (xml) => xml.replace('</SignatureValue>', `$&${keyInfo}`),
      }),
      'bad-signature-value',
    );
  });

  it('XAdES: another certificate for the same key is swapped in', async () => {
    const swap = (xml) =>
      xml.replace(base64(author.cert), base64(issue('Other name', { key: author.key }).cert));
    await expectOnly(
      editZip(signed.office, { '_xmlsignatures/sig1.xml': swap }),
      'certificate-swapped',
    );
  });
});

describe('what the rules allow is valid', () => {
  it.each([
    ['M6.14: an empty Target', (xml) => xml.replace('Target="#SignatureIdValue"', 'Target=""')],
    [
      'M6.23: a year alone',
      (xml) => xml.replace(/<Format>.*<\/Value>/, '<Format>YYYY</Format><Value>2020</Value>'),
    ],
    [
      'M6.27: selection by Id',
      (xml) =>
        xml.replace(
          /RelationshipsGroupReference( xmlns:mdssi="[^"]+") SourceType="[^"]+"/,
          'RelationshipReference$1 SourceId="rId1"',
        ),
    ],
    [
      'M6.34: canonicalization with comments',
      (xml) =>
        xml.replaceAll(C14N.v10, C14N.v10Comments).replace('<SignedInfo>', '$&<!-- signed -->'),
    ],
    [
      'O6.8: an application Object',
      (xml) =>
        xml
          .replace('</Signature>', '<Object Id="app"><a xmlns="urn:a"/></Object>$&')
          .replace(PACKAGE_REFERENCE, (match) => match + match.replace('idPackageObject', 'app')),
    ],
  ])('%s', async (_, edit) => {
    expect(await verify(await edited(edit), { trust: ca.root })).toMatchObject({
      pkg: { status: 'valid' },
      problems: [],
    });
  });

  it('a part name in another case, with a warning', async () => {
    const path = await edited((xml) => xml.replace('/main.txt', '/MAIN.txt'));
    expect(await verify(path, { trust: ca.root })).toMatchObject({
      pkg: { status: 'valid' },
      problems: [{ code: 'part-renamed', file: 'main.txt' }],
    });
  });

  it('M6.17: DSA, with --allow-legacy', async () => {
    const dsa = issue('DSA', { type: 'dsa' });
    const edit = (xml) =>
      xml
        .replace(
          /<X509Data>.*<\/X509Data>/,
          `<X509Data><X509Certificate>${base64(dsa.cert)}</X509Certificate></X509Data>`,
        )
        .replace(/[^"]+#rsa-sha256/, `${DS}dsa-sha1`);
    const path = await edited(edit, dsa.key);
    expect((await verify(path, { trust: dsa.cert })).pkg.status).toBe('untrusted');
    expect((await verify(path, { trust: dsa.cert, allowLegacy: true })).pkg.status).toBe('valid');
  });

  it('M6.19: a part canonicalized with comments, which then count', async () => {
    const digest = createHash('sha256')
      .update('<!-- a box -->\n<model unit="millimeter" xml:lang="en"><build></build></model>')
      .digest('base64');
    const path = await edited(
      (xml) =>
        xml.replace(
          /(3dmodel\.model\?.*?c14n-20010315)(.*?<DigestValue>)[^<]+/,
          `$1#WithComments$2${digest}`,
        ),
      author.key,
      signed['3mf'],
    );
    const uncommented = { '3D/3dmodel.model': (xml) => xml.replace('a box', '') };
    expect((await intact(path)).pkg.status).toBe('valid');
    expect((await intact(editZip(path, uncommented))).pkg.status).toBe('invalid');
    expect((await intact(editZip(signed['3mf'], uncommented))).pkg.status).toBe('valid');
  });

  it('O6.5: a certificate that the user supplies', async () => {
    const path = editZip(signed.opc, {
      [nameIn(signed.opc, /psdsxs$/)]: (xml) => xml.replace(/<KeyInfo>.*<\/KeyInfo>/, ''),
    });
    expect((await verify(path, { trust: ca.root, cert: author.chain })).pkg.status).toBe('valid');
  });

  it('O6.11: relationships that are reordered, indented, or carry foreign markup', async () => {
    const reformatted = (between) => {
      const reformat = (xml) =>
        xml
          .replace(/(<Relationship [^>]+>)(<Relationship [^>]+>)/, `\n $2${between}$1`)
          .replace('Id="rId1"', '$& TargetMode="Internal"');
      return intact(editZip(signed.office, { 'word/_rels/document.xml.rels': reformat }));
    };
    expect((await reformatted('\n')).problems).toEqual([]);
    expect(await reformatted('<x:y xmlns:x="urn:x"/>')).toMatchObject({
      pkg: { status: 'valid' },
      problems: [{ severity: 'warning', code: 'dotnet-unreadable' }],
    });
  });
});

describe('coverage', () => {
  const RELS = 'word/_rels/document.xml.rels';
  const VBA = 'http://schemas.microsoft.com/office/2006/relationships/vbaProject';
  const wrapped = (xml) =>
    addRelationship(
      VBA,
      'vbaProject.bin',
    )(xml).replace(
      /<Relationship Id="added"[^>]+>/,
      `<mc:AlternateContent xmlns:mc="${MC}"><mc:Fallback>$&</mc:Fallback></mc:AlternateContent>`,
    );

  it.each([
    ['a part added to a VSIX', 'vsix', { 'evil.dll': '' }, 'invalid', 'file-not-covered evil.dll'],
    [
      'a part added to an HLKX',
      'hlkx',
      { 'extra.xml': '' },
      'invalid',
      'file-not-covered extra.xml',
    ],
    ['a part removed', 'vsix', { LICENSE: null }, 'invalid', 'file-missing LICENSE'],
    [
      'an Override that retypes a part',
      'vsix',
      {
        [TYPES]: (xml) =>
          xml.replace(
            '</Types>',
            '<Override PartName="/EXTENSION.vsixmanifest" ContentType="text/html"/>$&',
          ),
      },
      'invalid',
      'content-type-mismatch extension.vsixmanifest',
    ],
    [
      'a macro project added to a document',
      'office',
      { 'word/vbaProject.bin': '', [RELS]: addRelationship(VBA, 'vbaProject.bin') },
      'invalid',
      'relationship-not-covered word/vbaProject.bin',
    ],
    [
      'one whose type is in another case',
      'office',
      { 'word/vbaProject.bin': '', [RELS]: addRelationship(VBA.toUpperCase(), 'vbaProject.bin') },
      'invalid',
      'relationship-not-covered word/vbaProject.bin',
    ],
    [
      'one from a part that had no relationships',
      'office',
      { 'word/a.bin': '', 'word/_rels/STYLES.xml.rels': relationships([VBA, 'a.bin']) },
      'invalid',
      'relationship-not-covered word/a.bin',
    ],
    [
      'a remote template',
      'office',
      {
        [RELS]: addRelationship(
          `${OFFICE}/attachedTemplate`,
          'https://example.org/a.dotm',
          'TargetMode="External"',
        ),
      },
      'invalid',
      `relationship-not-covered ${RELS}`,
    ],
    [
      'a second main document',
      'office',
      { '_rels/.rels': addRelationship(`${OFFICE}/officeDocument`, 'docProps/core.xml') },
      'invalid',
      'relationship-not-covered docProps/core.xml',
    ],
    [
      'a link that leads elsewhere',
      'office',
      { [RELS]: (xml) => xml.replace('example.org', 'example.com') },
      'invalid',
      `digest-mismatch ${RELS}`,
    ],
    [
      'a texture added to a model',
      '3mf',
      {
        '3D/_rels/3dmodel.model.rels': relationships([
          'http://schemas.microsoft.com/3dmanufacturing/2013/01/3dtexture',
          '/t.png',
        ]),
        't.png': '',
      },
      'invalid',
      'relationship-not-covered t.png',
    ],
    [
      'changed properties and custom XML',
      'office',
      { 'docProps/core.xml': '<new/>', 'customXml/item1.xml': '<new/>' },
      'valid',
    ],
    [
      'an added thumbnail',
      'office',
      {
        'docProps/thumbnail.jpeg': Buffer.from('ffd8ffe0', 'hex'),
        [TYPES]: (xml) =>
          xml.replace('</Types>', '<Default Extension="jpeg" ContentType="image/jpeg"/>$&'),
        '_rels/.rels': addRelationship(
          `${P}/relationships/metadata/thumbnail`,
          'docProps/thumbnail.jpeg',
        ),
      },
      'valid',
    ],
    [
      'a part that nothing leads to',
      'office',
      { 'word/extra.xml': '' },
      'valid',
      'parts-not-covered word/extra.xml',
    ],
    [
      'a part added to a plain package',
      'opc',
      { 'extra.txt': '' },
      'valid',
      'parts-not-covered extra.txt',
    ],
  ])('%s', async (_, preset, changes, status, ...expected) => {
    const { pkg, problems } = await intact(editZip(signed[preset], changes));
    expect([pkg.status, ...problems.map(({ code, file }) => `${code} ${file}`)]).toEqual([
      status,
      ...expected,
    ]);
  });

  it.each([
    [
      'in another namespace',
      addRelationship(`${OFFICE}/officeDocument`, 'word/styles.xml', 'xmlns="urn:x"'),
    ],
    ['inside compatibility markup', wrapped],
    [
      'with a second Target',
      (xml) => xml.replace('Id="rId1"', '$& xmlns:x="urn:x" x:Target="word/styles.xml"'),
    ],
    [
      'with a Target in another case',
      (xml) => xml.replace('Id="rId1"', '$& target="word/styles.xml"'),
    ],
  ])('a relationship %s, which a lax consumer would follow, is invalid', async (_, edit) => {
    for (const part of ['_rels/.rels', RELS])
      expect(await intact(editZip(signed.office, { [part]: edit }))).toMatchObject({
        pkg: { status: 'invalid' },
        errors: ['bad-relationships'],
      });
  });

  it('a part is not excused by calling it a thumbnail', async () => {
    const changes = {
      'word/a.dll': '',
      '_rels/.rels': addRelationship(`${P}/relationships/metadata/thumbnail`, 'word/a.dll'),
    };
    expect((await intact(editZip(signed.office, changes))).problems).toMatchObject([
      { code: 'parts-not-covered', message: expect.stringContaining('word/a.dll') },
    ]);
  });

  it('a part cannot hide in a VSIX as a certificate or in the origin of an HLKX', async () => {
    const part = nameIn(signed.vsix, /psdsxs$/);
    const changes = {
      'evil.dll': Buffer.from(base64(ca.cert), 'base64'),
      [`${part.replace(/[^/]+$/, '_rels/$&')}.rels`]: relationships([
        `${P}/relationships/digital-signature/certificate`,
        '/evil.dll',
      ]),
      [TYPES]: (xml) =>
        xml.replace(
          '</Types>',
          '<Override PartName="/evil.dll" ContentType="application/vnd.openxmlformats-package.digital-signature-certificate"/>$&',
        ),
    };
    expect((await intact(editZip(signed.vsix, changes))).errors).toContain('file-not-covered');
    expect(
      (await intact(editZip(signed.hlkx, { [nameIn(signed.hlkx, /psdsor$/)]: 'MZ' }))).errors,
    ).toEqual(['file-not-covered']);
  });

  it('a signed package with a widget put into it is held to the widget rules', async () => {
    const path = editZip(signed.opc, {
      'config.xml': '<widget xmlns="http://www.w3.org/ns/widget&#115;"/>',
      'index.html': '',
    });
    expect((await verify(path, { trust: ca.root })).pkg).toMatchObject({
      format: 'widget',
      status: 'unsigned',
    });
  });

  it('a VSIX needs a certificate for code signing', async () => {
    const mail = issue('Mail', {
      issuer: ca,
      key: author.key,
      extensions: ['extendedKeyUsage=emailProtection'],
    });
    const path = editZip(signed.vsix, {
      [nameIn(signed.vsix, /psdsxs$/)]: (xml) =>
        xml.replace(base64(author.cert), base64(mail.cert)),
    });
    expect((await verify(path, { trust: ca.root })).errors).toEqual(['certificate-wrong-purpose']);
  });
});
