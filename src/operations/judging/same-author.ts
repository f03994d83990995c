// The rule that a package comes from the author of an earlier release.
import type { KeyObject } from 'node:crypto';
import { failure, hasErrors, PacksealError, warning } from '../../core/errors.ts';
import type { PackageReport, Problem } from '../../core/report.ts';
import { option } from '../../core/spelling.ts';
import { type Examined, integrityJob } from '../../formats/format.ts';
import { openForReading, type OpenOptions } from '../../formats/open.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { sameKey } from '../../pki/certificates/keys.ts';

type SigningKey = KeyObject | 'hmac' | undefined;

/** One key that signed the earlier release as an author. */
interface Author {
  key: KeyObject;
  /** The certificates for that key which its signatures carry. */
  certificates: Certificate[];
}

export interface EarlierRelease {
  path: string;
  authors: Author[];
  /** All the certificates and revocation data that its author signatures carry. */
  certificates: Certificate[];
  crls: Uint8Array[];
  ocsp: Uint8Array[];
}

function authorWith(authors: readonly Author[], key: SigningKey): Author | undefined {
  if (key === undefined || key === 'hmac') return undefined;
  return authors.find((author) => sameKey(author.key, key));
}

function authorsOf(signatures: readonly Examined[]): Author[] {
  const authors: Author[] = [];
  for (const { key, signers } of signatures.map(({ check }) => check)) {
    if (key === undefined || key === 'hmac') continue;
    const known = authorWith(authors, key);
    if (known) known.certificates.push(...signers);
    else authors.push({ key, certificates: [...signers] });
  }
  return authors;
}

/** Reads who signed an earlier release. It must be intact; its age and algorithms do not matter. */
export async function loadEarlierRelease(
  path: string | undefined,
  { limits, meter }: OpenOptions,
): Promise<EarlierRelease | undefined> {
  if (path === undefined) return undefined;
  using opened = await openForReading(path, { limits, meter });
  const examination = await opened.format.examine({ ...integrityJob(true), now: new Date(0) });
  const signatures = examination.signatures.filter(({ role }) => role === 'author');
  const authors = authorsOf(signatures);
  // A distributor's broken signature is what shows that the author's was exchanged.
  const ofSignatures = examination.signatures.flatMap(({ check }) => check.problems);
  const problems = [...examination.problems, ...ofSignatures];
  if (authors.length === 0 || hasErrors(problems)) {
    throw new PacksealError(
      'no-earlier-author',
      `${option('same-author-as', path)} has no intact author signature to compare with. ` +
        'Give the release as it was published.',
    );
  }
  const carried = signatures.map(({ check }) => check.material);
  return {
    path,
    authors,
    certificates: carried.flatMap(({ certificates }) => certificates),
    crls: carried.flatMap(({ crls }) => crls),
    ocsp: carried.flatMap(({ ocsp }) => ocsp),
  };
}

/** The certificates that the earlier release has for this key. */
export function earlierCertificates(earlier: EarlierRelease, key: SigningKey): Certificate[] {
  return authorWith(earlier.authors, key)?.certificates ?? [];
}

/** A renewed certificate on the same key is no change of author. */
export function authorChange(earlier: EarlierRelease, key: SigningKey): PacksealError | undefined {
  if (authorWith(earlier.authors, key)) return undefined;
  return new PacksealError(
    'author-changed',
    `The author key is not the one that signed ${earlier.path}, so devices will refuse this as ` +
      'an update. Sign with the earlier key, imported into your key store if need be.',
  );
}

function describeAuthors(authors: readonly Author[]): string {
  return authors.map(({ certificates }) => certificates[0]?.subject ?? 'a bare key').join('; ');
}

/**
 * Anyone can add a signature to a copy of a release. So where it has several authors, no one of
 * them stands for it: each must have signed the new package too.
 */
export function missingAuthors(earlier: EarlierRelease, keys: readonly SigningKey[]): Problem[] {
  const present = keys.map((key) => authorWith(earlier.authors, key));
  const missing = earlier.authors.filter((author) => !present.includes(author));
  if (earlier.authors.length === 1 || missing.length === 0) return [];
  const message =
    `${earlier.path} has ${earlier.authors.length} authors, and this package has no trusted ` +
    `signature of ${describeAuthors(missing)}. Anyone can add a signature to a release, so all ` +
    'of them must sign. If one was added, give the release as its author published it.';
  return [failure('author-changed', message)];
}

/** Throws unless this key alone can be the author of an update to the earlier release. */
function assertSameAuthor(earlier: EarlierRelease, key: KeyObject): void {
  const change = authorChange(earlier, key);
  if (change) throw change;
  if (earlier.authors.length === 1) return;
  throw new PacksealError(
    'author-changed',
    `${earlier.path} has several authors (${describeAuthors(earlier.authors)}), so it vouches ` +
      `for no single key. Sign without ${option('same-author-as')}, and verify with it once ` +
      'all have signed.',
  );
}

/** Tizen's installers have compared the author's whole certificate, and not only its key. */
export function certificateChange(
  { format }: PackageReport,
  earlier: EarlierRelease,
  signer: Certificate,
): Problem[] {
  if (format !== 'tizen') return [];
  const known = earlierCertificates(earlier, signer.publicKey);
  if (known.length === 0 || known.some(({ der }) => der.equals(signer.der))) return [];
  const message =
    `The author key is that of ${earlier.path}, but the certificate is another. Some Tizen ` +
    'installers compare the whole certificate, and then refuse the update. Sign with the earlier ' +
    'certificate if you can, or try the update on a device.';
  return [warning('author-certificate-changed', message)];
}

/** Before signing: throws for another author, and notes a change of certificate in the report. */
export function guardAuthor(
  report: PackageReport,
  earlier: EarlierRelease,
  signer: Certificate,
): void {
  assertSameAuthor(earlier, signer.publicKey);
  report.problems.push(...certificateChange(report, earlier, signer));
}
