// Archives as real tools write them give the same result as a clean one.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { issue } from '../support/keys.js';
import { javaOracle, unpack } from '../support/oracles.js';
import { as, inspect, intact, makeFolder, sign, signedZip } from '../support/packages.js';
import { hasShared, scratch, scratchFile } from '../support/paths.js';
import { baseEnv } from '../support/run.js';
import { editZip, makeZip, readZip, WIDGET, zipBytes } from '../support/zip.js';

const author = issue('Author', { type: 'P-256' });
const FILES = {
  ...WIDGET,
  'my dir/50% #1 [é]?+😀.txt': 'text '.repeat(100),
  empty: '',
  '.hidden': 'dot',
};
const python = (open, options = '') =>
  `python3 -c 'import os, sys, zipfile\nwith zipfile.ZipFile(${open}, "w", 8) as z:\n for d, _, names in os.walk("."):\n  for n in names:\n   p = os.path.join(d, n)[2:]\n   with z.open(p, "w"${options}) as f: f.write(open(p, "rb").read())' "$0"`;

const TOOLS = {
  'Info-ZIP': 'zip -qr "$0" .',
  'Info-ZIP, piped': 'zip -qr - . | cat > "$0"',
  'Info-ZIP, stored': 'zip -qr0 "$0" .',
  'Info-ZIP, stored and piped': 'zip -qr0 - . | cat > "$0"',
  'Info-ZIP, forced ZIP64': 'zip -qr -fz "$0" .',
  'Info-ZIP, with a comment': 'echo "Built today" | zip -qrz "$0" .',
  '7-Zip': '7z a -tzip -bso0 "$0" .',
  jar: 'jar cfM "$0" .',
  Python: python('sys.argv[1]'),
  'Python, piped with ZIP64': `${python('sys.stdout.buffer', ', force_zip64=True')} | cat > "$0"`,
};

function packWith(command, folder) {
  const path = join(scratch(), 'app.zip');
  execFileSync('sh', ['-c', command, path], { cwd: folder, env: baseEnv });
  return path;
}

function namesForPython(path) {
  const script =
    'import json, sys, zipfile; print(json.dumps(zipfile.ZipFile(sys.argv[1]).namelist()))';
  return JSON.parse(execFileSync('python3', ['-c', script, path]));
}

describe.each(Object.entries(TOOLS))('%s', (_, command) => {
  it.each(['widget', 'widget-manifest'])(
    'is signed as %s, and unzip still reads it',
    async (format) => {
      const path = packWith(command, makeFolder(FILES));
      expect((await sign(path, { ...as(author), format })).problems).toEqual([]);
      expect((await intact(path)).pkg.status).toBe('valid');
      expect((await inspect(path)).pkg.signatures[0].coverage.covered.sort()).toEqual(
        Object.keys(FILES).sort(),
      );
      expect(namesForPython(path)).toEqual(expect.arrayContaining(Object.keys(FILES)));
      expect(execFileSync('unzip', ['-tq', path]).toString()).toContain('No errors');
    },
  );

  it('can pack a signed widget again without harm', async () => {
    const path = packWith(command, unpack(await signedZip(FILES, author)));
    const { pkg, problems } = await intact(path);
    // Info-ZIP may leave out the flag for UTF-8, and then Python does read other names.
    const seen = namesForPython(path);
    const misread = Object.keys(FILES).filter((name) => !seen.includes(name));
    expect(pkg.status).toBe('valid');
    expect(problems).toMatchObject(misread.map((file) => ({ code: 'zip-unusual', file })));
  });
});

it.skipIf(!hasShared)(
  'the JDK accepts the signed output of every tool, and of old PowerShell',
  async () => {
    const paths = [
      ...Object.values(TOOLS).map((command) => packWith(command, makeFolder(FILES))),
      makeZip({ ...WIDGET, 'a\\b\\c.js': 'x' }),
    ];
    await sign(paths, as(author));
    expect((await javaOracle('WidgetOracle', ...paths)).map(({ verdict }) => verdict)).toEqual(
      paths.map(() => 'valid'),
    );
  },
);

describe('old PowerShell', () => {
  it('has its backslashes repaired by signing', async () => {
    const path = makeZip({ ...WIDGET, 'css\\': '', 'css\\a.css': 'x' });
    expect((await sign(path, as(author))).warnings).toEqual(['backslash-names']);
    expect(Object.keys(readZip(path))).toEqual(expect.arrayContaining(['css/', 'css/a.css']));
    expect((await intact(path)).problems).toEqual([]);
  });

  it('cannot pack a signed widget again', async () => {
    const path = editZip(await signedZip(WIDGET, author), {
      'js/main.js': null,
      'js\\main.js': WIDGET['js/main.js'],
    });
    expect(await intact(path)).toMatchObject({
      pkg: { status: 'invalid' },
      errors: ['backslash-names'],
    });
  });
});

it('macOS metadata is signed with a warning, or dropped by --exclude; decomposed accents stay as they are', async () => {
  const files = Object.entries({
    ...WIDGET,
    'e\u0301.txt': '',
    '__MACOSX/': '',
    '__MACOSX/._index.html': 'fork',
  }).map(([name, data]) => ({ name, data, flags: 0 }));
  expect(await sign(makeZip(files), as(author))).toMatchObject({
    pkg: { status: 'signed' },
    warnings: ['macos-metadata'],
  });
  const path = await signedZip(files, author, { exclude: '__MACOSX' });
  expect(Object.keys(readZip(path))).toEqual([
    ...Object.keys(WIDGET),
    'e\u0301.txt',
    'author-signature.xml',
  ]);
  expect((await intact(path)).problems).toEqual([]);
});

it('padding with zeros or a line break after the end is dropped', async () => {
  const path = scratchFile(
    'app.wgt',
    Buffer.concat([zipBytes(WIDGET), Buffer.alloc(900), Buffer.from('\r\n')]),
  );
  await sign(path, as(author));
  expect(readFileSync(path).subarray(-22, -18).toString('latin1')).toBe('PK\x05\x06');
});
