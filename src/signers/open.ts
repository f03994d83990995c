import { SIGNING_HASHES, type Material } from '../core/algorithms.ts';
import { PacksealError, usage } from '../core/errors.ts';
import { Certificate } from '../pki/certificates/certificate.ts';
import { orderChain } from '../pki/paths/chain.ts';
import type { Identity } from '../pki/signing/identity.ts';
import { loadCertificates } from '../pki/material/material.ts';
import { checkSigningChain } from '../pki/signing/preflight.ts';
import { checkedKey } from './checked-key.ts';
import { borrow } from './custom.ts';
import { leafOf, mismatch, publicKeyOf } from './leaf.ts';
import type { Signer, StoreOptions } from './signer.ts';
import { openStore } from './stores.ts';

export interface IdentityOptions extends StoreOptions {
  key: string | Signer;
  cert?: Material[];
  allowLegacy?: boolean;
  /** Makes the expiry of the key's certificate a warning. */
  allowExpired?: boolean;
}

const certFlag = ({ label, certLabel }: StoreOptions): string =>
  certLabel ?? label.replace(/key$/, 'cert');

export async function loadAll(
  items: (Certificate | Material)[],
  options: StoreOptions,
): Promise<Certificate[]> {
  const pool: Certificate[] = [];
  for (const item of items) {
    pool.push(
      ...(item instanceof Certificate
        ? [item]
        : await loadCertificates(item, certFlag(options), options.password)),
    );
  }
  return pool;
}

/** A store's Signer, or the caller's own. Either way the result is to be disposed of. */
export async function openSigner(options: IdentityOptions): Promise<Signer> {
  const { key, hash } = options;
  if (hash !== undefined && !SIGNING_HASHES.includes(hash)) {
    throw usage(`--hash must be one of ${SIGNING_HASHES.join(', ')}.`);
  }
  return typeof key === 'string' ? openStore(key, options) : borrow(key, options);
}

/** The certificates given, or else those that the store keeps. */
export async function candidatesOf(
  signer: Signer,
  given: Certificate[],
  options: StoreOptions,
): Promise<Certificate[]> {
  return given.length > 0 ? given : loadAll((await signer.certificates?.()) ?? [], options);
}

export function noCertificate(options: StoreOptions): PacksealError {
  return new PacksealError(
    'signing-certificate-missing',
    `${options.label} comes with no certificate. Give one with ${certFlag(options)}; "packseal key csr" requests one, and "packseal key self-sign" makes one.`,
  );
}

async function identityOf(
  signer: Signer,
  given: Certificate[],
  options: IdentityOptions,
): Promise<Identity> {
  const pool = await candidatesOf(signer, given, options);
  if (pool.length === 0) throw noCertificate(options);
  const { publicKey, presumedFrom } = await publicKeyOf(signer, pool);
  const certificate = leafOf(publicKey, pool);
  if (!certificate) throw mismatch(publicKey, pool, options.label);
  const key = await checkedKey(signer, certificate.publicKey, options, presumedFrom);
  const chain = orderChain(certificate, pool);
  const shortLived = signer.shortLived ?? false;
  const rules = { ...options, certLabel: certFlag(options), shortLived };
  const problems = checkSigningChain(chain, rules);
  const errors = problems.filter(({ severity }) => severity === 'error');
  if (errors[0])
    throw new PacksealError(errors[0].code, errors.map(({ message }) => message).join(' '));
  return {
    ...key,
    certificate,
    chain,
    shortLived,
    warnings: problems,
    warningsWithoutTimestamp: checkSigningChain(chain, { ...rules, adviseTimestamp: false }),
    [Symbol.asyncDispose]: async () => signer[Symbol.asyncDispose](),
  };
}

/** Opens a key, finds its certificate and chain, and refuses a pair that is unfit to sign. */
export async function openIdentity(options: IdentityOptions): Promise<Identity> {
  const given = await loadAll(options.cert ?? [], options);
  const signer = await openSigner(options);
  try {
    return await identityOf(signer, given, options);
  } catch (error) {
    await signer[Symbol.asyncDispose]();
    throw error;
  }
}
