// Edits that leave every digest as it was, and must not pass in silence all the same.
import { beforeAll, describe, expect, it } from 'vitest';
import { resigned } from '../support/oracles.js';
import {
  as,
  contentTypes,
  intact,
  OFFICE,
  OPC,
  P,
  relationships,
  sign,
  signedZip,
  verify,
} from '../support/packages.js';
import { editZip, readZip } from '../support/zip.js';
import {
  addRelationship,
  addType,
  author,
  both,
  ca,
  changed,
  nameIn,
  summary,
  TYPES,
} from './support.js';

const PRESETS = Object.keys(OPC);
const ROOT_RELS = '_rels/.rels';
const DOCUMENT_RELS = 'word/_rels/document.xml.rels';
const THUMBNAIL = `${P}/relationships/metadata/thumbnail`;
const JPEG = Buffer.from('ffd8ffe0', 'hex');

const signed = {};
beforeAll(async () => {
  for (const preset of PRESETS) signed[preset] = await signedZip(OPC[preset], author);
});

const after = async (path, changes) => summary(await intact(editZip(path, changes)));

it.each(PRESETS)('a clean %s package passes --strict', async (preset) => {
  const result = await verify(signed[preset], { trust: ca.root, strict: true });
  expect(summary(result)).toEqual(['valid']);
});

describe.each(PRESETS.filter((preset) => preset !== 'vsix'))('the distributor of %s', (preset) => {
  it('does not become the author when the author is taken off the list, or out', async () => {
    const path = await signedZip(OPC[preset], author, both);
    const { file } = (await intact(path)).pkg.signatures[0];
    const unlisted = {
      [nameIn(path, /origin.*\.rels$/)]: (xml) => xml.replace(/<Relationship [^>]+>/, ''),
    };
    const cases = { 'signature-hidden': unlisted, 'file-missing': { ...unlisted, [file]: null } };
    for (const [code, changes] of Object.entries(cases)) {
      const { pkg, errors } = await intact(editZip(path, changes));
      expect(pkg).toMatchObject({ status: 'invalid', signatures: [{ role: 'distributor' }] });
      expect(errors).toContain(code);
    }
  });
});

it('a signature that is no longer listed is not signed as content', async () => {
  const path = editZip(signed.office, { '_xmlsignatures/_rels/origin.sigs.rels': relationships() });
  expect((await sign(path, as(author))).errors).toEqual(['already-signed']);
  await sign(path, { ...as(author), replace: true });
  expect((await intact(path)).pkg.signatures).toMatchObject([{ role: 'author', problems: [] }]);
});

describe.each(PRESETS)('in %s, no entry can be renamed', (preset) => {
  const renamings = {
    'to a piece': (name) => `${name}/[0].last.piece`,
    'to another case': (name) => (name === 'LICENSE' ? 'License' : name.toUpperCase()),
  };

  it.each(Object.keys(renamings))('%s', async (how) => {
    for (const [name, content] of Object.entries(readZip(signed[preset]))) {
      const path = editZip(signed[preset], { [name]: null, [renamings[how](name)]: content });
      const { warnings } = await intact(path);
      expect(warnings.join(), name).toMatch(/part-renamed|parts-not-covered/);
    }
  });
});

it('an escaped name cannot be stored unescaped', async () => {
  const changes = { 'lib/my%20tool.dll': null, 'lib/my tool.dll': 'MZ' };
  expect(await after(signed.vsix, changes)).toEqual(['valid', 'part-renamed']);
});

it('signing stores plainly what would be warned of', async () => {
  const { [TYPES]: types, ...rest } = OPC.vsix;
  const files = {
    ...rest,
    '[content_types].xml': types,
    'a.dll/[0].piece': 'M',
    'a.dll/[1].last.piece': 'Z',
    '[trash]/0000.dat': 'MZ',
  };
  const path = await signedZip(files, author);
  expect(summary(await intact(path))).toEqual(['valid']);
  expect(readZip(path)['a.dll'].toString()).toBe('MZ');
});

