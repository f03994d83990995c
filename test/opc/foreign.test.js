import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import {
  as,
  contentTypes,
  countersign,
  inspect,
  intact,
  OPC,
  sign,
  signedZip,
  unsign,
} from '../support/packages.js';
import { editZip, makeZip, WIDGET } from '../support/zip.js';
import { addType, author, changed, summary, TYPES } from './support.js';

const types = { [TYPES]: contentTypes({ xml: 'text/xml', nuspec: 'text/xml' }) };
const APPX = { ...types, 'AppxBlockMap.xml': '<BlockMap/>' };

describe.each([
  ['MSIX or APPX package', 'SignTool', { ...APPX, 'AppxManifest.xml': '' }, 'AppxSignature.p7x'],
  [
    'MSIX or APPX bundle',
    'SignTool',
    { ...APPX, 'AppxMetadata/AppxBundleManifest.xml': '' },
    'AppxSignature.p7x',
  ],
  ['NuGet package', 'dotnet nuget sign', { ...types, 'Tool.nuspec': '' }, '.signature.p7s'],
])('a %s, under any file name,', (noun, tool, files, ownSignature) => {
  const withSignature = { ...files, [ownSignature]: 'PKCS#7' };

  it('is named and refused by every command, signed or not, and left whole', async () => {
    for (const path of [makeZip(files, 'a.zip'), makeZip(withSignature, 'a.zip')]) {
      const before = readFileSync(path);
      const results = [
        await sign(path, as(author)),
        await countersign(path, as(author)),
        await intact(path),
        await inspect(path),
        await unsign(path),
      ];
      for (const result of results) {
        expect(summary(result)).toEqual(['error', 'foreign-package']);
        expect(result.problems[0].message).toMatch(new RegExp(`${noun}.*${tool}`));
      }
      expect(readFileSync(path)).toEqual(before);
    }
  });

  it('is signed as Open Packaging on request, unless it has a signature of its own', async () => {
    const opc = { format: 'opc' };
    const path = await signedZip(files, author, opc);
    expect(summary(await intact(path, opc))).toEqual(['valid']);
    expect(summary(await intact(path))).toEqual(['valid', 'foreign-package']);
    expect((await intact(editZip(path, { 'added.xml': '' }))).pkg.status).toBe('invalid');
    const refused = await sign(makeZip(withSignature), { ...as(author), ...opc });
    expect(refused.errors).toEqual(['foreign-package']);
  });

  it('with both kinds of signature is verified only on request, and never in silence', async () => {
    const path = editZip(await signedZip(files, author, { format: 'opc' }), { [ownSignature]: '' });
    expect(summary(await intact(path))).toEqual(['error', 'foreign-package']);
    expect(await intact(path, { format: 'opc' })).toMatchObject({
      errors: ['file-not-covered'],
      warnings: ['foreign-package'],
    });
  });

  it('can have a detached signature', async () => {
    const path = makeZip(withSignature, 'a.zip');
    await sign(path, { ...as(author), detached: true });
    expect(summary(await intact(path, { detached: true }))).toEqual(['valid']);
  });
});

it("an APPX is refused though it holds a widget's configuration, as Cordova's do", async () => {
  const path = makeZip({ ...APPX, 'AppxManifest.xml': '', ...WIDGET });
  expect((await sign(path, as(author))).errors).toEqual(['foreign-package']);
});

it('a VSIX that carries a .nuspec is a VSIX, and a widget with a JAR manifest a widget', async () => {
  const vsix = changed(OPC.vsix, { 'a.nuspec': '', [TYPES]: addType('nuspec', 'text/xml') });
  const widget = { ...WIDGET, 'META-INF/MANIFEST.MF': '', 'a.nuspec': '' };
  expect(summary(await intact(await signedZip(vsix, author)))).toEqual(['valid']);
  expect((await intact(await signedZip(widget, author))).pkg.format).toBe('widget');
});

const JAR = { 'META-INF/MANIFEST.MF': 'Manifest-Version: 1.0' };

it.each([
  ['OpenDocument', 'LibreOffice', { mimetype: 'application/vnd.oasis.opendocument.text' }],
  ['EPUB', 'EPUB signatures', { mimetype: 'application/epub+zip' }],
  ['ASiC', 'DSS', { mimetype: 'application/vnd.etsi.asic-e+zip' }],
  ['JAR', 'jarsigner', { ...JAR, 'config.xml': '<settings/>' }],
  ['APK', 'apksigner', { ...JAR, 'AndroidManifest.xml': '', 'classes.dex': '' }],
  ['app bundle', 'jarsigner', { ...JAR, 'BundleConfig.pb': '' }],
  ['ZXP', 'ZXPSignCmd', { 'CSXS/manifest.xml': '<ExtensionManifest/>' }],
])('%s is named for what it is', async (noun, tool, files) => {
  const path = makeZip(files, 'a.zip');
  for (const result of [await sign(path, as(author)), await intact(path)]) {
    expect(summary(result)).toEqual(['error', 'unknown-format']);
    expect(result.problems[0].message).toMatch(new RegExp(`${noun}.*${tool}.*--detached`));
  }
});
