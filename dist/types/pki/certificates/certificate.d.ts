import { type KeyObject } from 'node:crypto';
import type { CertificateSummary } from '../../core/report.js';
import type { CertificateFields } from './fields.js';
/** An X.509 certificate. */
export declare class Certificate {
    #private;
    readonly der: Buffer;
    readonly publicKey: KeyObject;
    /** RFC 4514 strings. */
    readonly subject: string;
    readonly issuer: string;
    /** In lower-case hex. It starts with `-` in the rare certificate whose number is negative. */
    readonly serialNumber: string;
    /** SHA-256 of `der`, in lower-case hex. */
    readonly fingerprint: string;
    readonly notBefore: Date;
    readonly notAfter: Date;
    readonly subjectKeyId: Buffer | undefined;
    /** The URIs among the subject's alternative names. */
    readonly uris: string[];
    readonly isCa: boolean;
    readonly fields: CertificateFields;
    /** Throws a PacksealError if `der` is not a well-formed certificate. */
    constructor(der: Uint8Array);
    /** Whether its subject and issuer are one name, whichever key signed it. */
    get selfIssued(): boolean;
    get selfSigned(): boolean;
    /** Whether `issuer` has the right name and made the signature, with or without the right to. */
    isIssuedBy(issuer: Certificate): boolean;
    summary(): CertificateSummary;
}
/** Drops repeats, and keeps the order. */
export declare function distinct(certificates: readonly Certificate[]): Certificate[];
