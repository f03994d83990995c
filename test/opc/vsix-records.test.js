import { expect, it } from 'vitest';
import { refreshVsixRecords } from '../../src/formats/opc/vsix-records.ts';

const CHANGED = new Map([
  ['lib/My%20Tool.dll', { sha256: 'abcd', size: 1500, sizeBefore: 1000 }],
  ['New.dll', { sha256: 'ef01', size: 30, sizeBefore: 10 }],
]);

const manifest = (hash, size) => ({
  files: [
    { fileName: '/lib/My Tool.dll', sha256: hash, ngen: true },
    { fileName: '/New.dll', sha256: null },
    { fileName: '/Other.dll', sha256: '1234' },
  ],
  installSizes: { targetDrive: size },
});

const catalog = (size) => ({
  packages: [{ type: 'Component' }, { type: 'Vsix', payloads: [{ size: 7 }], installSize: size }],
});

function refresh(files) {
  const archive = { names: Object.keys(files), read: (name) => Buffer.from(files[name]) };
  return Object.fromEntries(refreshVsixRecords(archive, CHANGED));
}

it.each([
  ['UTF-8', (value) => Buffer.from(JSON.stringify(value))],
  ['UTF-8 with a mark', (value) => Buffer.from(`\ufeff${JSON.stringify(value)}`)],
  ['UTF-16', (value) => Buffer.from(`\ufeff${JSON.stringify(value)}`, 'utf16le')],
])('refreshes the hashes and sizes of changed files, and nothing else, in %s', (_, encode) => {
  const files = {
    'extension.vsixmanifest': '',
    'manifest.json': encode(manifest('0000', 2000)),
    'catalog.json': encode(catalog(2000)),
  };
  expect(refresh(files)).toEqual({
    'manifest.json': encode(manifest('ABCD', 2520)),
    'catalog.json': encode(catalog(2520)),
  });
});

it('leaves alone a file that keeps no records, and any package but a VSIX', () => {
  const unrelated = { 'manifest.json': '{ "name": "app" }', 'catalog.json': 'not JSON' };
  expect(refresh({ 'extension.vsixmanifest': '', ...unrelated })).toEqual({});
  expect(refresh({ 'manifest.json': JSON.stringify(manifest('0000', 2000)) })).toEqual({});
});
