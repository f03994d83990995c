import { createPublicKey, sign } from 'node:crypto';
import { loadPrivateKey } from '../pki/material/material.ts';
import type { Signer, StoreOptions } from './signer.ts';

/** A key in a PEM, DER or PKCS#12 file, or in the value itself. */
export async function openSigner(
  material: string,
  { label, password }: StoreOptions,
): Promise<Signer> {
  const { key, certificates } = await loadPrivateKey(material, label, password);
  return {
    sign: (data, { hash }) => Promise.resolve(sign(hash, data, { key, dsaEncoding: 'ieee-p1363' })),
    publicKey: () => Promise.resolve(createPublicKey(key)),
    certificates: () => Promise.resolve(certificates),
    [Symbol.asyncDispose]: () => Promise.resolve(),
  };
}
