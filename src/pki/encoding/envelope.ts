// The SEQUENCE of body, algorithm and signature that certificates, CRLs and OCSP responses share.
import { AlgorithmIdentifier } from '@peculiar/asn1-x509';
import { contentOf, fieldsOf, hasShortestLength, spanAt, TAG, tagOf, walk } from './der.ts';
import { schemeOf } from './identifiers.ts';
import { decode } from './schema.ts';
import type { Signed } from './signed.ts';
import { checkTime, isDerInteger, isTime } from './values.ts';

export interface Envelope {
  /** Its `data` is the body, byte for byte. */
  signed: Signed;
  algorithm: AlgorithmIdentifier;
  /** What follows the signature, which only an OCSP response may have. */
  extras: Buffer[];
}

/** Only DER will do, so that one value has one encoding: a padded serial number dodges a CRL. */
export function checkDer(der: Buffer): void {
  const whole = spanAt(der);
  if (whole.end !== der.length) throw new Error('other bytes follow it');
  walk(der, whole, (span) => {
    const isBadInteger = span.tag === TAG.integer && !isDerInteger(der, span);
    if (isBadInteger || !hasShortestLength(span)) throw new Error('it is not in DER');
    if (isTime(span.tag)) checkTime(der, span);
  });
}

/**
 * A few real certificates declare unused bits in their signature. Like OpenSSL, we read them, so
 * that they can be pinned, and take no key to have signed them.
 */
function signatureIn(bitString: Buffer): Buffer | undefined {
  const content = contentOf(bitString);
  const unusedBits = content[0];
  if (unusedBits === undefined || unusedBits > 7) throw new Error('its signature is malformed');
  return unusedBits === 0 ? content.subarray(1) : undefined;
}

/** Throws a plain error if `der` is not such a structure. The body is left for its own schema. */
export function openEnvelope(der: Buffer): Envelope {
  checkDer(der);
  const [body, identifier, signature, ...extras] = fieldsOf(der);
  if (tagOf(der) !== TAG.sequence || !body || !signature || tagOf(signature) !== TAG.bits) {
    throw new Error('it is not a signed structure');
  }
  const algorithm = decode(identifier, AlgorithmIdentifier);
  const signed = { data: body, scheme: schemeOf(algorithm), signature: signatureIn(signature) };
  return { signed, algorithm, extras };
}
