import type { Signed } from '../encoding/signed.js';
import type { DistinguishedName } from './distinguished-name.js';
export interface GeneralName {
    form: 'email' | 'dns' | 'directory' | 'uri' | 'ip' | 'other' | 'x400' | 'edi' | 'oid';
    /** Text for an email address, a DNS name or a URI; the `key` of a directory name; else hex. */
    value: string;
}
/** Where a certificate's CRLs are, and who signs them (RFC 5280 4.2.1.13). */
export interface DistributionPoint {
    /** Undefined when the point has no name of its own. */
    names: GeneralName[] | undefined;
    /** The reasons for revocation that its CRLs list, as a mask of ReasonFlags. */
    reasons: number;
    /** Empty when the certificate's own issuer signs them. */
    crlIssuers: GeneralName[];
}
export interface PolicyMapping {
    issuerDomainPolicy: string;
    subjectDomainPolicy: string;
}
export interface CertificateExtensions {
    isCa: boolean;
    pathLength: number | undefined;
    /** The first byte of the key usage. */
    keyUsage: number | undefined;
    /** The extended key usage. */
    purposes: string[] | undefined;
    subjectKeyId: Buffer | undefined;
    authorityKeyId: Buffer | undefined;
    altNames: GeneralName[];
    /** With `excluded`, the name constraints. */
    permitted: GeneralName[];
    excluded: GeneralName[];
    policies: string[];
    policyMappings: PolicyMapping[];
    requireExplicitPolicy: number | undefined;
    inhibitPolicyMapping: number | undefined;
    inhibitAnyPolicy: number | undefined;
    crlPoints: DistributionPoint[];
    ocspUrls: string[];
    /** The OIDs of the critical extensions that packseal cannot honour. */
    unknownCritical: string[];
}
/** Not part of the library's stable interface. */
export interface CertificateFields extends CertificateExtensions {
    version: number;
    /** The content octets of the serial number. DER has one encoding for each number. */
    serial: Buffer;
    subject: DistinguishedName;
    issuer: DistinguishedName;
    /** The bits of subjectPublicKey, which OCSP and ClickOnce hash. */
    keyBits: Buffer;
    signed: Signed;
}