describe('a part does not pass for one that Office leaves unsigned', () => {
  const add = (from, type, name, content, contentType = 'application/xml') => ({
    [name]: content,
    [from]: addRelationship(type, `/${name}`),
    [TYPES]: addType(`/${name}`, contentType),
  });
  const thumbnail = (name, content, type = THUMBNAIL) =>
    add(ROOT_RELS, type, name, content, 'image/jpeg');
  const properties = (name) =>
    add(
      ROOT_RELS,
      `${OFFICE}/custom-properties`,
      'docProps/custom.xml',
      `<Properties><property name="${name}"/></Properties>`,
    );

  it.each([
    ['by a look-alike type', add(ROOT_RELS, 'urn:x/relationships/customXml', 'setup.exe', 'MZ')],
    ['by a type in another case', thumbnail('docProps/t.jpeg', JPEG, THUMBNAIL.toUpperCase())],
    ['with the name of a program', thumbnail('docProps/setup.exe', JPEG)],
    ['in another folder', thumbnail('word/t.jpeg', JPEG)],
    ['with the content of a program', thumbnail('docProps/t.jpeg', 'MZ')],
    ['by replacing custom XML with a program', { 'customXml/item1.xml': 'MZ' }],
    ['by retyping custom XML', { [TYPES]: addType('/customXml/item1.xml', 'text/html') }],
    ['as more custom XML', add(DOCUMENT_RELS, `${OFFICE}/customXml`, 'customXml/a.xml', '<a/>')],
    [
      'as second core properties',
      add(ROOT_RELS, `${P}/relationships/metadata/core-properties`, 'docProps/b.xml', '<a/>'),
    ],
    [
      'as the settings of a presentation',
      add(DOCUMENT_RELS, `${OFFICE}/presProps`, 'ppt/presProps.xml', '<a/>'),
    ],
    [
      'on the web',
      { [ROOT_RELS]: addRelationship(THUMBNAIL, 'https://example.org/', 'TargetMode="External"') },
    ],
    ['with a property that loads an add-in', properties('_AssemblyLocation')],
    ['with that property in disguise', properties('&#95;AssemblyLocation')],
    ['as unused space', { '[trash]/0000.dat': 'MZ' }],
  ])('%s', async (_, changes) => {
    expect(await after(signed.office, changes)).toEqual(['valid', 'parts-not-covered']);
  });

  it.each([
    ['a thumbnail', thumbnail('docProps/t.jpeg', JPEG)],
    ['a custom property', properties('Client')],
    ['unused space', { '[trash]/0000.dat': Buffer.from('ffffffff0000', 'hex') }],
    ['the loss of the properties', { 'docProps/core.xml': null }],
  ])('but %s does pass', async (_, changes) => {
    expect(await after(signed.office, changes)).toEqual(['valid']);
  });

  it('and is signed if it is there from the start', async () => {
    const path = await signedZip(changed(OPC.office, thumbnail('docProps/t.jpeg', 'MZ')), author);
    expect(summary(await intact(path))).toEqual(['valid']);
    expect(await after(path, { 'docProps/t.jpeg': JPEG })).toEqual(['invalid', 'digest-mismatch']);
  });
});

it('a certificate part cannot have a name that Visual Studio would load', async () => {
  const path = await signedZip(OPC.hlkx, author);
  const certificate = nameIn(path, /\.cer$/);
  const renamed = certificate.replace(/cer$/, 'pkgdef');
  const changes = {
    [certificate]: null,
    [renamed]: readZip(path)[certificate],
    [nameIn(path, /psdsxs\.rels$/)]: (xml) => xml.replace(certificate, renamed),
    [TYPES]: addType(
      'pkgdef',
      'application/vnd.openxmlformats-package.digital-signature-certificate',
    ),
  };
  expect(await after(path, changes)).toEqual(['invalid', 'file-not-covered']);
});

it.each(PRESETS)('an unsigned Object in a signature of %s is reported', async (preset) => {
  const part = nameIn(signed[preset], /psdsxs$|sig1\.xml$/);
  const add = (xml) => xml.replace(/<\/Signature>$/, '<Object Id="note">Approved</Object>$&');
  expect(await after(signed[preset], { [part]: add })).toEqual(['valid', 'unsigned-content']);
});

describe('added macros are invalid', () => {
  const MICROSOFT = 'http://schemas.microsoft.com/office/2006/relationships';
  const VISIO = 'http://schemas.microsoft.com/visio/2010/relationships';
  const VBA_TYPE = 'application/vnd.ms-office.vbaProject';
  const kind = (type, main) => ({
    [TYPES]: contentTypes({ xml: 'application/xml' }),
    [ROOT_RELS]: relationships([type, main]),
    [main]: '<main/>',
  });

  it.each([
    ['Word', `${OFFICE}/officeDocument`, 'word', 'office'],
    ['Excel', `${OFFICE}/officeDocument`, 'xl', 'office'],
    [
      'strict',
      'http://purl.oclc.org/ooxml/officeDocument/relationships/officeDocument',
      'ppt',
      'office',
    ],
    ['Visio', `${VISIO}/document`, 'visio', 'office'],
    ['unknown', 'urn:example:main', 'app', 'opc'],
  ])('in a %s file', async (_, type, folder, format) => {
    const path = await signedZip(kind(type, `${folder}/main.xml`), author);
    expect((await intact(path)).pkg).toMatchObject({ format, status: 'valid' });
    const project = { [`${folder}/a.bin`]: 'macros' };
    const linked = (to) => ({
      ...project,
      [`${folder}/_rels/main.xml.rels`]: relationships([`${MICROSOFT}/${to}`, 'a.bin']),
    });
    for (const to of ['vbaProject', 'xlMacrosheet']) {
      expect(await after(path, linked(to))).toEqual(['invalid', 'relationship-not-covered']);
    }
    const typed = { ...project, [TYPES]: addType('bin', VBA_TYPE) };
    expect(await after(path, typed)).toEqual(['invalid', 'file-not-covered']);
  });

  it('also behind a part that is unsigned itself', async () => {
    const changes = {
      'docProps/_rels/core.xml.rels': relationships([`${MICROSOFT}/vbaProject`, 'a.bin']),
      'docProps/a.bin': '',
    };
    expect(await after(signed.office, changes)).toEqual(['invalid', 'relationship-not-covered']);
  });
});

