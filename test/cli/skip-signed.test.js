import { createHash, createPrivateKey, createPublicKey, sign as signBytes } from 'node:crypto';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { authority, issue } from '../support/keys.js';
import {
  as,
  corpusRows,
  countersign,
  intact,
  makeFolder,
  OPC,
  sign,
  signedZip,
} from '../support/packages.js';
import { hasShared, scratch, scratchFile } from '../support/paths.js';
import { startTsa } from '../support/responders.js';
import { cli } from '../support/run.js';
import { editZip, makeZip, readZip, TIZEN, WIDGET } from '../support/zip.js';

const ca = authority();
const author = issue('Author', { issuer: ca });
const store = issue('Store');
const skipping = { ...as(author), skipSigned: true };
const status = async (run) => (await run).pkg.status;
const stamp = (path) => statSync(path, { bigint: true }).ino;

const PACKAGES = {
  widget: [WIDGET, 'index.html'],
  'widget-manifest': [WIDGET, 'index.html'],
  tizen: [TIZEN, 'index.html'],
  vsix: [OPC.vsix, 'LICENSE'],
  hlkx: [OPC.hlkx, 'hck/data/PackageInfo.xml'],
  office: [OPC.office, 'word/styles.xml'],
  '3mf': [OPC['3mf'], '3D/3dmodel.model'],
  opc: [OPC.opc, 'main.txt'],
};

describe.each(Object.entries(PACKAGES))('%s', (format, [files, entry]) => {
  const options = { ...skipping, format };

  it('is signed once in place, and then left as it is', async () => {
    const path = makeZip(files);
    const first = await sign(path, options);
    const before = stamp(path);
    const second = await sign(path, { ...options, replace: true });
    expect([first.pkg.status, second.pkg.status]).toEqual(['signed', 'unchanged']);
    expect(second.pkg).toMatchObject({ output: path, sha256: first.pkg.sha256 });
    expect([second.report.ok, stamp(path)]).toEqual([true, before]);
  });

  it('is packed from a folder again only when the folder has changed', async () => {
    const folder = makeFolder(files);
    const packing = { ...options, output: join(scratch(), 'out.zip') };
    expect(await status(sign(folder, packing))).toBe('signed');
    const before = stamp(packing.output);
    expect(await status(sign(folder, packing))).toBe('unchanged');
    expect(stamp(packing.output)).toBe(before);
    writeFileSync(join(folder, entry), '<changed/>');
    expect(await status(sign(folder, packing))).toBe('signed');
    expect(String(readZip(packing.output)[entry])).toBe('<changed/>');
  });
});

describe('a package is not taken for signed', () => {
  it('by another key, in another role, or without the distributor that is asked for', async () => {
    const both = { distributorKey: store.key, distributorCert: store.chain };
    const byStore = await signedZip(WIDGET, store);
    await countersign(byStore, as(author));
    expect((await sign(byStore, skipping)).errors).toEqual(['already-signed']);
    const path = await signedZip(WIDGET, author);
    expect(await status(sign(path, { ...skipping, ...both, replace: true }))).toBe('signed');
    expect(await status(sign(path, { ...skipping, ...both }))).toBe('unchanged');
  });

  it.each([
    ['a changed file', WIDGET, { 'index.html': 'changed' }],
    ['an added file', WIDGET, { 'new.js': '' }],
    ['an added part that is only a warning', OPC.opc, { 'new.txt': '' }],
  ])('after %s', async (_, files, edit) => {
    const path = editZip(await signedZip(files, author), edit);
    expect(await status(sign(path, { ...skipping, replace: true }))).toBe('signed');
    expect(await status(sign(path, { ...skipping, replace: true }))).toBe('unchanged');
  });

  it('when only a content type differs from the output', async () => {
    const output = join(scratch(), 'out.zip');
    await sign(makeZip(OPC.opc), { ...skipping, output });
    const types = OPC.opc['[Content_Types].xml'].replace('text/plain', 'text/html');
    const retyped = makeZip({ ...OPC.opc, '[Content_Types].xml': types });
    expect(await status(sign(retyped, { ...skipping, output }))).toBe('signed');
  });

  it('when the output is damaged, or no package at all', async () => {
    const changed = editZip(await signedZip(WIDGET, author), { 'author-signature.xml': '<a/>' });
    for (const output of [changed, scratchFile('out.wgt', 'rubbish')]) {
      expect(await status(sign(makeZip(WIDGET), { ...skipping, output }))).toBe('signed');
      expect(await status(intact(output))).toBe('valid');
    }
  });
});

