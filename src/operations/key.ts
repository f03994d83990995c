import type { KeyObject } from 'node:crypto';
import { SIGNING_HASHES } from '../core/algorithms.ts';
import { asWarning, hasErrors, PacksealError, problemOf } from '../core/errors.ts';
import type { CertificateSummary, Problem } from '../core/report.ts';
import { orderChain } from '../pki/paths/chain.ts';
import { describeKey, isAcceptable, keyStrength } from '../pki/certificates/keys.ts';
import { checkSigningChain } from '../pki/signing/preflight.ts';
import type { RequestOptions } from '../pki/signing/request.ts';
import { checkedKey } from '../signers/checked-key.ts';
import { leafOf, mismatch, publicKeyOf } from '../signers/leaf.ts';
import {
  candidatesOf,
  loadAll,
  noCertificate,
  openSigner,
  type IdentityOptions,
} from '../signers/open.ts';
import type { Signer } from '../signers/signer.ts';
import type { KeyOptions, Many, SignOptions } from './options/options.ts';
import { keyword, many } from './options/validate.ts';

export { isLocalKey } from '../signers/stores.ts';

export interface KeyReport {
  schema: 1;
  /** Whether the key made a good test signature, and the certificate, if there is one, is fit to sign with. */
  ok: boolean;
  /** Of the test signature, such as `rsa-sha256`. Absent when none was made. */
  algorithm?: string;
  /** Such as `RSA-2048`. */
  key?: string;
  /** Absent when there is no certificate, or the check ended before this was known. */
  matchesCertificate?: boolean;
  chain: CertificateSummary[];
  /** Whole days until the key's certificate expires; negative once it has. */
  daysLeft?: number;
  problems: Problem[];
}

export interface CsrOptions extends KeyOptions {
  subject: string;
  /** Each as `URI:…`, `DNS:…` or `email:…`. */
  san?: Many<string>;
}

export interface SelfSignOptions extends CsrOptions {
  /** Defaults to 3650. */
  days?: number;
}

/** An unset GitHub secret arrives as an empty string, so that counts as absent. */
const firstSet = (...values: (string | undefined)[]): string | undefined => values.find(Boolean);

export function identityOptions(options: Partial<KeyOptions>): IdentityOptions {
  return {
    key: options.key ?? '',
    cert: many(options.cert),
    hash: options.hash && keyword('--hash', options.hash, SIGNING_HASHES),
    pin: firstSet(options.pin, process.env.PACKSEAL_PIN),
    password: firstSet(options.keyPassword, process.env.PACKSEAL_KEY_PASSWORD),
    allowLegacy: options.allowLegacy,
    label: '--key',
  };
}

/** For options that have a `distributorKey`. Its secrets default to the author's. */
export function distributorIdentityOptions(options: SignOptions): IdentityOptions {
  const author = identityOptions(options);
  return {
    ...author,
    key: options.distributorKey ?? '',
    cert: many(options.distributorCert),
    pin: firstSet(options.distributorPin, process.env.PACKSEAL_DISTRIBUTOR_PIN, author.pin),
    password: firstSet(
      options.distributorKeyPassword,
      process.env.PACKSEAL_DISTRIBUTOR_KEY_PASSWORD,
      author.password,
    ),
    label: '--distributor-key',
  };
}

function checkStrength(key: KeyObject, { allowLegacy = false }: IdentityOptions): void {
  if (isAcceptable(keyStrength(key), allowLegacy)) return;
  const way =
    keyStrength(key) === 'legacy' ? ', or pass --allow-legacy if the key cannot change' : '';
  throw new PacksealError(
    'weak-signing-key',
    `--key is ${describeKey(key)}, which is too weak. Use a longer key${way}.`,
  );
}

/** Fills in the report step by step, so that it keeps what was learnt before a failure. */
async function examine(options: IdentityOptions, report: KeyReport): Promise<void> {
  const given = await loadAll(options.cert ?? [], options);
  await using signer = await openSigner(options);
  const pool = await candidatesOf(signer, given, options);
  const { publicKey, presumedFrom } = await publicKeyOf(signer, pool);
  report.key = describeKey(publicKey);

  const leaf = leafOf(publicKey, pool);
  if (leaf) {
    const chain = orderChain(leaf, pool);
    report.chain = chain.map((certificate) => certificate.summary());
    report.daysLeft = Math.floor((leaf.notAfter.getTime() - Date.now()) / 86_400_000);
    report.problems.push(
      ...checkSigningChain(chain, { allowLegacy: options.allowLegacy ?? false }),
    );
  } else if (pool.length > 0) {
    report.problems.push(problemOf(mismatch(publicKey, pool, options.label)));
  } else {
    report.problems.push(asWarning(problemOf(noCertificate(options))));
    checkStrength(publicKey, options);
  }
  if (leaf && presumedFrom === undefined) report.matchesCertificate = true;

  const { keyType, hashes, sign } = await checkedKey(signer, publicKey, options, presumedFrom);
  // Neither XML nor DER, so the signature is good for nothing else.
  await sign(Buffer.from('packseal key check'), hashes[0]);
  report.algorithm = `${keyType}-${hashes[0]}`;
  if (leaf) report.matchesCertificate = true;
}

/** Makes a test signature, and judges the certificate as signing would. Failures are reported, not thrown. */
export async function checkKey(options: KeyOptions): Promise<KeyReport> {
  const report: KeyReport = { schema: 1, ok: false, chain: [], problems: [] };
  try {
    await examine(identityOptions(options), report);
  } catch (error) {
    report.problems.push(problemOf(error));
  }
  if (report.problems.some(({ code }) => code === 'key-certificate-mismatch'))
    report.matchesCertificate = false;
  return { ...report, ok: !hasErrors(report.problems) };
}

async function requestOptions(
  signer: Signer,
  options: IdentityOptions,
  { subject, san }: CsrOptions,
): Promise<RequestOptions> {
  // For a renewal, the present certificate can stand in for a public key that is not shown.
  const pool = await candidatesOf(signer, await loadAll(options.cert ?? [], options), options);
  const { publicKey, presumedFrom } = await publicKeyOf(signer, pool);
  const { hashes, sign } = await checkedKey(signer, publicKey, options, presumedFrom);
  checkStrength(publicKey, options);
  return {
    subject,
    sans: many(san),
    publicKey,
    hash: hashes[0],
    sign: (data) => sign(data, hashes[0]),
  };
}

/** A PKCS#10 request for the key, as PEM. */
export async function createCsr(options: CsrOptions): Promise<string> {
  const { createRequest } = await import('../pki/signing/request.ts');
  const key = identityOptions(options);
  await using signer = await openSigner(key);
  return await createRequest(await requestOptions(signer, key, options));
}

/** A self-signed code-signing certificate for the key, as PEM. */
export async function selfSign(options: SelfSignOptions): Promise<string> {
  const { createSelfSigned } = await import('../pki/signing/request.ts');
  const key = identityOptions(options);
  await using signer = await openSigner(key);
  return await createSelfSigned({
    ...(await requestOptions(signer, key, options)),
    days: options.days ?? 3650,
  });
}
