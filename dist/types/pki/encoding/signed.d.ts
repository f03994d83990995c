import { type KeyObject } from 'node:crypto';
import type { HashName } from '../../core/algorithms.js';
export interface Scheme {
    /** As Node names it in `asymmetricKeyType`. */
    keyType: string;
    /** Null where the key type fixes it. */
    hash: HashName | 'md5' | null;
    /** The length of the salt, for RSA-PSS alone. */
    pssSalt?: number;
}
/** Bytes with a signature over them. */
export interface Signed {
    data: Buffer;
    /** Undefined when the algorithm is unknown. */
    scheme: Scheme | undefined;
    /** Undefined when it is not a whole number of bytes, as no real signature can be. */
    signature: Buffer | undefined;
}
export declare function digest(hash: HashName, data: Uint8Array): Buffer;
/** Whether `key` made the signature. This says nothing of its strength. */
export declare function isSignedBy({ data, scheme, signature }: Signed, key: KeyObject): boolean;
