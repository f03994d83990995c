import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { openssl } from '../support/keys.js';
import { xmlsecWidget } from '../support/oracles.js';
import { countersign, lib, makeFolder, OPC, sign, signedZip, verify } from '../support/packages.js';
import { cli, packseal } from '../support/run.js';
import { makeZip, TIZEN } from '../support/zip.js';
import { ca, forDevices, said, signer, signerUnder } from './support.js';

const PASSWORD = 'made-up & é';
const IN_XML = PASSWORD.replace('&', '&amp;');
/** Tizen Studio writes its public default password in this form. */
const SDK = {
  password: 'tizenpkcs12passfordsigner',
  scrambled: 'Vy63flx5JBMc5GA4iEf8oFy+8aKE7FX/+arrDcO4I5k=',
};

const pkcs12 = (key, certificates, password) =>
  openssl([
    'pkcs12',
    '-export',
    '-legacy',
    '-inkey',
    key,
    '-in',
    certificates,
    '-passout',
    `pass:${password}`,
  ]);

const author = signer('Author');
const store = signerUnder('VD DEVELOPER Partner CA Class', forDevices('TV1'));
const second = signer('Second');
const FILES = {
  'keys/author.p12': pkcs12(author.key, author.cert, PASSWORD),
  'keys/store.p12': pkcs12(store.key, store.chain, SDK.password),
  'keys/second.p12': pkcs12(second.key, second.chain, PASSWORD),
  'keys/ca.cer': readFileSync(ca.cert),
};

const AUTHOR = { distributor: 0, key: 'keys/author.p12', ca: 'keys/ca.cer', password: IN_XML };
const STORE = { distributor: 1, key: 'keys/store.p12', password: SDK.scrambled };
const SECOND = { distributor: 2, key: 'keys/second.p12', password: IN_XML };
const UNUSED = { distributor: 2, key: '', password: 'xmEcrXPl1ss=' };

function profileXml(name, items) {
  const elements = items.map((item) => {
    const attributes = Object.entries({ ca: '', rootca: '', ...item });
    return `<profileitem ${attributes.map(([key, value]) => `${key}="${value}"`).join(' ')}/>\n`;
  });
  return `<profile name="${name}">\n${elements.join('')}</profile>\n`;
}

const profilesXml = (active, ...profiles) =>
  `<?xml version="1.0"?>\n<profiles active="${active}" version="3.1">\n${profiles.join('')}</profiles>`;

/** Saves a profiles.xml beside the keys, and returns its path. */
const save = (xml, more) => join(makeFolder({ ...FILES, ...more, 'p.xml': xml }), 'p.xml');
const profileOf = (items, more) => save(profilesXml('tv', profileXml('tv', items)), more);
const signersOf = ({ pkg }) => pkg.signatures.map((item) => `${item.file} ${item.signer.subject}`);
const signWith = (profile, options) => sign(makeZip(TIZEN), { profile, ...options });

describe('signing with a profile', () => {
  it('gives the author and both distributors, with their CA files', async () => {
    const path = makeZip(TIZEN);
    const profile = profileOf([SECOND, AUTHOR, STORE]);
    const result = await packseal(['sign', path, '--profile', profile, '--strict']);
    expect(signersOf(result)).toEqual([
      'author-signature.xml CN=Author',
      'signature1.xml CN=Signer',
      'signature2.xml CN=Second',
    ]);
    for (const { file } of result.pkg.signatures) {
      expect(await xmlsecWidget(path, file, ca.root)).toBe('OK');
    }
    expect((await verify(path, { trust: ca.root, strict: true })).problems).toEqual([]);
  });

  it('takes the active one, the named one, or the only one', async () => {
    const other = profileXml('other', [{ ...SECOND, distributor: 0 }]);
    const profile = save(profilesXml('tv', other, profileXml('tv', [AUTHOR, STORE, UNUSED])));
    expect(signersOf(await signWith(profile))).toHaveLength(2);
    const named = ['author-signature.xml CN=Second'];
    expect(signersOf(await signWith(profile, { profileName: 'other' }))).toEqual(named);
    expect(signersOf(await signWith(save(profilesXml('', other))))).toEqual(named);
  });

  it('reads one that was saved on Windows', async () => {
    const items = [{ ...AUTHOR, key: 'keys\\author.p12' }, STORE];
    const xml = profilesXml('tv', profileXml('tv', items)).replaceAll('\n', '\r\n');
    expect((await signWith(save(Buffer.from(`\ufeff${xml}`, 'utf16le')))).problems).toEqual([]);
  });

  it("needs no CA file of the SDK's if the key file has the chain", async () => {
    const gone = { ca: '/tizen-studio/gone.cer' };
    expect((await signWith(profileOf([AUTHOR, { ...STORE, ...gone }]))).problems).toEqual([]);
    const result = await signWith(profileOf([{ ...AUTHOR, ...gone }]));
    expect(said(result, 'bad-tizen-profile')).toContain('author key needs /tizen-studio/gone.cer');
  });

  it('countersigns with the distributors alone', async () => {
    const profile = profileOf([{ ...AUTHOR, key: 'gone.p12' }, STORE, SECOND]);
    const result = await countersign(await signedZip(TIZEN, author), { profile });
    expect(result.problems).toEqual([]);
    expect(signersOf(result).slice(1)).toEqual([
      'signature1.xml CN=Signer',
      'signature2.xml CN=Second',
    ]);
  });

  it('refuses to drop the second distributor for a format that takes one', async () => {
    const result = await sign(makeZip(OPC.opc, 'a.zip'), {
      profile: profileOf([AUTHOR, STORE, SECOND]),
    });
    expect(said(result, 'usage')).toContain('two distributors');
  });

  it('never overwrites the profile or its keys', async () => {
    const profile = profileOf([AUTHOR]);
    for (const output of [profile, join(profile, '../keys/author.p12')]) {
      await expect(signWith(profile, { output })).rejects.toThrow('a key or certificate');
    }
  });
});

