// No secret goes into a package unnoticed, and nothing else is taken for one.
import { execFileSync } from 'node:child_process';
import { createPrivateKey, generateKeyPairSync, randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { issue } from '../support/keys.js';
import { as, countersign, intact, makeFolder, OPC, sign } from '../support/packages.js';
import { hasShared, scratch, shared } from '../support/paths.js';
import { makeZip, readZip, TIZEN, WIDGET } from '../support/zip.js';

const author = issue('Author');
const openssl = (...args) => execFileSync('openssl', args, { stdio: 'pipe' });
const lines = (bytes) => bytes.toString('base64').replace(/.{76}/g, '$&\n');
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

const pem = readFileSync(author.key, 'utf8');
const rsa = createPrivateKey(pem);
const ec = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey;
const locked = { cipher: 'aes-128-cbc', passphrase: 'made-up' };
const pkcs12 = ['pkcs12', '-export', '-in', author.cert, '-passout', 'pass:made-up'];
const p12 = openssl(...pkcs12, '-inkey', author.key);
const profiles = (password) =>
  `<profiles><profile name="tv"><profileitem key="a.p12" password="${password}"/></profile></profiles>`;

function javaStore() {
  const path = join(scratch(), 'store');
  const key = '-genkeypair -keyalg EC -dname CN=a -storetype JKS'.split(' ');
  const passwords = ['-storepass', 'made-up', '-keypass', 'made-up'];
  execFileSync('keytool', [...key, ...passwords, '-keystore', path], { stdio: 'pipe' });
  return readFileSync(path);
}
const jks = javaStore();

/** Files that are nothing but a secret, under names that do not tell. */
const SECRET_FILES = {
  'pem.txt': pem,
  'pem.js': pem,
  'pem.xml': pem,
  'pem-crlf-bom.md': `\ufeff${pem.replaceAll('\n', '\r\n')}`,
  'pem-utf16': utf16(pem),
  'pem-utf16be': utf16(pem).swap16(),
  'pem-legacy': rsa.export({ type: 'pkcs1', format: 'pem', ...locked }),
  'pem-in-base64': Buffer.from(pem).toString('base64'),
  'pkcs1.bin': rsa.export({ type: 'pkcs1', format: 'der' }),
  'pkcs8.png': rsa.export({ type: 'pkcs8', format: 'der' }),
  'pkcs8-locked': rsa.export({ type: 'pkcs8', format: 'der', ...locked }),
  'sec1.der': ec.export({ type: 'sec1', format: 'der' }),
  'ec.b64': ec.export({ type: 'pkcs8', format: 'der' }).toString('base64'),
  ed25519: generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'der' }),
  'pgp.asc': `-----BEGIN PGP PRIVATE KEY BLOCK-----\nVersion: 1\n\n${lines(randomBytes(300))}`,
  'jwk.json': JSON.stringify(ec.export({ format: 'jwk' })),
  'p12.bak': p12,
  'p12.b64': lines(p12),
  'p12-one-line.txt': p12.toString('base64'),
  'p12-powershell.txt': utf16(p12.toString('base64')),
  'p12-certutil.txt': `-----BEGIN CERTIFICATE-----\r\n${lines(p12)}\r\n-----END CERTIFICATE-----`,
  'p12.yml': `name: a\nkey: ${p12.toString('base64')}\nother: b\n`,
  'java.bin': jks,
  'java.b64': lines(jks),
  'strong-name.snk': openssl('rsa', '-in', author.key, '-outform', 'MSBLOB'),
  'authenticode.bin': openssl('rsa', '-in', author.key, '-outform', 'PVK', '-pvk-none'),
  'signing.xml': profiles('made-up'),
  'signing-utf16.xml': utf16(profiles('made-up')),
  'account.json': JSON.stringify({ type: 'service_account', private_key: pem }),
  'token.txt': `ghp_${'a1'.repeat(18)}`,
  'sign.sh': 'export PACKSEAL_KEY_PASSWORD=made-up\n',
};

/** Files of the app that hold a key among other things. */
const HOLDING_FILES = {
  'escaped.js': `const key = ${JSON.stringify(pem)};`,
  'joined.js': `const key = '${pem.trim().replaceAll('\n', "\\n' +\n  '")}';`,
  'bare.js': `const p12 = "${p12.toString('base64')}";`,
  'strings.xml': `<strings><key>${pem}</key></strings>`,
  // A key this short has no sign but its armour.
  'later.js': `const KEY_UP = 38;\nconst key = \`${ec.export({ type: 'sec1', format: 'pem' })}\`;`,
  // The key lies across the first boundary between chunks.
  'bundle.js': `${'x = 1;\n'.repeat(37_400)}\`${pem}\`;${'y = 2;\n'.repeat(9000)}`,
};

const HARMLESS_FILES = {
  'ca.pem': readFileSync(author.chain),
  'ca.der': openssl('x509', '-in', author.cert, '-outform', 'DER'),
  'public.pem': openssl('pkey', '-in', author.key, '-pubout'),
  'public.snk': openssl('rsa', '-in', author.key, '-pubout', '-outform', 'MSBLOB'),
  'public.json': JSON.stringify({ ...ec.export({ format: 'jwk' }), d: undefined }),
  'trust-store.bin': openssl(...pkcs12, '-nokeys'),
  'parser.js': 'if (text.startsWith("-----BEGIN RSA PRIVATE KEY-----")) parse(text);',
  'README.md': `Such as:\n${pem.slice(0, 200)}...\n-----END PRIVATE KEY-----`,
  'profiles.xml': '<profiles><profile name="Kids" password="ask"/></profiles>',
  'no-password.xml': profiles(''),
  'en.properties': 'LOGIN_PASSWORD=Password\n',
  'ci.sh': 'PACKSEAL_KEY_PASSWORD="$SECRET" packseal sign\n',
  'font.css': `a { src: url(data:;base64,${randomBytes(30_000).toString('base64')}) }`,
  '.env.example': 'TOKEN=',
  '.env.js': 'window.env = {};',
  'sky.env': Buffer.concat([Buffer.from('8616879', 'hex'), Buffer.alloc(99, 0x96)]),
};

