import type { KeyObject } from 'node:crypto';
import type { OutputFile } from '../archive/files/output-file.ts';
import type { SigningHash } from '../core/algorithms.ts';
import { PacksealError } from '../core/errors.ts';
import type { FormatName, Problem, Role, SignatureReport } from '../core/report.ts';
import { option } from '../core/spelling.ts';
import { listSome } from '../core/text.ts';
import type { Certificate } from '../pki/certificates/certificate.ts';
import type { Purpose } from '../pki/paths/trust.ts';
import type { SignatureCheck } from '../xmldsig/signature-check.ts';
import type { Signatory, SignatureWriter } from '../xmldsig/writer.ts';

/** What the user supplies for checking signatures. */
export interface ExamineJob {
  /** False for `inspect`, which reads the signatures but not the content. */
  content: boolean;
  /** The time that an Expires property is held against. */
  now: Date;
  certificates: readonly Certificate[];
  /** The keys of the trust anchors, for plain XML that names its key without carrying it. */
  pinnedKeys: readonly KeyObject[];
  /** Local files for outside references, by URI. */
  resolve: ReadonlyMap<string, string>;
  hmacKey?: Uint8Array;
  signedContent?: boolean;
  /** Set when a countersignature follows, so that its digests come from the same pass. */
  next?: Signatory;
}

/** One signature with every check done, except who signed it. */
export interface Examined {
  check: SignatureCheck;
  role: Role;
  /** What the signer's certificate must be good for. */
  purpose?: Purpose;
  /** Set if it leaves part of a document out, so that it cannot vouch for the file. */
  partial?: Problem;
  /** The package is trusted only if this signature is, whichever roles are required. */
  essential?: boolean;
  properties: Record<string, string>;
  covered: string[];
  uncovered: string[];
  deviceIds?: string[];
  thumbprint?: string;
  signedContent?: SignatureReport['signedContent'];
}

export interface Examination {
  /** In the order that the format processes them. */
  signatures: Examined[];
  /** About the package as a whole. */
  problems: Problem[];
}

/**
 * Takes the other files of a package that is not one file. They are committed with the output, all
 * or none. Names lead from the output's folder, with slashes.
 */
export interface Companions {
  /** A file with new content. */
  write(name: string, content: Iterable<Uint8Array>): void;
  /** A file that stays as it is. It is copied only if the output goes to another folder. */
  keep(name: string, content: Iterable<Uint8Array>): void;
}

export interface SignJob {
  output: OutputFile;
  companions: Companions;
  author: Signatory;
  distributor?: Signatory;
  /** From a Tizen profile that has two distributors. Only a widget gets one. */
  secondDistributor?: Signatory;
  replace: boolean;
}

export interface CountersignJob {
  output: OutputFile;
  distributor: Signatory;
  secondDistributor?: Signatory;
  replace: boolean;
  number?: bigint;
}

export interface Written {
  file: string;
  role: Role;
  writer: SignatureWriter;
  /** How many files or parts it covers. */
  count: number;
  deviceIds?: string[];
  thumbprint?: string;
  problems: Problem[];
}

export interface Signing {
  written: Written[];
  /** The earlier signatures that the new package no longer has. */
  dropped: readonly string[];
  problems: Problem[];
}

/** One opened input, and the signature scheme that applies to it. */
export interface Examinable {
  readonly name: FormatName;
  examine(job: ExamineJob): Promise<Examination>;
}

/** An input that can be written again. The methods fill `output`, and the caller commits it. */
export interface Format extends Examinable {
  /** For naming a package that is made from a folder. */
  readonly extension: string;
  /** Whether signing makes another kind of file of it, as a `.mez` becomes a `.pqx`. */
  readonly converts?: boolean;
  sign(job: SignJob): Promise<Signing>;
  /** Only after `examine` has found every signature intact. */
  countersign(job: CountersignJob): Promise<Signing>;
  /** Removes the named signatures, or all of them, and resolves to those removed. */
  unsign(
    output: OutputFile,
    only: readonly string[] | undefined,
    companions: Companions,
  ): Promise<{ file: string; role: Role }[]>;
  /** For a package that is not one file: the paths of the others. */
  companionPaths?(): string[];
}

/** For the check of earlier signatures before one is added. */
export function integrityJob(content: boolean, next?: Signatory): ExamineJob {
  return { content, now: new Date(), certificates: [], pinnedKeys: [], resolve: new Map(), next };
}

export function newExamined(check: SignatureCheck, role: Role): Examined {
  return { check, role, properties: {}, covered: [], uncovered: [] };
}

/** The format's favourite, if the key allows it. An ECDSA key keeps the hash of its curve. */
export function chooseHash(
  { identity }: Signatory,
  favourite: SigningHash = 'sha256',
): SigningHash {
  return identity.keyType === 'rsa' && identity.hashes.includes(favourite)
    ? favourite
    : identity.hashes[0];
}

export function alreadySigned(
  broken: readonly string[],
  alternative = ', or countersign to add one',
): PacksealError {
  const message =
    `It is already signed, and signing again would break ${listSome(broken)}. ` +
    `Use ${option('replace')} to drop every signature${alternative}.`;
  return new PacksealError('already-signed', message);
}

export function nothingToCountersign(): PacksealError {
  return new PacksealError(
    'cannot-countersign',
    'It has no signature to countersign. Use sign for the first one.',
  );
}

/** The signatures that `only` names, or all. */
export function chooseSignatures(
  present: readonly string[],
  only: readonly string[] | undefined,
): string[] {
  const unknown = only?.find((name) => !present.includes(name));
  if (unknown === undefined) return present.filter((name) => only?.includes(name) ?? true);
  const has = present.length > 0 ? `Its signatures are ${listSome(present, 20)}` : 'It is unsigned';
  throw new PacksealError('no-such-signature', `It has no signature named ${unknown}. ${has}.`);
}

export function wouldBreak(removed: string, covering: readonly string[]): PacksealError {
  const message =
    `Removing ${removed} would break ${listSome(covering)}, which covers it. ` +
    `Name that with ${option('only')} too, or leave ${option('only')} out.`;
  return new PacksealError('signature-in-use', message, { file: removed });
}