function signerOf({ key }) {
  const secret = createPrivateKey(readFileSync(key));
  return {
    publicKey: async () => createPublicKey(secret),
    sign: vi.fn(async (data, { hash }) => signBytes(hash, data, secret)),
    [Symbol.asyncDispose]: async () => {},
  };
}

it('a comparison with the output spends no signature', async () => {
  const key = signerOf(author);
  const options = { ...skipping, key, output: join(scratch(), 'a.vsix') };
  const folder = makeFolder(OPC.vsix);
  await sign(folder, options);
  expect(await status(sign(folder, options))).toBe('unchanged');
  expect(key.sign).toHaveBeenCalledOnce();
});

it("a short-lived key's forerunner counts, if it has the same name and authority", async () => {
  const tsa = await startTsa();
  onTestFinished(tsa.close);
  const renewed = issue('Author', { issuer: ca, key: store.key });
  const options = { ...skipping, cert: renewed.chain, timestamp: tsa.url };
  const key = { ...signerOf(renewed), shortLived: true };
  const statusAfter = async (earlier, more) =>
    status(sign(await signedZip(WIDGET, earlier), { ...options, key, ...more }));
  expect(await statusAfter(author)).toBe('unchanged');
  expect(await statusAfter(author, { key: signerOf(renewed) })).toBe('error');
  expect(await statusAfter(issue('Author', { type: 'P-256' }))).toBe('error');
  expect(await statusAfter(issue('Other', { issuer: ca, type: 'P-256' }))).toBe('error');
});

it('a signed input is passed on to the output byte for byte', async () => {
  const path = await signedZip(WIDGET, author);
  const output = join(scratch(), 'signed/app.wgt');
  const { code, stdout } = await cli(['sign', path, ...author.args, '--skip-signed', '-o', output]);
  const sha256 = createHash('sha256').update(readFileSync(path)).digest('hex');
  expect([code, stdout]).toEqual([0, expect.stringContaining('app.wgt: unchanged (widget)')]);
  expect(stdout).toContain(sha256);
  expect(readFileSync(output)).toEqual(readFileSync(path));
});

it('--strict refuses a skipped package that has a warning, and copies nothing', async () => {
  const output = join(scratch(), 'app.wgt');
  const path = await signedZip(TIZEN, author);
  expect(await status(sign(path, { ...skipping, output, strict: true }))).toBe('untrusted');
  expect(existsSync(output)).toBe(false);
});

it.each([
  ['in the document', {}],
  ['in a copy', { output: join(scratch(), 'signed.xml') }],
  ['beside the file', { detached: true, replace: true }],
  ['in another folder', { detached: true, replace: true, output: `${scratch()}/` }],
])('plain XML with its signature %s is signed again only after a change', async (_, more) => {
  const path = scratchFile('a b.xml', '<a>1</a>');
  const options = { ...skipping, ...more };
  expect(await status(sign(path, options))).toBe('signed');
  expect(await status(sign(path, options))).toBe('unchanged');
  writeFileSync(path, '<a>2</a>');
  expect(await status(sign(path, options))).toBe('signed');
});

describe('countersign', () => {
  const vetting = { ...as(store), trust: ca.root, skipSigned: true, strict: true };

  it('settles, though its own signature is not one that it was told to trust', async () => {
    const path = await signedZip(WIDGET, author);
    expect(await status(countersign(path, vetting))).toBe('signed');
    const { pkg } = await countersign(path, vetting);
    expect(pkg.status).toBe('unchanged');
    expect(pkg.signatures.map(({ status }) => status)).toEqual(['valid', 'inspected']);
  });

  it('still vets the author of a package that it has signed', async () => {
    const path = await signedZip(WIDGET, issue('Stranger', { type: 'P-256' }));
    await countersign(path, as(store));
    expect(await status(countersign(path, vetting))).toBe('untrusted');
  });

  it("keeps an output only if it has the input's author", async () => {
    const options = { ...as(store), skipSigned: true, output: join(scratch(), 'app.wgt') };
    const path = await signedZip(WIDGET, author);
    expect(await status(countersign(path, options))).toBe('signed');
    expect(await status(countersign(path, options))).toBe('unchanged');
    const other = await signedZip(WIDGET, issue('Other', { type: 'P-256' }));
    expect(await status(countersign(other, options))).toBe('signed');
  });
});

it.skipIf(!hasShared)('every real Open Packaging file settles after one run', async () => {
  const unsigned = corpusRows('opc').filter(({ expected }) => expected === 'unsigned');
  expect(unsigned.length).toBeGreaterThan(0);
  for (const { path, file } of unsigned) {
    const options = { ...skipping, output: `${scratch()}/` };
    const statuses = [await status(sign(path, options)), await status(sign(path, options))];
    expect(statuses, file).toEqual(['signed', 'unchanged']);
  }
});
