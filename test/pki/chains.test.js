import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { toPem } from '../../src/pki/encoding/armor.ts';
import { orderChain } from '../../src/pki/paths/chain.ts';
import { frame, TAG } from '../../src/pki/encoding/der.ts';
import { checkSigningChain } from '../../src/pki/signing/preflight.ts';
import { openssl } from '../support/keys.js';
import { scratchFile } from '../support/paths.js';
import { run } from '../support/run.js';
import { cases } from './chain-cases.js';
import {
  bundle,
  ca,
  certificateOf,
  codesOf,
  corrupt,
  derOf,
  judge,
  leaf,
  reissue,
} from './support.js';

async function opensslAccepts({ signer, pool = [], anchors, at = new Date(), allowLegacy }) {
  const { code } = await run('openssl', [
    ...[
      'verify',
      '-trusted',
      bundle(anchors),
      ...(pool.length > 0 ? ['-untrusted', bundle(pool)] : []),
    ],
    ...[
      '-partial_chain',
      '-policy_check',
      '-policy',
      '2.5.29.32.0',
      '-auth_level',
      allowLegacy ? '0' : '2',
    ],
    ...['-attime', String(Math.floor(at / 1000)), signer.cert],
  ]);
  return code === 0;
}

const root = ca('Root');
const middle = ca('Middle', root);
const signer = leaf(middle);
const subjects = (chain) => chain.map(({ subject }) => subject);

describe('paths, against openssl verify', () => {
  for (const [name, error, build, difference] of cases) {
    it(`${error ? 'refuses' : 'trusts'} ${name}${difference ? `, although ${difference}` : ''}`, async () => {
      const query = build();
      const { trusted, errors } = await judge(query);
      expect({ trusted, errors }).toEqual({ trusted: !error, errors: error ? [error] : [] });
      expect(await opensslAccepts(query)).toBe(difference ? !trusted : trusted);
    });
  }
});

describe('paths', () => {
  it('run from the signer to the anchor', async () => {
    const { path } = await judge({ signer, pool: [root, middle], anchors: [root] });
    expect(subjects(path)).toEqual(['CN=Signer', 'CN=Middle', 'CN=Root']);
  });

  it.each([
    ['RSA-PSS', ['-algorithm', 'RSA'], ['-sha384', '-sigopt', 'rsa_padding_mode:pss']],
    ['Ed25519', ['-algorithm', 'ED25519'], []],
  ])('may be signed with %s', async (_, keyArgs, signArgs) => {
    const key = scratchFile('key.pem', openssl(['genpkey', ...keyArgs]));
    const anchor = {
      cert: scratchFile('ca.pem', openssl(['req', '-x509', '-key', key, '-subj', '/CN=CA'])),
    };
    const input = openssl(['req', '-new', '-key', signer.key, '-subj', '/CN=Signer']);
    const pem = openssl(
      ['x509', '-req', '-CA', anchor.cert, '-CAkey', key, '-set_serial', '2', ...signArgs],
      {
        input,
      },
    );
    const good = { cert: scratchFile('good.pem', pem) };
    const bad = { cert: scratchFile('bad.pem', toPem('CERTIFICATE', corrupt(derOf(good)))) };
    expect((await judge({ signer: good, anchors: [anchor] })).trusted).toBe(true);
    expect((await judge({ signer: bad, anchors: [anchor] })).trusted).toBe(false);
  });

  it('include the first and the last second of validity, and nothing beyond', async () => {
    const { notBefore, notAfter } = certificateOf(signer);
    const times = [+notBefore - 1, +notBefore, +notAfter + 999, +notAfter + 1000];
    const verdicts = await Promise.all(
      times.map((at) => judge({ signer, anchors: [middle], at: new Date(at) })),
    );
    expect(verdicts.map(({ trusted }) => trusted)).toEqual([false, true, true, false]);
  });

  it('are given up on when the pool allows billions of them', async () => {
    const levels = [ca('Level 0')];
    while (levels.length < 9) levels.push(ca(`Level ${levels.length}`, levels.at(-1)));
    const copy = (index, serial) =>
      reissue(levels[index + 1], levels[index], (fields) =>
        fields.with(1, frame(TAG.integer, Buffer.of(serial + 1))),
      );
    const pool = levels
      .slice(1)
      .flatMap((_, index) => Array.from({ length: 16 }, (_, serial) => copy(index, serial)));
    const { errors, text } = await judge({ signer: leaf(levels.at(-1)), pool, anchors: [root] });
    expect(errors).toEqual(['untrusted-chain']);
    expect(text).toContain('too many possible issuers');
  });
});

