import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { issue } from '../support/keys.js';
import {
  as,
  corpusRows,
  countersign,
  intact,
  lib,
  makeFolder,
  sign,
  signedZip,
  verify,
} from '../support/packages.js';
import { hasShared, scratch } from '../support/paths.js';
import { cli } from '../support/run.js';
import { makeZip, TIZEN, WIDGET } from '../support/zip.js';
import { asDistributor, ca, forDevices, said, signer, signerUnder, webApp } from './support.js';

const author = signer('Author');
const store = signer('Store');
const samsung = {
  public: signerUnder('VD DEVELOPER Public CA Class', forDevices('TV1', 'TV2')),
  partner: signerUnder('VD DEVELOPER Partner CA Class'),
  platform: signerUnder('VD DEVELOPER Platform CA Class'),
};
const TIZEN_ORG = 'http://tizen.org/privilege/';
const SAMSUNG_COM = 'http://developer.samsung.com/privilege/';

/** What sign says under one code, after checking that verify says the same of the result. */
async function findings(code, files, by, distributor, options) {
  const path = makeZip(files);
  const signing = await sign(path, { ...as(by), ...asDistributor(distributor), ...options });
  expect(signing.pkg.status).toBe('signed');
  const lines = (result) => said(result, code).split('\n').sort();
  expect(lines(await intact(path))).toEqual(lines(signing));
  return said(signing, code);
}

describe('privileges', () => {
  const needs = async (files, distributor) => {
    const text = await findings('tizen-privilege', files, author, distributor);
    return [...text.matchAll(/^(\S+) asks for .*\/(\S+), which needs the (\w+) level/gm)].map(
      (match) => match.slice(1).join(' '),
    );
  };
  const manifest = (...elements) =>
    `<manifest xmlns="http://tizen.org/ns/packages"><privileges>${elements.join('')}</privileges></manifest>`;
  const web = webApp(
    `${SAMSUNG_COM}drmplay`,
    `${SAMSUNG_COM}drminfo`,
    `${SAMSUNG_COM}anything.partner`,
    `${SAMSUNG_COM}unheard-of`,
    `${TIZEN_ORG}internet`,
    `${TIZEN_ORG}nfc.admin`,
    `${TIZEN_ORG}appmanager.kill`,
    `${TIZEN_ORG}packagemanager.install`,
    'http://example.org/privilege/sso.partner',
  );

  it('each above the level is named with the level that it needs', async () => {
    expect(await needs(web, samsung.public)).toEqual([
      'config.xml drminfo partner',
      'config.xml anything.partner partner',
      'config.xml appmanager.kill partner',
      'config.xml packagemanager.install platform',
    ]);
    expect(await needs(web, samsung.partner)).toEqual([
      'config.xml packagemanager.install platform',
    ]);
    expect(await needs(web, samsung.platform)).toEqual([]);
  });

  it('an unknown level, and a privilege in a comment, give no warning', async () => {
    expect(await needs(web, store)).toEqual([]);
    const config = webApp(`${SAMSUNG_COM}drminfo`)['config.xml'].replace(
      /<tizen:p.*?>/,
      '<!--$&-->',
    );
    expect(await needs({ 'config.xml': config }, samsung.public)).toEqual([]);
  });

  it("a native app has its own levels, and a hybrid app's web part the web's", async () => {
    const files = {
      'tizen-manifest.xml': manifest(
        `<privilege>\n  ${TIZEN_ORG}nfc.admin\n</privilege>`,
        `<privilege type="wgt">${TIZEN_ORG}appmanager.kill</privilege>`,
        `<privilege>${SAMSUNG_COM}sso.partner</privilege>`,
      ),
      'res/wgt/config.xml': webApp(`${TIZEN_ORG}nfc.admin`, `${SAMSUNG_COM}drminfo`)['config.xml'],
    };
    expect(await needs(files, samsung.public)).toEqual([
      'tizen-manifest.xml nfc.admin platform',
      'tizen-manifest.xml appmanager.kill partner',
      'tizen-manifest.xml sso.partner partner',
      'res/wgt/config.xml drminfo partner',
    ]);
    const { pkg } = await sign(makeFolder(files), { ...as(author), output: `${scratch()}/` });
    expect(pkg.output).toMatch(/\.wgt$/);
  });

  it('only signature1.xml grants them', async () => {
    const app = webApp(`${SAMSUNG_COM}drminfo`);
    const path = await signedZip(app, author, asDistributor(samsung.public));
    expect((await countersign(path, as(samsung.partner))).warnings).toEqual(['tizen-privilege']);
    expect((await countersign(path, { ...as(samsung.partner), replace: true })).warnings).toEqual([
      'signatures-dropped',
    ]);
    expect((await countersign(path, as(samsung.public))).warnings).toEqual([]);
  });

  it.each([
    ['Tizen Public Distributor CA', 'public'],
    ['Tizen Partner Distributor CA', 'partner'],
    ['Tizen Partner-Manufacturer Distributor CA', 'platform'],
    ['Tizen Studio Public CA Class', 'public'],
    ['Tizen Studio Platform CA Class', 'platform'],
    ['VD USB Demo Verify Distributor Partner CA Class', 'partner'],
    ['Samsung VD Author CA', undefined],
    ['Example Public CA', undefined],
  ])('the level under %s is %s', async (name, level) => {
    expect((await lib.checkKey(as(signerUnder(name)))).level).toBe(level);
  });
});

