import type { Role } from '../../../core/report.js';
import type { Certificate } from '../../../pki/certificates/certificate.js';
/** The levels of privilege, from the lowest up. */
export declare const TIZEN_LEVELS: readonly ["public", "partner", "platform"];
export type TizenLevel = (typeof TIZEN_LEVELS)[number];
export interface Authority {
    /** A device takes its certificates in this role alone. */
    role: Role;
    /** The highest level of privilege that its distributors can grant. */
    level?: TizenLevel;
    /** Whether it comes with the SDK, so that everyone has its keys. */
    sdk: boolean;
}
/** The nearest known authority above a chain's first certificate. */
export declare function authorityOf(chain: readonly Certificate[]): Authority | undefined;
/**
 * What to do about one of the SDK's certificates that has run out or soon will, since nobody can
 * renew it. Undefined for any other certificate.
 */
export declare function sdkRenewal({ subject, issuer, notAfter }: Certificate): string | undefined;
