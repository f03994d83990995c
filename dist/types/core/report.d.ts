import type { Code } from './codes/index.js';
export declare const FORMAT_NAMES: readonly ["widget", "tizen", "widget-manifest", "vsix", "office", "hlkx", "3mf", "opc", "pqx", "clickonce", "xml"];
export type FormatName = (typeof FORMAT_NAMES)[number];
export declare const ROLES: readonly ["author", "distributor"];
export type Role = (typeof ROLES)[number];
/**
 * `inspected` and `removed` are the results of `inspect` and `unsign`, which give no verdict.
 * `unchanged` is a package that `skipSigned` found signed already.
 */
export type Status = 'valid' | 'invalid' | 'untrusted' | 'unsigned' | 'error' | 'signed' | 'unchanged' | 'inspected' | 'removed';
export interface Problem {
    severity: 'error' | 'warning';
    code: Code;
    /** The entry inside the package that it is about. */
    file?: string;
    /**
     * What is wrong, where, and what to do next. May quote text from the package: escape it before
     * showing it.
     */
    message: string;
    /** Present when a key store or another outside service failed. */
    service?: true;
}
export interface CertificateSummary {
    subject: string;
    issuer: string;
    /** SHA-256 of the DER certificate, in lower-case hex. */
    fingerprint: string;
    notBefore: string;
    notAfter: string;
    serialNumber: string;
    /** Such as `RSA-2048` or `ECDSA P-256`. */
    key: string;
}
export interface TimestampSummary {
    time: string;
    authority: string;
    /** Whether it chains to `--trust-timestamp`, and so may set the judged time. */
    trusted: boolean;
}
export interface Coverage {
    /** How many files, parts or document subsets the signature references. */
    count: number;
    /** Their names. Listed by `inspect`, and always for `xml`. */
    covered?: string[];
    uncovered: string[];
}
export interface SignatureReport {
    file: string;
    role: Role;
    status: Status;
    /** Such as `rsa-sha256`. Absent when the signature cannot be parsed. */
    algorithm?: string;
    /** The certificate whose key verified the signature. Absent when none did, or the key is bare. */
    signer?: CertificateSummary;
    /**
     * The key that verified the signature, when no certificate did: its kind, and the SHA-256 of a
     * public key.
     */
    key?: {
        type: string;
        fingerprint?: string;
    };
    /**
     * From the signer upwards: the validated path when trusted, otherwise what the signature carries.
     */
    chain?: CertificateSummary[];
    canonicalization?: string;
    digests?: string[];
    /** What the signer states, such as `created`. A stated time is never the judged time. */
    properties?: Record<string, string>;
    timestamp?: TimestampSummary;
    /** How many CRLs and OCSP responses it carries. Absent when it has none. */
    embedded?: {
        crls: number;
        ocsp: number;
    };
    coverage?: Coverage;
    /** The Tizen devices that a distributor certificate is limited to. */
    deviceIds?: string[];
    /** For `pqx`: the SHA-1 of the signer's certificate in upper-case hex, which Power BI trusts. */
    thumbprint?: string;
    /**
     * For `xml`, when the library's `signedContent` option asks: the very bytes that each reference
     * digested.
     */
    signedContent?: {
        uri: string;
        bytes: Uint8Array;
    }[];
    problems: Problem[];
}
export interface PackageReport {
    path: string;
    /** Absent when the input could not be recognised. */
    format?: FormatName;
    status: Status;
    problems: Problem[];
    signatures: SignatureReport[];
    /** The file written, and its SHA-256 in lower-case hex. */
    output?: string;
    sha256?: string;
    /** For a package of several files: every file that was written, with `output` last. */
    written?: {
        path: string;
        sha256: string;
    }[];
    /** The files that `inner` matched. One that had a signature already was left alone. */
    inner?: {
        file: string;
        status: 'signed' | 'already-signed';
    }[];
}
export interface Report {
    schema: 1;
    ok: boolean;
    packages: PackageReport[];
    /** Failures of the run as a whole, such as wrong usage. */
    problems?: Problem[];
}
export declare function hasPassed({ status }: Pick<PackageReport, 'status'>): boolean;
/**
 * 0 all well; 1 a bad verdict; 2 wrong usage or unreadable input; 3 a service failed. The highest
 * wins.
 */
export declare function exitCodeOf({ packages, problems, }: Pick<Report, 'packages' | 'problems'>): number;
export declare function reportOf(packages: PackageReport[], problems?: Problem[]): Report;
