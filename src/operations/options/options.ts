import type { Material, SigningHash } from '../../core/algorithms.ts';
import type { Limits } from '../../core/limits.ts';
import type { FormatName, Role } from '../../core/report.ts';
import type { Signer } from '../../signers/signer.ts';

/** Packages, folders or globs. */
export type Inputs = string | readonly string[];

/** One value or several, for a flag that repeats. */
export type Many<T> = T | readonly T[];

export interface Progress {
  packagesDone: number;
  packages: number;
  /** Bytes read so far, of those in the packages opened so far. */
  bytesDone: number;
  bytes: number;
}

/** Each option is the flag of the same name; see docs/reference.md. */
export interface CommonOptions {
  format?: FormatName;
  /** `I/N`, counting from 1. */
  shard?: string;
  allowLegacy?: boolean;
  limits?: Partial<Limits>;
  onProgress?: (progress: Progress) => void;
}

export interface TrustOptions {
  trust?: Many<Material>;
  trustAuthor?: Many<Material>;
  trustDistributor?: Many<Material>;
  trustTimestamp?: Many<Material>;
  require?: Many<Role>;
  sameAuthorAs?: string;
  crl?: Many<Material>;
  revocation?: 'offline' | 'online';
  at?: string | Date;
  integrityOnly?: boolean;
}

/** What a signature needs in order to be checked, but does not carry. */
export interface OutsideOptions {
  /** Local files for outside references, each as `URI=FILE`. */
  resolve?: Many<string>;
  /** A file's path, or the secret's bytes. */
  hmacKey?: string | Uint8Array;
}

export interface InspectOptions extends CommonOptions, OutsideOptions {
  /** Check `INPUT.sig.xml`, whatever the input holds itself. */
  detached?: boolean;
  cert?: Many<Material>;
}

export interface VerifyOptions extends InspectOptions, TrustOptions {
  /** For `xml`: return the bytes that were signed, as `signedContent` of each intact signature. */
  signedContent?: boolean;
}

export interface KeyOptions {
  /** A key's URI or path, or a Signer of your own, which stays yours to dispose of. */
  key: string | Signer;
  cert?: Many<Material>;
  hash?: SigningHash;
  /** Defaults to `PACKSEAL_PIN`. */
  pin?: string;
  /** Defaults to `PACKSEAL_KEY_PASSWORD`. */
  keyPassword?: string;
  allowLegacy?: boolean;
}

export interface SigningOptions extends CommonOptions, KeyOptions {
  output?: string;
  replace?: boolean;
  /** RFC 3161 servers, tried in order. */
  timestamp?: Many<string>;
  embedCrl?: Many<Material>;
  embedOcsp?: Many<Material>;
}

export interface SignOptions extends SigningOptions {
  exclude?: Many<string>;
  detached?: boolean;
  sameAuthorAs?: string;
  distributorKey?: string | Signer;
  distributorCert?: Many<Material>;
  /** Defaults to `PACKSEAL_DISTRIBUTOR_PIN`, then to `pin`. */
  distributorPin?: string;
  /** Defaults to `PACKSEAL_DISTRIBUTOR_KEY_PASSWORD`, then to `keyPassword`. */
  distributorKeyPassword?: string;
}

export interface CountersignOptions extends SigningOptions, TrustOptions, OutsideOptions {
  /** The N of `signatureN.xml`. */
  number?: number | bigint | string;
}

export interface UnsignOptions extends CommonOptions {
  only?: Many<string>;
  output?: string;
}
