// An edit of the container that makes some reader see other files must fail a strict check.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { crc32, deflateRawSync } from 'node:zlib';
import { beforeAll, describe, expect, it } from 'vitest';
import { issue } from '../support/keys.js';
import { as, intact, sign, signedZip } from '../support/packages.js';
import { scratch, scratchFile } from '../support/paths.js';
import { makeZip, readZip, WIDGET, zipBytes } from '../support/zip.js';

const author = issue('Author', { type: 'P-256' });
const NAME = 'é.bin';
const CONTENT = Buffer.from('A stored ZIP has PK\x07\x08 in it.');
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

function numbers(width, ...values) {
  const bytes = Buffer.alloc(width * values.length);
  values.forEach((value, index) => bytes.writeUIntLE(value, index * width, Math.min(width, 6)));
  return bytes;
}
const field = (id, data) => Buffer.concat([numbers(2, id, data.length), data]);

/** The overrides that leave an entry's sums to a data descriptor with sizes of this width. */
function deferred(width, method = 8) {
  const stored = method === 0 ? CONTENT : deflateRawSync(CONTENT);
  const sizes = numbers(width, stored.length, CONTENT.length);
  return {
    method,
    flags: 0x808,
    local: { crc: 0, size: 0, compressedSize: 0 },
    after: Buffer.concat([numbers(4, 0x08074b50, crc32(CONTENT)), sizes]),
  };
}

let signed;
beforeAll(async () => {
  const files = { ...WIDGET, empty: '', [NAME]: CONTENT };
  signed = readZip(await signedZip(files, author, { format: 'widget-manifest' }));
});

function edited({ entry = NAME, add = [], comment, ...overrides }) {
  const entries = Object.entries(signed).map(([name, data]) => {
    return { name, data, ...(name === entry && overrides) };
  });
  return zipBytes([...entries, ...add], { comment });
}

/** The results of a strict check of the file, and of the same bytes from a pipe. */
async function checked(bytes) {
  const pipe = join(scratch(), 'pipe');
  execFileSync('mkfifo', [pipe]);
  const [piped] = await Promise.all([intact(pipe, { strict: true }), writeFile(pipe, bytes)]);
  return [await intact(scratchFile('app.wgt', bytes), { strict: true }), piped];
}

const hiddenZip = zipBytes([{ name: 'evil.js', method: 0, crc: 0 }]);
const link = numbers(2, 0o120777);

describe('a strict check fails for', () => {
  it.each([
    ['an empty file with the mode of a folder', { entry: 'empty', mode: 0o040755 }, 'marked as'],
    ['a file with the mode of a device', { mode: 0o020644 }, 'marked as'],
    ["a file with Windows' mark of a folder", { attributes: 0x10 }, 'marked as'],
    ['a volume label', { attributes: 0x08 }, 'marked as'],
    [
      'a link in an ASi field',
      { mode: 0, extra: field(0x756e, Buffer.concat([hex('00000000'), link, Buffer.alloc(8)])) },
      'marked as',
    ],
    [
      "a link in libarchive's field, in the local header alone",
      { local: { extra: field(0x6c78, Buffer.concat([hex('05 1e03 0000'), link])) } },
      'marked as',
    ],
    ['the setuid bit', { mode: 0o104755 }, 'setuid'],
    ['a version that Info-ZIP skips', { version: 99 }, 'skip it'],
    ['another disk', { disk: 1 }, 'skip it'],
    ['the flag of a patch', { flags: 0x820 }, 'skip it'],
    [
      "a name in Xceed's field",
      { extra: field(0x554e, hex('4e554358 0100 0000 7800')) },
      'another name',
    ],
    ['a ZIP64 field that nothing defers to', { extra: field(1, numbers(8, 5, 5)) }, 'another size'],
    ['a ZIP in an extra field', { local: { extra: field(0xcafe, hiddenZip) } }, 'further ZIP'],
    ['a ZIP in the comment of an entry', { remark: hiddenZip }, 'further ZIP'],
    [
      'an entry in the comment of the archive',
      { comment: hiddenZip.subarray(0, 37) },
      'further ZIP',
    ],
    ['a wide descriptor with no sign of ZIP64', deferred(8), 'wrong place for its end'],
    ['stored content with a false end in it', deferred(4, 0), 'wrong place for its end'],
    ['a name that has lost its UTF-8 flag', { flags: 0 }, 'UTF-8'],
    ['a folder where Windows puts a file', { add: [{ name: 'INDEX.html./' }] }, 'differ only'],
  ])('%s', async (_, edit, text) => {
    for (const { report, pkg, problems } of await checked(edited(edit))) {
      const warnings = problems.filter(({ severity }) => severity === 'warning');
      expect(warnings).toMatchObject([{ message: expect.stringContaining(text) }]);
      expect([report.ok, pkg.status]).toEqual([false, 'untrusted']);
    }
  });
});

describe('a strict check passes with', () => {
  it.each([
    ['nothing changed', {}],
    ['other permissions', { mode: 0o100755 }],
    ['no mode, and the attributes of a hidden file', { mode: 0, attributes: 0x23 }],
    ['comments', { remark: 'Reviewed', comment: 'Built today' }],
    ['a data descriptor', deferred(4)],
    ['an entry for a folder with the setgid bit', { add: [{ name: 'js/', mode: 0o042755 }] }],
    ['times in an extra field', { extra: field(0x5455, hex('01 00000060')) }],
    ['padding that overruns as an extra field', { extra: hex('35d9 ff00 0000') }],
  ])('%s', async (_, edit) => {
    for (const { problems } of await checked(edited(edit))) expect(problems).toEqual([]);
  });
});

it('signing sets the UTF-8 flag in both headers, in silence', async () => {
  const entries = Object.entries({ ...WIDGET, [NAME]: '' });
  const path = makeZip(entries.map(([name, data]) => ({ name, data, flags: 0 })));
  expect((await sign(path, as(author))).problems).toEqual([]);
  const bytes = readFileSync(path);
  const flags = [bytes.indexOf(NAME) - 24, bytes.lastIndexOf(NAME) - 38];
  expect(flags.map((at) => bytes.readUInt16LE(at))).toEqual([0x800, 0x800]);
});
