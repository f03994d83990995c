import type { CertificateSummary, Problem } from '../../core/report.js';
import { type TizenLevel } from '../../formats/widget/tizen/authorities.js';
import type { KeySource } from './key-sources.js';
export interface KeyReport {
    schema: 1;
    /**
     * Whether the key made a good test signature, and its certificate, if it has one, is fit to sign
     * with. For a profile, whether that holds of all its keys.
     */
    ok: boolean;
    /** Of the test signature, such as `rsa-sha256`. Absent when none was made. */
    algorithm?: string;
    /** Such as `RSA-2048`. */
    key?: string;
    /** Absent when there is no certificate, or the check ended before this was known. */
    matchesCertificate?: boolean;
    chain: CertificateSummary[];
    /** Whole days until the key's certificate expires; negative once it has. */
    daysLeft?: number;
    /** The level of privilege that a Tizen distributor's certificate grants, if its CA is known. */
    level?: TizenLevel;
    /** The Tizen devices that the certificate is limited to. Absent when it lists none. */
    deviceIds?: string[];
    problems: Problem[];
    /** For a profile, the reports of its distributors' keys. The other fields are the author's. */
    distributors?: KeyReport[];
}
export declare function failedReport(error: unknown): KeyReport;
/** The certificate must list each of the `devices`, if it lists any. Nothing is thrown. */
export declare function reportOn(source: KeySource, devices: readonly string[]): Promise<KeyReport>;
/** The report of a profile is its author's, with its distributors' inside. */
export declare function withDistributors(author: KeyReport, distributors: KeyReport[]): KeyReport;
