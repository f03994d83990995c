// The parsers alone: nothing here opens a store or a connection.
import { basename, resolve } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import * as aws from '../../src/signers/aws-kms/name.ts';
import { parseKeyVaultName, parseSigningName } from '../../src/signers/azure/name.ts';
import { endpointFrom, proxyForKeyStore } from '../../src/signers/cloud/routes.ts';
import * as gcp from '../../src/signers/gcp-kms/name.ts';
import { parseUri, spell } from '../../src/signers/pkcs11/uri.ts';
import { isLocalKey } from '../../src/signers/stores.ts';
import * as vault from '../../src/signers/vault/name.ts';
import { scratchFile } from '../support/paths.js';

const VERSION = 'projects/p/locations/global/keyRings/r/cryptoKeys/k/cryptoKeyVersions/1';
afterEach(() => vi.unstubAllEnvs());

describe('a local key', () => {
  it.each([
    'key.pem',
    'C:\\keys\\author.p12',
    'projects/key.pem',
    '-----BEGIN PRIVATE KEY-----\nAA==',
    'MIGHAgEAMBMG',
  ])('is %j', (key) => expect(isLocalKey(key)).toBe(true));
  it.each([
    'awskms:///alias/a',
    ' arn:aws:kms:r:1:key/a\n',
    VERSION,
    'pkcs11:',
    'azurekms://v/k',
    'alias/a',
    '',
  ])('is not %j', (key) => expect(isLocalKey(key)).toBe(false));
});

it.each([
  'awskms://alias/a',
  'awskms:///',
  'awskms:///alias/',
  'arn:aws:iam::1:role/a',
  'arn:aws:kms::1:key/a',
])('refuses the AWS name %s', (name) =>
  expect(() => aws.parseName(name, '--key')).toThrow(/three slashes/),
);

describe('Google Cloud KMS', () => {
  it('needs a key version', () => {
    expect(() => gcp.parseName(VERSION.replace('/cryptoKeyVersions/1', ''), '--key')).toThrow(
      /no key version/,
    );
    expect(() => gcp.parseName('gcpkms://projects/p/k', '--key')).toThrow(/keyRings/);
  });

  it("takes an answer under the project's number, but not under another project or version", () => {
    const answers = [
      VERSION.replace('/p/', '/42/'),
      VERSION.replace('/p/', '/q/'),
      `${VERSION}0`,
      '',
    ];
    expect(answers.map((name) => gcp.sameName(VERSION, name))).toEqual([true, false, false, false]);
  });

  it.each([
    'http://kms.example',
    'http://127.0.0.1.example',
    'kms.example',
    'https://kms.example/v1',
  ])('refuses the endpoint %s', (url) => {
    vi.stubEnv('PACKSEAL_GCP_KMS_ENDPOINT', url);
    expect(() => endpointFrom('PACKSEAL_GCP_KMS_ENDPOINT')).toThrow(/loopback only/);
  });
});

describe('Azure', () => {
  const resource = 'https://vault.azure.net';

  it.each([
    ['azurekms://my-vault.vault.azure.net/k', { resource, name: 'k', version: undefined }],
    ['azurekms://V.Vault.Azure.net/keys/0a1b', { host: 'v.vault.azure.net', name: '0a1b' }],
    ['https://v.vault.azure.net:443/keys/k/0a1b', { name: 'k', version: '0a1b' }],
    ['https://v.vault.azure.net/certificates/k/', { name: 'k', version: undefined }],
    ['azurekms://h.managedhsm.azure.net/k', { isManagedHsm: true }],
    ['azurekms://v.vault.azure.cn/k', { authority: 'https://login.chinacloudapi.cn' }],
    ['azurekms://v.vault.usgovcloudapi.net/k', { resource: 'https://vault.usgovcloudapi.net' }],
  ])('reads %s', (key, expected) => {
    expect(isLocalKey(key)).toBe(false);
    expect(parseKeyVaultName(key, '--key')).toMatchObject(expected);
  });

  it.each([
    'azurekms://v/k',
    'azurekms://v.vault.azure.net',
    'azurekms://v.vault.azure.net.example/k',
    'azurekms://v.vault.example.net/k',
    'azurekms://v.vault.azure.net@example/k',
    'azurekms://v.vault.azure.net:8443/k',
    'azurekms://v.vault.azure.net/k/../x',
  ])('refuses %s', (key) => expect(() => parseKeyVaultName(key, '--key')).toThrow(/VAULT\./));

  it.each(['weu.codesigning.azure.net/a', 'weu.codesigning.azure.net.example/a/p', 'weu/a/p'])(
    'refuses the profile %s',
    (rest) => expect(() => parseSigningName(`azuresigning://${rest}`, '--key')).toThrow(/REGION/),
  );
});

