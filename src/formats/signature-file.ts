// What the ZIP formats share in reading a file that is one signature.
import type { Archive } from '../archive/archive.ts';
import type { HashName } from '../core/algorithms.ts';
import { checkLimit, type Limits } from '../core/limits.ts';
import { checkWrittenXml, parseXml } from '../xml/parse.ts';
import { DIGEST_URIS, PACKAGE_HASHES } from '../xmldsig/algorithms.ts';
import type { NodeSet } from '../xmldsig/c14n.ts';
import { reportUnsigned } from '../xmldsig/coverage.ts';
import { IdIndex } from '../xmldsig/ids.ts';
import { PLAIN_REFERENCES } from '../xmldsig/plain-references.ts';
import { parseSignature, type Signature } from '../xmldsig/signature.ts';
import type { SignatureCheck } from '../xmldsig/signature-check.ts';
import type { SignatureWriter } from '../xmldsig/writer.ts';
import { readUnsignedProperties } from '../xmldsig/xades.ts';

/** An opened ZIP or folder. */
export interface PackageSource {
  path: string;
  archive: Archive;
  limits: Limits;
}

export interface SignatureFile {
  signature: Signature;
  ids: IdIndex;
}

export function checkSignatureCount(count: number, limits: Limits): void {
  checkLimit(limits, 'signatures', count, 'The number of signatures');
}

/** Throws if a signature that is about to be written could not be read back within the limits. */
export function checkWrittenSignature(
  writer: SignatureWriter,
  bytes: Buffer,
  file: string,
  limits: Limits,
): void {
  const { identity, crls, ocsp } = writer.signatory;
  const counts = {
    certificates: identity.chain.length,
    'CRLs and OCSP responses': crls.length + ocsp.length,
  };
  for (const [noun, count] of Object.entries(counts)) {
    checkLimit(limits, 'certificates', count, `The number of ${noun} in ${file}`, file);
  }
  checkWrittenXml(bytes, file, limits, PLAIN_REFERENCES);
}

/** The elements that SignedInfo names by Id. The format holds each against its digest. */
function referencedElements({ references }: Signature, ids: IdIndex): NodeSet[] {
  const sets: NodeSet[] = [];
  for (const { uri } of references) {
    const root = uri?.startsWith('#') ? ids.find(uri.slice(1)) : undefined;
    if (root) sets.push({ root, comments: false });
  }
  return sets;
}

/**
 * Parses a signature, collects its certificates and timestamps, and reports what it holds unsigned.
 * If it is malformed, the result is undefined and the reason is in `check`.
 */
export function readSignatureFile(
  bytes: Buffer,
  check: SignatureCheck,
  limits: Limits,
  allowLooseManifest = false,
): SignatureFile | undefined {
  return check.attempt(() => {
    const document = parseXml(bytes, check.file, limits, true, PLAIN_REFERENCES);
    const signature = parseSignature(document.root, check.file, allowLooseManifest);
    const ids = new IdIndex(document, check.file).assertUnique();
    check.material.addKeyInfo(signature.keyInfo);
    readUnsignedProperties(signature, check, limits);
    reportUnsigned(document, signature, referencedElements(signature, ids), check);
    return { signature, ids };
  });
}

/** How many bytes of signature files are kept between the glance at them and their parsing. */
const KEPT_BYTES = 32 << 20;

/** The hashes that a signature file seems to use, told from its text alone. */
function hashesNamedIn(bytes: Buffer): HashName[] {
  return PACKAGE_HASHES.filter((hash) => {
    const uri = DIGEST_URIS[hash];
    return bytes.includes(uri.slice(uri.lastIndexOf('/')));
  });
}

/**
 * Has `use` check each signature file in turn. With `content`, other threads digest the package
 * meanwhile, with `alsoHashes` and the hashes that the files seem to use. A wrong guess costs a
 * second pass later, and never a wrong verdict.
 */
export async function whileDigesting<T>(
  archive: Pick<Archive, 'read' | 'digests'>,
  files: readonly string[],
  content: boolean,
  use: (file: string, bytes: Buffer) => T,
  alsoHashes: readonly HashName[] = [],
): Promise<T[]> {
  if (!content) return files.map((file) => use(file, archive.read(file)));
  const kept = new Map<string, Buffer>();
  const hashes = new Set(alsoHashes);
  let size = 0;
  for (const file of files) {
    const bytes = archive.read(file);
    for (const hash of hashesNamedIn(bytes)) hashes.add(hash);
    size += bytes.length;
    if (size <= KEPT_BYTES) kept.set(file, bytes);
  }
  const digesting = archive.digests(hashes);
  try {
    return files.map((file) => use(file, kept.get(file) ?? archive.read(file)));
  } finally {
    await digesting;
  }
}
