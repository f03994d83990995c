import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { beforeAll, describe, expect, it } from 'vitest';
import { issue } from '../support/keys.js';
import { as, OPC, sign, signedZip } from '../support/packages.js';
import { scratch, scratchFile } from '../support/paths.js';
import { packseal } from '../support/run.js';
import { readZip, TIZEN, WIDGET, zipBytes } from '../support/zip.js';

const author = issue('Author', { type: 'P-256' });
const both = { distributorKey: author.key, distributorCert: author.chain };
/** With no folder for temporary files, only a true single pass can succeed. */
const piped = (input, env = { TMPDIR: '/nonexistent' }) =>
  packseal(['verify', '-', '--trust', author.cert], { input, env });
const entries = (files) => Object.entries(files).map(([name, data]) => ({ name, data }));

let path, files;
beforeAll(async () => {
  const content = {
    ...WIDGET,
    'dir/': '',
    empty: '',
    'trap.bin': 'PK\x07\x08'.repeat(9),
    'big.bin': randomBytes(1_500_000),
  };
  path = await signedZip(content, author, { format: 'widget-manifest', ...both });
  files = readZip(path);
});

describe('the Manifest scheme from a pipe', () => {
  it('verifies in one pass', async () => {
    expect((await piped(readFileSync(path))).pkg).toMatchObject({
      path: '-',
      format: 'widget-manifest',
      status: 'valid',
      signatures: [{}, {}],
    });
  });

  it.each([0, 8])(
    'verifies when it was itself written to a pipe, with method %i',
    async (method) => {
      const script = `import sys, zipfile\ns = zipfile.ZipFile(sys.argv[1])\nwith zipfile.ZipFile(sys.stdout.buffer, "w", ${method}) as z:\n for n in s.namelist(): z.writestr(n, s.read(n))`;
      const bytes = execFileSync('sh', ['-c', 'python3 -c "$0" "$1" | cat', script, path], {
        maxBuffer: 1 << 24,
      });
      expect(bytes.readUInt16LE(6) & 8).toBe(8);
      expect((await piped(bytes)).pkg.status).toBe('valid');
    },
  );

  it.each([
    ['a changed file', { 'index.html': 'changed' }, 'digest-mismatch'],
    ['a broken signature', { 'signature1.xml': 'junk' }, 'xml-malformed'],
  ])('stops at %s without waiting for the rest', async (_, change, code) => {
    const input = new PassThrough();
    input.write(zipBytes({ ...files, ...change }).subarray(0, 100_000));
    expect(await piped(input)).toMatchObject({ code: 1, errors: [code] });
  });

  it.each([
    ['an added file', (list) => [...list, { name: 'new.js' }], 1, 'file-not-covered'],
    ['a removed file', (list) => list.slice(0, -1), 1, 'file-missing'],
    ['a late signature', (list) => [...list, { name: 'signature2.xml' }], 1, 'signature-not-first'],
    ['a repeated file', (list) => [...list, list[3]], 2, 'zip-ambiguous'],
    [
      'a file that the directory leaves out',
      (list) => list.with(3, { ...list[3], hidden: true }),
      2,
      'zip-ambiguous',
    ],
    [
      'a file that the directory names differently',
      (list) => list.with(3, { ...list[3], name: 'other.html', local: { name: list[3].name } }),
      2,
      'zip-ambiguous',
    ],
    [
      'a file that the directory calls a link',
      (list) => list.with(3, { ...list[3], mode: 0o120777 }),
      2,
      'zip-ambiguous',
    ],
    ['a wrong CRC', (list) => list.with(3, { ...list[3], crc: 1 }), 2, 'zip-corrupt'],
  ])('fails with %s', async (_, edit, exit, code) => {
    expect(await piped(zipBytes(edit(entries(files))))).toMatchObject({
      code: exit,
      errors: [code],
    });
  });

  it.each([10, 400, 700_000])(
    'gives no verdict when the last %i bytes are missing',
    async (missing) => {
      expect(await piped(readFileSync(path).subarray(0, -missing))).toMatchObject({
        code: 2,
        errors: ['zip-corrupt'],
      });
    },
  );
});

describe('other formats from a pipe', () => {
  it.each([
    ['tizen', () => signedZip({ ...TIZEN, 'big.bin': randomBytes(1_500_000) }, author, both)],
    ['office', () => signedZip(OPC.office, author)],
    ['xml', () => sign(scratchFile('a.xml', '<r/>'), as(author)).then(({ pkg }) => pkg.output)],
  ])('%s goes through a temporary file, which is removed', async (format, make) => {
    const TMPDIR = scratch();
    expect((await piped(readFileSync(await make()), { TMPDIR })).pkg).toMatchObject({
      format,
      status: 'valid',
    });
    expect(readdirSync(TMPDIR)).toEqual([]);
  });

  it("a W3C widget that starts with a distributor's signature is not mistaken", async () => {
    const { 'signature1.xml': first, ...rest } = readZip(await signedZip(WIDGET, author, both));
    expect((await piped(zipBytes({ 'signature1.xml': first, ...rest }), {})).pkg).toMatchObject({
      format: 'widget',
      status: 'valid',
    });
  });

  it('an empty pipe is named for what it is', async () => {
    expect((await piped('', {})).problems[0].message).toMatch(/^standard input is empty/);
  });
});
