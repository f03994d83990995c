export declare const SIGNING_HASHES: readonly ["sha256", "sha384", "sha512"];
/** A hash that packseal signs with. */
export type SigningHash = (typeof SIGNING_HASHES)[number];
/** A hash that packseal can verify. The names are those of `node:crypto`. */
export type HashName = SigningHash | 'sha1' | 'sha224';
export declare const HASH_BYTES: Record<HashName, number>;
/** What a Signer is asked for. `rsa` is RSASSA-PKCS1-v1_5. */
export interface SignatureAlgorithm {
    keyType: 'rsa' | 'ecdsa';
    hash: SigningHash;
}
/**
 * A certificate, CRL or similar: a file's path, or the content itself as PEM text, base64 or bytes.
 */
export type Material = string | Uint8Array;
