import { execFileSync } from 'node:child_process';
import fs, {
  chmodSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import {
  APPLICATION,
  DEPLOYMENT,
  editText,
  publishFolder,
  snapshot,
  VERSION,
} from '../support/clickonce.js';
import { authority, issue } from '../support/keys.js';
import { as, countersign, inspect, intact, sign, unsign, verify } from '../support/packages.js';
import { hasShared, scratch, shared } from '../support/paths.js';
import { startTsa } from '../support/responders.js';
import { packseal } from '../support/run.js';
import { softhsm } from '../support/softhsm.js';

const ca = authority();
const publisher = issue('Publisher', { issuer: ca, subject: '/C=US/ST=Ohio/O=Acme, Inc./CN=Acmé' });
const withSameKey = (options) => issue('Other', { issuer: ca, key: publisher.key, ...options });
const signAs = (path, options) => sign(path, { ...as(publisher), ...options });
const judged = (path, options) => verify(path, { trust: ca.root, strict: true, ...options });
const files = ({ pkg }) => pkg.signatures.map(({ file }) => file);

const OLDER = { 'Application Files/App_1_0_0_0/App.exe.manifest': 'older', 'setup.exe': 'MZ' };
const COPY = `${VERSION}/${DEPLOYMENT}`;

const changedIn = (before, after) => Object.keys(after).filter((n) => before[n] !== after[n]);

describe('signing a deployment manifest', () => {
  it('signs both manifests, writes the copy, and leaves all else alone', async () => {
    const { folder, at, deployment, application } = publishFolder({ others: OLDER });
    writeFileSync(at(`${VERSION}/App.exe.config.deploy`), 'edited since it was published');
    chmodSync(application, 0o640);
    const before = snapshot(folder);
    const result = await signAs(deployment);

    expect(result.problems).toEqual([]);
    expect(result.pkg).toMatchObject({ format: 'clickonce', status: 'signed', output: deployment });
    expect(files(result)).toEqual([DEPLOYMENT, APPLICATION]);
    expect(result.pkg.written.map(({ path }) => path)).toEqual([application, at(COPY), deployment]);
    const after = snapshot(folder);
    expect(changedIn(before, after)).toEqual([DEPLOYMENT, COPY, APPLICATION]);
    expect(after[COPY]).toBe(after[DEPLOYMENT]);
    expect(after[DEPLOYMENT]).toMatch(/^\xef\xbb\xbf<\?xml.*\r\n/);
    expect(statSync(application).mode & 0o777).toBe(0o640);

    const { pkg, problems } = await judged(deployment);
    expect([pkg.status, problems]).toEqual(['valid', []]);
    expect(pkg.signatures.map(({ coverage }) => coverage.count)).toEqual([1, 3]);
    expect(pkg.signatures[1]).toMatchObject({ algorithm: 'rsa-sha256', digests: ['sha256'] });
  });

  it.skipIf(!hasShared)("passes Mono's SignedXml, which refuses a changed one", async () => {
    const oracle = join(scratch(), 'oracle.exe');
    const source = join(shared, 'tools/ClickOnceOracle.cs');
    execFileSync('mcs', ['-r:System.Security.dll', '-r:System.Xml.dll', `-out:${oracle}`, source]);
    const tsa = await startTsa();
    onTestFinished(() => tsa.close());
    const [plain, stamped, changed] = [publishFolder(), publishFolder(), publishFolder()];
    await signAs(plain.deployment);
    // Mono goes on to the issuers' keys after a failure, and cannot read an ECDSA one.
    await sign(changed.deployment, as(issue('Alone', { key: publisher.key })));
    await signAs(stamped.deployment, { timestamp: tsa.url });
    editText(changed.deployment, 'example.org', 'example.com');
    editText(changed.application, 'Description=""', 'Description="x"');

    const paths = [plain, stamped, changed].flatMap((item) => [item.deployment, item.application]);
    const lines = execFileSync('mono', [oracle, ...paths], { encoding: 'utf8' })
      .trim()
      .split('\n');
    expect(lines.map((line) => line.split('\t').slice(1).join())).toEqual([
      ...Array(4).fill('True,True'),
      'False,True',
      'True,False',
    ]);
  });

  it('signs with a key in a token', async () => {
    const hsm = softhsm();
    const key = hsm.token().importKey('publisher', publisher);
    const { deployment } = publishFolder();
    const env = { ...hsm.env, PACKSEAL_PIN: hsm.pin };
    expect((await packseal(['sign', deployment, '--key', key], { env })).problems).toEqual([]);
    expect((await judged(deployment)).pkg.status).toBe('valid');
  });

  it('timestamps both licences', async () => {
    const tsa = await startTsa();
    onTestFinished(() => tsa.close());
    const { deployment } = publishFolder();
    await signAs(deployment, { timestamp: tsa.url });
    const at = new Date(Date.now() + 800 * 864e5);
    const { pkg, problems } = await judged(deployment, { trustTimestamp: tsa.root, at });
    expect([pkg.status, problems]).toEqual(['valid', []]);
    expect(pkg.signatures.map(({ timestamp }) => timestamp.trusted)).toEqual([true, true]);
    expect((await judged(deployment, { at })).errors).toContain('certificate-expired');
  });

  it.each([
    ['/O=a+OU=b/CN=x', 'CN=x, O=a + OU=b'],
    ['/CN=say "hi"/O= pad/OU=a\\\\b', 'OU=a\\b, O=" pad", CN="say ""hi"""'],
    [
      '/businessCategory=Private/serialNumber=7/postalCode=4/emailAddress=a@example.org',
      'E=a@example.org, PostalCode=4, SERIALNUMBER=7, OID.2.5.4.15=Private',
    ],
  ])('spells the subject %s as Windows does', async (subject, name) => {
    const { deployment } = publishFolder();
    await sign(deployment, as(withSameKey({ subject })));
    expect(readFileSync(deployment, 'utf8')).toContain(`<as:X509SubjectName>${name}<`);
    expect((await judged(deployment)).pkg.status).toBe('valid');
  });

  it('needs replace for a signed one, and then gives the same bytes', async () => {
    const { folder, deployment } = publishFolder();
    await signAs(deployment);
    const first = snapshot(folder);
    expect((await signAs(deployment)).errors).toEqual(['already-signed']);
    expect((await signAs(deployment, { skipSigned: true })).pkg.status).toBe('unchanged');
    expect((await signAs(deployment, { replace: true })).warnings).toEqual(['signatures-dropped']);
    expect(snapshot(folder)).toEqual(first);
  });

  it('hashes a file that was published without a hash', async () => {
    const { deployment, application } = publishFolder({ mapped: false });
    editText(application, /<hash>.*?<\/hash>/gs, '');
    await signAs(deployment);
    expect((await judged(deployment)).pkg.status).toBe('valid');
  });

  it('signs an application manifest by itself', async () => {
    const { folder, application } = publishFolder();
    const before = snapshot(folder);
    await signAs(application);
    expect(changedIn(before, snapshot(folder))).toEqual([APPLICATION]);
    expect((await judged(application)).pkg.status).toBe('valid');
  });

  it('keeps an application manifest that two deployment manifests share', async () => {
    const tsa = await startTsa();
    onTestFinished(() => tsa.close());
    const { at, deployment } = publishFolder();
    const second = at('Test.application');
    writeFileSync(second, readFileSync(deployment));
    const first = await signAs(deployment, { timestamp: tsa.url });
    expect(first.warnings).toEqual(['clickonce-shared-manifest']);
    expect(files(await signAs(second, { timestamp: tsa.url }))).toEqual(['Test.application']);
    expect((await verify([deployment, second], { trust: ca.root })).report.ok).toBe(true);
  });

  it('keeps the meaning of the xml format, and of a detached signature', async () => {
    const { deployment, application } = publishFolder();
    await signAs(deployment, { format: 'xml' });
    expect((await judged(deployment, { format: 'xml' })).pkg.status).toBe('valid');
    expect((await intact(deployment, { format: 'clickonce' })).pkg.status).toBe('invalid');
    await signAs(application, { detached: true });
    expect((await judged(application)).pkg).toMatchObject({ format: 'xml', status: 'valid' });
  });
});

describe('with an output', () => {
  it('copies this version there, and leaves the input as it is', async () => {
    const { folder, deployment } = publishFolder({ others: OLDER });
    const before = snapshot(folder);
    const output = `${scratch()}/signed/`;
    const { pkg } = await signAs(deployment, { output });
    expect(snapshot(folder)).toEqual(before);
    const current = Object.keys(before).filter((name) => !name.includes('1_0_0_0'));
    expect(Object.keys(snapshot(output))).toEqual(current);
    expect(pkg.written).toHaveLength(current.length);
    expect((await judged(pkg.output)).pkg.status).toBe('valid');
    expect((await signAs(deployment, { output, skipSigned: true })).pkg.status).toBe('unchanged');
  });

  it('leaves not even a folder there if it fails', async () => {
    const { deployment } = publishFolder({ others: { [`${VERSION}/stray.dll`]: '' } });
    const parent = scratch();
    const { errors } = await signAs(deployment, { output: `${parent}/new/`, strict: true });
    expect([errors, fs.readdirSync(parent)]).toEqual([['strict-warning'], []]);
  });

  it('lets no package of a run overwrite the files of another', async () => {
    const [one, other] = [publishFolder(), publishFolder({ files: { 'App.exe': 'other' } })];
    renameSync(other.deployment, other.at('Other.application'));
    const inputs = [one.deployment, other.at('Other.application')];
    const { report, errors } = await signAs(inputs, { output: scratch() });
    expect(errors).toEqual(['write-failed']);
    const { output } = report.packages.find(({ status }) => status === 'signed');
    expect((await judged(output)).pkg.status).toBe('valid');
  });
});

describe('changes no file', () => {
  const outsideFile = () => {
    const path = join(scratch(), 'secret');
    writeFileSync(path, 'x');
    return path;
  };
  const config = `${VERSION}/App.exe.config.deploy`;
  const listing = (name) => (p) => editText(p.application, 'App.exe.config', name);

  it.each([
    ['a missing file', 'file-missing', ({ at }) => fs.rmSync(at(config))],
    ['a path that leaves the folder', 'reference-outside', listing('..\\..\\..\\x')],
    ['an absolute path', 'reference-outside', listing('C:\\x')],
    ['an address', 'reference-outside', (p) => editText(p.deployment, '"Appl', '"https://a.test/')],
    [
      'a link that leaves the folder',
      'reference-outside',
      ({ at }) => {
        fs.rmSync(at(config));
        symlinkSync(outsideFile(), at(config));
      },
    ],
    ['a broken manifest', 'xml-malformed', (p) => editText(p.application, '</file>', '')],
    ['other XML', 'clickonce-malformed', (p) => writeFileSync(p.deployment, '<other/>')],
    ["the version's copy", 'usage', ({ at }) => ({ input: at(COPY) })],
    ['another name in its folder', 'usage', ({ at }) => ({ output: at('New.application') })],
    ['an ECDSA key', 'key-refused-by-consumer', () => as(issue('E', { type: 'P-256' }))],
    ['another hash', 'key-refused-by-consumer', () => ({ hash: 'sha512' })],
    [
      'a CA',
      'key-refused-by-consumer',
      () => as(withSameKey({ extensions: ['basicConstraints=CA:TRUE'] })),
    ],
    ['no issuer', 'clickonce-issuer-missing', () => ({ cert: publisher.cert })],
    [
      'a distributor',
      'cannot-countersign',
      () => ({ distributorKey: publisher.key, distributorCert: publisher.chain }),
    ],
    [
      'a warning in a strict run',
      'strict-warning',
      ({ at }) => writeFileSync(at(`${VERSION}/stray.dll`), '') ?? { strict: true },
    ],
  ])('for %s', async (_, code, prepare) => {
    const publication = publishFolder();
    const { input = publication.deployment, ...options } = prepare(publication) ?? {};
    const before = snapshot(publication.folder);
    expect((await signAs(input, options)).errors).toEqual([code]);
    expect(snapshot(publication.folder)).toEqual(before);
  });

  it.each([COPY, DEPLOYMENT])('if %s cannot be put in place', async (name) => {
    const { folder, at, deployment } = publishFolder();
    const before = snapshot(folder);
    const rename = fs.renameSync;
    const failing = vi.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
      if (to === at(name)) throw Object.assign(new Error('in use'), { code: 'EPERM' });
      rename(from, to);
    });
    syncBuiltinESMExports();
    onTestFinished(() => {
      failing.mockRestore();
      syncBuiltinESMExports();
    });
    expect((await signAs(deployment)).errors).toEqual(['write-failed']);
    expect(snapshot(folder)).toEqual(before);
  });

  it('if a listed file changes while the timestamp is fetched', async () => {
    const { at, deployment } = publishFolder();
    const answer = (request, reply) => {
      writeFileSync(at(config), 'late');
      return reply(request.body);
    };
    const tsa = await startTsa({ answer });
    onTestFinished(() => tsa.close());
    expect((await signAs(deployment, { timestamp: tsa.url })).errors).toEqual(['input-changed']);
    expect((await intact(deployment)).pkg.status).toBe('unsigned');
  });
});

