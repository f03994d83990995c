// What the ZIP formats share in reading a file that is one signature.
import type { Archive } from '../archive/archive.ts';
import type { HashName } from '../core/algorithms.ts';
import { checkLimit, type Limits } from '../core/limits.ts';
import { checkWrittenXml, parseXml } from '../xml/parse.ts';
import { DIGEST_URIS, PACKAGE_HASHES } from '../xmldsig/algorithms.ts';
import { IdIndex } from '../xmldsig/ids.ts';
import { parseSignature, type Signature } from '../xmldsig/signature.ts';
import type { SignatureCheck } from '../xmldsig/signature-check.ts';
import { readUnsignedProperties } from '../xmldsig/xades.ts';
import type { SignatureWriter } from '../xmldsig/writer.ts';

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
  checkWrittenXml(bytes, file, limits);
}

/** Parses a signature and collects its certificates and timestamps. Undefined, with the reason in `check`, if malformed. */
export function readSignatureFile(
  bytes: Buffer,
  check: SignatureCheck,
  limits: Limits,
  allowLooseManifest = false,
): SignatureFile | undefined {
  return check.attempt(() => {
    const document = parseXml(bytes, check.file, limits, true);
    const signature = parseSignature(document.root, check.file, allowLooseManifest);
    const ids = new IdIndex(document, check.file).assertUnique();
    check.material.addKeyInfo(signature.keyInfo);
    readUnsignedProperties(signature, check, limits);
    return { signature, ids };
  });
}

/** How many bytes of signature files are kept between the glance at them and their parsing. */
const KEPT_BYTES = 32 << 20;

/**
 * Digests the package while `use` checks each signature file in turn, so that other threads are busy during the parse.
 * The hashes are guessed from the files' text. A miss costs a second pass later, never a wrong verdict.
 */
export async function whileDigesting<T>(
  archive: Pick<Archive, 'read' | 'digestAll'>,
  files: readonly string[],
  content: boolean,
  use: (file: string, bytes: Buffer) => T,
): Promise<T[]> {
  const kept = new Map<string, Buffer>();
  const hashes = new Set<HashName>();
  let room = KEPT_BYTES;
  for (const file of content ? files : []) {
    const bytes = archive.read(file);
    for (const hash of PACKAGE_HASHES)
      if (!hashes.has(hash) && bytes.includes(DIGEST_URIS[hash].slice(-11))) hashes.add(hash);
    if ((room -= bytes.length) >= 0) kept.set(file, bytes);
  }
  const digesting = content ? archive.digestAll(hashes) : undefined;
  try {
    return files.map((file) => use(file, kept.get(file) ?? archive.read(file)));
  } finally {
    await digesting;
  }
}
