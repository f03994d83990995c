import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { authority, issue } from '../support/keys.js';
import { dist, scratchFile } from '../support/paths.js';
import { run } from '../support/run.js';
import { softhsm } from '../support/softhsm.js';
import { makeZip, TIZEN, WIDGET } from '../support/zip.js';
import { shim } from './support/shim.js';
import { accepted, checkKey, guarded, refused, signBatch, signWidget } from './support/signing.js';

const ca = authority();
const author = issue('Author', { issuer: ca });
const [distributor, bare] = ['Distributor', 'Bare'].map((name) =>
  issue(name, { issuer: ca, type: 'P-256' }),
);
const [STORE_PIN, WRONG_PIN] = ['user:store-secret', 'wrong-secret'];

const hsm = softhsm();
const [token, store] = [hsm.token('release keys'), hsm.token('store', STORE_PIN)];
const keys = {
  author: token.importKey('author', author, { id: 'a1' }),
  distributor: token.importKey('distributor', distributor, { id: 'd1' }),
  bare: token.importKey('bare', bare, { publicKey: false }),
  card: token.importKey('card', author, {
    certificates: false,
    flags: ['--usage-sign', '--always-auth'],
  }),
  store: store.importKey('distributor', distributor),
};
const setting = (env) => ({
  env: { ...hsm.env, PACKSEAL_PIN: hsm.pin, ...env },
  secrets: [hsm.pin, STORE_PIN, WRONG_PIN],
});
/**
 * With `args` it runs the command line. A test of a refused PIN must, as a process remembers it.
 */
const sign = (key, env, args) => signWidget({ key, args, ...setting(env) });
const uri = (path) => `pkcs11:${path}?module-path=${hsm.module}`;

describe('finding the key', () => {
  const serial = /serial num\s*: (\w+)/.exec(
    token.tool('--list-slots').split('release keys')[1],
  )[1];

  it.each([
    ['token label and key label', keys.author],
    ['serial and id', uri(`serial=${serial};id=%a1`)],
    ['slot', uri(`slot-id=${token.slot};object=author;type=private`)],
    [
      'module-name',
      'pkcs11:model=SoftHSM%20v2;token=release%20keys;object=author?module-name=softhsm2',
    ],
  ])('works by %s, with the chain from the token', async (_, key) => {
    await accepted(await sign(key), ca.root);
  });

  it("needs no name for a token's only key", async () => {
    await accepted(await sign(uri('token=store'), { PACKSEAL_PIN: STORE_PIN }), ca.root);
  });

  it('finds the certificate by id when there is no public key object', async () => {
    expect(await accepted(await sign(keys.bare), ca.root)).toBe('ecdsa-sha256');
  });

  it('signs with an ECDSA key and a hash that is not its own', async () => {
    expect(await accepted(await sign(keys.distributor, {}, ['--hash', 'sha512']), ca.root)).toBe(
      'ecdsa-sha512',
    );
  });

  it('lists the candidates when several tokens fit, without trying the PIN on any', async () => {
    const spy = shim();
    const result = await sign(spy.uri(uri('object=author')), spy.env);
    refused(
      result,
      2,
      'key-ambiguous',
      `token=release%20keys;serial=${serial};slot-id=${token.slot}`,
    );
    expect(spy.calls()).toEqual(['finalize']);
  });

  it('lists the candidates when several keys fit, or none', async () => {
    refused(await sign(uri('token=release%20keys')), 2, 'key-ambiguous', 'object=author;id=%a1');
    refused(await sign(token.uri('typo')), 3, 'key-not-found', 'object=distributor;id=%d1');
    refused(await sign(uri('token=typo')), 3, 'key-not-found', 'token=store');
  });

  it('says when module-path is no PKCS#11 library', async () => {
    refused(
      await sign('pkcs11:?module-path=/nonexistent/p11.so'),
      3,
      'pkcs11-module-failed',
      /p11\.so.*module-path/,
    );
    refused(
      await sign('pkcs11:?module-path=libm.so.6'),
      3,
      'pkcs11-module-failed',
      /C_GetFunctionList/,
    );
  });
});

