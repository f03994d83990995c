import type { KeyObject } from 'node:crypto';
import { PacksealError } from '../core/errors.ts';
import { listSome } from '../core/text.ts';
import type { Certificate } from '../pki/certificates/certificate.ts';
import { describeKey, sameKey } from '../pki/certificates/keys.ts';
import { shownKey, type Signer } from './signer.ts';

const subjects = (pool: Certificate[]): string =>
  listSome(pool.map(({ subject }) => `"${subject}"`));

/** Of several certificates for one key, as after a renewal: one that is in force, and then the one that lasts longest. */
function freshest(certificates: Certificate[]): Certificate | undefined {
  const now = Date.now();
  const inForce = ({ notBefore, notAfter }: Certificate): number =>
    Number(+notBefore <= now && now <= +notAfter);
  return certificates.toSorted((a, b) => inForce(b) - inForce(a) || +b.notAfter - +a.notAfter)[0];
}

export function leafOf(key: KeyObject, pool: Certificate[]): Certificate | undefined {
  return freshest(pool.filter((certificate) => sameKey(certificate.publicKey, key)));
}

export function mismatch(key: KeyObject, pool: Certificate[], label: string): PacksealError {
  return new PacksealError(
    'key-certificate-mismatch',
    `${label} (${describeKey(key)}) is not the key of ${subjects(pool)}. Give the certificate that was issued for this key.`,
  );
}

/**
 * The Signer's public key. If the store hides it, it is presumed to be that of the one certificate in `pool` that
 * issued no other, whose subject is then `presumedFrom`: a signature has yet to prove it.
 */
export async function publicKeyOf(
  signer: Signer,
  pool: Certificate[],
): Promise<{ publicKey: KeyObject; presumedFrom?: string }> {
  const shown = await shownKey(signer);
  if (!(shown instanceof PacksealError)) return { publicKey: shown };
  const ends = pool.filter(
    (issuer) =>
      !pool.some(
        (other) => !sameKey(other.publicKey, issuer.publicKey) && other.isIssuedBy(issuer),
      ),
  );
  const candidates = ends.some(({ isCa }) => !isCa) ? ends.filter(({ isCa }) => !isCa) : ends;
  const leaf = freshest(candidates);
  if (!leaf) throw shown;
  if (candidates.every(({ publicKey }) => sameKey(publicKey, leaf.publicKey))) {
    return { publicKey: leaf.publicKey, presumedFrom: leaf.subject };
  }
  throw new PacksealError(
    'public-key-hidden',
    `Cannot tell which of ${subjects(candidates)} is the key's certificate: give that one and its issuers alone. ${shown.message}`,
  );
}
