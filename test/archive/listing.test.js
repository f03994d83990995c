// On the command line, another thread reads a large ZIP's directory. That must change no result.
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { describe, expect, it } from 'vitest';
import { readDirectory } from '../../src/archive/zip/directory.ts';
import { DEFAULT_LIMITS } from '../../src/core/limits.ts';
import { issue } from '../support/keys.js';
import { as, intact, sign } from '../support/packages.js';
import { dist, scratch, scratchFile } from '../support/paths.js';
import { packseal, run } from '../support/run.js';
import { editZip, makeZip, WIDGET, zipBytes } from '../support/zip.js';

const author = issue('Author', { type: 'P-256' });
const key = ['--key', author.key, '--cert', author.chain];
const widget = Object.entries(WIDGET).map(([name, data]) => ({ name, data }));
const film = randomBytes(13 << 20);
const large = (...more) => makeZip([...widget, { name: 'a.mp4', data: film, method: 0 }, ...more]);

const sourceOf = (bytes) => ({
  size: bytes.length,
  read: (position, length) => bytes.subarray(position, position + length),
});
const namesOf = ({ entries }) => entries.map(({ name }) => name);

async function listedByThread(path) {
  const worker = new Worker(join(dist, 'scan-worker.js'), { execArgv: [] });
  worker.postMessage(path);
  const [listing] = await once(worker, 'message');
  await worker.terminate();
  return listing;
}

describe("a thread's listing", () => {
  it('is taken for the directory that it was made of, under the limits of the reader', async () => {
    const path = makeZip({ 'a.js': 'a', 'b.js': 'b' });
    const listing = await listedByThread(path);
    const source = sourceOf(readFileSync(path));
    expect(namesOf(listing)).toEqual(['a.js', 'b.js']);
    expect(readDirectory(source, DEFAULT_LIMITS, listing).entries).toBe(listing.entries);
    for (const limit of [{ entries: 1 }, { size: 1 }]) {
      const limits = { ...DEFAULT_LIMITS, ...limit };
      expect(() => readDirectory(source, limits, listing)).toThrow('over the limit of 1');
    }
  });

  it('is passed over if the file has become another', async () => {
    const listing = await listedByThread(makeZip({ 'a.js': 'a', 'b.js': 'b' }));
    const renamed = sourceOf(zipBytes({ 'a.js': 'a', 'c.js': 'b' }));
    expect(namesOf(readDirectory(renamed, DEFAULT_LIMITS, listing))).toEqual(['a.js', 'c.js']);

    // Here the directory has the same bytes, but lies further on.
    const gap = sourceOf(
      zipBytes([
        { name: 'a.js', data: 'a' },
        { name: 'b.js', data: 'b', after: 'hidden' },
      ]),
    );
    expect(readDirectory(gap, DEFAULT_LIMITS, listing)).toEqual(readDirectory(gap, DEFAULT_LIMITS));
  });

  it('is empty for what is no ZIP', async () => {
    expect(await listedByThread(scratchFile('a.wgt', 'text'))).toBeUndefined();
    expect(await listedByThread(scratch())).toBeUndefined();
  });
});

describe('a large package on the command line', () => {
  it('is signed with the warnings that the library gives, and verifies until it is edited', async () => {
    const odd = [{ name: 'dir\\b.js' }, { name: 'INDEX.html' }, { name: 'su', mode: 0o104755 }];
    const path = large(...odd);
    const output = join(scratch(), 'app.wgt');
    const { problems, warnings } = await packseal(['sign', ...key, '-o', output, path]);
    expect(warnings.sort()).toEqual(['backslash-names', 'similar-names', 'zip-unusual']);
    expect(problems).toEqual((await sign(path, as(author))).problems);

    const { stdout } = await run('unzip', ['-p', output, 'author-signature.xml']);
    expect(stdout).toContain(createHash('sha256').update(film).digest('base64'));
    expect((await packseal(['verify', output, '--integrity-only'])).pkg.status).toBe('valid');
    const edited = editZip(output, { 'dir/b.js': 'evil()' });
    expect((await packseal(['verify', edited, '--integrity-only'])).pkg.status).toBe('invalid');
  });

  it.each([
    ['a name that leads out', { name: '../a' }, 'bad-entry-name'],
    ['a duplicate', { name: 'a.mp4' }, 'zip-ambiguous'],
    ['a wrong CRC', { name: 'b.js', data: 'b', crc: 1 }, 'zip-corrupt'],
  ])('is refused for %s, as by the library', async (_, entry, code) => {
    const path = large(entry);
    const { problems, errors } = await packseal(['verify', path, '--integrity-only']);
    expect(errors).toEqual([code]);
    expect(problems).toEqual((await intact(path)).problems);
  });

  it('is held to the limits that the user sets', async () => {
    const { errors } = await packseal(['sign', large(), ...key, '--limit', 'size=1MiB']);
    expect(errors).toEqual(['limit-exceeded']);
  });

  it('keeps no run from ending that never opens it', async () => {
    const { code, errors } = await packseal(['sign', large(), '--no-such-flag']);
    expect([code, ...errors]).toEqual([2, 'usage']);
  });

  it('is signed by the main thread alone if no other can start', async () => {
    const broken = join(scratch(), 'dist');
    cpSync(dist, broken, { recursive: true });
    rmSync(join(broken, 'scan-worker.js'));
    const path = large();
    const result = await run(process.execPath, [join(broken, 'cli.js'), 'sign', path, ...key]);
    expect(result).toMatchObject({ code: 0, stderr: '' });
    expect((await intact(path)).pkg.status).toBe('valid');
  });

  it('has its own fault reported before that of a certificate', async () => {
    const wrong = ['--key', author.key, '--cert', scratchFile('cert.pem', 'no certificate')];
    const { report } = await packseal(['sign', large({ name: '../a' }), large(), ...wrong]);
    const codes = report.packages.map(({ problems }) => problems[0].code);
    expect(codes).toEqual(['bad-entry-name', 'unusable-material']);
  });
});
