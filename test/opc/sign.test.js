import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { issue, openssl } from '../support/keys.js';
import { javaOracle } from '../support/oracles.js';
import {
  as,
  contentTypes,
  countersign,
  intact,
  makeFolder,
  OPC,
  P,
  relationships,
  sign,
  signedZip,
  unsign,
  verify,
} from '../support/packages.js';
import { hasShared, scratch, scratchFile } from '../support/paths.js';
import { startTsa } from '../support/responders.js';
import { editZip, makeZip, readZip, zipEntries } from '../support/zip.js';
import { author, both, ca, store } from './support.js';

const PRESETS = Object.keys(OPC);
const SECOND = PRESETS.filter((name) => name !== 'vsix');
const signaturePart = (path) =>
  Object.entries(readZip(path))
    .find(([name]) => /\.psdsxs$|sig1\.xml$/.test(name))[1]
    .toString();
const roles = async (path) =>
  (await verify(path, { trust: ca.root })).pkg.signatures.map(
    ({ role, status }) => `${role} ${status}`,
  );

describe.each(PRESETS)('%s', (preset) => {
  it('is detected, signed and trusted through its intermediate, with no warning', async () => {
    expect(await verify(await signedZip(OPC[preset], author), { trust: ca.root })).toMatchObject({
      pkg: { format: preset, status: 'valid' },
      problems: [],
    });
  });

  it('is packed from a folder under its own extension', async () => {
    const { pkg } = await sign(makeFolder(OPC[preset]), { ...as(author), output: scratch() });
    expect(pkg.output).toMatch({ office: /\.docx$/, opc: /\.zip$/ }[preset] ?? `.${preset}`);
    expect(await roles(pkg.output)).toEqual(['author valid']);
  });

  it('gets its content back from unsign', async () => {
    const path = await signedZip(OPC[preset], author, preset === 'vsix' ? {} : both);
    await unsign(path);
    expect(readZip(path)).toEqual(readZip(makeZip(OPC[preset])));
  });

  it('has one signature after --replace, also when it was broken', async () => {
    const path = editZip(await signedZip(OPC[preset], author), {
      [Object.keys(OPC[preset]).at(2)]: '<changed/>',
    });
    expect((await sign(path, as(store))).errors).toEqual(['already-signed']);
    await sign(path, { ...as(store), replace: true });
    expect(await verify(path, { trust: store.cert })).toMatchObject({
      pkg: { status: 'valid', signatures: [{}] },
      problems: [],
    });
  });

  it('outlives its certificate with a timestamp', async () => {
    const tsa = await startTsa();
    const path = await signedZip(
      OPC[preset],
      issue('Brief', { issuer: ca, key: author.key, to: 1 }),
      {
        timestamp: tsa.url,
      },
    );
    await tsa.close();
    const later = { trust: ca.root, at: new Date(Date.now() + 5 * 864e5) };
    expect((await verify(path, later)).errors).toEqual(['certificate-expired']);
    expect((await verify(path, { ...later, trustTimestamp: tsa.root })).pkg.status).toBe('valid');

    const xml = signaturePart(path);
    const value = /<SignatureValue>([^<]+)/.exec(xml)[1];
    const data =
      preset === 'office'
        ? `<SignatureValue xmlns="http://www.w3.org/2000/09/xmldsig#">${value}</SignatureValue>`
        : Buffer.from(value, 'base64');
    const token = scratchFile(
      'token',
      Buffer.from(/(?:EncodedTime|EncapsulatedTimeStamp)>([^<]+)/.exec(xml)[1], 'base64'),
    );
    const digest = createHash('sha256').update(data).digest('hex');
    expect(
      openssl([
        'ts',
        '-verify',
        '-token_in',
        '-in',
        token,
        '-digest',
        digest,
        '-CAfile',
        tsa.root,
      ]).toString(),
    ).toContain('Verification: OK');
    const object = `<Object xmlns="http://www.w3.org/2000/09/xmldsig#"><TimeStamp Id="idSignatureTimestamp" xmlns="${P}/digital-signature"><Comment>Timestamp got from the time stamp server</Comment><EncodedTime>`;
    expect(xml.slice(xml.lastIndexOf('<Object')).startsWith(object)).toBe(preset !== 'office');
  });

  describe("meets the .NET verifier's demand of", () => {
    const xml = signedZip(OPC[preset], author).then(signaturePart);
    it('no newline after the declaration', async () =>
      expect(await xml).toMatch(/^<\?xml[^>]+\?><Signature /));
    it('nothing after the Signature', async () =>
      expect((await xml).endsWith('</Signature>')).toBe(true));
    it('no break in a DigestValue', async () =>
      expect(await xml).not.toMatch(/<DigestValue>[^<]*\s/));
    it('two child nodes in the package Object', async () =>
      expect(await xml).toMatch(
        /<Object Id="idPackageObject"><Manifest>.*?<\/Manifest><SignatureProperties>.*?<\/SignatureProperties><\/Object>/,
      ));
    it('URI alone on a Manifest reference', async () => {
      const [manifest] = /<Manifest>.*<\/Manifest>/.exec(await xml);
      const starts = manifest.match(/<Reference [^>]*>/g);
      expect(
        starts.filter((start) => !/^<Reference URI="\/[^"]+\?ContentType=[^"]+">$/.test(start)),
      ).toEqual([]);
    });
    it('empty elements of the Manifest that close themselves', async () => {
      const [manifest] = /<Manifest>.*<\/Manifest>/.exec(await xml);
      expect(manifest).toMatch(/<DigestMethod [^>]+\/>/);
      expect(manifest).not.toMatch(/"><\//);
    });
    it("a transform's children self-closing", async () => {
      expect(await xml).not.toMatch(/<\/mdssi:Relationship/);
      expect(/<mdssi:Relationship[^>]*Source(Id|Type)="[^"]+"\/>/.exec(await xml)?.[1]).toBe(
        { office: 'Id', hlkx: 'Type', '3mf': 'Type', opc: 'Type' }[preset],
      );
    });
    it('a time that fits its format, with one fractional digit', async () =>
      expect(await xml).toMatch(
        preset === 'office'
          ? /:ssTZD<.*T[\d:]{8}Z<\/mdssi:Value>/
          : /:ss\.sTZD<.*T[\d:]{8}\.\d\+00:00<\/Value>/,
      ));
    it('the leaf certificate first', async () => {
      const files = readZip(await signedZip(OPC[preset], author, { cert: [ca.cert, author.cert] }));
      const text = Object.values(files).join('');
      const first =
        preset === 'hlkx'
          ? files[/Target="\/([^"]+\.cer)"/.exec(text)[1]].toString('base64')
          : /<X509Certificate>([^<]+)/.exec(text)[1];
      expect(first).toBe(readFileSync(author.cert, 'utf8').replace(/-----.*-----|\n/g, ''));
    });
  });
});

