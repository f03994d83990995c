import type { SignatureAlgorithm } from '../../core/algorithms.ts';
import { CURVES } from '../../core/curves.ts';
import { messageOf, ServiceError } from '../../core/errors.ts';
import { ecdsaDerToRaw } from '../../pki/certificates/keys.ts';

const MAX_QUOTED = 400;
/** Far more than a key with all its versions and chains takes. */
export const MAX_ANSWER_BYTES = 8 << 20;

/** A service's own words as one short line, without the credentials that some errors repeat. */
export function quote(error: unknown, secrets: readonly (string | undefined)[]): string {
  let text = messageOf(error);
  for (const secret of secrets) {
    if (secret) text = text.replaceAll(secret, '***');
  }
  const [line = ''] = text
    .replace(/Bearer \S+|\b(eyJ|ya29\.)[\w.-]+/g, '***')
    // JSON.parse quotes the start of what it could not read, which may be a credentials file.
    .replace(/Unexpected token.*is not valid JSON/s, 'it is not valid JSON')
    .trim()
    .split(/[\r\n]/);
  return line.slice(0, MAX_QUOTED).replace(/[.\s]+$/, '');
}

/** Turns an ECDSA signature in DER into r‖s, each `width` bytes long. */
function fromDer(service: string, signature: Uint8Array, width: number): Uint8Array {
  try {
    return ecdsaDerToRaw(signature, width);
  } catch {
    throw new ServiceError(
      'signer-wrong-signature',
      `${service} returned a signature that is not ECDSA on the key's curve, so it was not used. ` +
        'Check that the name still points to the same key, and run again.',
    );
  }
}

/** For a store that signs on a curve with that curve's hash alone, and returns ECDSA as DER. */
export function xmlSignatureValue(
  service: string,
  signature: Uint8Array,
  { keyType, hash }: SignatureAlgorithm,
): Uint8Array {
  const curve = CURVES.find((candidate) => candidate.hash === hash);
  return keyType === 'ecdsa' && curve ? fromDer(service, signature, curve.width) : signature;
}

/** The fields of a JSON object. Anything else, such as a gateway's error page, has none. */
export function fieldsOf(json: Buffer | string): Record<string, unknown> {
  try {
    return Object(JSON.parse(json.toString())) as Record<string, unknown>;
  } catch {
    return {};
  }
}
