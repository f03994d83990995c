import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { endRecords } from '../../src/archive/zip/end-records.ts';
import { movedRecord } from '../../src/archive/zip/moved-record.ts';
import { issue } from '../support/keys.js';
import { signedZip } from '../support/packages.js';
import { dist, scratch, scratchFile } from '../support/paths.js';
import { digestReport, run } from '../support/run.js';
import { C14N, reference, template, transform } from '../support/xml-templates.js';
import { editZip, makeZip, readZip, WIDGET, zipBytes } from '../support/zip.js';

const author = issue('Author', { type: 'P-256' });
const FILE = 'author-signature.xml';

/** With a small heap and a cap on processor time, so that a limit that is checked too late kills the run. */
async function capped(args, heap = 64) {
  const command = [
    process.execPath,
    `--max-old-space-size=${heap}`,
    join(dist, 'cli.js'),
    ...args,
    '--json',
  ];
  const { stdout, code, stderr } = await run('sh', [
    '-c',
    'ulimit -t 60; exec "$@"',
    'sh',
    ...command,
  ]);
  if (!stdout) throw new Error(stderr);
  return { code, ...digestReport(JSON.parse(stdout)) };
}

async function expectLimit(path, flag) {
  const { code, problems } = await capped(['verify', path, '--integrity-only']);
  expect([code, problems[0]]).toMatchObject([
    2,
    { code: 'limit-exceeded', message: expect.stringContaining(`--limit ${flag}=`) },
  ]);
}

function withEntries(count) {
  const path = join(scratch(), 'many.wgt');
  const script =
    'import sys, zipfile\nwith zipfile.ZipFile(sys.argv[1], "w") as z:\n z.writestr("config.xml", "")\n for i in range(int(sys.argv[2]) - 1): z.writestr(zipfile.ZipInfo(str(i)), "")';
  execFileSync('python3', ['-c', script, path, String(count)]);
  return path;
}

let signed;
beforeAll(async () => (signed = await signedZip(WIDGET, author)));

describe('input over a limit is refused before the work is done', () => {
  it('200,000 entries', () => expectLimit(withEntries(200_001), 'entries'));

  it('32 GiB', () =>
    expectLimit(
      makeZip([
        { name: 'config.xml' },
        ...Array.from({ length: 9 }, (_, index) => ({ name: `${index}`, size: 4e9 })),
      ]),
      'size',
    ));

  it('64 MiB of XML', () =>
    expectLimit(editZip(signed, { [FILE]: Buffer.alloc(2 ** 26 + 1, ' ') }), 'xml-size'));

  it('XML under that size whose tree would be far larger', async () => {
    const path = editZip(signed, {
      [FILE]: (xml) => xml.replace('</Signature>', `<Object>${'<a/>'.repeat(200_000)}</Object>$&`),
    });
    expect(
      (await capped(['verify', path, '--integrity-only', '--limit', 'xml-size=1MiB'])).errors,
    ).toEqual(['limit-exceeded']);
  });

  it('a package that would be over a limit once signed', async () => {
    for (const limit of ['entries=3', 'xml-size=1000']) {
      expect(
        (await capped(['sign', makeZip(WIDGET), ...author.args, '--limit', limit])).errors,
      ).toEqual(['limit-exceeded']);
    }
  });

  it('a small document that canonicalization would multiply', async () => {
    const body = `<r xmlns:a="urn:${'x'.repeat(200_000)}">${'<a:b/>'.repeat(20_000)}`;
    await expectLimit(
      scratchFile('a.xml', `${body}${template([reference('', transform(C14N.exclusive))])}</r>`),
      'xml-size',
    );
  });

  const nested = (depth) => (xml) =>
    xml.replace(
      '</Signature>',
      `<Object>${'<a>'.repeat(depth - 2)}${'</a>'.repeat(depth - 2)}</Object>$&`,
    );
  const certificates = (count) => (xml) =>
    xml.replace(/<X509Certificate>[^]*<\/X509Certificate>/, (match) => match.repeat(count));
  const signatures = async (count) => {
    const second = readZip(
      await signedZip(WIDGET, author, {
        distributorKey: author.key,
        distributorCert: author.chain,
      }),
    );
    return makeZip({
      ...second,
      ...Object.fromEntries(
        Array.from({ length: count - 1 }, (_, index) => [
          `signature${index + 1}.xml`,
          second['signature1.xml'],
        ]),
      ),
    });
  };
  it.each([
    ['depth', 256, (count) => editZip(signed, { [FILE]: nested(count) })],
    ['certificates', 32, (count) => editZip(signed, { [FILE]: certificates(count) })],
    ['signatures', 100, signatures],
  ])('%s: %i pass, one more does not, and --limit raises it', async (flag, limit, make) => {
    const over = await make(limit + 1);
    expect((await capped(['verify', await make(limit), '--integrity-only'])).code).toBe(0);
    await expectLimit(over, flag);
    expect((await capped(['verify', over, '--integrity-only', '--limit', `${flag}=1k`])).code).toBe(
      0,
    );
  });
});

describe('ZIP64', () => {
  it('is written when a signature takes the count past 65,535', async () => {
    const path = withEntries(65_535);
    expect((await capped(['sign', path, ...author.args], 256)).code).toBe(0);
    expect((await capped(['verify', path, '--trust', author.cert], 256)).code).toBe(0);
    expect(
      execFileSync('python3', [
        '-c',
        'import sys, zipfile; print(len(zipfile.ZipFile(sys.argv[1]).namelist()))',
        path,
      ]).toString(),
    ).toBe('65536\n');
  });

  it('records sizes and offsets past 4 GiB so that Python reads them', () => {
    const small = zipBytes([{ name: 'big', method: 0 }]);
    const directory = small.indexOf('PK\x01\x02');
    const sizes = { compressedSize: 5e9, size: 5e9 };
    const record = movedRecord(small.subarray(directory, -22), sizes, 6e9);
    const path = scratchFile('sparse.zip', '');
    const tail = Buffer.concat([
      record,
      endRecords({ count: 1, size: record.length, offset: 12e9 }),
    ]);
    const script = `import sys, zipfile\nwith open(sys.argv[1], "r+b") as f:\n f.seek(6 * 10**9); f.write(bytes.fromhex(sys.argv[2])); f.seek(12 * 10**9); f.write(bytes.fromhex(sys.argv[3]))\nz = zipfile.ZipFile(sys.argv[1]); i = z.getinfo("big"); print(i.file_size, i.header_offset, z.open("big").read(2).hex())`;
    expect(
      execFileSync('python3', [
        '-c',
        script,
        path,
        small.toString('hex', 0, directory),
        tail.toString('hex'),
      ]).toString(),
    ).toBe('5000000000 6000000000 0000\n');
  });
});