describe('orderChain', () => {
  const order = (pool) => subjects(orderChain(certificateOf(signer), pool.map(certificateOf)));

  it('puts issuers in order, and drops repeats and strangers', () => {
    expect(order([root, ca('Stranger'), middle, signer, middle])).toEqual([
      'CN=Signer',
      'CN=Middle',
      'CN=Root',
    ]);
  });

  it("drops a certificate that has the issuer's name and another key", () => {
    expect(order([ca('Middle', root), root])).toEqual(['CN=Signer']);
  });

  it('ends a loop', () => {
    expect(order([middle, ca('Root', middle, { key: root.key })])).toEqual([
      'CN=Signer',
      'CN=Middle',
      'CN=Root',
    ]);
  });

  it('prefers a renewed issuer to an expired one', () => {
    const pool = [ca('Middle', root, { key: middle.key, to: -1 }), middle].map(certificateOf);
    expect(toPem('CERTIFICATE', orderChain(certificateOf(signer), pool)[1].der)).toBe(
      readFileSync(middle.cert, 'utf8'),
    );
  });
});

describe('before signing', () => {
  const issuerUntil = (to) => ca('Middle', root, { key: middle.key, to });
  it.each([
    ['a leaf and its intermediate pass', () => [signer, middle], [], []],
    ['a self-signed leaf passes', () => [leaf()], [], []],
    ['a lone leaf is incomplete', () => [signer], [], ['incomplete-chain']],
    [
      'an expired leaf is refused',
      () => [leaf(middle, { to: -1 }), middle],
      ['certificate-expired'],
      [],
    ],
    [
      'a future leaf is refused',
      () => [leaf(middle, { from: 1 }), middle],
      ['certificate-not-yet-valid'],
      [],
    ],
    [
      "a CA's own certificate is refused",
      () => [middle, root],
      ['certificate-not-for-signing'],
      [],
    ],
    [
      'RSA-1024 is refused',
      () => [leaf(middle, { type: 'rsa:1024' }), middle],
      ['weak-signing-key'],
      [],
    ],
    ['RSA-1024 passes as legacy', () => [leaf(middle, { type: 'rsa:1024' }), middle], [], [], true],
    [
      'RSA-768 is refused even as legacy',
      () => [leaf(middle, { type: 'rsa:768' }), middle],
      ['weak-signing-key'],
      [],
      true,
    ],
    [
      'a leaf with 29 days left warns',
      () => [leaf(middle, { to: 29 }), middle],
      [],
      ['certificate-expires-soon'],
    ],
    ['a leaf with 31 days left passes', () => [leaf(middle, { to: 31 }), middle], [], []],
    [
      'an issuer with 29 days left warns',
      () => [signer, issuerUntil(29)],
      [],
      ['certificate-expires-soon'],
    ],
    ['an expired issuer warns', () => [signer, issuerUntil(-1)], [], ['certificate-expired']],
  ])('%s', (_, chain, errors, warnings, allowLegacy = false) => {
    const problems = checkSigningChain(chain().map(certificateOf), { allowLegacy });
    expect([codesOf(problems), codesOf(problems, 'warning')]).toEqual([errors, warnings]);
  });
});