it.each(['hashivault://', 'hashivault://a/b', 'openbao://a/0', 'hashivault://../sys'])(
  'refuses the transit key %s',
  (key) => expect(() => vault.parseName(key, '--key')).toThrow(/TRANSIT_SECRET_ENGINE_PATH/),
);

it.each([
  ['https://kms.example', 'proxy.example'],
  ['http://vault.example:8200', 'proxy.example'],
  ['http://127.0.0.1:8200', undefined],
  ['http://169.254.170.2', undefined],
])('chooses the proxy for a key store at %s: %s', (url, proxy) => {
  for (const name of Object.keys(process.env)) {
    if (/proxy/i.test(name)) vi.stubEnv(name, undefined);
  }
  vi.stubEnv('ALL_PROXY', 'proxy.example:3128');
  expect(proxyForKeyStore(new URL(url))?.hostname).toBe(proxy);
});

describe('a PKCS#11 URI', () => {
  const parse = (text) => parseUri(`pkcs11:${text}`, '--key');

  it('is percent-decoded once, to bytes', () => {
    expect(
      parse(
        '' +
          'token=My%20T%C3%B6ken;slot-id=0x10;object=a%253Bb+c;id=%00%FF;type=private?module-path=./p.so',
      ),
    ).toEqual({
      module: resolve('p.so'),
      token: { token: 'My Töken', 'slot-id': '16' },
      object: Buffer.from('a%3Bb+c'),
      id: Buffer.from([0, 255]),
    });
  });

  it('reads back what its messages spell', () => {
    const name = { object: Buffer.from('a;b&c=d?%'), id: Buffer.from([1, 0xab]) };
    expect(parse(`${spell(name)}?module-path=p.so`)).toMatchObject(name);
  });

  it.each([
    '?module-path=p.so&pin-value=u:s%3B3',
    'pin-value=u:s%3B3?module-path=p.so',
    '?module-path=p.so;pin-value=u:s%3B3',
  ])('gives its PIN in %s', (text) =>
    expect(parse(text)).toMatchObject({ module: 'p.so', pin: 'u:s;3' }),
  );

  it.each(['', 'file:', 'file://'])(
    'reads a pin-source written as %sPATH, without the line end',
    (prefix) => {
      expect(
        parse(`?module-path=p.so&pin-source=${prefix}${scratchFile('pin', '12 34\r\n')}`).pin,
      ).toBe('12 34');
    },
  );

  it.each([
    ['UTF-8', Buffer.from('\ufeff1234\n')],
    ['UTF-16, as PowerShell writes it', Buffer.from('\ufeff1234\r\n', 'utf16le')],
    ['big-endian UTF-16', Buffer.from('\ufeff1234', 'utf16le').swap16()],
  ])('reads a pin-source with the byte order mark of %s', (_, bytes) => {
    expect(parse(`?module-path=p.so&pin-source=${scratchFile('pin', bytes)}`).pin).toBe('1234');
  });

  it.each([
    ['opensc', 'opensc-pkcs11.so'],
    ['opensc-pkcs11', 'opensc-pkcs11.so'],
    ['opensc-pkcs11.so', 'opensc-pkcs11.so'],
    ['softhsm2', 'libsofthsm2.so'],
  ])('finds the module-name %s', (name, file) => {
    expect(basename(parse(`?module-name=${name}`).module)).toBe(file);
  });

  it.each([
    ['object=a', /module-path/],
    ['?module-name=no-such-module', /usual folders/],
    ['label=a?module-path=p.so', /unknown attribute "label"/],
    ['object=a;object=b?module-path=p.so', /twice/],
    ['type=cert?module-path=p.so', /type=private/],
    ['slot-id=first?module-path=p.so', /number/],
    ['?module-path=p.so&pin-value=hush%zz', /stray %/],
    ['?module-path=p.so&pin-value=12&hush=3', /%26/],
    ['?module-path=p.so?pin=hush', /PIN inside module-path/],
    ['?module-path=p.so&pin-value=hush&pin-source=a', /both/],
    ['?module-path=p.so&pin-source=|hush', /command/],
    ['?module-path=p.so&pin-source=hush', /does not exist/],
  ])('is refused without quoting a PIN: %s', (text, words) => {
    expect(() => parse(text)).toThrow(words);
    expect(() => parse(text)).not.toThrow('hush');
  });
});