const filesOf = (problems, code) =>
  problems
    .filter((problem) => problem.code === code)
    .map(({ file }) => file)
    .sort();
const sortedNames = (files) => Object.keys(files).sort();

describe('a folder', () => {
  const NAMED = [
    '.env',
    'app/.env.production',
    'prod.env',
    'MyApp.pwd',
    'a.jceks',
    '.pypirc',
    '.env~',
    'a.pwd.bak',
  ];
  const named = Object.fromEntries(NAMED.map((name) => [name, 'TOKEN=made-up']));

  it('loses its secrets, warns of keys inside its code, and keeps all else in silence', async () => {
    const kept = { ...WIDGET, ...HOLDING_FILES, ...HARMLESS_FILES };
    const output = join(scratch(), 'app.wgt');
    const folder = makeFolder({ ...kept, ...SECRET_FILES, ...named });
    const { problems } = await sign(folder, { ...as(author), output });
    expect(filesOf(problems, 'left-out')).toEqual(sortedNames({ ...SECRET_FILES, ...named }));
    expect(filesOf(problems, 'secret-in-package')).toEqual(sortedNames(HOLDING_FILES));
    expect(sortedNames(readZip(output))).toEqual(
      sortedNames({ ...kept, 'author-signature.xml': 1 }),
    );
    expect(JSON.stringify(problems)).not.toMatch(/made-up|MII/);
  });

  it('is searched once when it is digested before it is packed', async () => {
    const folder = makeFolder({ ...WIDGET, 'a.js': HOLDING_FILES['escaped.js'] });
    const options = { ...as(author), output: scratch(), format: 'widget-manifest' };
    expect(filesOf((await sign(folder, options)).problems, 'secret-in-package')).toEqual(['a.js']);
  });
});

describe('a finished ZIP', () => {
  it('draws a warning for each secret, and for nothing else', async () => {
    const secrets = { ...SECRET_FILES, ...HOLDING_FILES };
    const { problems } = await sign(
      makeZip({ ...WIDGET, ...secrets, ...HARMLESS_FILES }),
      as(author),
    );
    expect(problems.map(({ file }) => file).sort()).toEqual(sortedNames(secrets));
    expect(filesOf(problems, 'secret-in-package')).toHaveLength(problems.length);
  });

  it.each([
    ['tizen', TIZEN, {}],
    ['widget-manifest', WIDGET, { format: 'widget-manifest' }],
    ['opc', OPC.opc, {}],
    ['a detached signature', {}, { detached: true }],
  ])('is searched for %s, and --strict then writes nothing', async (_, files, options) => {
    const path = makeZip({ ...files, 'key.txt': p12 }, 'app.zip');
    const output = join(scratch(), 'signed.zip');
    const { report, problems } = await sign(path, {
      ...as(author),
      ...options,
      output,
      strict: true,
    });
    expect(filesOf(problems, 'secret-in-package')).toEqual(['key.txt']);
    expect([report.ok, existsSync(output)]).toEqual([false, false]);
  });

  it('is searched before a countersignature, but not when it is verified', async () => {
    const path = makeZip({ ...WIDGET, 'key.txt': pem });
    await sign(path, as(author));
    expect((await intact(path)).problems).toEqual([]);
    const { problems } = await countersign(path, as(author));
    expect(filesOf(problems, 'secret-in-package')).toEqual(['key.txt']);
  });

  it('is silent about a key that --exclude drops or keeps by name', async () => {
    const path = makeZip({ ...WIDGET, 'a.key': pem, 'b.key': pem });
    const { warnings } = await sign(path, { ...as(author), exclude: ['a.key', '!b.key'] });
    expect(warnings).toEqual(['left-out']);
  });

  it('is searched by every thread', async () => {
    const filler = Buffer.alloc(1 << 20);
    const entries = Array.from({ length: 48 }, (_, index) => [
      { name: `${index}.bin`, data: filler },
      { name: `${index}.txt`, data: pem },
    ]);
    const path = makeZip([{ name: 'config.xml', data: WIDGET['config.xml'] }, ...entries.flat()]);
    expect(filesOf((await sign(path, as(author))).problems, 'secret-in-package')).toHaveLength(48);
  });

  it.skipIf(!hasShared)('of the corpus draws none', async () => {
    const paths = ['tizen', 'opc'].flatMap((name) => {
      const folder = join(shared, 'corpus', name);
      const names = readdirSync(folder).filter((file) => /\.(wgt|tpk|vsix|hlkx|...x)$/.test(file));
      return names.map((file) => join(folder, file));
    });
    const result = await sign(paths, { ...as(author), replace: true, output: scratch() });
    expect(result.report.packages.filter(({ output }) => output).length).toBeGreaterThan(20);
    expect(filesOf(result.problems, 'secret-in-package')).toEqual([]);
  });
});
