import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { crc32, deflateRawSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { issue } from '../support/keys.js';
import { as, intact, sign } from '../support/packages.js';
import { scratchFile } from '../support/paths.js';
import { makeZip, WIDGET, zipBytes } from '../support/zip.js';

const author = issue('Author', { type: 'P-256' });
const config = { name: 'config.xml', data: WIDGET['config.xml'] };
const plain = { name: 'a.js', data: 'some content, some content' };
const zipWith = (...entries) => zipBytes([config, ...entries]);
const patched = (bytes, fromEnd, value) => (
  bytes.writeUInt16LE(value, bytes.length - fromEnd),
  bytes
);
const unicodePath = (name) =>
  Buffer.concat([Buffer.from([0x75, 0x70, 5 + name.length, 0, 1, 0, 0, 0, 0]), Buffer.from(name)]);

const zip64Size = Buffer.from([1, 0, 8, 0, plain.data.length, 0, 0, 0, 0, 0, 0, 0]);

async function expectRefusal(bytes, code, text, name = 'app.wgt') {
  const path = scratchFile(name, bytes);
  for (const { pkg, problems } of [await sign(path, as(author)), await intact(path)]) {
    expect(pkg.status).toBe('error');
    expect(problems[0]).toMatchObject({ code, message: expect.stringContaining(text) });
  }
  expect(readFileSync(path).equals(Buffer.from(bytes))).toBe(true);
  expect(readdirSync(dirname(path))).toEqual([name]);
}

describe('an archive that readers could read differently is refused, and left as it is', () => {
  it.each([
    ['a duplicate name', zipWith(plain, plain), 'zip-ambiguous', 'two entries named a.js'],
    [
      'a duplicate through a backslash',
      zipWith({ name: 'a/b' }, { name: 'a\\b' }),
      'zip-ambiguous',
      'two entries named a/b',
    ],
    [
      'a duplicate behind a name that differs by case',
      zipWith({ name: 'A.js' }, plain, plain),
      'zip-ambiguous',
      'two entries named a.js',
    ],
    [
      'a file that is also a folder, behind a name that differs by case',
      zipWith({ name: 'A.js' }, plain, { name: 'a.js/b' }),
      'zip-ambiguous',
      'both a file and a folder',
    ],
    [
      'a file that is also a folder',
      zipWith(plain, { name: 'a.js/b' }),
      'zip-ambiguous',
      'both a file and a folder',
    ],
    [
      'a folder with content',
      zipWith({ name: 'dir/', data: 'x' }),
      'zip-ambiguous',
      'content of its own',
    ],
    [
      'another local name',
      zipWith({ ...plain, local: { name: 'b.js' } }),
      'zip-ambiguous',
      'different name (b.js)',
    ],
    [
      'another local method',
      zipWith({ ...plain, local: { method: 0 } }),
      'zip-ambiguous',
      'different method',
    ],
    [
      'another local size',
      zipWith({ ...plain, local: { size: 3 } }),
      'zip-ambiguous',
      'different size',
    ],
    [
      'another local CRC',
      zipWith({ ...plain, local: { crc: 3 } }),
      'zip-ambiguous',
      'different CRC',
    ],
    [
      'another local name encoding',
      zipWith({ name: 'é', local: { flags: 0 } }),
      'zip-ambiguous',
      'different name encoding',
    ],
    [
      'a second name in an extra field',
      zipWith({ ...plain, extra: unicodePath('b.js') }),
      'zip-ambiguous',
      'also named b.js',
    ],
    [
      'one in the local header alone',
      zipWith({ ...plain, local: { extra: unicodePath('b.js') } }),
      'zip-ambiguous',
      'also named b.js',
    ],
    ['overlapping entries', zipWith({ ...plain, offset: 0 }), 'zip-ambiguous', 'overlaps'],
    [
      'an unlisted entry',
      zipWith({ ...plain, hidden: true }, { name: 'b.js' }),
      'zip-ambiguous',
      'unlisted entry',
    ],
    [
      'an unlisted last entry',
      zipWith({ ...plain, hidden: true }),
      'zip-ambiguous',
      'unlisted entry',
    ],
    [
      'a directory longer than its count',
      patched(patched(zipWith(plain), 12, 1), 14, 1),
      'zip-ambiguous',
      'number of entries',
    ],
    [
      'data behind a deflate stream',
      zipWith({
        ...plain,
        stored: Buffer.concat([deflateRawSync(plain.data), Buffer.from('hidden')]),
      }),
      'zip-ambiguous',
      'hides behind',
    ],
    [
      'a wrong data descriptor',
      zipWith({ ...plain, flags: 8, after: 'PK\x07\x08000000000000' }),
      'zip-ambiguous',
      'data descriptor',
    ],
    [
      'data in front',
      Buffer.concat([Buffer.from('#!/bin/sh\n'), zipWith()]),
      'zip-ambiguous',
      'in front',
    ],
    [
      'data in front, with offsets to match',
      zipBytes([config], { prefix: Buffer.from('MZ stub') }),
      'zip-ambiguous',
      'in front',
    ],
    [
      'one archive after another',
      Buffer.concat([zipWith(plain), zipWith()]),
      'zip-ambiguous',
      'in front',
    ],
    [
      'data after the end',
      Buffer.concat([zipWith(), Buffer.from('tail')]),
      'zip-ambiguous',
      'not at the end',
    ],
    [
      'a symbolic link',
      zipWith({ name: 'link', data: '/etc/passwd', mode: 0o120777 }),
      'zip-ambiguous',
      'symbolic link',
    ],
    ['a wrong CRC', zipWith({ ...plain, crc: 1 }), 'zip-corrupt', 'a.js fails its CRC'],
    [
      'more content than stated',
      zipWith({ ...plain, data: Buffer.alloc(1 << 24), size: 10 }),
      'zip-corrupt',
      'stated size',
    ],
    ['less content than stated', zipWith({ ...plain, size: 999 }), 'zip-corrupt', 'stated size'],
    [
      'a deflate stream with no end',
      zipWith({ ...plain, stored: deflateRawSync(plain.data, { finishFlush: 2 }) }),
      'zip-corrupt',
      'cut short',
    ],
    [
      'content that is not deflate',
      zipWith({ ...plain, stored: Buffer.from('\x07junk'), crc: crc32(plain.data) }),
      'zip-corrupt',
      'not valid',
    ],
    ['no end record', zipWith(plain).subarray(0, -30), 'zip-corrupt', 'cut short'],
    ['encryption', zipWith({ ...plain, flags: 1 }), 'zip-unsupported', 'a.js is encrypted'],
    [
      'strong encryption',
      zipWith({ ...plain, flags: 0x40 }),
      'zip-unsupported',
      'a.js is encrypted',
    ],
    [
      'a ZIP64 size with no field',
      zipWith({ ...plain, size: 2 ** 32 - 1 }),
      'zip-corrupt',
      'ZIP64',
    ],
    [
      'two ZIP64 fields',
      zipWith({ ...plain, size: 2 ** 32 - 1, extra: Buffer.concat([zip64Size, zip64Size]) }),
      'zip-corrupt',
      'missing or repeated',
    ],
    ['another method', zipWith({ ...plain, method: 12 }), 'zip-unsupported', 'bzip2'],
    ['several disks', patched(zipWith(), 18, 1), 'zip-unsupported', 'split'],
    ...['../a', 'a/../../b', '..\\a', '/etc/a', 'C:/a', 'C:\\a'].map((name) => [
      `the name ${name}`,
      zipWith({ name }),
      'bad-entry-name',
      'leads out',
    ]),
    ...['./a', 'a//b', ''].map((name) => [
      `the name "${name}"`,
      zipWith({ name }),
      'bad-entry-name',
      'segment',
    ]),
    ['a NUL in a name', zipWith({ name: 'a.js\0.txt' }), 'bad-entry-name', 'NUL'],
    [
      'a name in a code page',
      zipWith({ name: Buffer.from([0x82, 0x2e, 0x6a]), flags: 0 }),
      'bad-entry-name',
      'code page',
    ],
  ])('%s', (_, bytes, code, text) => expectRefusal(bytes, code, text));
});

describe('a file that is no package is named for what it is', () => {
  const compound = Buffer.from('d0cf11e0a1b11ae1', 'hex');
  it.each(
    [
      ['version https://git-lfs.github.com/spec/v1\noid sha256:0\n', 'Git LFS pointer'],
      ['\n<!DOCTYPE html><title>404</title>', 'HTML page'],
      ['<?xml version="1.0"?>\n<Error><Code>AccessDenied</Code></Error>', 'error reply'],
      ['{"message":"Not Found"}', 'JSON'],
      ['', 'empty'],
      [gzipSync('tar'), 'gzip'],
      [compound, 'legacy Office file'],
      [
        Buffer.concat([compound, Buffer.from('EncryptedPackage', 'utf16le')]),
        'encrypted Office file',
      ],
      ['plain text', 'not a ZIP'],
    ].map(([bytes, text]) => [text, bytes]),
  )('%s', (text, bytes) => expectRefusal(bytes, 'not-a-package', text));

  it('a widget zipped with its parent folder', () =>
    expectRefusal(
      zipBytes({ 'app/config.xml': '', 'app/a.js': '', '__MACOSX/app/._a.js': '' }),
      'nested-package',
      'under app/',
    ));
  it('a ZIP of no known format', () =>
    expectRefusal(zipBytes({ 'a.txt': '' }), 'unknown-format', '--format'));
});

it('names that differ only by case or accent form are a warning', async () => {
  const { pkg, problems } = await sign(
    makeZip({ ...WIDGET, 'INDEX.html': '', '\u00e9': '', 'e\u0301': '' }),
    as(author),
  );
  expect([pkg.status, ...problems.map(({ code }) => code)]).toEqual([
    'signed',
    'similar-names',
    'similar-names',
  ]);
});
