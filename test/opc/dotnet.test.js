// What Microsoft's own classes (System.IO.Packaging and PackageDigitalSignatureManager) were seen
// to accept and refuse.
import { copyFileSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { issue } from '../support/keys.js';
import { resigned } from '../support/oracles.js';
import {
  as,
  countersign,
  intact,
  OPC,
  relationships,
  sign,
  signedZip,
  unsign,
  verify,
} from '../support/packages.js';
import { hasShared, root, scratch, shared } from '../support/paths.js';
import { startTsa } from '../support/responders.js';
import { editZip, makeZip, readZip } from '../support/zip.js';
import {
  addRelationship,
  addType,
  author,
  both,
  ca,
  changed,
  nameIn,
  store,
  summary,
  TYPES,
} from './support.js';

const SIGNATURE = /\.psdsxs$|^_xmlsignatures\/sig[^/]*\.xml$/;
const RELS = '_rels/.rels';
const signatureOf = (path) => readZip(path)[nameIn(path, SIGNATURE)].toString();

function copyOf(path) {
  const copy = join(scratch(), basename(path));
  copyFileSync(path, copy);
  return copy;
}

describe.skipIf(!hasShared)("the markup is spelled as Microsoft's", () => {
  /** Each way in which the package Object spells an element: its attributes, and how it closes. */
  function spellings(xml) {
    const [object] = /<Object[^>]*Id="idPackageObject".*?<\/Object>/s.exec(xml);
    const tags = object.matchAll(/<([\w:]+)((?:\s+[\w:]+="[^"]*")*)\s*(\/>|><\/|>\s|>)/g);
    const spelled = Array.from(tags, ([, name, attributes, end]) => {
      const names = attributes.match(/[\w:]+(?==")/g) ?? [];
      const own = names.filter((item) => !item.startsWith('xmlns')).sort();
      return `<${name.replace(/^\w+:/, '')} ${own.join(' ')}${end}`;
    });
    return [...new Set(spelled)].sort();
  }
  const surroundings = (xml) => xml.replace(/<\?xml[^>]*>|<Signature.*<\/Signature>|\ufeff/gs, '');

  it.each([
    ['vsix', 'sign-OpenVsixSignToolTest-Signed.vsix'],
    ['hlkx', 'ast-BasicPresignedHlkPackage.hlkx'],
    ['office', 'poi-ms-office-2010-signed.docx'],
  ])('%s, beside %s', async (preset, file) => {
    const theirs = signatureOf(join(shared, 'corpus/opc', file));
    const ours = signatureOf(await signedZip(OPC[preset], author));
    expect(spellings(ours)).toEqual(spellings(theirs));
    expect(spellings(ours)).toContain('<DigestMethod Algorithm/>');
    expect(surroundings(ours)).toBe(surroundings(theirs));
  });
});

describe('a sound signature that .NET cannot read', () => {
  it.each(['vsix.vsix', 'hlkx.hlkx', 'office.docx', '3mf.3mf', 'opc.zip'])(
    'such as that of the first release in %s, stays valid and can be replaced',
    async (name) => {
      const path = copyOf(join(root, 'fixtures/v1', name));
      const before = await intact(path);
      expect(summary(before)).toEqual(['valid', 'dotnet-unreadable']);
      expect(before.problems[0].message).toMatch(/has an end tag.*Sign the package again/);
      await sign(path, { ...as(author), replace: true });
      expect(summary(await verify(path, { trust: ca.root, strict: true }))).toEqual(['valid']);
    },
  );

  it('is warned of when another signature is added beside it', async () => {
    for (const add of [sign, countersign]) {
      const path = copyOf(join(root, 'fixtures/v1/hlkx.hlkx'));
      expect(summary(await add(path, as(store)))).toEqual(['signed', 'dotnet-unreadable']);
    }
  });

  it.each([
    ['a line break after the declaration', (xml) => xml.replace('?>', '?>\n')],
    ['a line break at the end', (xml) => `${xml}\n`],
    ['another encoding', (xml) => xml.replace('UTF-8', 'ISO-8859-1')],
    ['an end tag on a selector', (xml) => xml.replace(/(<(mdssi:Rel\w+) [^>]+)\/>/, '$1></$2>')],
    [
      'the issuer before the signer',
      (xml) => xml.replace(/(<X509Certificate>.*?<\/X509Certificate>)(.*)(<\/X509Data>)/, '$2$1$3'),
    ],
  ])('has %s', async (_, edit) => {
    const path = await signedZip(OPC.opc, author);
    const respelled = editZip(path, { [nameIn(path, SIGNATURE)]: edit });
    expect(summary(await intact(respelled))).toEqual(['valid', 'dotnet-unreadable']);
  });
});

describe('a package that .NET cannot open', () => {
  const link = (target, more) => ({ [RELS]: addRelationship('urn:t', target, more) });
  const external = (target) => link(target, 'TargetMode="External"');
  const replacing = (part, from, to) => ({ [part]: (xml) => xml.replace(from, to) });

  it.each([
    ['two Defaults for the extension TXT', { [TYPES]: addType('TXT', 'text/plain') }],
    ['two Defaults for the extension txt', { [TYPES]: addType('.txt', 'text/other') }],
    ['two Overrides', { [TYPES]: (xml) => addType('/a', 'a/b')(addType('/A', 'a/b')(xml)) }],
    ['the malformed type "text"', { [TYPES]: addType('md', 'text') }],
    ['the malformed type "a/b;"', { [TYPES]: addType('md', 'a/b;') }],
    ['a Default for ""', { [TYPES]: addType('', 'a/b') }],
    ['an Override for "/é.txt"', { [TYPES]: addType('/é.txt', 'a/b') }],
    ['the attribute a on Types', replacing(TYPES, '<Types', '$& a="1"')],
    ['the attribute a on a Default', replacing(TYPES, '<Default', '$& a="1"')],
    ['an unknown element in Types', replacing(TYPES, '</Types>', '<Other/>$&')],
    ['a prefix on t:Types', replacing(TYPES, /(<\/?)(?=[TD])|(?<=xmlns)/g, prefixed)],
    ['the encoding us-ascii', replacing(TYPES, 'UTF-8', 'us-ascii')],
    ['the encoding utf-16', replacing(RELS, 'UTF-8', 'utf-16')],
    [
      'not typed as relationships',
      { '_rels/main.txt.rels': relationships(), [TYPES]: addType('/_rels/main.txt.rels', 'a/b') },
    ],
    ['Id is not an XML name', replacing(RELS, 'rId1', '1')],
    ['TargetMode is "external"', link('a', 'TargetMode="external"')],
    ['not marked External', link('https://example.org/')],
    ['leads to a relationships part', link('/_rels/.rels')],
    ['names no part', link('folder/')],
    ['the malformed address mailto:one@', external('mailto:one@')],
    ['the malformed address http://a b/', external('http://a b/')],
    ['has %28 in its name', { 'a%281%29.txt': '' }],
    ['both a part and a folder', { 'MAIN.txt/inner.txt': '' }],
  ])('is refused with the cause: %s', async (cause, changes) => {
    const path = makeZip(changed(OPC.opc, changes));
    const before = readFileSync(path);
    const { pkg, problems } = await sign(path, as(author));
    expect(pkg.status).toBe('error');
    expect(problems[0].message).toContain(cause);
    expect(problems[0].message).toContain('.NET cannot open');
    expect(readFileSync(path)).toEqual(before);
  });

  function prefixed(_, start) {
    return start ? `${start}t:` : ':t';
  }

  it("is not made of one that it can, whose part has the name of the signatures' folder", async () => {
    const files = changed(OPC.opc, { package: '', [TYPES]: addType('/package', 'text/plain') });
    expect((await sign(makeZip(files), as(author))).errors).toEqual(['bad-part-name']);
  });

  it('is not suspected for a link that is merely unusual', async () => {
    const targets = [
      'mailto:',
      'mailto:#%@',
      'mailto:?subject=a b',
      'http://é.fr/a b',
      'file:///C:\\a b',
      '#a',
    ];
    const links = targets.map((target) => ['urn:t', target, 'TargetMode="External"']);
    const files = { ...OPC.opc, '_rels/main.txt.rels': relationships(...links, ['urn:t', '#a']) };
    expect(summary(await intact(await signedZip(files, author)))).toEqual(['valid']);
  });

  it('is a warning if it is signed, and a doubled dotted Default is then mended', async () => {
    const doubled = { [TYPES]: addType('.txt', 'text/plain') };
    const path = editZip(await signedZip(OPC.opc, author), doubled);
    expect(summary(await intact(path))).toEqual(['valid', 'dotnet-unreadable']);
    await sign(path, { ...as(author), replace: true });
    expect(summary(await intact(path))).toEqual(['valid']);
  });
});

describe('what is signed', () => {
  it("has a content type's parameters in .NET's spelling", async () => {
    const types = addType('/main.txt', 'text/plain;charset=utf-8');
    const path = await signedZip(changed(OPC.opc, { [TYPES]: types }), author);
    expect(signatureOf(path)).toContain('?ContentType=text/plain ; charset=utf-8"');
    expect(summary(await intact(path))).toEqual(['valid']);
    const retyped = editZip(path, { [TYPES]: (xml) => xml.replace('=utf-8', '=utf-7') });
    expect((await intact(retyped)).errors).toEqual(['content-type-mismatch']);
  });

  it.each(Object.keys(OPC))('of %s has no empty relationships part', async (preset) => {
    const source = Object.keys(OPC[preset]).at(-1);
    const empty = `${source.replace(/[^/]+$/, '_rels/$&')}.rels`;
    const files = { ...OPC[preset], [empty]: relationships(), '_rels/gone.rels': relationships() };
    const path = await signedZip(files, author);
    expect(signatureOf(path)).not.toMatch(new RegExp(`${empty}|gone`));
    expect(summary(await intact(path))).toEqual(['valid']);
  });
});

describe('a countersignature that covers only the earlier signature, as .NET makes it', () => {
  const ALL_BUT_SIGNATURES = /<Reference URI="\/(?![^"]*xmlsignature\+xml)[^"]*">.*?<\/Reference>/g;

  async function countersigned(files) {
    const path = await signedZip(files, author, both);
    const { file } = (await intact(path)).pkg.signatures[1];
    const edit = (xml) => xml.replace(ALL_BUT_SIGNATURES, '');
    const copy = await resigned(path, file, store.key, edit, ['--ignore-manifests']);
    return editZip(copy, { [file]: (xml) => xml.replace('?>\n', '?>').trimEnd() });
  }
  const statuses = async (path) => (await intact(path)).pkg.signatures.map(({ status }) => status);

  it('is valid while that signature is intact and covers the content', async () => {
    const path = await countersigned(OPC.hlkx);
    const options = { trust: ca.root, require: 'distributor', strict: true };
    expect(summary(await verify(path, options))).toEqual(['valid']);

    const altered = editZip(path, { 'hck/data/PackageInfo.xml': '<other/>' });
    expect(await statuses(altered)).toEqual(['invalid', 'invalid']);
    expect((await intact(altered)).errors).toEqual(['digest-mismatch', 'countersigned-invalid']);
    expect(await statuses(editZip(path, { 'added.xml': '' }))).toEqual(['invalid', 'invalid']);
  });

  it('vouches for nothing once that signature is off the list', async () => {
    const path = await countersigned(OPC.opc);
    const list = nameIn(path, /origin.*\.rels$/);
    const hidden = editZip(path, { [list]: (xml) => xml.replace(/<Relationship [^>]+>/, '') });
    expect(await statuses(hidden)).toEqual(['invalid']);
  });

  it.skipIf(!hasShared)('is valid as made by .NET itself, and keeps its author', async () => {
    const path = copyOf(join(shared, 'cases/dotnet-countersigned.hlkx'));
    const { pkg, problems } = await intact(path);
    expect(problems).toEqual([]);
    expect(pkg.signatures.map(({ role }) => role)).toEqual(['author', 'distributor']);
    const only = pkg.signatures[0].file;
    expect((await unsign(path, { only })).errors).toEqual(['signature-in-use']);
  });
});

describe('warnings for the consumer', () => {
  it('a VSIX wants a timestamp and SHA-256', async () => {
    const tsa = await startTsa();
    const signing = (options) => sign(makeZip(OPC.vsix), { ...as(author), ...options });
    const plain = await signing({});
    const stamped = await signing({ timestamp: tsa.url });
    const wide = await signing({ timestamp: tsa.url, hash: 'sha512' });
    await tsa.close();
    expect([plain, stamped, wide].map(({ warnings }) => warnings)).toEqual([
      ['no-timestamp'],
      [],
      ['hash-refused-by-consumer'],
    ]);
    expect((await intact(wide.pkg.output)).warnings).toEqual(['hash-refused-by-consumer']);
    expect((await intact(plain.pkg.output)).warnings).toEqual([]);
  });

  it("an Office file's macros stay unsigned, unless their project has a signature", async () => {
    const microsoft = 'http://schemas.microsoft.com/office/2006/relationships';
    const macros = changed(OPC.office, {
      'word/vbaProject.bin': 'macros',
      'word/_rels/document.xml.rels': addRelationship(`${microsoft}/vbaProject`, 'vbaProject.bin'),
    });
    const signedMacros = changed(macros, {
      'word/signature.bin': 'signature',
      'word/_rels/vbaProject.bin.rels': relationships([
        `${microsoft}/vbaProjectSignature`,
        'signature.bin',
      ]),
      [TYPES]: addType('/word/signature.bin', 'application/vnd.ms-office.vbaProjectSignature'),
    });
    const path = makeZip(macros);
    expect((await sign(path, as(author))).warnings).toEqual(['macros-unsigned']);
    expect(summary(await intact(path))).toEqual(['valid']);
    expect((await sign(makeZip(signedMacros), as(author))).warnings).toEqual([]);
  });

  it('Power BI refuses ECDSA', async () => {
    const ecdsa = issue('EC', { issuer: ca, type: 'P-256' });
    expect((await sign(makeZip(OPC.pqx), as(ecdsa))).errors).toEqual(['key-refused-by-consumer']);
  });
});

it('a 3MF model that declares the xml prefix is signed as bytes', async () => {
  const name = '3D/3dmodel.model';
  const declaration = '<model xmlns:xml="http://www.w3.org/XML/1998/namespace" ';
  const transformed = async (model) => {
    const path = await signedZip({ ...OPC['3mf'], [name]: model }, author);
    expect((await intact(path)).problems).toEqual([]);
    const signature = Object.entries(readZip(path)).find(([file]) => file.endsWith('.psdsxs'))[1];
    return /3dmodel\.model\?[^>]*><Transforms>/.test(signature);
  };
  expect(await transformed(OPC['3mf'][name])).toBe(true);
  expect(await transformed(OPC['3mf'][name].replace('<model ', declaration))).toBe(false);
});