describe('the PIN', () => {
  it.each([
    ['pin-value', `pin-value=${hsm.pin}`],
    ['pin-source', `pin-source=file:${scratchFile('pin', `${hsm.pin}\n`)}`],
  ])('comes from %s before PACKSEAL_PIN', async (_, query) => {
    await accepted(await sign(`${keys.author}&${query}`, { PACKSEAL_PIN: WRONG_PIN }), ca.root);
  });

  it('is asked for when there is none', async () => {
    refused(await sign(keys.author, { PACKSEAL_PIN: '' }), 2, 'pin-missing', /PACKSEAL_PIN/);
  });

  it('is sent once for 200 packages, and the library is shut down', async () => {
    const spy = shim();
    expect((await signBatch(200, { key: spy.uri(keys.author), ...setting(spy.env) })).code).toBe(0);
    expect(spy.calls()).toEqual(['login', ...Array(200).fill('sign'), 'logout', 'finalize']);
  });

  it('is sent for each signature where the key demands it', async () => {
    const spy = shim();
    expect((await signBatch(2, { key: spy.uri(keys.card), ...setting(spy.env) })).code).toBe(0);
    expect(spy.calls()).toEqual([
      'login',
      'key-login',
      'sign',
      'key-login',
      'sign',
      'logout',
      'finalize',
    ]);
  });

  it('is tried once when it is wrong, and not shown', async () => {
    const spy = shim();
    const key = `${spy.uri(keys.store)}&pin-value=${WRONG_PIN}`;
    refused(
      await signBatch(5, { key, args: [], ...setting(spy.env) }),
      3,
      'pin-refused',
      /"store"/,
    );
    expect(spy.calls()).toEqual(['login', 'finalize']);
  });

  it('is tried once when the key refuses it', async () => {
    const spy = shim('other-key-pin');
    const result = await signBatch(5, { key: spy.uri(keys.card), args: [], ...setting(spy.env) });
    refused(result, 3, 'pin-refused');
    expect(spy.calls()).toEqual(['login', 'key-login', 'logout', 'finalize']);
  });

  it.each(['final-try', 'locked'])('is not sent to a token that says %s', async (habit) => {
    const spy = shim(habit);
    refused(await sign(spy.uri(keys.author), spy.env), 3, 'pin-locked', /own tool/);
    expect(spy.calls()).toEqual(['finalize']);
  });
});

describe('two keys at once', () => {
  it('share one login on one token', async () => {
    const spy = shim();
    const result = await sign(spy.uri(keys.author), spy.env, [
      '--distributor-key',
      spy.uri(keys.distributor),
    ]);
    await accepted(result, ca.root, 'signature1.xml');
    expect(spy.calls()).toEqual(['login', 'sign', 'sign', 'logout', 'finalize']);
  });

  it('may be on two tokens with two PINs', async () => {
    const result = await sign(keys.author, { PACKSEAL_DISTRIBUTOR_PIN: STORE_PIN }, [
      '--distributor-key',
      keys.store,
    ]);
    await accepted(result, ca.root, 'signature1.xml');
  });

  it("do not let a wrong PIN ride on the other key's login", async () => {
    const args = ['--distributor-key', keys.distributor];
    refused(
      await sign(keys.author, { PACKSEAL_DISTRIBUTOR_PIN: WRONG_PIN }, args),
      3,
      'pin-refused',
    );
  });

  it('work in overlapping calls of the library, which never repeats a refused PIN', async () => {
    const spy = shim();
    const calls = [hsm.pin, WRONG_PIN, hsm.pin, WRONG_PIN, WRONG_PIN, hsm.pin].map((pin) => [
      makeZip(WIDGET),
      pin,
    ]);
    const script = `
      const { sign } = await import(${JSON.stringify(join(dist, 'index.js'))});
      const [key, calls] = JSON.parse(process.argv[1]);
      const one = ([path, pin]) => sign(path, { key, pin }).then(({ ok }) => ok, () => false);
      console.log(...(await Promise.all(calls.slice(0, 4).map(one))), await one(calls[4]), await one(calls[5]));`;
    const args = [
      '--input-type=module',
      '-e',
      script,
      JSON.stringify([spy.uri(keys.author), calls]),
    ];
    const { stdout, stderr } = await run(process.execPath, args, setting(spy.env));
    expect(stdout + stderr).toBe('true false true false false true\n');
    expect(spy.calls().filter((call) => call === 'login')).toHaveLength(3);
  });
});

describe('a token with habits', () => {
  it.each(['no-read-only', 'write-protected', 'few-attributes', 'hashes-itself', 'noisy'])(
    'signs: %s',
    async (habit) => {
      const spy = shim(habit);
      const args = habit === 'noisy' ? [] : undefined;
      await accepted(await sign(spy.uri(keys.author), spy.env, args), ca.root);
    },
  );

  it.each([
    ['may-not-sign', 'key-not-for-signing', /CKA_SIGN/],
    ['hang', 'key-store-unavailable', /C_Sign within 3 s/],
    ['crash', 'pkcs11-module-failed', /SIGKILL/],
    ['unplugged', 'key-store-unavailable', /CKR_DEVICE_REMOVED/],
    ['corrupt', 'signer-wrong-signature', /not verify/],
  ])('fails clearly: %s', async (habit, code, words) => {
    const spy = shim(habit);
    refused(
      await sign(spy.uri(keys.author), {
        ...spy.env,
        PACKSEAL_KEY_TIMEOUT: habit === 'hang' ? '3' : '',
      }),
      3,
      code,
      words,
    );
  });
});

