export declare const EMAIL_ADDRESS = "1.2.840.113549.1.9.1";
/** Attribute types with their labels. The first label is the one printed. */
export declare const ATTRIBUTE_LABELS: Map<string, string[]>;
export interface Attribute {
    /** A dotted OID. */
    type: string;
    /** Undefined for a value that is not a well-formed string. */
    text: string | undefined;
    /** The value as it is encoded. */
    der: Buffer;
}
export declare function attributeOf(type: string, der: Buffer): Attribute;
export declare class DistinguishedName {
    /** The relative names, most significant first, as they are encoded. */
    readonly parts: Attribute[][];
    /** Equal for names that RFC 5280 holds equal. Each part ends a line, so a subtree is a prefix. */
    readonly key: string;
    constructor(parts: Attribute[][]);
    /** The RFC 4514 string, which has the most significant part last. */
    toString(): string;
}
