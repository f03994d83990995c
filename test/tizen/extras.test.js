import { createPrivateKey, createPublicKey, sign as signBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, it } from 'vitest';
import { authority } from '../support/keys.js';
import { xmlsecWidget } from '../support/oracles.js';
import {
  as,
  countersign,
  inspect,
  intact,
  OPC,
  sign,
  signedZip,
  verify,
} from '../support/packages.js';
import { scratchFile } from '../support/paths.js';
import { makeCrl, makeOcsp, startTsa } from '../support/responders.js';
import { editZip, makeZip, readZip, TIZEN, WIDGET } from '../support/zip.js';
import { asDistributor, ca, said, signer } from './support.js';

const storeCa = authority('Store');
const author = signer('Author');
const store = signer('Store', { issuer: storeCa });
const both = { ...as(author), ...asDistributor(store) };
const [authorCrl, storeCrl] = [ca, storeCa].map((issuer) => makeCrl(issuer).path);
const storeOcsp = makeOcsp(storeCa, store).path;
const tsa = await startTsa();
afterAll(() => tsa.close());

const signatureText = (path) => {
  const files = readZip(path);
  return `${files['author-signature.xml']}${files['signature1.xml']}`;
};

describe('a Tizen signature gets no timestamp and no revocation data', () => {
  const extras = { timestamp: tsa.url, embedCrl: [authorCrl, storeCrl], embedOcsp: storeOcsp };
  const warnings = ['tizen-timestamp', 'tizen-revocation-data'];

  it('from sign, while the rest of a batch gets them', async () => {
    const [app, widget] = [makeZip(TIZEN, 'a.wgt'), makeZip(WIDGET, 'b.wgt')];
    const before = tsa.requests.length;
    const { report } = await sign([app, widget], { ...both, ...extras });
    const [ofApp, ofWidget] = [app, widget].map((path) => {
      return report.packages.find((item) => item.path === path);
    });
    expect(report.ok).toBe(true);
    expect(ofApp.problems.map(({ code }) => code)).toEqual(warnings);
    expect(ofWidget.problems).toEqual([]);
    expect(tsa.requests.length - before).toBe(2);
    expect(signatureText(app)).not.toMatch(/TimeStamp|X509CRL|OCSP/);
    expect(signatureText(app).match(/<Object/g)).toHaveLength(2);
    expect(signatureText(widget)).toMatch(/X509CRL[^]*TimeStamp[^]*OCSPResponse/);
    expect(await xmlsecWidget(app, 'signature1.xml', storeCa.root)).toBe('OK');
    expect((await intact(app, { strict: true })).report.ok).toBe(true);
  });

  it('from countersign', async () => {
    const path = await signedZip(TIZEN, author);
    expect(await countersign(path, { ...as(store), ...extras })).toMatchObject({
      pkg: { status: 'signed' },
      warnings,
    });
    expect(signatureText(path)).not.toMatch(/TimeStamp|X509CRL|OCSP/);
  });

  it('and verify says that a device rejects one that has them', async () => {
    const path = await signedZip(TIZEN, author, { ...both, ...extras, format: 'widget' });
    const result = await intact(path);
    expect(result.pkg).toMatchObject({ format: 'tizen', status: 'valid' });
    expect(result.warnings).toEqual(warnings);
    for (const code of warnings) expect(said(result, code)).toContain('device rejects');
  });

  it('and no message advises them, as one does for a widget', async () => {
    const soon = signer('Soon', { to: 10 });
    const advice = /--timestamp|--trust-timestamp|--embed/;
    const path = makeZip(TIZEN);
    const signing = await sign(path, { ...both, ...as(soon) });
    expect(signing.warnings).toEqual(['certificate-expires-soon']);
    expect(said(signing)).not.toMatch(advice);
    const late = await verify(path, { trust: [ca.root, storeCa.root], at: '2100-01-01' });
    expect(late.errors).toContain('certificate-expired');
    expect(said(late)).not.toMatch(advice);
    expect(said(await sign(makeZip(WIDGET), as(soon)))).toMatch(advice);
    expect(said(await sign(makeZip(WIDGET), { ...as(soon), timestamp: tsa.url }))).not.toMatch(
      advice,
    );
  });
});

