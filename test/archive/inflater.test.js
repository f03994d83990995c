// On a Node whose zlib streams have no native handle of the known shape, all works as before.
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { deflateRawSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { issue } from '../support/keys.js';
import { intact, signedZip } from '../support/packages.js';
import { scratchFile } from '../support/paths.js';
import { packseal } from '../support/run.js';
import { makeZip, WIDGET } from '../support/zip.js';

const author = issue('Author', { type: 'P-256' });
const FILES = { ...WIDGET, empty: '', 'big.txt': randomBytes(900_000).toString('hex') };

/** It also says how often the public function ran, so that the test knows which way was taken. */
const WITHOUT_HANDLE = `
  const zlib = require('node:zlib');
  const { inflateRawSync } = zlib;
  let calls = 0;
  Object.defineProperty(zlib, 'createInflateRaw', { value: () => ({}) });
  zlib.inflateRawSync = (...args) => (calls++, inflateRawSync(...args));
  process.on('exit', () => process.stderr.write('public calls: ' + calls));
`;
const env = { NODE_OPTIONS: `--require ${scratchFile('without-handle.cjs', WITHOUT_HANDLE)}` };

async function withoutHandle(args, input) {
  const result = await packseal(args, { env, input });
  expect(result.stderr).toMatch(/public calls: [1-9]/);
  return result;
}

it('signs, and verifies from a pipe', async () => {
  const path = makeZip(FILES);
  await withoutHandle(['sign', path, ...author.args]);
  expect((await intact(path)).pkg.status).toBe('valid');

  const input = readFileSync(await signedZip(FILES, author, { format: 'widget-manifest' }));
  expect((await withoutHandle(['verify', '-', '--integrity-only'], input)).pkg.status).toBe(
    'valid',
  );
});

it('refuses the same archives in the same words', async () => {
  const data = 'some content, some content';
  const faults = [
    { stored: Buffer.concat([deflateRawSync(data), Buffer.from('hidden')]) },
    { stored: deflateRawSync(data, { finishFlush: 2 }) },
    { stored: Buffer.from('\x07junk') },
    { data: Buffer.alloc(1 << 22), size: 10 },
    { size: 999 },
    { crc: 1 },
  ];
  const config = { name: 'config.xml', data: WIDGET['config.xml'] };
  const paths = faults.map((fault) => makeZip([config, { name: 'a.js', data, ...fault }]));
  const { problems } = await withoutHandle(['verify', ...paths, '--integrity-only']);
  expect(problems.map(({ file }) => file)).toEqual(faults.map(() => 'a.js'));
  expect(problems).toEqual((await intact(paths)).problems);
});
