/// <reference types="node" />
import { type KeyLike } from 'node:crypto';
import { type Problem } from './index.js';
import type { KeyOptions } from './operations/options/options.js';
/** The key's options of the library's `sign`. A certificate is optional here. */
export interface XmlCryptoKeyOptions extends KeyOptions {
    allowExpired?: boolean;
}
/** What this module uses of xml-crypto's `SignedXml`. */
export interface SignedXmlLike<Options = unknown> {
    privateKey?: KeyLike;
    publicCert?: KeyLike;
    signatureAlgorithm?: string;
    SignatureAlgorithms: Record<string, new () => unknown>;
    HashAlgorithms: Record<string, new () => unknown>;
    computeSignatureAsync(xml: string, options?: Options): Promise<unknown>;
    getSignedXml(): string;
}
/** An open key. It can serve many SignedXml objects, also at once. Close it when you are done. */
export interface XmlCryptoKey extends AsyncDisposable {
    /** The identifier of the key's hash, for the `digestAlgorithm` of a reference. */
    readonly digestAlgorithm: string;
    /** What the library's `sign` would warn of, such as a certificate that expires soon. */
    readonly warnings: readonly Problem[];
    /**
     * Has `signedXml` sign a document with this key, and resolves to the signed document. `options`
     * are those of `computeSignatureAsync`. It starts again if the store has just replaced the key.
     */
    sign<Options>(signedXml: SignedXmlLike<Options>, xml: string, options?: Options): Promise<string>;
    /** Only sets `signedXml` up, for code that calls `computeSignatureAsync` itself. */
    attach(signedXml: SignedXmlLike): Promise<void>;
    close(): Promise<void>;
}
/**
 * Opens a key for xml-crypto. It rejects with a PacksealError if the key cannot sign.
 *
 * @example
 * await using key = await openKey({ key: 'awskms:///alias/saml', cert: 'idp.pem' });
 * const signed = await key.sign(signedXml, assertion);
 */
export declare function openKey(options: XmlCryptoKeyOptions): Promise<XmlCryptoKey>;
