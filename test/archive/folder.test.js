import { execFileSync } from 'node:child_process';
import { createPrivateKey, randomBytes } from 'node:crypto';
import { chmodSync, mkdirSync, readFileSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { issue } from '../support/keys.js';
import { as, countersign, intact, makeFolder, sign, unsign } from '../support/packages.js';
import { scratch, scratchFile } from '../support/paths.js';
import { packseal } from '../support/run.js';
import { readZip, WIDGET, zipEntries } from '../support/zip.js';

const author = issue('Author');
const PACKED = [...Object.keys(WIDGET), 'author-signature.xml'];

async function pack(folder, options) {
  const output = options?.output ?? join(scratch(), 'app.wgt');
  const result = await sign(folder, { ...as(author), output, ...options });
  return { ...result, output, names: result.report.ok ? Object.keys(readZip(output)) : [] };
}

describe('packing a folder', () => {
  it('gives the same bytes under SOURCE_DATE_EPOCH, whatever the times, umask, zone and order of creation', async () => {
    const files = { ...WIDGET, 'Z.js': 'z', 'a.js': 'a', 'a/b.js': 'b' };
    const other = makeFolder(Object.fromEntries(Object.entries(files).reverse()));
    utimesSync(join(other, 'a.js'), 5, 5);
    chmodSync(join(other, 'a.js'), 0o600);
    const build = async (folder, TZ) =>
      (
        await packseal(['sign', folder, ...author.args, '--output', join(scratch(), 'a.wgt')], {
          env: { SOURCE_DATE_EPOCH: '1700000000', TZ },
        })
      ).pkg;
    const [first, second] = [
      await build(makeFolder(files), 'UTC'),
      await build(other, 'Asia/Seoul'),
    ];
    expect(second.sha256).toBe(first.sha256);
    expect(zipEntries(first.output).map(({ name }) => name)).toEqual([
      'Z.js',
      'a.js',
      'a/b.js',
      ...PACKED,
    ]);
    expect(
      execFileSync('unzip', ['-Z', '-T', first.output])
        .toString()
        .match(/20231114\.221320/g),
    ).toHaveLength(7);
  });

  it('keeps large files, empty files, empty folders and the execute bit', async () => {
    const files = {
      ...WIDGET,
      'big.txt': Buffer.from(randomBytes(40_000).toString('hex').repeat(50)),
      'exact.txt': Buffer.alloc(1 << 21, 'ab'),
      'photo.png': randomBytes(1_200_000),
      empty: '',
      'run.sh': '#!/bin/sh',
    };
    const folder = makeFolder(files);
    chmodSync(join(folder, 'run.sh'), 0o700);
    mkdirSync(join(folder, 'data'));
    const { output } = await pack(folder);
    const packed = readZip(output);
    for (const [name, content] of Object.entries(files))
      expect(packed[name].equals(Buffer.from(content))).toBe(true);
    expect(
      Object.fromEntries(zipEntries(output).map(({ name, mode }) => [name, mode])),
    ).toMatchObject({
      'run.sh': 0o100755,
      'data/': 0o40755,
      empty: 0o100644,
    });
    expect(execFileSync('unzip', ['-tq', output]).toString()).toContain('No errors');
    expect((await intact(output)).problems).toEqual([]);
  });

  it('writes the hour that a change of the clocks skips, and dates before 1980, alike in every zone', async () => {
    for (const SOURCE_DATE_EPOCH of ['1710037800', '1']) {
      const times = [];
      for (const TZ of ['America/New_York', 'Asia/Seoul']) {
        const args = ['sign', makeFolder(WIDGET), ...author.args, '--output', scratch()];
        const { pkg } = await packseal(args, { env: { SOURCE_DATE_EPOCH, TZ } });
        times.push(zipEntries(pkg.output)[0].time.toString(16));
      }
      // 2024-03-10 02:30, and the first moment of 1980.
      const expected = SOURCE_DATE_EPOCH === '1' ? '210000' : '586a13c0';
      expect(times).toEqual([expected, expected]);
    }
  });

  it('stores what cannot shrink, with its sizes in front, as a reader that streams needs', async () => {
    const files = {
      'film.mp4': Buffer.alloc(3 << 20),
      'large.dat': randomBytes(2 << 20),
      'mixed.dat': Buffer.concat([randomBytes(50_000), Buffer.alloc(50_000)]),
      'small.dat': randomBytes(5000),
      'text.txt': Buffer.alloc(2 << 20, 'ab'),
    };
    const { output } = await pack(makeFolder({ ...WIDGET, ...files }));
    const entries = zipEntries(output).filter(({ name }) => name in files);
    expect(entries.map(({ method }) => method)).toEqual([0, 0, 8, 0, 8]);
    expect(entries.map(({ flags }) => flags)).toEqual(entries.map(() => 0x800));
    const listed = execFileSync('jar', ['t'], { input: readFileSync(output) }).toString();
    expect(listed.trim().split('\n')).toEqual(Object.keys(readZip(output)));
    expect((await intact(output)).problems).toEqual([]);
  });

  it('joins many batches in order, and keeps a name that looks like a drive', async () => {
    const numbered = Array.from({ length: 150 }, (_, index) => [`f/${1000 + index}`, `${index}`]);
    const files = {
      'a:b.txt': 'text',
      'config.xml': WIDGET['config.xml'],
      ...Object.fromEntries(numbered),
    };
    const { output, names } = await pack(makeFolder(files));
    expect(names).toEqual([...Object.keys(files), 'author-signature.xml']);
    expect((await intact(output)).problems).toEqual([]);
  });

  it('leaves out and reports secrets, version control, leftovers and the output itself', async () => {
    const key = readFileSync(author.key);
    const litter = {
      '.git/config': '',
      'gha-creds-0a1b.json': '{}',
      'deploy/account.json': '{ "type": "service_account" }',
      '.aws/credentials': '',
      'keys/author.p12': '',
      'keys/plain.txt': key,
      'keys/key.der': createPrivateKey(key).export({ type: 'pkcs8', format: 'der' }),
      '.buildResult/signature1.xml': '',
      '.manifest.tmp': '',
      'Old.wgt': '',
      'out/app.zip': 'an earlier output',
    };
    const folder = makeFolder({ ...WIDGET, ...litter });
    const { names, problems } = await pack(folder, { output: join(folder, 'out/app.zip') });
    expect(names).toEqual(PACKED);
    expect(problems.map(({ file }) => file).sort()).toEqual(
      Object.keys(litter)
        .map((name) => name.replace(/^(\.\w+)\/.*/, '$1'))
        .sort(),
    );
  });

  it('leaves out its own earlier output, whatever extension that got', async () => {
    const folder = makeFolder({ 'tizen-manifest.xml': '<manifest/>' });
    await sign(folder, { ...as(author), output: join(folder, 'out/') });
    const { pkg } = await sign(folder, { ...as(author), output: join(folder, 'out/') });
    expect(Object.keys(readZip(pkg.output))).toEqual([
      'tizen-manifest.xml',
      'author-signature.xml',
    ]);
  });

  it('keeps certificates and code that mentions keys', async () => {
    const files = {
      'ca.pem': readFileSync(author.cert),
      'parser.js': `const sample = \`${readFileSync(author.key, 'utf8')}\`;`,
    };
    expect((await pack(makeFolder({ ...WIDGET, ...files }))).names).toEqual(
      expect.arrayContaining(Object.keys(files)),
    );
  });

  it('follows --exclude at any depth, and its ! keeps a file in', async () => {
    const folder = makeFolder({
      ...WIDGET,
      'js/main.js.map': '',
      'test/a.js': '',
      'docs/a.md': '',
      'sample.p12': '',
    });
    expect(
      (await pack(folder, { exclude: ['*.map', 'test/', './docs/**', '!sample.p12'] })).names,
    ).toEqual([...Object.keys(WIDGET), 'sample.p12', 'author-signature.xml']);
  });

  it('takes a last slash for folders alone, brackets for themselves, and the last pattern that matches', async () => {
    const folder = makeFolder({
      ...WIDGET,
      'build/a': '',
      'bin/build': '',
      'f(1).js': '',
      'f1.js': '',
      'a.map': '',
      'b.map': '',
    });
    const { names } = await pack(folder, {
      exclude: ['build/', 'f(1).js', '!a.map', '*.map', '!b.map'],
    });
    expect(names.filter((name) => !PACKED.includes(name))).toEqual(['b.map', 'bin/build', 'f1.js']);
  });

  it('leaves secrets out for countersign and unsign too', async () => {
    const folder = makeFolder({ ...WIDGET, '.git/config': '', 'a.key': readFileSync(author.key) });
    for (const operation of [countersign, unsign]) {
      const { pkg } = await operation(folder, { ...as(author), output: scratch() });
      expect(Object.keys(readZip(pkg.output)).filter((name) => name !== 'signature1.xml')).toEqual(
        Object.keys(WIDGET),
      );
    }
  });

  it('never writes over the key, or over a file that it packs', async () => {
    const folder = makeFolder(WIDGET);
    for (const output of [author.key, author.chain, join(folder, 'index.html')])
      await expect(pack(folder, { output })).rejects.toThrow('would overwrite');
    expect((await pack(folder, { output: `${author.root}/` })).errors).toEqual(['write-failed']);
  });

  it('packs the content of a link inside the folder, unless that is left out', async () => {
    const folder = makeFolder({ ...WIDGET, '.git/config': 'token' });
    symlinkSync('js', join(folder, 'lib'));
    symlinkSync('.git/config', join(folder, 'notes.html'));
    const { output, names } = await pack(folder);
    expect(readZip(output)['lib/main.js'].toString()).toBe(WIDGET['js/main.js']);
    expect(names).not.toContain('notes.html');
  });

  it.each([
    ['a link that leaves the folder', (path) => symlinkSync(scratchFile('secret', ''), path)],
    ['a link to nothing', (path) => symlinkSync('gone', path)],
    ['a link to a folder that contains it', (path) => symlinkSync('.', path)],
    ['a device, a pipe', (path) => execFileSync('mkfifo', [path])],
  ])('refuses %s', async (text, make) => {
    const folder = makeFolder(WIDGET);
    make(join(folder, 'odd'));
    expect((await pack(folder)).problems).toMatchObject([
      { code: 'bad-folder-entry', file: 'odd', message: expect.stringContaining(text) },
    ]);
    expect((await pack(folder, { exclude: 'odd' })).names).toEqual(PACKED);
  });

  it('refuses stale signatures without --replace, and needs --output', async () => {
    const folder = makeFolder({ ...WIDGET, 'signature1.xml': 'stale' });
    expect((await pack(folder)).errors).toEqual(['already-signed']);
    expect((await pack(folder, { replace: true })).names).toEqual(PACKED);
    await expect(sign(folder, as(author))).rejects.toThrow('--output');
  });
});
