import type { SignatureAlgorithm, SigningHash } from '../../core/algorithms.js';
import type { Problem } from '../../core/report.js';
import type { Certificate } from '../certificates/certificate.js';
/** A key together with its certificates, checked and ready to sign. */
export interface Identity extends AsyncDisposable {
    certificate: Certificate;
    /** `certificate`, then its issuers in order, with no strangers. */
    chain: Certificate[];
    keyType: SignatureAlgorithm['keyType'];
    /**
     * The hashes that may be used, the key's natural one first. The user or the store may fix one,
     * and one that the store turns down is struck out.
     */
    hashes: [SigningHash, ...SigningHash[]];
    /**
     * The store replaces the key and its certificate every few days. A signature then needs a
     * timestamp to outlive them, and the key cannot stand for one author from release to release.
     */
    shortLived: boolean;
    warnings: Problem[];
    /** Signs the bytes, and checks the result against `certificate`. Calls may overlap. */
    sign(data: Uint8Array, hash: SigningHash): Promise<Uint8Array>;
    /** This identity, or the one that its store has put in its place. Dispose of only one. */
    latest(): Promise<Identity>;
}
