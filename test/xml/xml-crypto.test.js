import { createPublicKey } from 'node:crypto';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { SignedXml } from 'xml-crypto';
import { awsKms } from '../support/aws-kms.js';
import { authority, issue } from '../support/keys.js';
import { xmlsecVerify } from '../support/oracles.js';
import { as, lib, verify } from '../support/packages.js';
import { dist, root, scratch, scratchFile } from '../support/paths.js';
import { run } from '../support/run.js';
import { softhsm } from '../support/softhsm.js';
import { C14N, ENVELOPED, MORE } from '../support/xml-templates.js';

const { openKey } = await import(join(dist, 'xml-crypto.js'));
const ca = authority();
const rsa = issue('Identity provider', { issuer: ca });
const ecdsa = issue('Identity provider', { issuer: ca, type: 'P-384' });
const ASSERTION = `<saml:Assertion xmlns:saml="urn:oasis:names:tc:SAML:2.0:assertion" ID="_a1"
    Version="2.0" IssueInstant="2026-01-01T00:00:00Z">
  <saml:Issuer>https://idp.example.org</saml:Issuer>
  <saml:Subject><saml:NameID>zoë@example.org</saml:NameID></saml:Subject>
</saml:Assertion>`;

const xmlsec = (xml) =>
  xmlsecVerify(scratchFile('a.xml', xml), ca.root, '--id-attr:ID', 'Assertion');

/** A user's project, with packseal and xml-crypto installed. */
function project() {
  const folder = scratch();
  const installed = join(folder, 'node_modules/packseal');
  mkdirSync(installed, { recursive: true });
  cpSync(join(root, 'package.json'), join(installed, 'package.json'));
  symlinkSync(dist, join(installed, 'dist'));
  for (const name of ['xml-crypto', '@types']) {
    symlinkSync(join(root, 'node_modules', name), join(folder, 'node_modules', name));
  }
  return folder;
}

describe('the example signs a SAML assertion that xmlsec1 accepts', () => {
  async function expectSigned(args, env) {
    const cwd = project();
    cpSync(join(root, 'examples/saml-assertion.js'), join(cwd, 'example.mjs'));
    const command = ['example.mjs', scratchFile('a.xml', ASSERTION), ...args];
    const { code, stdout, stderr } = await run(process.execPath, command, { cwd, env });
    expect([code, stderr]).toEqual([0, '']);
    expect(stdout).toMatch(/<\/saml:Issuer><ds:Signature /);
    expect(await xmlsec(stdout)).toBe('OK');
    expect(await xmlsec(stdout.replace('zoë', 'eve'))).toMatch(/FAIL/);
    const { problems } = await verify(scratchFile('a.xml', stdout), { trust: ca.root });
    expect(problems).toEqual([]);
  }

  it('with an ECDSA key and its chain in SoftHSM2', async () => {
    const hsm = softhsm();
    await expectSigned([hsm.token().importKey('saml', ecdsa)], {
      ...hsm.env,
      PACKSEAL_PIN: hsm.pin,
    });
  });

  it('with an RSA key in the stand-in for AWS KMS', async () => {
    const kms = await awsKms();
    await expectSigned([kms.addKey(rsa.key).uri, rsa.chain], kms.env).finally(() => kms.close());
    expect(kms.violations).toEqual([]);
  });
});

describe('a key', () => {
  function newSignedXml(key, options) {
    const signedXml = new SignedXml({ canonicalizationAlgorithm: C14N.exclusive, ...options });
    const transforms = [ENVELOPED, C14N.exclusive];
    signedXml.addReference({ xpath: '/*', transforms, digestAlgorithm: key.digestAlgorithm });
    return signedXml;
  }

  it('serves several objects at once, each with the algorithm that it asks for', async () => {
    const key = await openKey(as(rsa));
    const methods = ['rsa-sha256', 'rsa-sha384', 'rsa-sha512'].map((name) => MORE + name);
    const documents = await Promise.all(
      methods.map((signatureAlgorithm) =>
        key.sign(newSignedXml(key, { signatureAlgorithm }), ASSERTION),
      ),
    );
    for (const [index, xml] of documents.entries()) {
      expect([xml.includes(methods[index]), await xmlsec(xml)]).toEqual([true, 'OK']);
    }
    await expect(
      key.sign(newSignedXml(key, { signatureAlgorithm: `${MORE}ecdsa-sha256` }), ASSERTION),
    ).rejects.toMatchObject({ code: 'usage', message: expect.stringContaining(methods[0]) });
  });

  it('can be attached, and then signs only asynchronously, and verifies', async () => {
    const key = await openKey(as(ecdsa));
    const [signer, verifier, stranger] = [1, 2, 3].map(() => newSignedXml(key));
    stranger.publicCert = readFileSync(issue('Stranger', { type: 'P-384' }).cert);
    for (const signedXml of [signer, verifier, stranger]) await key.attach(signedXml);
    expect(() => signer.computeSignature(ASSERTION)).toThrow(/computeSignatureAsync/);
    await signer.computeSignatureAsync(ASSERTION);
    expect(await xmlsec(signer.getSignedXml())).toBe('OK');
    for (const signedXml of [verifier, stranger]) signedXml.loadSignature(signer.getSignatureXml());
    expect(verifier.checkSignature(signer.getSignedXml())).toBe(true);
    expect(() => stranger.checkSignature(signer.getSignedXml())).toThrow(/invalid signature/);
  });

  it('signs without a certificate, and then without KeyInfo', async () => {
    const key = await openKey({ key: rsa.key });
    const xml = await key.sign(newSignedXml(key), ASSERTION);
    expect(xml).not.toContain('KeyInfo');
    const trust = createPublicKey(readFileSync(rsa.key)).export({ type: 'spki', format: 'pem' });
    expect((await verify(scratchFile('a.xml', xml), { trust })).pkg.status).toBe('valid');
  });

  it("is refused with the library's own errors if it is unfit", async () => {
    const expired = issue('Old', { issuer: ca, key: rsa.key, from: -9, to: -1 });
    await expect(openKey(as(expired))).rejects.toBeInstanceOf(lib.PacksealError);
    expect((await openKey({ ...as(expired), allowExpired: true })).warnings).not.toEqual([]);
    await expect(openKey({ key: rsa.key, cert: ecdsa.chain })).rejects.toMatchObject({
      code: 'key-certificate-mismatch',
    });
    await expect(openKey({})).rejects.toMatchObject({ code: 'usage' });
  });
});

it("the page's example fits the types of both packages, and a wrong option does not", () => {
  const [, example] = /```ts\n(.*?)```/s.exec(
    readFileSync(join(root, 'docs/xml-crypto.md'), 'utf8'),
  );
  const path = join(project(), 'example.mts');
  const more = `await key.attach(signedXml);
    await key.sign(signedXml, signed, { location: { action: 'after' } });
    // @ts-expect-error There is no such action.
    await key.sign(signedXml, signed, { location: { action: 'around' } });`;
  writeFileSync(path, example + more);
  const options = { strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ESNext };
  const program = ts.createProgram([path], { ...options, skipLibCheck: true, types: [] });
  const diagnostics = ts.getPreEmitDiagnostics(program, program.getSourceFile(path));
  expect(
    diagnostics.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')),
  ).toEqual([]);
});
