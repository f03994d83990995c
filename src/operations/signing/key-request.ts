// Readies a key to sign a certificate request, or a certificate of its own.
import { PacksealError } from '../../core/errors.ts';
import { checkKeyStrength } from '../../pki/signing/preflight.ts';
import type { RequestOptions } from '../../pki/signing/request.ts';
import { checkedKey } from '../../signers/checked-key.ts';
import { publicKeyOf } from '../../signers/leaf.ts';
import { candidatesOf, type IdentityOptions, loadAll } from '../../signers/open.ts';
import type { Signer } from '../../signers/signer.ts';
import type { Settings } from '../options/check.ts';

/** Refuses a key that is too weak, since no package could be signed under its certificate. */
export async function requestFor(
  signer: Signer,
  options: IdentityOptions,
  { subject, san }: Settings<'key csr' | 'key self-sign'>,
): Promise<RequestOptions> {
  // For a renewal, the present certificate can stand in for a public key that is not shown.
  const pool = await candidatesOf(signer, await loadAll(options.cert ?? [], options), options);
  const { publicKey, presumedFrom } = await publicKeyOf(signer, pool);
  const { hashes, sign } = await checkedKey(signer, publicKey, options, presumedFrom);
  const [fault] = checkKeyStrength(publicKey, options.label, options.allowLegacy);
  if (fault) throw new PacksealError(fault.code, fault.message);
  const [hash] = hashes;
  return { subject, sans: san, publicKey, hash, sign: (data) => sign(data, hash) };
}
