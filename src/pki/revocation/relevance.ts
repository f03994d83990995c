// Tells which revocation data belongs with which chain, for a signer who embeds it.
import type { Certificate } from '../certificates/certificate.ts';
import { isCrlFrom, namesIssuerOf, readCrl } from './crl.ts';
import { readOcspResponse } from './ocsp.ts';
import { digest } from '../encoding/signed.ts';

/** Whether the CRL is from the issuer of a certificate in `chain`, which runs upwards. */
export function isCrlAbout(der: Uint8Array, chain: readonly Certificate[]): boolean {
  const crl = readCrl(der);
  return chain.some((certificate, index) => {
    if (!namesIssuerOf(crl, certificate)) return false;
    const issuer = chain[index + 1];
    if (issuer) return isCrlFrom(crl, issuer);
    const { authorityKeyId } = certificate.fields;
    return !authorityKeyId || !crl.authorityKeyId || authorityKeyId.equals(crl.authorityKeyId);
  });
}

/** Whether the OCSP response has an answer about a certificate in `chain`. */
export function isOcspAbout(der: Uint8Array, chain: readonly Certificate[]): boolean {
  return readOcspResponse(der).answers.some(({ hash, issuerId, serial }) =>
    chain.some(({ fields }) => {
      if (!hash || serial !== fields.serial.integer) return false;
      const nameHash = digest(hash, fields.issuer.element.der);
      return nameHash.equals(issuerId.subarray(0, nameHash.length));
    }),
  );
}
