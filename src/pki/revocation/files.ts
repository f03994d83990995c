// Reads the CRLs and OCSP responses that the user gives. Throws plain errors.
import type { Certificate } from '../certificates/certificate.ts';
import { readCrl } from './crl.ts';
import { speaksOf } from './crl-scope.ts';
import { isAbout, readOcspResponse } from './ocsp.ts';

export { MAX_CRL_BYTES } from './crl.ts';

export interface RevocationData {
  der: Uint8Array;
  /** Whether it is about a certificate in `chain`, which runs upwards and may lack its root. */
  isAbout(chain: readonly Certificate[]): boolean;
}

export function readCrlFile(der: Uint8Array): RevocationData & { issuer: string } {
  const crl = readCrl(der);
  const isFor = (certificate: Certificate, issuer: Certificate | undefined): boolean => {
    if (!speaksOf(crl.scope, certificate)) return false;
    return issuer ? crl.isSignedBy(issuer) : !crl.isFromOtherKeyThan(certificate);
  };
  return {
    der,
    issuer: crl.issuer.toString(),
    isAbout: (chain) => chain.some((certificate, index) => isFor(certificate, chain[index + 1])),
  };
}

export function readOcspFile(der: Uint8Array): RevocationData {
  const { answers } = readOcspResponse(der);
  const isFor = (certificate: Certificate, issuer: Certificate | undefined): boolean => {
    return answers.some((answer) => isAbout(answer, certificate, issuer));
  };
  return {
    der,
    isAbout: (chain) => chain.some((certificate, index) => isFor(certificate, chain[index + 1])),
  };
}
