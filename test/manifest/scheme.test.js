import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { authority, issue } from '../support/keys.js';
import { resigned, unpack } from '../support/oracles.js';
import { as, countersign, intact, sign, signedZip, unsign, verify } from '../support/packages.js';
import { scratchFile } from '../support/paths.js';
import { run } from '../support/run.js';
import { editZip, makeZip, readZip, WIDGET } from '../support/zip.js';

const ca = authority();
const author = issue('Author', { issuer: ca });
const store = issue('Store', { issuer: ca, type: 'P-256' });
const format = 'widget-manifest';
const FILES = { ...WIDGET, 'a b/é.txt': 'x' };
const edited = (path, edit) =>
  resigned(path, 'signature.xml', author.key, edit, [
    '--ignore-manifests',
    '--id-attr:Id',
    'Manifest',
  ]);

let single, double;
beforeAll(async () => {
  single = await signedZip(FILES, author, { format });
  double = editZip(single, {});
  await countersign(double, as(store));
});

it('the JDK accepts both signatures and every digest of the Manifest, until a file changes', async () => {
  const jdk = async (path) =>
    (
      await run('java', [
        join(import.meta.dirname, 'ManifestOracle.java'),
        path,
        'signature.xml',
        'signature1.xml',
      ])
    ).stdout;
  expect(await jdk(double)).toBe('signature.xml valid 4\nsignature1.xml valid 0\n');
  expect(await jdk(editZip(double, { 'index.html': '' }))).toContain('signature.xml invalid');
});

it('xmlsec1 accepts signature.xml with its Manifest', async () => {
  const { stderr } = await run('xmlsec1', ['--verify', '--trusted-pem', ca.root, 'signature.xml'], {
    cwd: unpack(single),
  });
  expect(stderr).toMatch(/^OK\n.*1\/1\nManifests References \(ok\/all\): 4\/4/);
});

it('puts the signatures first, and further ones refer to the one Manifest', async () => {
  const path = await signedZip(FILES, author, {
    format,
    distributorKey: store.key,
    distributorCert: store.chain,
  });
  await countersign(path, as(author));
  const files = readZip(path);
  expect(Object.keys(files)).toEqual([
    'signature.xml',
    'signature1.xml',
    'signature2.xml',
    ...Object.keys(FILES),
  ]);
  expect(files['signature.xml'].toString()).toContain('<Object><Manifest Id="References">');
  expect(files['signature2.xml'].toString().match(/URI="[^"]*"|<Manifest/g)).toEqual([
    'URI="signature.xml#References"',
  ]);
  expect(
    (await verify(path, { trustAuthor: author.cert, trustDistributor: store.cert })).pkg,
  ).toMatchObject({
    format,
    status: 'valid',
  });
  expect((await unsign(path, { only: 'signature.xml' })).errors).toEqual(['signature-in-use']);
  await unsign(path);
  expect(Object.keys(readZip(path))).toEqual(Object.keys(FILES));
});

it('reads a Manifest that stands directly in the Signature', async () => {
  const path = editZip(double, { 'signature.xml': (xml) => xml.replace(/<\/?Object>/g, '') });
  expect((await verify(path, { trust: ca.root })).pkg.status).toBe('valid');
});

it('resolves a web reference only through --resolve', async () => {
  const uri = 'http://127.0.0.1:9/logo.gif';
  const digest = createHash('sha256').update('GIF').digest('base64');
  const path = await edited(single, (xml) =>
    xml.replace(
      /<Reference URI="config.xml">[^]*?<\/Reference>/,
      (match) => match + match.replace('config.xml', uri).replace(/Value>[^<]+/, `Value>${digest}`),
    ),
  );
  expect((await intact(path)).errors).toEqual(['reference-unresolved']);
  expect(
    (await intact(path, { resolve: `${uri}=${scratchFile('logo.gif', 'GIF')}` })).pkg.status,
  ).toBe('valid');
  expect(
    (await intact(path, { resolve: `${uri}=${scratchFile('logo.gif', 'PNG')}` })).errors,
  ).toEqual(['digest-mismatch']);
});

describe('is invalid with', () => {
  it('a second Manifest', async () => {
    expect(
      (
        await intact(
          editZip(single, {
            'signature.xml': (xml) => xml.replace('<Object>', '<Object><Manifest/></Object>$&'),
          }),
        )
      ).errors[0],
    ).toBe('bad-manifest');
  });

  it('a Manifest that is not signed', async () => {
    expect(
      (
        await intact(
          await edited(single, (xml) =>
            xml.replace('#References', '#other').replace('<Object>', '<Object Id="other"/>$&'),
          ),
        )
      ).errors[0],
    ).toBe('bad-manifest');
  });

  it("a signature.xml that is swapped under a distributor's signature", async () => {
    const other = readZip(await signedZip({ ...FILES, 'index.html': 'evil' }, author, { format }));
    const { pkg } = await intact(editZip(double, other));
    expect(pkg.signatures.map(({ status }) => status)).toEqual(['valid', 'invalid']);
  });

  it("a distributor's signature that is passed off as the author's", async () => {
    const { 'signature.xml': first, 'signature1.xml': second, ...rest } = readZip(double);
    const posing = second
      .toString()
      .replace('</Signature>', `${/<Object>[^]*<\/Object>/.exec(first)[0]}$&`);
    expect((await intact(makeZip({ 'signature.xml': posing, ...rest }))).errors[0]).toBe(
      'bad-manifest',
    );
  });

  it('a signature that is not at the front', async () => {
    const { 'signature1.xml': second, ...rest } = readZip(double);
    expect((await intact(makeZip({ ...rest, 'signature1.xml': second }))).errors).toEqual([
      'signature-not-first',
    ]);
  });
});

describe('adding a signature.xml to a W3C widget does not weaken its check', () => {
  const evil = { ...WIDGET, 'index.html': 'evil' };

  it.each([
    ['an author', () => signedZip(WIDGET, author)],
    [
      'only a distributor',
      () => countersign(makeZip(WIDGET), as(store)).then(({ pkg }) => pkg.output),
    ],
  ])('signed by %s', async (_, make) => {
    const manifest = readZip(await signedZip(evil, author, { format }))['signature.xml'];
    const path = makeZip({ 'signature.xml': manifest, ...readZip(await make()), ...evil });
    for (const options of [{}, { format }])
      expect((await intact(path, options)).pkg.status).toBe('invalid');
  });

  it('and neither scheme is signed over the other without --replace', async () => {
    expect((await sign(await signedZip(WIDGET, author), { ...as(author), format })).errors).toEqual(
      ['already-signed'],
    );
    const path = editZip(double, {});
    expect((await sign(path, { ...as(author), format: 'widget' })).errors).toEqual([
      'already-signed',
    ]);
    await sign(path, { ...as(author), format: 'widget', replace: true });
    expect(Object.keys(readZip(path))).toEqual([...Object.keys(FILES), 'author-signature.xml']);
  });
});