it.skipIf(!hasShared)(
  'the JDK accepts every preset, countersigned and timestamped, and finds only the usual parts uncovered',
  async () => {
    const tsa = await startTsa();
    const paths = await Promise.all(
      PRESETS.map((preset) =>
        signedZip(
          OPC[preset],
          author,
          { ...(preset !== 'vsix' && both), timestamp: tsa.url },
          `a.${preset}`,
        ),
      ),
    );
    await tsa.close();
    const rows = await javaOracle(
      'OpcOracle',
      ...paths,
      await signedZip(OPC.office, issue('EC', { issuer: ca, type: 'P-256' })),
    );
    expect(rows.map(({ verdict }) => verdict)).toEqual(Array(12).fill('valid'));
    expect(rows[0].detail).toContain('uncovered=[]');
    const uncovered = rows
      .flatMap(({ detail }) => detail.slice(detail.indexOf('[') + 1, -1).split(', '))
      .filter((name) => name && !/signature/.test(name));
    // A connector's root relationships hold nothing but the link to its signatures.
    expect([...new Set(uncovered)]).toEqual([
      '/customXml/item1.xml',
      '/docProps/core.xml',
      '/_rels/.rels',
    ]);
  },
);

describe('layout', () => {
  const added = async (preset) =>
    Object.keys(readZip(await signedZip(OPC[preset], author)))
      .filter((name) => !(name in OPC[preset]))
      .map((name) =>
        name.replace(/[0-9a-f]{16,}/i, '*').replace('package/services/digital-signature', '…'),
      );

  it('is what each consumer writes itself', async () => {
    expect(await added('vsix')).toEqual([
      '…/origin.psdor',
      '_rels/.rels',
      '…/_rels/origin.psdor.rels',
      '…/xml-signature/*.psdsxs',
    ]);
    expect(await added('office')).toEqual([
      '_xmlsignatures/origin.sigs',
      '_xmlsignatures/_rels/origin.sigs.rels',
      '_xmlsignatures/sig1.xml',
    ]);
    expect(await added('hlkx')).toEqual(
      expect.arrayContaining([
        '…/origin.psdsor',
        '…/certificate/*.cer',
        '…/xml-signature/_rels/*.psdsxs.rels',
      ]),
    );
    expect(signaturePart(await signedZip(OPC.hlkx, author))).not.toContain('KeyInfo');
    expect(signaturePart(await signedZip(OPC.vsix, author))).toMatch(
      /<Signature xmlns="[^"]+">.*Target=""/,
    );
  });

  it('keeps what the content types and relationships held, in their encoding and their place', async () => {
    const types = `\ufeff<?xml version="1.0" encoding="UTF-16"?>\r\n<Types xmlns="${P}/content-types"><!-- é -->\r\n<Default Extension='TXT' ContentType='text/plain' />\r\n<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/></Types>`;
    const path = await signedZip(
      { ...OPC.opc, '[Content_Types].xml': Buffer.from(types, 'utf16le') },
      author,
    );
    expect(
      zipEntries(path)
        .slice(0, 3)
        .map(({ name }) => name),
    ).toEqual(Object.keys(OPC.opc));
    const written = readZip(path)['[Content_Types].xml'];
    expect(written.toString('utf16le').replace(/<Default Extension="psd[^>]+>/g, '')).toBe(types);
    expect(await roles(path)).toEqual(['author valid']);
  });

  it('takes white space out of the relationships of an Office file, which LibreOffice would miscount', async () => {
    const path = await signedZip(
      {
        ...OPC.office,
        '_rels/.rels': OPC.office['_rels/.rels'].replace(/<\/?Relationship/g, '\n $&'),
      },
      author,
    );
    expect(readZip(path)['_rels/.rels'].toString()).toMatch(
      /relationships">(<Relationship [^>]+>){3}<\/Relationships>$/,
    );
  });

  it('reads and signs parts that are interleaved, as in XPS', async () => {
    const root = 'http://schemas.microsoft.com/xps/2005/06/fixedrepresentation';
    const xps = { ...OPC.opc, '_rels/.rels': relationships([root, '/main.txt']) };
    const pieces = Object.entries(xps).flatMap(([name, text]) => [
      [`${name}/[1].last.piece`, text.slice(2)],
      [`${name}/[0].piece`, text.slice(0, 2)],
    ]);
    const path = await signedZip(Object.fromEntries(pieces), author);
    expect(await verify(path, { trust: ca.root })).toMatchObject({
      pkg: { status: 'valid' },
      problems: [],
    });
    expect((await intact(editZip(path, { 'main.txt/[0].piece': 'MA' }))).problems).toMatchObject([
      { code: 'digest-mismatch', file: 'main.txt' },
    ]);
    expect((await intact(editZip(path, { 'main.txt/[0].piece': null }))).errors).toEqual([
      'zip-corrupt',
    ]);
  });

  it('streams parts over the limit for XML, also a model that is canonicalized', async () => {
    const limits = { xmlSize: 400_000 };
    const model = `<model>${'<vertex  x="1"/>'.repeat(100_000)}</model>`;
    const path = await signedZip({ ...OPC['3mf'], '3D/3dmodel.model': model }, author, { limits });
    expect(
      (await intact(editZip(path, { '3D/3dmodel.model': model.replaceAll('  ', ' ') }), { limits }))
        .pkg.status,
    ).toBe('valid');
    expect(
      (await intact(editZip(path, { '3D/3dmodel.model': model.replace('1', '2') }), { limits }))
        .errors,
    ).toEqual(['digest-mismatch']);
  });
});

describe('a further signature', () => {
  it.each(SECOND)(
    'leaves the earlier ones of %s valid, and takes its role from what it covers',
    async (preset) => {
      const path = await signedZip(OPC[preset], author);
      await sign(path, as(store));
      await countersign(path, as(store));
      await countersign(path, as(author));
      expect(await roles(path)).toEqual([
        'author valid',
        'author valid',
        'distributor valid',
        'distributor valid',
      ]);
      const files = (await intact(path)).pkg.signatures.map(({ file }) => file);
      expect((await unsign(path, { only: files[0] })).errors).toEqual(['signature-in-use']);
      await unsign(path, { only: files[2] });
      expect(await roles(path)).toEqual(['author valid', 'author valid', 'distributor valid']);
      await countersign(path, { ...as(store), replace: true });
      expect(await verify(path, { trustDistributor: store.cert, trust: ca.root })).toMatchObject({
        pkg: { status: 'valid', signatures: [{}, {}, {}] },
        problems: [],
      });
    },
  );

  it('is refused for a VSIX, with the reason', async () => {
    const path = await signedZip(OPC.vsix, author);
    expect((await countersign(path, as(store))).problems).toMatchObject([
      {
        code: 'cannot-countersign',
        message: expect.stringContaining('covers the list of signatures'),
      },
    ]);
    expect((await sign(path, as(store))).errors).toEqual(['already-signed']);
    expect((await sign(makeZip(OPC.vsix), { ...as(author), ...both })).errors).toEqual([
      'cannot-countersign',
    ]);
  });

  it('cannot be a countersignature of nothing', async () => {
    expect((await countersign(makeZip(OPC.office), as(store))).errors).toEqual([
      'cannot-countersign',
    ]);
  });
});

describe('refused before signing', () => {
  const refusal = async (files, identity = author) =>
    (await sign(makeZip(files), as(identity))).problems[0];

  it.each([
    'a b.dll',
    'C#.dll',
    'a[1].dll',
    'é.dll',
    '100%.dll',
    'a%2Fb.dll',
    '%41.dll',
    'dir./a.dll',
  ])('the part name %s', async (name) => {
    expect(await refusal({ ...OPC.vsix, [name]: '' })).toMatchObject({
      code: 'bad-part-name',
      file: name,
    });
  });

  it.each([
    ['a part with no content type', { 'extra.xyz': '' }, 'bad-content-types'],
    [
      'a malformed Override',
      { '[Content_Types].xml': OPC.vsix['[Content_Types].xml'].replace('/LICENSE', '/LICENSE/') },
      'bad-content-types',
    ],
    ['two names for one part', { license: '' }, 'zip-ambiguous'],
    [
      'a VS Code extension',
      { 'extension.vsixmanifest': '<InstallationTarget Id="Microsoft.VisualStudio.Code"/>' },
      'vs-code-extension',
    ],
  ])('%s', async (_, change, code) => {
    expect(await refusal({ ...OPC.vsix, ...change })).toMatchObject({ code });
  });

  it('ECDSA for Visual Studio and HLK, and a VSIX certificate that is not for code', async () => {
    const ecdsa = issue('EC', { issuer: ca, type: 'P-256' });
    const mail = issue('Mail', {
      issuer: ca,
      key: author.key,
      extensions: ['extendedKeyUsage=emailProtection'],
    });
    for (const [files, identity] of [
      [OPC.vsix, ecdsa],
      [OPC.hlkx, ecdsa],
      [OPC.vsix, mail],
    ])
      expect(await refusal(files, identity)).toMatchObject({ code: 'key-refused-by-consumer' });
  });

  it('but a Default with a dot is repaired, and an escaped # is a good name', async () => {
    const files = {
      '[Content_Types].xml': contentTypes({ '.js': 'text/javascript' }),
      '_rels/.rels': relationships(),
      'C%23.js': '',
    };
    const path = makeZip(files);
    expect((await sign(path, as(author))).warnings).toEqual(['content-type-added']);
    const types = readZip(path)['[Content_Types].xml'].toString();
    expect(types.match(/Extension="\.?js"[^>]*/g)).toEqual([
      'Extension="js" ContentType="text/javascript"/',
    ]);
    expect(await roles(path)).toEqual(['author valid']);
  });
});
