// Tries one key as signing would, and reports all that can be learnt of it.
import { asWarning, hasErrors, problemOf } from '../../core/errors.ts';
import type { CertificateSummary, Problem } from '../../core/report.ts';
import { authorityOf, type TizenLevel } from '../../formats/widget/tizen/authorities.ts';
import { deviceIdsOf } from '../../formats/widget/tizen/devices.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { describeKey } from '../../pki/certificates/keys.ts';
import { orderChain } from '../../pki/paths/chain.ts';
import { checkKeyStrength, checkSigningChain } from '../../pki/signing/preflight.ts';
import { checkedKey } from '../../signers/checked-key.ts';
import { leafOf, mismatch, publicKeyOf } from '../../signers/leaf.ts';
import {
  candidatesOf,
  type IdentityOptions,
  loadAll,
  noCertificate,
  openSigner,
} from '../../signers/open.ts';
import { checkDevices } from '../tizen/devices.ts';
import type { KeySource } from './key-sources.ts';

export interface KeyReport {
  schema: 1;
  /**
   * Whether the key made a good test signature, and its certificate, if it has one, is fit to sign
   * with. For a profile, whether that holds of all its keys.
   */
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
  /** The level of privilege that a Tizen distributor's certificate grants, if its CA is known. */
  level?: TizenLevel;
  /** The Tizen devices that the certificate is limited to. Absent when it lists none. */
  deviceIds?: string[];
  problems: Problem[];
  /** For a profile, the reports of its distributors' keys. The other fields are the author's. */
  distributors?: KeyReport[];
}

const DAY_MS = 86_400_000;
/** This is neither XML nor DER, so its signature is good for nothing else. */
const TEST_MESSAGE = 'packseal key check';

function noteCertificate(
  report: KeyReport,
  leaf: Certificate,
  chain: readonly Certificate[],
): void {
  const deviceIds = deviceIdsOf(leaf);
  report.chain = chain.map((certificate) => certificate.summary());
  report.daysLeft = Math.floor((leaf.notAfter.getTime() - Date.now()) / DAY_MS);
  report.level = authorityOf(chain)?.level;
  if (deviceIds.length > 0) report.deviceIds = deviceIds;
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
    noteCertificate(report, leaf, chain);
    report.problems.push(
      ...checkSigningChain(chain, { ...options, shortLived: signer.shortLived }),
    );
    // A key that the store hides is only presumed to match until it has signed.
    if (presumedFrom === undefined) report.matchesCertificate = true;
  } else if (pool.length > 0) {
    report.problems.push(problemOf(mismatch(publicKey, pool, options.label)));
  } else {
    report.problems.push(asWarning(problemOf(noCertificate(options))));
    const faults = checkKeyStrength(publicKey, options.label, options.allowLegacy);
    report.problems.push(...faults);
    if (faults.length > 0) return;
  }

  const { keyType, hashes, sign } = await checkedKey(signer, publicKey, options, presumedFrom);
  await sign(Buffer.from(TEST_MESSAGE), hashes[0]);
  report.algorithm = `${keyType}-${hashes[0]}`;
  if (leaf) report.matchesCertificate = true;
}

export function failedReport(error: unknown): KeyReport {
  return { schema: 1, ok: false, chain: [], problems: [problemOf(error)] };
}

/** The certificate must list each of the `devices`, if it lists any. Nothing is thrown. */
export async function reportOn(source: KeySource, devices: readonly string[]): Promise<KeyReport> {
  const report: KeyReport = { schema: 1, ok: false, chain: [], problems: [] };
  try {
    await examine(await source.options(), report);
  } catch (error) {
    report.problems.push(problemOf(error));
  }
  report.problems.push(...checkDevices('The certificate', report.deviceIds ?? [], devices));
  if (report.problems.some(({ code }) => code === 'key-certificate-mismatch')) {
    report.matchesCertificate = false;
  }
  return { ...report, ok: !hasErrors(report.problems) };
}

/** The report of a profile is its author's, with its distributors' inside. */
export function withDistributors(author: KeyReport, distributors: KeyReport[]): KeyReport {
  if (distributors.length === 0) return author;
  return { ...author, ok: author.ok && distributors.every(({ ok }) => ok), distributors };
}