it('reports the chain from the token in key check', async () => {
  const { report } = await guarded(['key', 'check', '--key', keys.bare], setting());
  expect(report).toMatchObject({
    ok: true,
    matchesCertificate: true,
    chain: [{ subject: 'CN=Bare' }, { subject: 'CN=Test CA' }],
  });
});

describe('a faulty slot', () => {
  it.each(['faulty-store', 'faulty-reader', 'faulty-list'])('is passed over: %s', async (habit) => {
    const spy = shim(habit);
    await accepted(await sign(spy.uri(keys.author), spy.env), ca.root);
  });

  it('is not even touched when the URI names another slot', async () => {
    const spy = shim('hanging-store');
    await accepted(
      await sign(spy.uri(uri(`slot-id=${token.slot};object=author`)), spy.env),
      ca.root,
    );
  });

  it('is named when it may hold the token, and no other token gets the PIN', async () => {
    const spy = shim('faulty-store');
    const fault = `slot ${store.slot} (CKR_DEVICE_ERROR)`;
    refused(await sign(spy.uri(keys.store), spy.env), 3, 'key-store-unavailable', fault);
    refused(await sign(spy.uri(uri('object=distributor')), spy.env), 2, 'key-ambiguous', fault);
    expect(spy.calls()).not.toContain('login');
  });
});

describe('a token that takes one hash', () => {
  const using = (spy, more) => ({ key: spy.uri(keys.author), ...setting(spy.env), ...more });

  it.each(['sha256-length', 'sha256-vague', 'sha256-mechanism'])(
    'signs for Tizen with SHA-256: %s',
    async (habit) => {
      const result = await signWidget(using(shim(habit), { files: TIZEN }));
      expect(await accepted(result, ca.root)).toBe('rsa-sha256');
    },
  );

  it('is asked for the other hash once in a batch, and no problem is reported twice', async () => {
    const spy = shim('sha256-length');
    const { code, report } = await signBatch(20, using(spy, { files: TIZEN }));
    const { pkg } = await signWidget(using(shim(), { files: TIZEN }));
    expect([code, spy.calls().filter((call) => call === 'sign').length]).toEqual([0, 21]);
    expect(report.packages[0].problems).toEqual(pkg.problems);
    expect(report.packages[0].signatures).toHaveLength(1);
  });

  it('passes key check with the hash that it takes', async () => {
    const { report } = await checkKey(using(shim('sha512-length')));
    expect(report).toMatchObject({ ok: true, algorithm: 'rsa-sha512' });
  });

  it('does not fall back from a hash that the user gave', async () => {
    const result = await signWidget(using(shim('sha256-length'), { options: { hash: 'sha512' } }));
    refused(result, 3, 'hash-unavailable', /sha512.*CKR_DATA_LEN_RANGE.*Leave out --hash/);
  });

  it('blames the key when no hash works', async () => {
    refused(await signWidget(using(shim('no-mechanism'))), 3, 'key-not-for-signing');
  });
});

describe("a token's certificates", () => {
  const reader = softhsm();
  const card = reader.token('card');
  const made = issue('Issued', { issuer: ca, type: 'P-256' });
  const forKey = (name, options) => issue(name, { key: made.key, to: 9000, ...options }).cert;
  const key = card.importKey('signature', made, { id: '02', certificates: false });
  const signerOf = async (cert) => {
    const { pkg, warnings, errors } = await signWidget({ key, cert, ...setting(reader.env) });
    return [pkg.signatures[0]?.signer.subject, ...errors, ...warnings];
  };

  it('are chosen by their merits as they are added, and are merged with those given', async () => {
    const attester = issue('Yubico PIV Attestation', { ca: true, type: 'P-256' });
    const attestation = { issuer: attester, extensions: ['1.3.6.1.4.1.41482.3.3=DER:050403'] };
    card.importCertificates('attestation', forKey('YubiKey PIV Attestation 9c', attestation), '02');
    expect(await signerOf()).toEqual([undefined, 'signing-certificate-missing']);

    card.importCertificates('leaf', made.cert, '02');
    expect(await signerOf()).toEqual(['CN=Issued', 'incomplete-chain']);
    expect(await signerOf(ca.cert)).toEqual(['CN=Issued']);

    card.importCertificates('issuer', ca.cert);
    card.importCertificates('old', forKey('Old self-signed'));
    expect(await signerOf()).toEqual(['CN=Issued', 'certificate-ambiguous']);
    expect(await signerOf(forKey('Given', { issuer: ca }))).toEqual(['CN=Given']);
  });
});
