import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { compileAssembly } from '../support/assembly.js';
import { awsKms } from '../support/aws-kms.js';
import { publishFolder } from '../support/clickonce.js';
import { gcpKms } from '../support/gcp-kms.js';
import { authority, issue, openssl } from '../support/keys.js';
import { makeFolder, OPC, signedZip } from '../support/packages.js';
import { dist, root, scratch } from '../support/paths.js';
import { makeCrl, startTsa } from '../support/responders.js';
import { cli, run } from '../support/run.js';
import { softhsm } from '../support/softhsm.js';
import { TIZEN, zipBytes } from '../support/zip.js';

const read = (path) => readFileSync(join(root, path), 'utf8');
const pages = [
  'README.md',
  'SECURITY.md',
  'fixtures/README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const blocksOf = (page, language) =>
  [...read(page).matchAll(new RegExp(`^ *\`\`\`${language}\n([^]*?)^ *\`\`\``, 'gm'))].map(
    (match) => match[1],
  );

it('the generated files are those that the tables in the source give', async () => {
  const args = ['scripts/generate.ts', '--check'];
  expect(await run(process.execPath, args, { cwd: root })).toMatchObject({ code: 0, stderr: '' });
});

it('each problem code is documented once, and is in use', () => {
  const source = readdirSync(join(root, 'src'), { recursive: true })
    .filter((name) => /^(?!core\/codes).*\.ts$/.test(name))
    .map((name) => read(`src/${name}`))
    .join('');
  const codes = [...read('docs/problems.md').matchAll(/^\| `([^`]+)`/gm)].map((match) => match[1]);
  expect(codes.filter((code, index) => codes.indexOf(code) !== index)).toEqual([]);
  expect(codes.filter((code) => !source.includes(`'${code}'`))).toEqual([]);
});

it('the reference names every flag, and the README shows the release example', async () => {
  const commands = ['sign', 'countersign', 'verify', 'unsign', 'key self-sign', 'init'];
  const helps = await Promise.all(commands.map((name) => cli([...name.split(' '), '--help'])));
  const flags = helps.flatMap(({ stdout }) => stdout.match(/(?<=^ {2}(-\w, )?)--(?!help)[\w-]+/gm));
  const isListed = (flag) => new RegExp(`\`${flag}[ \`]`).test(read('docs/reference.md'));
  expect(flags.filter((flag) => !isListed(flag))).toEqual([]);
  expect(blocksOf('README.md', 'yaml')[0]).toBe(read('examples/release.yml'));
});

it.each(pages)('the links of %s lead somewhere', (page) => {
  const anchorsOf = (path) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map((match) =>
      match[1]
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const dead = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(
    ([, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor));
    },
  );
  expect(dead.map(([link]) => link)).toEqual([]);
});