describe('certificates', () => {
  const faults = (by, distributor, options) =>
    findings('tizen-certificate', TIZEN, by, distributor, options);

  it("Samsung's draw no warning at all", async () => {
    const path = makeZip(TIZEN);
    const keys = { ...as(signerUnder('Samsung VD Author CA')), ...asDistributor(samsung.public) };
    expect((await sign(path, { ...keys, strict: true })).problems).toEqual([]);
    expect((await verify(path, { trust: ca.root, strict: true })).problems).toEqual([]);
  });

  it('a self-signed one, in either role', async () => {
    const self = issue('Self', { type: 'P-256' });
    expect(await faults(self, store)).toMatch(/^author-signature.xml has a self-signed author/);
    expect(await faults(author, self)).toMatch(/^signature1.xml has a self-signed distributor/);
  });

  it("the author's as the distributor's, in one pass or two", async () => {
    const fault = /^signature1.xml is made with the author's certificate/;
    expect(await faults(author, author)).toMatch(fault);
    expect(said(await countersign(await signedZip(TIZEN, author), as(author)))).toMatch(fault);
  });

  it("those of a known CA in each other's roles", async () => {
    const text = await faults(samsung.public, signerUnder('Samsung Author CA Class'));
    expect(text).toContain("author-signature.xml is made with a distributor's certificate");
    expect(text).toContain("signature1.xml is made with an author's certificate");
  });

  it('a chain that OpenSSL refuses', async () => {
    const odd = signer('Odd', { extensions: ['1.2.3.4=critical,ASN1:NULL'] });
    expect(await faults(odd, store)).toMatch(/has a chain that a device refuses.*critical/);
    expect(await faults(signer('Under', { issuer: author }), store)).toContain('it is not a CA');
  });

  it('one that started within the last ten minutes', async () => {
    const startedAgo = (minutes) => signer('New', { from: -minutes / 1440 });
    const code = 'tizen-just-issued';
    expect(await findings(code, TIZEN, author, startedAgo(2))).toContain('not valid yet');
    expect(await findings(code, TIZEN, author, startedAgo(11))).toBe('');
  });

  it("the SDK's placeholders, worded by role", async () => {
    const sdkAuthor = signerUnder('Tizen Developers CA');
    const text = await faults(sdkAuthor, signerUnder('Tizen Studio Public CA Class'));
    expect(text).toMatch(/author-signature.xml uses a placeholder author .*SDK.*store.* refuse/);
    expect(text).toMatch(/signature1.xml uses a placeholder distributor .*SDK.*store replaces it/);
  });

  it("the SDK's expired distributor signs when allowed, and nobody is told to renew it", async () => {
    const old = signerUnder('Tizen Public Distributor CA', { term: { from: -3000, to: -1000 } });
    const keys = { ...as(author), ...asDistributor(old) };
    const path = makeZip(TIZEN);
    const refused = await sign(path, keys);
    expect(refused.errors).toEqual(['certificate-expired']);
    expect(said(refused)).toMatch(/cannot be renewed.*--allow-expired/);
    const allowed = await sign(path, { ...keys, allowExpired: true });
    expect(allowed).toMatchObject({
      pkg: { status: 'signed' },
      warnings: ['certificate-expired', 'tizen-certificate'],
    });
    for (const result of [refused, allowed, await intact(path)]) {
      expect(said(result)).not.toMatch(/Renew it|a TV refuses/);
    }
  });

  it("an author under the SDK's CA learns what to do before it ends", async () => {
    const ending = signerUnder('Tizen Developers CA', { term: { to: 10 } });
    const result = await sign(makeZip(TIZEN), { ...as(ending), ...asDistributor(store) });
    const advice = said(result, 'certificate-expires-soon');
    expect(advice).toMatch(/from Samsung.*packseal key csr.*--allow-expired/);
    expect(advice).not.toMatch(/Renew it|timestamp/);
  });

  it("a signer that outlives the SDK's CA is refused, unlike one that ended with it", async () => {
    const issuer = signer('Tizen Developers CA', { ca: true, from: -3000, to: -5 });
    expect(await faults(signer('Outlives', { issuer }), store)).toContain('so a TV refuses it');
  });
});

