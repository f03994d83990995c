import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { authority, issue } from '../support/keys.js';
import { as, countersign, sign, signedZip, verify } from '../support/packages.js';
import { scratch } from '../support/paths.js';
import { cli, packseal } from '../support/run.js';
import { editZip, makeZip, TIZEN, WIDGET } from '../support/zip.js';

const ca = authority();
const author = issue('Author', { issuer: ca, type: 'P-256' });
const expiring = issue('Expiring', { issuer: ca, type: 'P-256', to: 5 });
const trust = ca.root;

describe('verify --strict', () => {
  it('passes a package with no warning', async () => {
    const { pkg } = await verify(await signedZip(WIDGET, author), { trust, strict: true });
    expect(pkg).toMatchObject({ status: 'valid', problems: [] });
  });

  it('fails a warning with exit code 1, unless that very code is accepted', async () => {
    const args = ['verify', await signedZip(TIZEN, author), '--trust', trust];
    expect(await packseal(args)).toMatchObject({ code: 0, warnings: ['tizen-signature-missing'] });
    const refused = await packseal([...args, '--strict', '--accept', 'left-out']);
    expect(refused).toMatchObject({ code: 1, pkg: { status: 'untrusted' } });
    expect(refused.errors).toEqual(['strict-warning']);
    expect(refused.problems[0].message).toContain('--accept tizen-signature-missing');
    const accepted = await packseal([...args, '--strict', '--accept', '[Tizen-Signature-Missing]']);
    expect(accepted).toMatchObject({ code: 0, warnings: ['tizen-signature-missing'] });
  });

  it("fails a stranger's signature that the required roles would pass over", async () => {
    const stranger = issue('Stranger', { type: 'P-256' });
    const path = await signedZip(WIDGET, author);
    await countersign(path, as(stranger));
    expect((await verify(path, { trustAuthor: trust })).pkg.status).toBe('valid');
    expect((await verify(path, { trustAuthor: trust, strict: true })).pkg.status).toBe('untrusted');
  });

  it('never has an error softened by --accept', async () => {
    const path = await signedZip(WIDGET, author);
    const options = { strict: true, accept: ['digest-mismatch', 'no-trust-anchor'] };
    const changed = editZip(path, { 'index.html': '' });
    expect((await verify(changed, { ...options, trust })).pkg.status).toBe('invalid');
    expect((await verify(path, options)).pkg.status).toBe('untrusted');
  });
});

describe.each([
  ['sign', sign, () => makeZip(WIDGET)],
  ['countersign', countersign, () => signedZip(WIDGET, author)],
])('%s --strict', (command, operation, make) => {
  it('writes nothing on a warning, in place or elsewhere', async () => {
    const path = await make();
    const before = readFileSync(path);
    const { code, stdout } = await cli([command, path, ...expiring.args, '--strict']);
    expect([code, stdout]).toEqual([1, expect.stringContaining('[certificate-expires-soon]')]);
    expect(stdout).not.toMatch(/: signed|wrote/);
    expect([readFileSync(path), readdirSync(dirname(path))]).toEqual([before, ['app.wgt']]);

    const folder = scratch();
    const options = { ...as(expiring), strict: true, output: join(folder, 'new/out.wgt') };
    const { pkg } = await operation(path, options);
    expect([pkg.status, pkg.output, readdirSync(folder)]).toEqual(['untrusted', undefined, []]);
  });

  it('writes once the warning is accepted', async () => {
    const path = await make();
    const options = { ...as(expiring), strict: true, accept: 'certificate-expires-soon' };
    expect((await operation(path, options)).pkg.status).toBe('signed');
    expect((await verify(path, { trust })).pkg.signatures[0].signer.subject).toBe('CN=Expiring');
  });
});