it('the tests that the conformance page names exist', () => {
  const named = [
    ...read('docs/conformance.md').matchAll(
      /((?:"[^"|]+"(?:, | and | in ))*)`([\w/-]+\.test\.js)`/g,
    ),
  ];
  expect(named.length).toBeGreaterThan(20);
  for (const [, titles, file] of named)
    for (const [, title] of titles.matchAll(/"([^"]+)"/g))
      expect(read(`test/${file}`)).toContain(title);
});

describe('the commands in the docs run', () => {
  const ca = authority();
  const [author, store] = [issue('Author', { issuer: ca }), issue('Store', { issuer: ca })];
  const samples = makeFolder({
    ...Object.fromEntries(Object.entries(TIZEN).map(([name, content]) => [`app/${name}`, content])),
    'app.wgt': zipBytes(TIZEN),
    'Extension.vsix': zipBytes(OPC.vsix),
    'report.docx': zipBytes(OPC.office),
    'submission.hlkx': zipBytes(OPC.hlkx),
    'box.3mf': zipBytes(OPC['3mf']),
    'bom.xml': '<bom/>',
    'Tools.vsix': zipBytes({ ...OPC.vsix, 'lib/my%20tool.dll': compileAssembly() }),
    'Connector.mez': zipBytes({ 'Connector.pq': 'section Connector;' }),
    'notes.txt': 'Notes',
    '.git/config': '[remote "origin"]\n\turl = https://github.com/acme/app.git\n',
    'profiles.xml': `<profiles active="tv"><profile name="tv">
      <profileitem distributor="0" key="author.p12" password="sample"/>
      <profileitem distributor="1" key="store.p12" password="sample"/>
    </profile></profiles>`,
  });
  let servers, env, googleKey;

  beforeAll(async () => {
    const [aws, google, tsa] = (servers = await Promise.all([awsKms(), gcpKms(), startTsa()]));
    aws.addKey(author.key, { alias: 'alias/release' });
    aws.addKey(store.key, { alias: 'alias/distributor' });
    googleKey = google.addKey(author.key).uri;
    const release = await signedZip(TIZEN, author, {
      distributorKey: store.key,
      distributorCert: store.chain,
    });
    const copies = {
      'chain.pem': author.chain,
      'author.pem': author.cert,
      'store.pem': store.cert,
      'store-chain.pem': store.chain,
      'root.pem': ca.root,
      'tsa-root.pem': tsa.root,
      'issuer.crl': makeCrl(ca).path,
      'release.wgt': release,
      'previous.wgt': release,
    };
    for (const [name, path] of Object.entries(copies)) cpSync(path, join(samples, name));
    for (const [name, { key, chain }] of Object.entries({ author, store })) {
      const flags = `pkcs12 -export -legacy -passout pass:sample`.split(' ');
      openssl([...flags, '-inkey', key, '-in', chain, '-out', join(samples, `${name}.p12`)]);
    }
    const publisher = ['-inkey', author.key, '-in', author.chain, '-passout', 'pass:'];
    openssl(['pkcs12', '-export', ...publisher, '-out', join(samples, 'publisher.p12')]);
    cpSync(publishFolder().folder, join(samples, 'publish'), { recursive: true });
    const keys = {
      KEY: 'awskms:///alias/release',
      STORE_KEY: 'awskms:///alias/distributor',
      P12_PASSWORD: 'sample',
      PACKSEAL_PIN: '123456',
    };
    env = { ...aws.env, ...google.env, ...keys, TSA_URL: tsa.url, FALLBACK_URL: tsa.url };
  });
  afterAll(() => Promise.all(servers.map((server) => server.close())));

  /** Answers the prompts that a person would. */
  const prelude = `
    packseal() { "${process.execPath}" "${join(dist, 'cli.js')}" "$@"; }
    softhsm2-util() { command softhsm2-util "$@" --pin "$PACKSEAL_PIN" --so-pin 000000; }
    openssl() { if [[ $1 == pkcs12 && $* != *-passin* ]]; then command openssl "$@" -passin pass:sample; else command openssl "$@"; fi; }
  `;
  /** Where a page's blocks are alternatives, or its first shows the end result. */
  const ORDERS = {
    'docs/pkcs11.md': [
      [1, 2, 4, 0],
      [1, 3, 4],
    ],
    'docs/trust.md': [[1, 0]],
  };
  const scripts = pages
    .filter((page) => page.startsWith('docs/'))
    .flatMap((page) => {
      // The clouds' own tools need an account.
      const blocks = blocksOf(page, 'sh').filter(
        (block) => !/\b(aws|gcloud|az|vault|bao|gh) /.test(block),
      );
      return (ORDERS[page] ?? [blocks.map((_, index) => index)]).map((order) => [
        page,
        order.map((index) => blocks[index]).join('\n'),
      ]);
    });

  function workingCopy() {
    const cwd = scratch();
    cpSync(samples, cwd, { recursive: true });
    return cwd;
  }

  it.each(scripts.filter(([, script]) => script))('%s', async (_, script) => {
    const filled = script
      .replace(/gcpkms:\/\/projects\/PROJECT\S+/, googleKey)
      .replace('PACKSEAL_PIN=…', 'PACKSEAL_PIN');
    const { code, stdout, stderr } = await run(
      'bash',
      ['-eo', 'pipefail', '-c', prelude + filled],
      {
        cwd: workingCopy(),
        env: { ...env, ...softhsm().env },
      },
    );
    expect(code, stdout + stderr).toBe(0);
  });

  it('the library example', async () => {
    const cwd = workingCopy();
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(root, join(cwd, 'node_modules/packseal'));
    writeFileSync(join(cwd, 'example.mjs'), blocksOf('docs/reference.md', 'js')[0]);
    expect(await run(process.execPath, ['example.mjs'], { cwd, env })).toMatchObject({
      code: 0,
      stderr: '',
    });
  });
});
