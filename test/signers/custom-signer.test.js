import { createPrivateKey, createPublicKey, sign as signBytes } from 'node:crypto';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { breaker } from '../../src/signers/opening/breaker.ts';
import { ServiceError } from '../../src/core/errors.ts';
import { authority, issue } from '../support/keys.js';
import { xmlsecWidget } from '../support/oracles.js';
import { dist, root, scratch } from '../support/paths.js';
import { digestReport, library, run } from '../support/run.js';
import { makeZip, WIDGET, zipBytes } from '../support/zip.js';

const ca = authority();
const author = issue('Author', { issuer: ca, type: 'P-384' });
const key = createPrivateKey(readFileSync(author.key));

const signer = (changes) => ({
  sign: async (data, { hash }) => signBytes(hash, data, { key, dsaEncoding: 'ieee-p1363' }),
  publicKey: async () => createPublicKey(key),
  certificates: async () => [readFileSync(author.chain)],
  [Symbol.asyncDispose]: vi.fn(),
  ...changes,
});

it('signs in the example, run as a user of the package runs it', async () => {
  const [project, path, rsa] = [scratch(), makeZip(WIDGET), issue('Author', { issuer: ca })];
  const installed = join(project, 'node_modules/packseal');
  mkdirSync(installed, { recursive: true });
  cpSync(join(root, 'package.json'), join(installed, 'package.json'));
  symlinkSync(dist, join(installed, 'dist'));
  writeFileSync(
    join(project, 'example.mjs'),
    readFileSync(join(root, 'examples/custom-signer.js')),
  );
  const { code, stderr } = await run(process.execPath, ['example.mjs', path, rsa.key, rsa.chain], {
    cwd: project,
  });
  expect([code, stderr]).toEqual([0, '']);
  expect(await xmlsecWidget(path, 'author-signature.xml', ca.root)).toBe('OK');
});

it("uses a Signer's own certificates and hashes, and leaves it open", async () => {
  const [path, own] = [makeZip(WIDGET), signer({ hashes: async () => ['sha512'] })];
  const { pkg } = digestReport(await (await library()).sign(path, { key: own }));
  expect(pkg.signatures[0].algorithm).toBe('ecdsa-sha512');
  expect(await xmlsecWidget(path, 'author-signature.xml', ca.root)).toBe('OK');
  expect(own[Symbol.asyncDispose]).not.toHaveBeenCalled();
});

it.each([
  ['throws', () => Promise.reject(new Error('vault is sealed')), /sign\(\).*vault is sealed/],
  ['returns DER', async (data, { hash }) => signBytes(hash, data, key), /DER.*r‖s/],
  ['returns text', async () => 'c2lnbmF0dXJl', /Uint8Array/],
  ['returns nothing but zeros', async () => new Uint8Array(96), /does not verify/],
  [
    'changes the data and signs that',
    (data, algorithm) => signer().sign(data.fill(0), algorithm),
    /does not verify/,
  ],
])('writes nothing when a Signer %s', async (_, sign, words) => {
  const path = makeZip(WIDGET);
  const { problems } = digestReport(await (await library()).sign(path, { key: signer({ sign }) }));
  expect(problems).toMatchObject([{ service: true, message: expect.stringMatching(words) }]);
  expect(readFileSync(path)).toEqual(zipBytes(WIDGET));
});

it('goes on after passing failures, but stops asking after eight in a row', async () => {
  const guarded = breaker();
  const fail = vi.fn(() => Promise.reject(new ServiceError('key-store-unavailable', 'down')));
  const failTimes = async (times) => {
    for (let n = 0; n < times; n++) await expect(guarded(fail)).rejects.toThrow('down');
  };
  await failTimes(7);
  expect(await guarded(async () => 'signed')).toBe('signed');
  await failTimes(20);
  expect(fail).toHaveBeenCalledTimes(15);
});