describe('the other commands', () => {
  it('unsign takes both signatures out, and signing again gives the same bytes', async () => {
    const { folder, deployment } = publishFolder();
    await signAs(deployment);
    const signed = snapshot(folder);
    expect((await unsign(deployment, { only: APPLICATION })).errors).toEqual(['signature-in-use']);
    expect(files(await unsign(deployment))).toEqual([DEPLOYMENT, APPLICATION]);
    const text = Object.values(snapshot(folder)).join();
    expect(text).not.toMatch(/Signature|publisherIdentity|publicKeyToken="(?!0{16})/);
    expect((await intact(deployment)).pkg.status).toBe('unsigned');
    await signAs(deployment);
    expect(snapshot(folder)).toEqual(signed);
  });

  it('inspect shows both manifests, and what has changed', async () => {
    const { at, deployment } = publishFolder();
    await signAs(deployment);
    writeFileSync(at(`${VERSION}/App.exe.deploy`), 'other');
    const { pkg, warnings } = await inspect(deployment);
    expect([pkg.status, warnings]).toEqual(['inspected', ['digest-mismatch']]);
    expect(pkg.signatures[1].properties).toMatchObject({ name: 'App.exe', version: '1.0.0.1' });
    expect(pkg.signatures[1].coverage.covered).toContain(`${VERSION}/lib/My Tool.dll.deploy`);
  });

  it('countersign is refused', async () => {
    const { deployment } = publishFolder();
    await signAs(deployment);
    expect((await countersign(deployment, as(publisher))).errors).toEqual(['cannot-countersign']);
  });
});
