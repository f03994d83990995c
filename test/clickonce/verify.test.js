import { execFileSync } from 'node:child_process';
import { createHash, sign as signBytes } from 'node:crypto';
import { cpSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { APPLICATION, DEPLOYMENT, editText, publishFolder, VERSION } from '../support/clickonce.js';
import { authority, issue } from '../support/keys.js';
import { as, intact, sign, unsign, verify } from '../support/packages.js';
import { hasShared, scratchFile, shared } from '../support/paths.js';
import { packseal } from '../support/run.js';

const ca = authority();
const publisher = issue('Publisher', { issuer: ca });
const stranger = issue('Publisher');

const original = publishFolder();
await sign(original.deployment, as(publisher));
const forged = publishFolder();
await sign(forged.deployment, as(stranger));

function signedCopy() {
  const copy = publishFolder();
  cpSync(original.folder, copy.folder, { recursive: true });
  return copy;
}

const judged = (path, options) => verify(path, { trust: ca.root, ...options });
const textOf = (path) => readFileSync(path, 'utf8');
const CONFIG = `${VERSION}/App.exe.config.deploy`;
const REL_DATA = /<msrel:RelData.*RelData>/;

const sha256 = (content) => createHash('sha256').update(content).digest();

function canonical(xml, declarations = '') {
  const input = xml.replace(/^<SignedInfo/, `$& ${declarations}`);
  return execFileSync('xmllint', ['--exc-c14n', '-'], { input });
}

/** Makes the outermost signature in `xml` hold again, as a faulty signer would have made it. */
function signedAgain(xml, { key }) {
  const digest = sha256(canonical(xml.replace(/<Signature .*<\/Signature>/s, '')));
  const signedInfo = /<SignedInfo>.*?<\/SignedInfo>/
    .exec(xml)[0]
    .replace(/(?<=<DigestValue>)[^<]*/, digest.toString('base64'));
  const toSign = canonical(signedInfo, 'xmlns="http://www.w3.org/2000/09/xmldsig#"');
  const value = signBytes('sha256', toSign, readFileSync(key)).toString('base64');
  const parts = `${signedInfo}<SignatureValue>${value}`;
  return { digest, xml: xml.replace(/<SignedInfo>.*?<SignatureValue>[^<]*/, parts) };
}

/** Edits a manifest, and then repairs its strong name and its licence. */
function editAndRepair(path, from, to, { editLicence = (text) => text, signer = publisher } = {}) {
  const { digest, xml } = signedAgain(textOf(path).replace(from, to), signer);
  const repaired = xml.replace(/<r:license.*<\/r:license>/s, (licence) => {
    const granted = licence.replace(/(?<=Hash=")\w+/, digest.reverse().toString('hex'));
    return signedAgain(editLicence(granted), signer).xml;
  });
  writeFileSync(path, repaired);
}

describe('the files', () => {
  it.each([
    ['a changed file', 'digest-mismatch', ({ at }) => writeFileSync(at(CONFIG), 'x')],
    ['a missing file', 'file-missing', ({ at }) => rmSync(at(CONFIG))],
    [
      'a file without .deploy',
      'file-missing',
      ({ at }) => renameSync(at(CONFIG), at(CONFIG.slice(0, -7))),
    ],
    ['no application manifest', 'file-missing', ({ application }) => rmSync(application)],
    ['a new comment in it', 'digest-mismatch', (p) => editText(p.application, 'have', 'had')],
    ['a broken one', 'xml-malformed', (p) => editText(p.application, '</file>', '')],
    ["a stranger's", 'digest-mismatch', (p) => cpSync(forged.application, p.application)],
    ['an unsigned one', 'clickonce-half-signed', (p) => unsign(p.application)],
    [
      'an unsigned deployment manifest',
      'clickonce-half-signed',
      (p) => unsign(p.deployment, { only: DEPLOYMENT }),
    ],
    [
      'the application manifest in its place',
      'clickonce-malformed',
      (p) => cpSync(p.application, p.deployment),
    ],
    [
      'other signed XML in its place',
      'clickonce-malformed',
      (p) => sign(scratchFile('a.xml', '<a/>'), { ...as(publisher), output: p.deployment }),
    ],
  ])('%s is invalid', async (_, code, edit) => {
    const copy = signedCopy();
    await edit(copy);
    const { pkg, errors } = await judged(copy.deployment);
    expect(pkg.status).toBe('invalid');
    expect(errors).toContain(code);
  });

  it.each([CONFIG, APPLICATION])('says that Git changed the line ends of %s', async (name) => {
    const { at, deployment } = signedCopy();
    editText(at(name), /\r\n/g, '\n');
    const { pkg, problems } = await judged(deployment);
    expect(pkg.status).toBe('invalid');
    const message = expect.stringMatching(/line ends .* Git changed them/);
    expect(problems).toMatchObject([{ file: name, message }]);
  });

  it('suspects Git of a file that had both kinds of line end, and of no other change', async () => {
    const { at, deployment } = publishFolder({ files: { 'a.txt': 'a\r\nb\n', 'b.txt': 'a\r\n' } });
    await sign(deployment, as(publisher));
    writeFileSync(at(`${VERSION}/a.txt.deploy`), 'a\nb\n');
    writeFileSync(at(`${VERSION}/b.txt.deploy`), 'b\n');
    const { problems } = await judged(deployment);
    expect(problems.map(({ message }) => message.includes('Git'))).toEqual([true, false]);
  });

  it.each([
    [
      'an added file',
      'clickonce-unlisted-file',
      ({ at }) => writeFileSync(at(`${VERSION}/lib/x`), ''),
    ],
    [
      'a changed copy of the deployment manifest',
      'clickonce-unlisted-file',
      ({ at }) => editText(at(`${VERSION}/${DEPLOYMENT}`), 'example.org', 'example.com'),
    ],
    [
      'a name in other letters',
      'clickonce-letter-case',
      ({ at }) => renameSync(at(CONFIG), at(CONFIG.replace('.config', '.CONFIG'))),
    ],
  ])('%s is a warning', async (_, code, edit) => {
    const copy = signedCopy();
    edit(copy);
    const { pkg, warnings } = await judged(copy.deployment);
    expect([pkg.status, warnings]).toEqual(['valid', [code]]);
    expect((await judged(copy.deployment, { strict: true })).report.ok).toBe(false);
  });

  it("are found from the version's copy, and from the application manifest alone", async () => {
    const { at, application } = signedCopy();
    const inputs = [at(`${VERSION}/${DEPLOYMENT}`), application];
    const statuses = async () => (await judged(inputs)).report.packages.map(({ status }) => status);
    expect(await statuses()).toEqual(['valid', 'valid']);
    cpSync(at(CONFIG), at(CONFIG.slice(0, -7)));
    writeFileSync(at(CONFIG), 'changed');
    expect(await statuses()).toEqual(['invalid', 'invalid']);
  });

  it('are still checked behind a long comment', async () => {
    const { at, application } = signedCopy();
    editText(application, '<asmv1:assembly ', `<!--${' '.repeat(100_000)}-->$&`);
    rmSync(at(CONFIG));
    expect((await judged(application)).errors).toEqual(['file-missing']);
  });

  it('cannot be checked through a pipe', async () => {
    const input = readFileSync(original.deployment);
    const result = await packseal(['verify', '-', '--integrity-only'], { input });
    expect([result.code, result.errors]).toEqual([2, ['usage']]);
  });
});

describe('a manifest that is edited', () => {
  it.each([
    ['its content', 'digest-mismatch', 'example.org', 'example.com'],
    ['its licence', 'digest-mismatch', 'Url=""', 'Url="x"'],
    ["the strong name's value", 'bad-signature-value', /(?<=<SignatureValue>).{8}/, 'AAAAAAAA'],
    [
      "the licence's value",
      'bad-signature-value',
      /(?<=<r:issuer>.*<SignatureValue>).{8}/,
      'AAAAAAAA',
    ],
    ["the licence's key", 'clickonce-identity-mismatch', /(?<=<r:issuer>.*<Exponent>)AQAB/, 'Aw=='],
    ['no licence', 'signature-malformed', REL_DATA, ''],
    ['two licences', 'signature-malformed', REL_DATA, '$&$&'],
    ['no certificate', 'signature-malformed', /<X509Certificate>.*<\/X509Certificate>/, ''],
    ['a name before the key', 'signature-malformed', '<KeyInfo>', '$&<KeyName>a</KeyName>'],
    ['an Object', 'signature-malformed', '</Signature></asmv1', '<Object>a</Object>$&'],
    ['a moved signature', 'signature-malformed', /(<publisherIdentity.*?>)(.*Signature>)/, '$2$1'],
    [
      "the licence's namespace",
      'clickonce-identity-mismatch',
      /(?<=as:assemblyIdentity) xmlns=".*?"/,
      '',
    ],
  ])('in %s is invalid', async (_, code, from, to) => {
    const { deployment } = signedCopy();
    editText(deployment, from, to);
    const { pkg, errors } = await judged(deployment);
    expect([pkg.status, errors]).toEqual(['invalid', [code]]);
  });

  it.each([
    ['beside the licence', '</msrel:RelData>', '<x/>$&'],
    ["in the licence's signature", '</X509Data>', '$&<x/>'],
    ['as an Object there', '</Signature></r:issuer>', '<Object>text</Object>$&'],
  ])('%s has unsigned content', async (_, from, to) => {
    const { at, deployment } = signedCopy();
    rmSync(at(`${VERSION}/${DEPLOYMENT}`));
    editText(deployment, from, to);
    expect((await judged(deployment)).warnings).toEqual(['unsigned-content']);
  });
});

describe('a manifest whose two signatures hold', () => {
  const licence = (from, to) => ({ editLicence: (text) => text.replace(from, to) });
  const MISMATCH = 'clickonce-identity-mismatch';

  it('is valid after an edit that breaks no rule', async () => {
    const { deployment } = signedCopy();
    editAndRepair(deployment, 'example.org', 'example.com');
    expect((await judged(deployment)).pkg.status).toBe('valid');
  });

  it.each([
    ['a licence for another hash', MISMATCH, '', '', licence(/(?<=Hash=")\w+/, '00')],
    ['a licence for another version', MISMATCH, '', '', licence('1.0.0.1', '2.0.0.0')],
    ['a licence for another name', MISMATCH, '', '', licence('CN=', 'CN=x')],
    ['white space in the licence', 'signature-malformed', '', '', licence('<r:grant>', '$& ')],
    ['another name than the certificate', MISMATCH, /CN=Publisher/g, 'CN=Microsoft'],
    ['a wrong issuerKeyHash', MISMATCH, /(?<=issuerKeyHash=")\w+/, '00'],
    ['a stale token', MISMATCH, /(?<=App.application"[^>]*Token=")\w+/g, '0000000000000000'],
    ['another identity of the application', MISMATCH, 'name="App.exe"', 'name="Other.exe"'],
    ['a wrong size', 'digest-mismatch', /size="/, '$&1'],
    ['no hash', 'file-not-covered', /<hash>.*<\/hash>/s, ''],
    ['a path that leaves the folder', 'reference-outside', '"Application Files', '"..'],
  ])('is invalid with %s', async (_, code, from, to, options) => {
    const { deployment } = signedCopy();
    editAndRepair(deployment, from, to, options);
    const { pkg, errors } = await judged(deployment);
    expect([pkg.status, errors]).toEqual(['invalid', [code]]);
  });

  it("is invalid with the publisher's licence inside a stranger's strong name", async () => {
    const { deployment } = signedCopy();
    const modulus = /<Modulus>[^<]*/;
    editText(deployment, modulus, modulus.exec(textOf(forged.deployment))[0]);
    writeFileSync(deployment, signedAgain(textOf(deployment), stranger).xml);
    expect((await judged(deployment)).errors).toEqual([MISMATCH]);
  });
});

describe('trust', () => {
  it('takes a file hashed with SHA-1 for legacy', async () => {
    const { deployment, application } = signedCopy();
    const sha1 = createHash('sha1').update(readFileSync(application)).digest('base64');
    editAndRepair(deployment, /#sha256(" \/>\s*<dsig:DigestValue>)[^<]*/, `#sha1$1${sha1}`);
    expect((await judged(deployment)).errors).toEqual(['legacy-algorithm']);
    expect((await judged(deployment, { allowLegacy: true })).pkg.status).toBe('valid');
  });

  it("comes from the publisher's certificate", async () => {
    expect((await judged(forged.deployment)).pkg.status).toBe('untrusted');
    expect((await intact(forged.deployment)).pkg.status).toBe('valid');
  });

  it("is not lent by the genuine application manifest to a stranger's deployment", async () => {
    const { deployment } = signedCopy();
    const listed = /<dependentAssembly.*<\/dependentAssembly>/s;
    const [genuine] = listed.exec(textOf(deployment));
    cpSync(forged.deployment, deployment);
    editAndRepair(deployment, listed, genuine, { signer: stranger });
    const { pkg } = await verify(deployment, { trustAuthor: ca.root, require: 'author' });
    expect(pkg.signatures.map(({ status }) => status)).toEqual(['untrusted', 'valid']);
    expect(pkg.status).toBe('untrusted');
  });
});

it('leaves a side-by-side manifest to plain XML', async () => {
  const xml = '<assembly xmlns="urn:schemas-microsoft-com:asm.v1"><!-- <entryPoint> --></assembly>';
  expect((await intact(scratchFile('a.exe.manifest', xml))).pkg.format).toBe('xml');
});

describe.skipIf(!hasShared)("manifests from Microsoft's tools", () => {
  const corpus = join(shared, 'corpus/clickonce');

  it.each([
    ['Copy to Markdown AddIn.vsto', 'rsa-sha256'],
    ['Copy to Markdown AddIn.dll.manifest', 'rsa-sha256'],
    ['Signed.application', 'rsa-sha1'],
    ['Signed.exe.manifest', 'rsa-sha1'],
  ])('%s lacks nothing but its files', async (name, algorithm) => {
    const { pkg, errors } = await intact(join(corpus, name));
    expect([pkg.format, errors]).toEqual(['clickonce', ['file-missing']]);
    expect(pkg.signatures).toMatchObject([{ algorithm, signer: expect.anything() }]);
  });
});
