// Nothing is lost, whatever goes wrong midway.
import {
  createHash,
  createPrivateKey,
  createPublicKey,
  randomBytes,
  sign as signBytes,
} from 'node:crypto';
import {
  appendFileSync,
  linkSync,
  lstatSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { issue } from '../support/keys.js';
import { as, intact, makeFolder, sign } from '../support/packages.js';
import { dist, scratch } from '../support/paths.js';
import { serve } from '../support/responders.js';
import { cli, run } from '../support/run.js';
import { makeZip, WIDGET } from '../support/zip.js';

const author = issue('Author');
const sha256 = (path) => createHash('sha256').update(readFileSync(path)).digest('hex');
const besides = (path) => readdirSync(dirname(path)).filter((name) => name !== 'app.wgt');

/** A Signer that does something else first: by then the package has been read and copied. */
function meddling(act) {
  const key = createPrivateKey(readFileSync(author.key));
  return {
    sign: async (data, { hash }) => (act(), signBytes(hash, data, key)),
    publicKey: async () => createPublicKey(key),
    [Symbol.asyncDispose]: async () => {},
  };
}

describe('a signal while the output is being written', () => {
  it.each(['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGKILL'])(
    '%s leaves the original whole',
    async (signal) => {
      const path = makeZip(WIDGET);
      const before = sha256(path);
      let child, midway;
      const stalling = await serve(() => {
        midway = besides(path);
        child.kill(signal);
      });
      const result = await cli(['sign', path, ...author.args, '--timestamp', stalling.url], {
        onSpawn: (spawned) => (child = spawned),
      });
      await stalling.close();
      expect([result.signal, sha256(path), midway.length]).toEqual([signal, before, 1]);
      expect(besides(path)).toEqual(signal === 'SIGKILL' ? midway : []);
    },
  );
});

it('a write that fails leaves the original and no temporary file', async () => {
  const path = makeZip({ ...WIDGET, 'big.bin': randomBytes(300_000) });
  const before = sha256(path);
  const { code, stderr } = await run('sh', [
    '-c',
    'trap "" XFSZ; ulimit -f 100; exec "$@"',
    'sh',
    process.execPath,
    join(dist, 'cli.js'),
    'sign',
    path,
    ...author.args,
  ]);
  expect([code, sha256(path), besides(path)]).toEqual([2, before, []]);
  expect(stderr).toContain('[write-failed]');
});

it('a package that changes midway is not overwritten', async () => {
  const path = makeZip(WIDGET);
  expect(
    (
      await sign(path, {
        key: meddling(() => writeFileSync(path, 'newer build')),
        cert: author.chain,
      })
    ).errors,
  ).toEqual(['input-changed']);
  expect([readFileSync(path, 'utf8'), besides(path)]).toEqual(['newer build', []]);
});

it.each(['widget', 'widget-manifest'])(
  'a folder that changes midway gives no %s',
  async (format) => {
    const [folder, output] = [makeFolder(WIDGET), scratch()];
    const key = meddling(() => appendFileSync(join(folder, 'index.html'), '!'));
    expect((await sign(folder, { key, cert: author.chain, output, format })).errors).toEqual([
      'input-changed',
    ]);
    expect(readdirSync(output)).toEqual([]);
  },
);

it('signing through a link replaces the file and keeps the link', async () => {
  const [path, link] = [makeZip(WIDGET), join(scratch(), 'latest.wgt')];
  symlinkSync(path, link);
  await sign(link, as(author));
  expect([lstatSync(link).isSymbolicLink(), (await intact(path)).pkg.status]).toEqual([
    true,
    'valid',
  ]);
});

it('hard links to one package are each signed', async () => {
  const path = makeZip(WIDGET);
  const links = [1, 2, 3].map((number) => `${path}.${number}`);
  for (const link of links) linkSync(path, link);
  expect((await sign(links, as(author))).errors).toEqual([]);
  expect((await intact(path)).pkg.status).toBe('unsigned');
});

it('an output that is no ordinary file is never replaced', async () => {
  const output = join(scratch(), 'pipe');
  await run('mkfifo', [output]);
  expect((await sign(makeZip(WIDGET), { ...as(author), output })).errors).toEqual(['write-failed']);
  expect(lstatSync(output).isFIFO()).toBe(true);
});

describe('a package large enough for several threads', () => {
  const text = randomBytes(20_000).toString('hex').repeat(20);
  const entries = [
    ...Object.entries(WIDGET),
    ...Array.from({ length: 80 }, (_, index) => [`f${index}.txt`, index + text]),
  ].map(([name, data], index) => ({ name, data, method: index % 8 ? 0 : 8 }));

  it('is copied exactly around an entry that is left out, and its digests are right', async () => {
    const path = makeZip(entries);
    const { pkg } = await sign(path, { ...as(author), exclude: 'f40.txt' });
    expect(pkg.sha256).toBe(sha256(path));
    const { stdout } = await run('unzip', ['-p', path, 'author-signature.xml']);
    for (const { name, data } of entries)
      expect(stdout.includes(createHash('sha256').update(data).digest('base64'))).toBe(
        name !== 'f40.txt',
      );
    expect((await intact(path)).problems).toEqual([]);
  });

  it('names a damaged entry, whichever thread met it', async () => {
    for (const index of [30, 61, 82]) {
      const path = makeZip(entries.with(index, { ...entries[index], crc: 1 }));
      expect((await sign(path, as(author))).problems).toMatchObject([
        { code: 'zip-corrupt', file: entries[index].name },
      ]);
      expect(besides(path)).toEqual([]);
    }
  });
});
