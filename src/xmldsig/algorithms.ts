// The identifiers of XML Signature 1.1 and RFC 6931. Each format picks its own list from these.
import type { HashName } from '../core/algorithms.ts';

export const DS = 'http://www.w3.org/2000/09/xmldsig#';
export const DS11 = 'http://www.w3.org/2009/xmldsig11#';
export const MORE = 'http://www.w3.org/2001/04/xmldsig-more#';
export const XADES = 'http://uri.etsi.org/01903/v1.3.2#';
export const XADES_141 = 'http://uri.etsi.org/01903/v1.4.1#';
const XMLENC = 'http://www.w3.org/2001/04/xmlenc#';

export const C14N_10 = 'http://www.w3.org/TR/2001/REC-xml-c14n-20010315';
export const C14N_10_COMMENTS = `${C14N_10}#WithComments`;
export const C14N_11 = 'http://www.w3.org/2006/12/xml-c14n11';
export const EXCLUSIVE = 'http://www.w3.org/2001/10/xml-exc-c14n#';
const C14N_RFC_3075 = 'http://www.w3.org/TR/2000/CR-xml-c14n-20001026';

export const ENVELOPED = `${DS}enveloped-signature`;
export const BASE64 = `${DS}base64`;
export const XPATH = 'http://www.w3.org/TR/1999/REC-xpath-19991116';

export interface Canonicalization {
  version: '1.0' | '1.1' | 'exclusive';
  comments: boolean;
  /** For `exclusive`: the InclusiveNamespaces prefixes, with '' for the default namespace. */
  inclusive?: ReadonlySet<string>;
}

export const CANONICALIZATIONS: ReadonlyMap<string, Canonicalization> = new Map([
  [C14N_10, { version: '1.0', comments: false }],
  [C14N_10_COMMENTS, { version: '1.0', comments: true }],
  [C14N_11, { version: '1.1', comments: false }],
  [`${C14N_11}#WithComments`, { version: '1.1', comments: true }],
  [EXCLUSIVE, { version: 'exclusive', comments: false }],
  [`${EXCLUSIVE}WithComments`, { version: 'exclusive', comments: true }],
  [C14N_RFC_3075, { version: '1.0', comments: false }],
  [`${C14N_RFC_3075}#WithComments`, { version: '1.0', comments: true }],
]);

export const DIGEST_URIS: Record<HashName, string> = {
  sha1: `${DS}sha1`,
  sha224: `${MORE}sha224`,
  sha256: `${XMLENC}sha256`,
  sha384: `${MORE}sha384`,
  sha512: `${XMLENC}sha512`,
};

export const HASHES = Object.keys(DIGEST_URIS) as HashName[];
export const DIGESTS: ReadonlyMap<string, HashName> = new Map(
  HASHES.map((hash) => [DIGEST_URIS[hash], hash]),
);

export interface SignatureMethod {
  keyType: 'rsa' | 'ecdsa' | 'dsa' | 'hmac';
  hash: HashName;
}

export function methodName({ keyType, hash }: SignatureMethod): string {
  return `${keyType}-${hash}`;
}

export function methodUri(method: SignatureMethod): string {
  const original = method.hash === 'sha1' && method.keyType !== 'ecdsa';
  return (original ? DS : method.keyType === 'dsa' ? DS11 : MORE) + methodName(method);
}

const ALL_METHODS: SignatureMethod[] = [
  ...(['rsa', 'ecdsa', 'hmac'] as const).flatMap((keyType) =>
    HASHES.map((hash) => ({ keyType, hash })),
  ),
  { keyType: 'dsa', hash: 'sha1' },
  { keyType: 'dsa', hash: 'sha256' },
];

export const METHODS: ReadonlyMap<string, SignatureMethod> = new Map(
  ALL_METHODS.map((method) => [methodUri(method), method]),
);

/** A table of what may stand unsigned inside a Signature element. See workings.ts. */
export interface Workings {
  /** The namespace of each prefix that `allowed` uses. */
  namespaces: Readonly<Record<string, string>>;
  /**
   * For each element, its children, `@attributes` and `text()`, with white space between them.
   * An element that has no line holds only text. Any element may have an Id.
   */
  allowed: Readonly<Record<string, string>>;
}

/** What one format accepts. */
export interface Profile {
  /** As in "… is not allowed in a widget signature". */
  noun: string;
  canonicalizations: readonly string[];
  keyTypes: readonly SignatureMethod['keyType'][];
  hashes: readonly HashName[];
  /** A vendor's own identifiers of digests and signature methods, each with the standard one. */
  aliases?: Readonly<Record<string, string>>;
  /** What the format reads from the unsigned parts of a signature, beyond the common workings. */
  workings?: Workings;
}

/** SHA-224 belongs to plain XML alone. */
export const PACKAGE_HASHES: readonly HashName[] = ['sha1', 'sha256', 'sha384', 'sha512'];
