import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { authority, issue } from '../support/keys.js';
import { as, countersign, OPC, sign, signedZip, verify } from '../support/packages.js';
import { scratch, scratchFile } from '../support/paths.js';
import { makeCrl } from '../support/responders.js';
import { editZip, makeZip, readZip, TIZEN, WIDGET } from '../support/zip.js';

const ca = authority();
const author = issue('Author', { issuer: ca });
const stranger = issue('Stranger');
const rewrapped = issue('Author', { key: author.key });
const reissued = issue('Author', { key: author.key, issuer: ca });

const MAKERS = {
  widget: () => makeZip(WIDGET),
  vsix: () => makeZip(OPC.vsix, 'a.vsix'),
  hlkx: () => makeZip(OPC.hlkx, 'a.hlkx'),
  office: () => makeZip(OPC.office, 'a.docx'),
  '3mf': () => makeZip(OPC['3mf'], 'a.3mf'),
  opc: () => makeZip(OPC.opc, 'a.zip'),
  xml: () => scratchFile('a.xml', '<order><amount>1</amount></order>'),
};

async function releaseBy(format, ...identities) {
  const path = MAKERS[format]();
  for (const identity of identities) expect((await sign(path, as(identity))).errors).toEqual([]);
  return path;
}

describe.each(['hlkx', 'office', '3mf', 'opc'])('an earlier %s with several authors', (format) => {
  it('vouches for all of them together, and for no single one', async () => {
    const sameAuthorAs = await releaseBy(format, author, stranger);
    for (const alone of [stranger, author]) {
      const { pkg, errors } = await verify(await releaseBy(format, alone), { sameAuthorAs });
      expect([pkg.status, errors]).toEqual(['untrusted', ['author-changed']]);
    }
    const together = await releaseBy(format, stranger, author);
    expect((await verify(together, { sameAuthorAs })).pkg.status).toBe('valid');
  });

  it('lets no single one sign, or be countersigned', async () => {
    const sameAuthorAs = await releaseBy(format, author, stranger);
    const signing = await sign(MAKERS[format](), { ...as(stranger), sameAuthorAs });
    expect(signing.errors).toEqual(['author-changed']);
    const release = await releaseBy(format, stranger);
    const { pkg } = await countersign(release, { ...as(author), sameAuthorAs });
    expect(pkg.status).toBe('untrusted');
  });
});

it('one author who signed the earlier release twice is one author', async () => {
  const sameAuthorAs = await releaseBy('hlkx', author, reissued);
  expect((await verify(await releaseBy('hlkx', author), { sameAuthorAs })).pkg.status).toBe(
    'valid',
  );
});

describe.each(Object.keys(MAKERS))(
  'a key whose certificate in the earlier %s is revoked',
  (format) => {
    const revoking = makeCrl(ca, { revoked: [author] }).path;

    it('does not pass under a new certificate', async () => {
      const sameAuthorAs = await releaseBy(format, author);
      const cases = [
        [rewrapped, {}],
        [rewrapped, { trust: ca.root }],
        [rewrapped, { trustAuthor: rewrapped.cert }],
        [reissued, { trustAuthor: ca.root }],
      ];
      for (const [identity, policy] of cases) {
        const path = await releaseBy(format, identity);
        expect((await verify(path, { ...policy, sameAuthorAs })).pkg.status).toBe('valid');
        const { pkg, errors } = await verify(path, { ...policy, sameAuthorAs, crl: revoking });
        expect([pkg.status, errors]).toEqual([
          'untrusted',
          ['role-missing', 'certificate-revoked'],
        ]);
      }
    });
  },
);

it('an earlier release whose author was exchanged under its distributor is not intact', async () => {
  const [release, other] = [await releaseBy('widget', author), await releaseBy('widget', stranger)];
  await countersign(release, { ...as(issue('Store', { issuer: ca })), trust: ca.root });
  const name = 'author-signature.xml';
  const sameAuthorAs = editZip(release, { [name]: readZip(other)[name] });
  await expect(verify(other, { sameAuthorAs })).rejects.toMatchObject({
    code: 'no-earlier-author',
  });
});

describe('the same key under another certificate', () => {
  const CHANGED = 'author-certificate-changed';

  it('draws a warning for Tizen that names the earlier package', async () => {
    const sameAuthorAs = join(scratch(), 'first.wgt');
    copyFileSync(await signedZip(TIZEN, author), sameAuthorAs);
    const path = makeZip(TIZEN);
    const signing = await sign(path, { ...as(reissued), sameAuthorAs });
    for (const { problems } of [signing, await verify(path, { sameAuthorAs })]) {
      expect(problems.find(({ code }) => code === CHANGED)).toMatchObject({
        severity: 'warning',
        message: expect.stringContaining('first.wgt'),
      });
    }
    expect((await verify(sameAuthorAs, { sameAuthorAs })).warnings).not.toContain(CHANGED);
  });

  it('draws none where no installer compares certificates', async () => {
    const sameAuthorAs = await releaseBy('widget', author);
    expect((await verify(await releaseBy('widget', reissued), { sameAuthorAs })).problems).toEqual(
      [],
    );
  });
});

it('a certificate that is added to the earlier release is no anchor for revocation', async () => {
  const added = `<X509Certificate>${readFileSync(rewrapped.cert, 'utf8').replace(/-.*-|\s/g, '')}</X509Certificate>`;
  const sameAuthorAs = editZip(await releaseBy('widget', author), {
    'author-signature.xml': (xml) => xml.replace('</X509Data>', `${added}</X509Data>`),
  });
  const policy = { sameAuthorAs, trust: ca.root, revocation: 'required' };
  const { errors } = await verify(await releaseBy('widget', rewrapped), policy);
  expect(errors).toEqual(['role-missing', 'revocation-unknown']);
});