describe('the package', () => {
  it('a distributor signature with no signature1.xml, or with a huge number', async () => {
    const path = await signedZip(TIZEN, author);
    const result = await countersign(path, { ...as(store), number: 2 });
    expect(said(result, 'tizen-signature-missing')).toContain('no signature1.xml');
    expect((await intact(path)).warnings).toEqual(['tizen-signature-missing']);
    expect((await countersign(path, { ...as(store), number: 1 })).warnings).toEqual([]);
    expect((await countersign(path, { ...as(store), number: 2 ** 31 })).warnings).toEqual([
      'tizen-file-name',
    ]);
  });

  it.each([
    ['config.xml', '', 'config.xml is empty'],
    ['config.xml', ' \r\n', 'config.xml is empty'],
    ['config.xml', '<widget', 'config.xml is not well-formed'],
    ['config.xml', TIZEN['config.xml'].replace('/>', '>'), 'config.xml is not well-formed'],
    ['tizen-manifest.xml', '<manifest>&</manifest>', 'tizen-manifest.xml is not well-formed'],
  ])('a %s of %j', async (file, content, message) => {
    const files = { 'index.html': '', [file]: content };
    expect(await findings('bad-configuration', files, author, store)).toContain(message);
  });

  it.each([
    ['a DOCTYPE', `<!DOCTYPE widget>${WIDGET['config.xml']}`],
    ['a byte-order mark', `\ufeff${TIZEN['config.xml']}\r\n`],
    ['UTF-16', Buffer.from(`\ufeff${TIZEN['config.xml']}`, 'utf16le')],
  ])('a config.xml with %s is sound', async (_, content) => {
    expect(await findings('bad-configuration', { 'config.xml': content }, author, store)).toBe('');
  });

  it.skipIf(!hasShared)("Tizen Studio's own draws only what is true of the SDK", async () => {
    const { path } = corpusRows('tizen').find(({ file }) => file === 'studio-good.wgt');
    const result = await intact(path, { at: '2016-01-01' });
    expect(result.warnings).toEqual(['legacy-algorithm', 'empty-identifier', 'tizen-certificate']);
    expect(said(result, 'tizen-certificate').match(/placeholder \w+|relies on/g)).toEqual([
      'placeholder distributor',
      'placeholder author',
    ]);
  });
});

describe('devices', () => {
  const keys = { ...as(author), ...asDistributor(samsung.public) };

  it('verify fails if the certificate lists devices, and not each that is asked for', async () => {
    const path = await signedZip(TIZEN, author, keys);
    const status = async (device, file = path) =>
      (await verify(file, { trust: ca.root, device })).pkg.status;
    expect(await status(['TV1', ' tv2 '])).toBe('valid');
    expect(await status(['TV1', 'TV3'])).toBe('untrusted');
    expect(await status('TV')).toBe('untrusted');
    expect(await status('TV3', await signedZip(TIZEN, author, asDistributor(store)))).toBe('valid');
    const result = await intact(path, { device: 'TV3', accept: 'device-not-listed' });
    expect(result.report.ok).toBe(false);
    expect(said(result, 'device-not-listed')).toContain('TV1, TV2, and not for the device "TV3"');
  });

  it("a certificate's devices bind a widget that is not marked as Tizen's, too", async () => {
    const options = { ...keys, format: 'widget', output: join(scratch(), 'plain.wgt') };
    expect((await sign(makeZip(TIZEN), { ...options, device: 'TV3' })).errors).toEqual([
      'device-not-listed',
    ]);
    await sign(makeZip(TIZEN), options);
    expect((await intact(options.output, { format: 'widget', device: 'TV3' })).errors).toEqual([
      'device-not-listed',
    ]);
  });

  it('sign and countersign write nothing for another device', async () => {
    const output = join(scratch(), 'out.wgt');
    const options = { output, device: 'TV3' };
    const refusal = { pkg: { status: 'untrusted' }, errors: ['device-not-listed'] };
    expect(await sign(makeZip(TIZEN), { ...keys, ...options })).toMatchObject(refusal);
    const signed = await signedZip(TIZEN, author);
    expect(await countersign(signed, { ...as(samsung.public), ...options })).toMatchObject(refusal);
    expect(existsSync(output)).toBe(false);
    const { pkg } = await sign(makeZip(TIZEN), { ...keys, output, device: 'TV2' });
    expect(pkg).toMatchObject({ output, signatures: [{}, { deviceIds: ['TV1', 'TV2'] }] });
  });

  it('key check lists them with the level, and fails for another', async () => {
    const { code, stdout } = await cli(['key', 'check', ...samsung.public.args, '--device', 'TV1']);
    expect(code).toBe(0);
    expect(stdout).toContain('privilege level: public\n  devices: TV1, TV2\n');
    expect(await lib.checkKey({ ...as(samsung.public), device: 'TV3' })).toMatchObject({
      ok: false,
      deviceIds: ['TV1', 'TV2'],
      problems: [{ code: 'device-not-listed' }],
    });
  });
});
