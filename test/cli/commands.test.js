import { readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { issue } from '../support/keys.js';
import { makeFolder, signedZip } from '../support/packages.js';
import { dist, scratch } from '../support/paths.js';
import { cli, packseal, run } from '../support/run.js';
import { editZip, makeZip, WIDGET, zipBytes } from '../support/zip.js';

const author = issue('Author', { type: 'P-256' });
const folderOf = (...names) =>
  makeFolder(Object.fromEntries(names.map((name) => [name, zipBytes(WIDGET)])));
const paths = ({ report }) => report.packages.map(({ path }) => path);

it('demo runs with no set-up, and each command that it shows works', async () => {
  const folder = join(scratch(), "it's new");
  const { code, stdout } = await cli(['demo', folder]);
  expect([code, stdout]).toEqual([0, expect.stringContaining('app.wgt: valid (widget)')]);
  const commands = stdout.match(/^\$ .*/gm).map((line) => line.replace('$ packseal', '"$0" "$1"'));
  expect(commands).toHaveLength(5);
  expect(
    (await run('sh', ['-ec', commands.join('\n'), process.execPath, join(dist, 'cli.js')])).code,
  ).toBe(0);
  expect((await packseal(['demo', folder])).errors).toEqual(['usage']);
});

describe('a batch', () => {
  it('tries every package, and the highest code wins', async () => {
    const good = await signedZip(WIDGET, author);
    const inputs = [good, editZip(good, { 'index.html': '' }), makeZip(WIDGET)];
    const result = await packseal(['verify', ...inputs, 'missing.wgt', '--trust', author.cert]);
    expect([
      result.code,
      result.report.ok,
      ...result.report.packages.map(({ status }) => status),
    ]).toEqual([2, false, 'valid', 'invalid', 'unsigned', 'error']);
    expect((await cli(['verify', ...inputs, '--trust', author.cert])).code).toBe(1);
    expect(await packseal(['verify', good, '--trust', author.cert])).toMatchObject({
      code: 0,
      stderr: '',
      report: { schema: 1, ok: true },
    });
  });

  it('expands globs, takes each package once, and writes into a folder', async () => {
    const cwd = folderOf('a/1.wgt', 'a/2.wgt', 'a/skip.wgt', 'b [x].wgt');
    const result = await packseal(
      [
        'sign',
        '**/?.wgt',
        './a/1.wgt',
        'b [x].wgt',
        'a/s*',
        '!**/skip.wgt',
        ...author.args,
        '--output',
        'new/out',
      ],
      { cwd },
    );
    expect(paths(result)).toEqual(['a/1.wgt', 'a/2.wgt', 'b [x].wgt']);
    expect(readdirSync(join(cwd, 'new/out'))).toEqual(['1.wgt', '2.wgt', 'b [x].wgt']);
    expect(
      (await packseal(['sign', 'a/s*', ...author.args, '--output', 'v1.2'], { cwd })).pkg.output,
    ).toBe('v1.2/skip.wgt');
  });

  it('verifies past a file that is named like a glob, but signs that file alone', async () => {
    const cwd = folderOf('*.wgt', 'evil.wgt');
    expect(paths(await packseal(['verify', '*.wgt'], { cwd }))).toEqual(['*.wgt', 'evil.wgt']);
    expect(paths(await packseal(['sign', '*.wgt', ...author.args], { cwd }))).toEqual(['*.wgt']);
  });

  it('misses no package of a check, however it is named, but stays out of other checkouts', async () => {
    const names = ['p/\n.wgt', 'p/.hidden/a.wgt', 'p/a\nb/c.wgt', 'p/\u2028.wgt'];
    const cwd = folderOf(...names, 'p/.base/.git/HEAD', 'p/.base/a.wgt', 'p/.git/a.wgt');
    symlinkSync('..', join(cwd, 'p/.hidden/loop'));
    expect(paths(await packseal(['verify', 'p/**/*.wgt'], { cwd }))).toEqual(names);
    expect(paths(await packseal(['verify', `${cwd}/p/*/`], { cwd }))).toEqual([`${cwd}/p/a\nb`]);
    expect(paths(await packseal(['sign', 'p/**/*.wgt', ...author.args], { cwd }))).not.toContain(
      names[1],
    );
  });

  it('takes detached signatures that a glob finds for what they are', async () => {
    const cwd = folderOf('a.wgt');
    await cli(['sign', 'a.wgt', '--detached', ...author.args], { cwd });
    expect(
      await packseal(['verify', '*', '--detached', '--trust', author.cert], { cwd }),
    ).toMatchObject({
      code: 0,
      report: { packages: [{}] },
    });
  });

  it('is split by --shard into parts that make up the whole, whatever the order given', async () => {
    const names = ['a.wgt', 'b.wgt', 'c.wgt', 'd.wgt'];
    const cwd = folderOf(...names);
    const shard = async (index, order) =>
      paths(await packseal(['inspect', ...order, '--shard', `${index}/3`], { cwd }));
    expect([
      await shard(1, names),
      await shard(2, names.toReversed()),
      await shard(3, ['*.wgt']),
    ]).toEqual([['a.wgt', 'd.wgt'], ['b.wgt'], ['c.wgt']]);
    expect(await packseal(['verify', 'a.wgt', '--shard', '2/2'], { cwd })).toMatchObject({
      code: 0,
      report: { packages: [] },
    });
  });
});

describe('wrong usage exits with 2, says why on one line, and changes nothing', () => {
  const sign = ['sign', 'a/x.wgt', ...author.args];
  it.each([
    [['sing'], 'Did you mean sign?'],
    [['verify'], 'Missing required argument'],
    [['sign', 'a/x.wgt'], '--key'],
    [[...sign, '--hash', 'md5'], 'sha256, sha384, sha512'],
    [[...sign, '--format', 'apk'], 'widget, tizen'],
    [[...sign, '--key', 'other'], '--key is given twice'],
    [[...sign, '--shard', '0/2'], 'I from 1 to N'],
    [[...sign, '--limit', 'speed=1'], 'NAME=NUMBER'],
    [[...sign, '--timestamp', 'example.org'], 'http or https'],
    [[...sign, '--distributor-cert', author.cert], '--distributor-key'],
    [[...sign, '--distributor-key', ''], '--distributor-key is empty'],
    [[...sign, '--detached', '--format', 'vsix'], '--detached'],
    [[...sign, 'b/x.wgt', '--output', 'out'], 'would be written to out/x.wgt'],
    [[...sign, 'nothing/*.wgt'], 'Nothing matches nothing/*.wgt'],
    [[...sign, '--pin=1234'], "Unknown option '--pin'"],
    [['countersign', 'a/x.wgt', ...author.args, '--number', '01'], 'no leading zero'],
    [['verify', 'a/x.wgt', '--at', '1/2/2026'], '2026-01-31'],
    [['verify', 'a/x.wgt', '--require', 'store'], 'author, distributor'],
    [['verify', 'a/x.wgt', '--resolve', 'a=missing'], 'URI=FILE'],
    [['verify', 'a/x.wgt', '--trust', 'missing.pem'], 'missing.pem'],
  ])('%j', async (args, text) => {
    const cwd = folderOf('a/x.wgt', 'b/x.wgt');
    const { code, stdout, stderr } = await cli(args, { cwd });
    expect([code, stdout, stderr.trim().split('\n')]).toEqual([
      2,
      '',
      [expect.stringContaining(text)],
    ]);
    expect(readdirSync(cwd, { recursive: true }).sort()).toEqual(['a', 'a/x.wgt', 'b', 'b/x.wgt']);
  });
});

it('a secret in the wrong place is not repeated', async () => {
  const uri = 'pkcs11:token=a?module-path=b&pin-value=s3cret';
  const google = 'gcpkms://projects/p/locations/l/keyRings/r/cryptoKeys/k/cryptoKeyVersions/1';
  const env = {
    GOOGLE_APPLICATION_CREDENTIALS: '{"client_secret":"s3cret"}',
    PACKSEAL_GCP_KMS_ENDPOINT: 'http://127.0.0.1:9',
  };
  for (const args of [
    [uri, ...author.args],
    [makeZip(WIDGET), '--key', author.key, '--cert', uri],
    [makeZip(WIDGET), '--key', google],
  ]) {
    const { report, stdout, stderr } = await packseal(['sign', ...args], { env });
    expect([report.ok, (stdout + stderr).includes('s3cret')]).toEqual([false, false]);
  }
});

it('keywords may have any letter case, and --help and --version succeed', async () => {
  expect(
    (
      await packseal([
        'sign',
        makeZip(WIDGET),
        ...author.args,
        '--format',
        'Tizen',
        '--hash',
        'SHA-384',
      ])
    ).pkg,
  ).toMatchObject({ format: 'tizen', signatures: [{ algorithm: 'ecdsa-sha384' }] });
  expect(await cli(['sign', '--help'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('--distributor-key'),
  });
  expect((await cli(['--version'])).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
});

it('inspect shows who signed what and how, and gives no verdict', async () => {
  const { code, stdout } = await cli([
    'inspect',
    editZip(await signedZip(WIDGET, author), { 'index.html': 'changed', 'new.js': '' }),
  ]);
  expect(code).toBe(0);
  for (const text of [
    'ecdsa-sha256',
    'certificate: CN=Author (ECDSA P-256',
    'xml-c14n11',
    'created: 20',
    'covers 3 items: config.xml',
    'leaves out: new.js',
  ])
    expect(stdout).toContain(text);
  expect(stdout).not.toMatch(/valid/);
});

it('text from a package stays text, and long lists are cut with a count', async () => {
  const name = 'a\n::error::x\r\x1b[2J##[group]\u202e\x9b.js';
  const many = Object.fromEntries(Array.from({ length: 30 }, (_, index) => [`z${index}.js`, '']));
  const path = editZip(await signedZip(WIDGET, author), { [name]: '', ...many });
  const [text, json] = [await cli(['verify', path]), await packseal(['verify', path])];
  for (const { stdout } of [text, json])
    expect(stdout.replaceAll('\n', ' ')).not.toMatch(/\p{Cc}|\u202e|##\[/u);
  expect(text.stdout).not.toMatch(/^\s*::/m);
  expect(text.stdout).toContain('and 11 more');
  expect(json.problems).toHaveLength(31);
  expect(json.problems[0].file).toBe(name);
});

describe('progress', () => {
  /** Makes the process's clock run fast, so that any work looks long. */
  const slow = join(scratch(), 'slow.cjs');
  writeFileSync(slow, 'const { uptime } = process; process.uptime = () => uptime() * 1e6;');
  const command = (path) => [
    process.execPath,
    '--require',
    slow,
    join(dist, 'cli.js'),
    'sign',
    path,
    ...author.args,
  ];

  it('is plain lines in a log, on standard error alone', async () => {
    const [node, ...args] = command(makeZip(WIDGET));
    const { stdout, stderr } = await run(node, [...args, '--json']);
    expect(stderr).toMatch(/^(packseal: \d+ of \d+ MiB\n)+$/);
    expect(JSON.parse(stdout).ok).toBe(true);
  });

  it('is a bar on a terminal, which is wiped before the result', async () => {
    const { stdout } = await run(
      'python3',
      ['-c', 'import pty, sys; pty.spawn(sys.argv[1:])', ...command(makeZip(WIDGET))],
      { env: { TERM: 'xterm' } },
    );
    expect(stdout).toContain('[########################]');
    expect(stdout.split('\r\x1b[K').at(-1)).toMatch(/^[^#]*app\.wgt: signed/);
  });
});
