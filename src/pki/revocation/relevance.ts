// Tells which revocation data belongs with which chain, for a signer who embeds it. A chain runs
// upwards from the signer, and may stop below its root.
import type { Certificate } from '../certificates/certificate.ts';
import { readCrl } from './crl.ts';
import { speaksOf } from './crl-scope.ts';
import { isAbout, readOcspResponse } from './ocsp.ts';

/** Whether the CRL is from the issuer of a certificate in `chain`. */
export function isCrlAbout(der: Uint8Array, chain: readonly Certificate[]): boolean {
  const crl = readCrl(der);
  return chain.some((certificate, index) => {
    if (!speaksOf(crl.scope, certificate)) return false;
    const issuer = chain[index + 1];
    return issuer ? crl.isSignedBy(issuer) : !crl.isFromOtherKeyThan(certificate);
  });
}

/** Whether the OCSP response has an answer about a certificate in `chain`. */
export function isOcspAbout(der: Uint8Array, chain: readonly Certificate[]): boolean {
  const { answers } = readOcspResponse(der);
  return chain.some((certificate, index) => {
    return answers.some((answer) => isAbout(answer, certificate, chain[index + 1]));
  });
}
