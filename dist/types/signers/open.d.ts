import type { KeyObject } from 'node:crypto';
import type { Material } from '../core/algorithms.js';
import { PacksealError } from '../core/errors.js';
import type { Problem } from '../core/report.js';
import type { Certificate } from '../pki/certificates/certificate.js';
import type { Identity } from '../pki/signing/identity.js';
import { type ChainRules } from '../pki/signing/preflight.js';
import { type CheckedKey } from './opening/checked-key.js';
import type { Signer, StoreOptions } from './signer.js';
export interface IdentityOptions extends Omit<StoreOptions, 'given' | 'certLabel'>, Pick<ChainRules, 'allowLegacy' | 'allowExpired' | 'renewal'> {
    key: string | Signer;
    cert?: (Certificate | Material)[];
    /** How messages name the option behind `cert`, if it is not the usual one. */
    certLabel?: string;
}
/** An open key and what is known of it. It need not have a certificate, or be fit to sign. */
export declare class OpenKey implements AsyncDisposable {
    #private;
    readonly publicKey: KeyObject;
    /** The store hides the public key, so it is the certificate's until a signature proves it. */
    readonly isPresumed: boolean;
    /** The key's certificate, and then its issuers. It is empty if `certificateFault` is set. */
    readonly chain: Certificate[];
    /** Why there is no chain: `signing-certificate-missing` or `key-certificate-mismatch`. */
    readonly certificateFault: PacksealError | undefined;
    /** The store replaces the key and its certificate every few days. */
    readonly shortLived: boolean;
    private constructor();
    /** The certificates are read first, so that a wrong path costs no login. */
    static open(options: IdentityOptions): Promise<OpenKey>;
    /** What stands against signing with the chain, and what the user should know about it. */
    checkChain(): Problem[];
    /** The means to sign. It rejects if packseal cannot sign with this kind of key, or this hash. */
    checked(): Promise<CheckedKey>;
    /** This key, or the one that the store has put in its place. Both share one connection. */
    latest(): Promise<OpenKey>;
    /** Has `work` sign, and runs it again if the store turns down a hash or replaces the key. */
    signing<T>(work: (key: CheckedKey) => Promise<T>): Promise<T>;
    [Symbol.asyncDispose](): Promise<void>;
}
/** The same options, with their certificates already read. */
export declare function withCertificatesRead(options: IdentityOptions): Promise<IdentityOptions>;
/** Opens a key, finds its certificate and chain, and refuses a pair that is unfit to sign. */
export declare function openIdentity(options: IdentityOptions): Promise<Identity>;
