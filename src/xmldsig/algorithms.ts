// The identifiers of XML Signature 1.1 and RFC 9231. Each format picks its own list from these.
import { HASH_BYTES, type HashName } from '../core/algorithms.ts';

export const DS = 'http://www.w3.org/2000/09/xmldsig#';
export const DS11 = 'http://www.w3.org/2009/xmldsig11#';
export const MORE = 'http://www.w3.org/2001/04/xmldsig-more#';
export const MORE_2007 = 'http://www.w3.org/2007/05/xmldsig-more#';
const MORE_2021 = 'http://www.w3.org/2021/04/xmldsig-more#';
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
export const XPATH_FILTER_2 = 'http://www.w3.org/2002/06/xmldsig-filter2';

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
  /** `rsa` is RSASSA-PKCS1-v1_5. */
  keyType: 'rsa' | 'rsa-pss' | 'ecdsa' | 'dsa' | 'hmac' | 'ed25519' | 'ed448';
  /** Absent for Ed25519 and Ed448, which leave no choice. */
  hash?: HashName;
  /** For `rsa-pss`, in bytes. */
  saltLength?: number;
}

/** Such as `rsa-sha256`, as the report has it. */
export function methodName({ keyType, hash }: SignatureMethod): string {
  return hash ? `${keyType}-${hash}` : keyType;
}

export function methodUri(method: SignatureMethod): string {
  const { keyType, hash } = method;
  if (!hash) return `${MORE_2021}eddsa-${keyType}`;
  if (keyType === 'rsa-pss') return `${MORE_2007}${hash}-rsa-MGF1`;
  if (hash === 'sha1' && keyType !== 'ecdsa') return DS + methodName(method);
  return (keyType === 'dsa' ? DS11 : MORE) + methodName(method);
}

const ALL_METHODS: SignatureMethod[] = [
  ...HASHES.flatMap((hash): SignatureMethod[] => [
    { keyType: 'rsa', hash },
    { keyType: 'rsa-pss', hash, saltLength: HASH_BYTES[hash] },
    { keyType: 'ecdsa', hash },
    { keyType: 'hmac', hash },
  ]),
  { keyType: 'dsa', hash: 'sha1' },
  { keyType: 'dsa', hash: 'sha256' },
  { keyType: 'ed25519' },
  { keyType: 'ed448' },
];

export const METHODS: ReadonlyMap<string, SignatureMethod> = new Map(
  ALL_METHODS.map((method) => [methodUri(method), method]),
);

/** RSA-PSS whose hash and salt length are stated in the SignatureMethod element. */
export const RSA_PSS = `${MORE_2007}rsa-pss`;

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
