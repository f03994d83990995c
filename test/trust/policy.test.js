import { createPublicKey } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { authority, issue } from '../support/keys.js';
import { as, countersign, intact, OPC, sign, signedZip, verify } from '../support/packages.js';
import { scratchFile } from '../support/paths.js';
import { makeCrl } from '../support/responders.js';
import { editZip, makeZip, WIDGET } from '../support/zip.js';

const [authors, stores] = [authority('Authors'), authority('Stores')];
const author = issue('Author', { issuer: authors });
const store = issue('Store', { issuer: stores, type: 'P-256' });
const stranger = issue('Author', { type: 'rsa' });
const publicKey = scratchFile(
  'key.pub',
  createPublicKey(readFileSync(author.key)).export({ type: 'spki', format: 'pem' }),
);
const status = async (path, options) => (await verify(path, options)).pkg.status;

let authored, countersigned;
beforeAll(async () => {
  authored = await signedZip(WIDGET, author);
  countersigned = await signedZip(WIDGET, author, {
    distributorKey: store.key,
    distributorCert: store.chain,
  });
});

describe('roles and anchors', () => {
  it.each([
    ['no anchor', {}, 'untrusted'],
    ['only a required role', { require: 'author' }, 'untrusted'],
    ['both roots', { trust: [authors.root, stores.root] }, 'valid'],
    ['one of two roots, with no role required', { trust: authors.root }, 'untrusted'],
    [
      'one of two roots, with its role required',
      { trust: authors.root, require: 'author' },
      'valid',
    ],
    [
      'one of two roots, with the other role required',
      { trust: authors.root, require: 'distributor' },
      'untrusted',
    ],
    ["the author's root for the author", { trustAuthor: authors.root }, 'valid'],
    [
      'each root in the wrong role',
      { trustAuthor: stores.root, trustDistributor: authors.root },
      'untrusted',
    ],
    ['both leaves pinned', { trust: [author.cert, store.cert] }, 'valid'],
    ['a pinned public key', { trustAuthor: publicKey }, 'valid'],
    ['a time after expiry', { trustAuthor: authors.root, at: '2200-01-01' }, 'untrusted'],
  ])('with %s', async (_, options, expected) => {
    expect(await status(countersigned, options)).toBe(expected);
  });

  it('says what to add when nothing is trusted', async () => {
    expect((await verify(authored)).problems).toMatchObject([
      { code: 'no-trust-anchor', message: expect.stringContaining('Add --trust') },
    ]);
  });

  it('makes an untrusted signature beside the required ones a warning, and a broken one fatal', async () => {
    expect(await verify(countersigned, { trustAuthor: authors.root })).toMatchObject({
      errors: [],
      pkg: { signatures: [{ status: 'untrusted' }, { status: 'valid' }] },
    });
    expect(
      await status(editZip(countersigned, { 'signature1.xml': 'junk' }), {
        trustAuthor: authors.root,
      }),
    ).toBe('invalid');
  });

  it('notices a stripped distributor signature only when one is required', async () => {
    expect(await verify(authored, { trustDistributor: stores.root })).toMatchObject({
      pkg: { status: 'untrusted' },
      errors: ['role-missing'],
    });
    expect((await intact(authored, { require: 'distributor' })).pkg.status).toBe('untrusted');
  });

  it('never takes a root inside the package for an anchor', async () => {
    const path = await signedZip(WIDGET, author, { cert: [author.chain, authors.root] });
    expect(await status(path, { trust: stores.root })).toBe('untrusted');
    expect(await status(path, { trust: stores.root, cert: authors.root })).toBe('untrusted');
  });

  it('refuses trust flags beside --integrity-only, which would ignore them', async () => {
    await expect(intact(authored, { trust: stores.root })).rejects.toMatchObject({ code: 'usage' });
  });
});

