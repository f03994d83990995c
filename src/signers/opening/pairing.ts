// Pairs a key with its certificate and chain, from what the user gave and what the store keeps.
import type { KeyObject } from 'node:crypto';
import type { Material } from '../../core/algorithms.ts';
import { PacksealError } from '../../core/errors.ts';
import type { Problem } from '../../core/report.ts';
import { listSome } from '../../core/text.ts';
import { Certificate, distinct } from '../../pki/certificates/certificate.ts';
import { describeKey, sameKey } from '../../pki/certificates/keys.ts';
import { isLeaf } from '../../pki/certificates/usage.ts';
import { loadCertificates } from '../../pki/material/material.ts';
import { orderChain } from '../../pki/paths/chain.ts';
import { shownKey, type Signer, type StoreOptions } from '../signer.ts';
import type { PublicHalf } from './checked-key.ts';
import { checkChoice, isAttestation, ranked } from './choice.ts';

export interface Pairing extends PublicHalf {
  /** The key's certificate, and then its issuers. It is empty if `fault` is set. */
  chain: Certificate[];
  /** Why there is no chain: there is no certificate at all, or none is the key's. */
  fault?: PacksealError;
  warnings: Problem[];
}

export async function readCertificates(
  items: readonly (Certificate | Material)[],
  { certLabel, password }: Pick<StoreOptions, 'certLabel' | 'password'>,
): Promise<Certificate[]> {
  const certificates: Certificate[] = [];
  for (const item of items) {
    if (item instanceof Certificate) certificates.push(item);
    else certificates.push(...(await loadCertificates(item, certLabel, password)));
  }
  return distinct(certificates);
}

function subjectsOf(certificates: readonly Certificate[]): string {
  return listSome(certificates.map(({ subject }) => `"${subject}"`));
}

function certificatesFor(key: KeyObject, pool: readonly Certificate[]): Certificate[] {
  return pool.filter((certificate) => sameKey(certificate.publicKey, key));
}

/** The certificates that issued no other, and of those the ones that are no CA, if any is not. */
function leavesOf(pool: readonly Certificate[]): Certificate[] {
  const hasIssued = (issuer: Certificate): boolean =>
    pool.some((other) => !sameKey(other.publicKey, issuer.publicKey) && other.isIssuedBy(issuer));
  const ends = pool.filter((certificate) => !hasIssued(certificate));
  const endEntities = ends.filter(isLeaf);
  return endEntities.length > 0 ? endEntities : ends;
}

/** Takes a hidden public key from the one leaf in `pool`. The first signature has to prove it. */
function presumeKey(hidden: PacksealError, pool: readonly Certificate[]): PublicHalf {
  const leaves = leavesOf(pool);
  const [leaf] = ranked(leaves);
  if (!leaf) throw hidden;
  if (leaves.every(({ publicKey }) => sameKey(publicKey, leaf.publicKey))) {
    return { publicKey: leaf.publicKey, presumedFrom: leaf.subject };
  }
  throw new PacksealError(
    'public-key-hidden',
    `Cannot tell which of ${subjectsOf(leaves)} is the key's certificate: ` +
      `give that one and its issuers alone. ${hidden.message}`,
  );
}

/** The store's certificates, or the reason why it gives none. */
async function storedCertificates(
  signer: Signer,
  options: StoreOptions,
): Promise<{ stored: Certificate[]; denial?: PacksealError }> {
  try {
    const all = await readCertificates((await signer.certificates?.()) ?? [], options);
    return { stored: all.filter((certificate) => !isAttestation(certificate)) };
  } catch (error) {
    if (error instanceof PacksealError && error.code === 'key-permission-denied') {
      return { stored: [], denial: error };
    }
    // A user who gave a leaf can do without them.
    if (options.given.some(isLeaf)) return { stored: [] };
    throw error;
  }
}

/**
 * Whether the user meant one of the given certificates as the key's own, though `chain` starts
 * elsewhere. Then the store's must not take its place in silence. A self-signed one may be marked
 * as a CA and still be meant so, because OpenSSL marks them all.
 */
function namesAnotherLeaf(given: readonly Certificate[], chain: readonly Certificate[]): boolean {
  const strangers = given.filter((item) => certificatesFor(item.publicKey, chain).length === 0);
  if (strangers.some(isLeaf)) return true;
  const allAreStrangers = given.length > 0 && strangers.length === given.length;
  return allAreStrangers && strangers.every(({ selfSigned }) => selfSigned);
}

function noCertificate({ label, certLabel }: StoreOptions, denial?: PacksealError): PacksealError {
  if (denial) {
    const message = `${denial.message} Or give the certificate with ${certLabel}.`;
    return new PacksealError('signing-certificate-missing', message);
  }
  return new PacksealError(
    'signing-certificate-missing',
    `${label} comes with no certificate. Give one with ${certLabel}; ` +
      '"packseal key csr" requests one, and "packseal key self-sign" makes one.',
  );
}

function mismatch(key: KeyObject, pool: readonly Certificate[], label: string): PacksealError {
  return new PacksealError(
    'key-certificate-mismatch',
    `${label} (${describeKey(key)}) is not the key of ${subjectsOf(pool)}. ` +
      'Give the certificate that was issued for this key, and each issuer between it and a root.',
  );
}

/** A given certificate for the key comes before a stored one. Issuers come from both sources. */
export async function pair(signer: Signer, options: StoreOptions): Promise<Pairing> {
  const { given, label, certLabel } = options;
  const shown = await shownKey(signer);
  const { stored, denial } = await storedCertificates(signer, options);
  const pool = distinct([...given, ...stored]);
  const likeliest = given.some(isLeaf) ? given : pool;
  const half = shown instanceof PacksealError ? presumeKey(shown, likeliest) : { publicKey: shown };

  const unpaired = (fault: PacksealError): Pairing => ({ ...half, chain: [], fault, warnings: [] });
  if (pool.length === 0) return unpaired(noCertificate(options, denial));
  const givenForKey = certificatesFor(half.publicKey, given);
  const candidates = givenForKey.length > 0 ? givenForKey : certificatesFor(half.publicKey, stored);
  const [leaf] = ranked(candidates);
  if (!leaf && denial) return unpaired(noCertificate(options, denial));
  if (!leaf) return unpaired(mismatch(half.publicKey, pool, label));
  const chain = orderChain(leaf, pool);
  if (givenForKey.length === 0 && namesAnotherLeaf(given, chain)) {
    return unpaired(mismatch(half.publicKey, given, label));
  }
  return { ...half, chain, warnings: checkChoice(leaf, candidates, certLabel) };
}