describe('passwords', () => {
  const inFile = [{ ...STORE, distributor: 0, password: 'keys/store.pwd' }];
  const WINDOWS_BLOB = Buffer.from('01000000d08c9ddf0115d1118c7a00c04fc297eb01000000', 'hex');

  it.each([
    ['as it is', `${SDK.password}\r\n`],
    ['scrambled', `${SDK.scrambled}\n`],
    ['in UTF-16', Buffer.from(`\ufeff${SDK.password}\r\n`, 'utf16le')],
  ])('come from a .pwd file that holds one %s', async (_, content) => {
    const profile = profileOf(inFile, { 'keys/store.pwd': content });
    expect(await lib.checkKey({ profile })).toMatchObject({ ok: true });
  });

  it.each([
    ['absent', {}],
    ['empty', { 'keys/store.pwd': '' }],
    ['protected by Windows', { 'keys/store.pwd': WINDOWS_BLOB }],
  ])('are in the keyring if that file is %s, and then come from the user', async (_, files) => {
    const profile = profileOf(inFile, files);
    expect(said(await signWith(profile), 'wrong-password')).toMatch(
      /author key .*system's keyring.*PACKSEAL_KEY_PASSWORD/,
    );
    expect((await signWith(profile, { keyPassword: SDK.password })).pkg.status).toBe('signed');
  });

  it("come from the variables where the profile's do not fit, and only there", async () => {
    const profile = profileOf([
      { ...AUTHOR, password: '$KEY_PW' },
      { ...STORE, password: '' },
      SECOND,
    ]);
    const env = {
      PACKSEAL_KEY_PASSWORD: PASSWORD,
      PACKSEAL_DISTRIBUTOR_KEY_PASSWORD: SDK.password,
    };
    expect((await packseal(['sign', makeZip(TIZEN), '--profile', profile], { env })).code).toBe(0);
  });

  it('are never shown', async () => {
    const secret = 'hunter2';
    const withPassword = (password) => profileOf([{ ...AUTHOR, password }]);
    const content = readFileSync(withPassword(secret));
    const profiles = [
      ...[secret, `${secret}.pwd`, `a&${secret};`, `a" ${secret}:x="`].map(withPassword),
      content.toString(),
      content.toString('base64'),
    ];
    for (const profile of profiles) {
      const report = await lib.checkKey({ profile, keyPassword: `${secret}!` });
      expect(report.ok).toBe(false);
      expect(JSON.stringify(report)).not.toMatch(/hunter|PD94/);
    }
  });
});

describe('a profile that cannot serve is refused with the next step', () => {
  const two = [profileXml('a', [AUTHOR]), profileXml('b', [AUTHOR])];

  it.each([
    [
      () => ({ profile: save(profilesXml('', ...two)) }),
      /no active .*--profile-name from "a", "b"/,
    ],
    [() => ({ profile: save(profilesXml('a', ...two)), profileName: 'c' }), /no profile named "c"/],
    [() => ({ profile: save(profilesXml('')) }), /holds no signing profile/],
    [() => ({ profile: save(TIZEN['config.xml']) }), /holds no signing profile/],
    [() => ({ profile: save('<profiles>\n<') }), /not well-formed XML at line 2/],
    [() => ({ profile: 'gone.xml' }), /--profile gone.xml: it does not exist/],
    [() => ({ profile: profileOf([STORE]) }), /"tv" has no author key/],
    [() => ({ profile: profileOf([AUTHOR]), key: author.key }), /takes the place of --key/],
    [() => ({ key: author.key, profileName: 'tv' }), /--profile-name needs --profile/],
  ])('case %#', async (options, message) => {
    await expect(sign(makeZip(TIZEN), options())).rejects.toThrow(message);
  });

  it('one with no distributor cannot countersign', async () => {
    const profile = profileOf([AUTHOR, UNUSED]);
    await expect(countersign(makeZip(TIZEN), { profile })).rejects.toThrow('no distributor key');
  });
});

it('key check tries every key of a profile', async () => {
  const profile = profileOf([AUTHOR, STORE, SECOND]);
  expect(await lib.checkKey({ profile, device: 'TV1' })).toMatchObject({
    ok: true,
    chain: [{ subject: 'CN=Author' }, { subject: 'CN=Test CA' }],
    distributors: [{ ok: true, level: 'partner', deviceIds: ['TV1'] }, { ok: true }],
  });
  writeFileSync(join(profile, '../keys/second.p12'), '');
  const { code, stderr } = await cli(['key', 'check', '--profile', profile]);
  expect(code).toBe(2);
  expect(stderr).toMatch(
    /^The profile is not ready[^]*distributor 1[^]*partner[^]*distributor 2\n.*second/,
  );
});