describe("a stranger's signature that carries the trusted certificate as a decoy", () => {
  const decoy = readFileSync(author.chain, 'utf8')
    .replace(/-----BEGIN.*/g, '<X509Certificate>')
    .replace(/-----END.*/g, '</X509Certificate>');
  const places = {
    first: (xml) => xml.replace('<X509Data>', `$&${decoy}`),
    last: (xml) => xml.replace('</X509Data>', `${decoy}$&`),
    alone: (xml) => xml.replace(/<X509Data>[^]*<\/X509Data>/, `<X509Data>${decoy}</X509Data>`),
  };
  const formats = [
    ['widget', WIDGET, 'author-signature.xml'],
    ['widget-manifest', WIDGET, 'signature.xml'],
    ['office', OPC.office, '_xmlsignatures/sig1.xml'],
  ];
  it.each(
    formats.flatMap((format) =>
      Object.keys(places).map((place) => [format[0], place, ...format.slice(1)]),
    ),
  )('fails under every policy: %s, %s', async (format, place, files, file) => {
    const path = editZip(await signedZip(files, stranger, { format }), { [file]: places[place] });
    const policies = [
      { trust: authors.root },
      { trust: author.cert },
      { trust: publicKey },
      { trustAuthor: authors.root },
      { trust: author.cert, require: 'author' },
      { sameAuthorAs: authored },
    ];
    for (const policy of policies) {
      const { pkg } = await verify(path, { ...policy, cert: author.chain });
      expect(pkg.status).toBe(place === 'alone' ? 'invalid' : 'untrusted');
      expect(pkg.signatures[0].signer?.issuer).toBe(place === 'alone' ? undefined : 'CN=Author');
      expect((await countersign(path, { ...as(store), ...policy })).pkg.status).not.toBe('signed');
    }
  });
});

describe('--same-author-as', () => {
  const renewed = issue('Renamed', { key: author.key });

  it('trusts a renewed certificate on the same key, and no other key', async () => {
    expect(await status(await signedZip(WIDGET, renewed), { sameAuthorAs: authored })).toBe(
      'valid',
    );
    const other = await verify(await signedZip(WIDGET, issue('Author', { issuer: authors })), {
      sameAuthorAs: authored,
      trust: authors.root,
    });
    expect([other.pkg.status, other.errors]).toEqual([
      'untrusted',
      ['role-missing', 'author-changed'],
    ]);
  });

  it('does not stand in for --trust-author when that is given too', async () => {
    expect(
      await status(await signedZip(WIDGET, renewed), {
        sameAuthorAs: authored,
        trustAuthor: authors.root,
      }),
    ).toBe('untrusted');
  });

  it('guards signing', async () => {
    const path = makeZip(WIDGET);
    expect((await sign(path, { ...as(stranger), sameAuthorAs: authored })).errors).toEqual([
      'author-changed',
    ]);
    expect((await sign(path, { ...as(renewed), sameAuthorAs: authored })).pkg.status).toBe(
      'signed',
    );
  });

  it('needs an earlier release that is intact', async () => {
    for (const earlier of [makeZip(WIDGET), editZip(authored, { 'index.html': '' })]) {
      await expect(verify(authored, { sameAuthorAs: earlier })).rejects.toMatchObject({
        code: 'no-earlier-author',
      });
    }
  });
});

describe('a key that is known without a chain', () => {
  it('is still revoked by a CRL', async () => {
    const [revoking, clean] = [makeCrl(authors, { revoked: [author] }).path, makeCrl(authors).path];
    for (const policy of [{ trust: publicKey }, { sameAuthorAs: authored }]) {
      expect((await verify(authored, { ...policy, crl: revoking })).errors).toContain(
        'certificate-revoked',
      );
      expect(await status(authored, { ...policy, crl: clean })).toBe('valid');
    }
  });

  it('falls with a revoked CA above it, as does a leaf in a file of anchors', async () => {
    const root = issue('Root', { ca: true, type: 'P-256' });
    const ca = issue('CA', { ca: true, type: 'P-256', issuer: root });
    const leaf = issue('Leaf', { issuer: ca, key: author.key });
    const [path, crl] = [await signedZip(WIDGET, leaf), makeCrl(root, { revoked: [ca] }).path];
    for (const policy of [
      { sameAuthorAs: path },
      { sameAuthorAs: path, trust: root.cert },
      { trust: [leaf.chain, root.cert] },
    ]) {
      expect(await status(path, policy)).toBe('valid');
      expect((await verify(path, { ...policy, crl })).errors).toContain('certificate-revoked');
    }
  });

  it('fails closed under --revocation online', async () => {
    expect(
      (await verify(authored, { sameAuthorAs: authored, revocation: 'online' })).errors,
    ).toContain('revocation-unknown');
    expect((await verify(authored, { trust: publicKey, revocation: 'online' })).errors).toEqual([
      'revocation-unknown',
    ]);
  });
});