describe('an unsigned Object in a signature is reported', () => {
  it.each([
    ['widget', WIDGET, 'signature1.xml', ['unsigned-content']],
    ['widget-manifest', WIDGET, 'signature.xml', ['unsigned-content']],
    ['widget-manifest', WIDGET, 'signature1.xml', ['unsigned-content']],
    ['tizen', TIZEN, 'signature1.xml', ['unsigned-content', 'tizen-unsigned-object']],
  ])('%s, case %#', async (format, files, file, warnings) => {
    const signed = await signedZip(files, author, { ...both, format });
    expect((await intact(signed, { strict: true })).report.ok).toBe(true);
    for (const object of ['<Object/>', '<Object Id="more"><script>1</script></Object>']) {
      const path = editZip(signed, { [file]: (xml) => xml.replace('</Signature>', `${object}$&`) });
      const result = await intact(path, { strict: true });
      expect(result.errors).toEqual(['strict-warning']);
      expect(result.warnings.toSorted()).toEqual(warnings.toSorted());
    }
  });

  it('and so is what stands beside the signed Manifest', async () => {
    const signed = await signedZip(WIDGET, author, { format: 'widget-manifest' });
    const beside = (xml) => xml.replace('</Manifest>', '$&<note>approved</note>');
    const result = await intact(editZip(signed, { 'signature.xml': beside }));
    expect(result.warnings).toEqual(['unsigned-content']);
  });
});

describe('revocation data goes only into the signature whose chain it is about', () => {
  const coder = signer('Coder', { type: 'rsa' });
  const data = { embedCrl: [authorCrl, storeCrl], embedOcsp: storeOcsp };

  it.each([
    ['widget', () => makeZip(WIDGET)],
    ['widget-manifest', () => makeZip(WIDGET)],
    ['office', () => makeZip(OPC.office, 'a.docx')],
    ['opc', () => makeZip(OPC.opc, 'a.zip')],
  ])('%s', async (format, make) => {
    const path = make();
    const { warnings } = await sign(path, { ...both, ...data, format });
    expect(warnings).not.toContain('revocation-data-unrelated');
    const { signatures } = (await inspect(path)).pkg;
    const embedded = Object.fromEntries(
      signatures.map((item) => [item.signer.subject, item.embedded]),
    );
    expect(embedded).toEqual({
      'CN=Author': { crls: 1, ocsp: 0 },
      'CN=Store': { crls: 1, ocsp: 1 },
    });
  });

  it.each([
    ['widget', () => makeZip(WIDGET)],
    ['vsix', () => makeZip(OPC.vsix, 'a.vsix')],
    ['xml', () => scratchFile('a.xml', '<a/>')],
  ])('and is left out of a %s with a warning if there is none', async (_, make) => {
    const result = await sign(make(), { ...as(coder), ...data });
    expect(result.pkg.signatures[0].embedded).toEqual({ crls: 1, ocsp: 0 });
    expect(said(result, 'revocation-data-unrelated')).toMatch(
      /1 CRL of --embed-crl[^]*1 OCSP response of --embed-ocsp/,
    );
  });
});

it('a key that lasts only days needs a timestamp, and cannot sign a Tizen app', async () => {
  const privateKey = createPrivateKey(readFileSync(author.key));
  const key = {
    shortLived: true,
    publicKey: async () => createPublicKey(privateKey),
    sign: async (data, { hash }) =>
      signBytes(hash, data, { key: privateKey, dsaEncoding: 'ieee-p1363' }),
    [Symbol.asyncDispose]: async () => {},
  };
  const errors = async (files, options) =>
    (await sign(makeZip(files), { key, cert: author.chain, ...options })).errors;
  expect(await errors(TIZEN, { timestamp: tsa.url })).toEqual(['tizen-short-lived-key']);
  expect(await errors(TIZEN)).toEqual(['tizen-short-lived-key']);
  expect(await errors(WIDGET)).toEqual(['timestamp-required']);
  expect(await errors(WIDGET, { timestamp: tsa.url })).toEqual([]);
});
