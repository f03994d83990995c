import type { SignatureAlgorithm } from '../../core/algorithms.ts';
import { messageOf, ServiceError } from '../../core/errors.ts';
import { ecdsaDerToRaw } from '../../pki/certificates/keys.ts';
import { CURVE_WIDTHS } from '../algorithms.ts';

/** A service's own words, made fit for a log: one short line, without the credentials that some errors repeat. */
export function quote(error: unknown, secrets: readonly (string | undefined)[]): string {
  let text = messageOf(error);
  for (const secret of secrets) if (secret) text = text.replaceAll(secret, '***');
  const [line = ''] = text
    .replace(/Bearer \S+|\b(eyJ|ya29\.)[\w.-]+/g, '***')
    .replace(/Unexpected token.*is not valid JSON/s, 'it is not valid JSON')
    .trim()
    .split('\n');
  return line.slice(0, 400).replace(/[.\s]+$/, '');
}

/** Both clouds sign on a curve with that curve's hash alone, and return ECDSA signatures as DER. */
export function xmlSignatureValue(
  service: string,
  signature: Uint8Array,
  { keyType, hash }: SignatureAlgorithm,
): Uint8Array {
  if (keyType === 'rsa') return signature;
  try {
    return ecdsaDerToRaw(signature, CURVE_WIDTHS[hash]);
  } catch {
    throw new ServiceError(
      'signer-wrong-signature',
      `${service} returned a signature that is not ECDSA on the key's curve, so it was not used. Check that the name still points to the same key, and run again.`,
    );
  }
}