it('a tab in a relationship is refused, since .NET digests it another way', async () => {
  const tabbed = (xml) => xml.replace('Type="', 'Type="&#9;');
  const path = editZip(signed.office, { [DOCUMENT_RELS]: tabbed });
  expect((await sign(path, { ...as(author), replace: true })).errors).toEqual([
    'bad-relationships',
  ]);
});

describe('data that the document shows', () => {
  const CORE = '{6C3C8BC8-F283-45AE-878A-BAB7291924A1}';
  const bound = (id, padding = '') => ({
    ...OPC.office,
    'word/document.xml':
      `<w:document xmlns:w="urn:w">${padding}` +
      `<w:dataBinding w:xpath="/a" w:storeItemID="${id}"/></w:document>`,
  });

  it.each([
    ['customXml/item1.xml', '{55AF091B-3C7A-41E3-B477-F2FDAA23CFDA}', 'docProps/core.xml'],
    ['docProps/core.xml', CORE, 'customXml/item1.xml'],
  ])('in %s is signed, and a warning where it is not', async (shown, id, other) => {
    const path = await signedZip(bound(id), author);
    expect(await after(path, { [other]: '<new/>' })).toEqual(['valid']);
    expect(await after(path, { [shown]: '<new/>' })).toEqual(['invalid', 'digest-mismatch']);

    // Office itself never signs it.
    const part = '_xmlsignatures/sig1.xml';
    const reference = new RegExp(`<Reference URI="/${shown}.*?</Reference>`);
    const leaveOut = (xml) => xml.replace(reference, '');
    const args = ['--ignore-manifests', '--id-attr:Id', 'SignedProperties'];
    const asOffice = await resigned(path, part, author.key, leaveOut, args);
    expect((await intact(asOffice)).problems).toContainEqual(
      expect.objectContaining({ severity: 'warning', code: 'unsigned-data-shown', file: shown }),
    );
  });

  it.each([
    ['<w:fldSimple w:instr=" TITLE  \\* MERGEFORMAT "/>', 'invalid'],
    ['<w:instrText xml:space="preserve"> docproperty Title</w:instrText>', 'invalid'],
    ['<w:instrText> PAGE </w:instrText><w:t>TITLE</w:t>', 'valid'],
  ])('with the field %s, changed properties are %s', async (field, status) => {
    const document = `<w:document xmlns:w="urn:w">${field}</w:document>`;
    const path = await signedZip({ ...OPC.office, 'word/document.xml': document }, author);
    expect((await after(path, { 'docProps/core.xml': '<new/>' }))[0]).toBe(status);
  });

  it("includes a workbook's queries", async () => {
    const type = 'application/vnd.openxmlformats-officedocument.spreadsheetml.connections+xml';
    const files = changed(OPC.office, {
      'xl/connections.xml': '<dbPr connection="Provider=Microsoft.Mashup.OleDb.1"/>',
      [TYPES]: addType('/xl/connections.xml', type),
    });
    const changes = { 'customXml/item1.xml': '<DataMashup/>' };
    expect(await after(await signedZip(files, author), changes)).toEqual([
      'invalid',
      'digest-mismatch',
    ]);
  });

  it('is found in UTF-16, and across the chunks of a long document', async () => {
    const { 'word/document.xml': short, ...rest } = bound(CORE);
    const documents = [Buffer.from(`\ufeff${short}`, 'utf16le')];
    for (const size of [1 << 16, 1 << 18, 1 << 20]) {
      documents.push(bound(CORE, ' '.repeat(size - 35))['word/document.xml']);
    }
    for (const document of documents) {
      const path = await signedZip({ ...rest, 'word/document.xml': document }, author);
      expect((await after(path, { 'docProps/core.xml': '<new/>' }))[0]).toBe('invalid');
    }
  });
});
