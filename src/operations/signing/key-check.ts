// Tries one key as signing would, and reports all that can be learnt of it.
import { asWarning, hasErrors, problemOf } from '../../core/errors.ts';
import type { CertificateSummary, Problem } from '../../core/report.ts';
import { authorityOf, type TizenLevel } from '../../formats/widget/tizen/authorities.ts';
import { deviceIdsOf } from '../../formats/widget/tizen/devices.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { describeKey } from '../../pki/certificates/keys.ts';
import { checkKeyStrength } from '../../pki/signing/preflight.ts';
import { type IdentityOptions, OpenKey } from '../../signers/open.ts';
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

/** A key with no certificate is only warned of, since it may be about to get one. */
function certificateProblems(key: OpenKey, { label, allowLegacy }: IdentityOptions): Problem[] {
  const { certificateFault: fault, publicKey } = key;
  if (!fault) return key.checkChain();
  if (fault.code !== 'signing-certificate-missing') return [problemOf(fault)];
  return [asWarning(problemOf(fault)), ...checkKeyStrength(publicKey, label, allowLegacy)];
}

/** Fills in the report step by step, so that it keeps what was learnt before a failure. */
async function examine(options: IdentityOptions, report: KeyReport): Promise<void> {
  await using key = await OpenKey.open(options);
  const [leaf] = key.chain;
  report.key = describeKey(key.publicKey);
  report.problems.push(...certificateProblems(key, options));
  if (leaf) noteCertificate(report, leaf, key.chain);
  // A key that the store hides is only presumed to match until it has signed.
  if (leaf && !key.isPresumed) report.matchesCertificate = true;
  report.algorithm = await key.signing(async ({ keyType, hashes: [hash], sign }) => {
    await sign(Buffer.from(TEST_MESSAGE), hash);
    return `${keyType}-${hash}`;
  });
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
