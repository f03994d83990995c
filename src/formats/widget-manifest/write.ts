// Making signatures of the Manifest scheme.
import type { Archive } from '../../archive/archive.ts';
import { PacksealError } from '../../core/errors.ts';
import { tag, XML_DECLARATION } from '../../xml/markup.ts';
import { parseXml } from '../../xml/parse.ts';
import { attribute } from '../../xml/tree.ts';
import { C14N_10, DS } from '../../xmldsig/algorithms.ts';
import { Budget } from '../../xmldsig/budget.ts';
import { parseSignature } from '../../xmldsig/signature.ts';
import { DEFAULT_C14N } from '../../xmldsig/signature-check.ts';
import { type Signatory, SignatureWriter } from '../../xmldsig/writer.ts';
import { timestampObject } from '../../xmldsig/xades.ts';
import { encodeSegments, fileReferences } from '../file-references.ts';
import { chooseHash } from '../format.ts';
import type { PackageSource } from '../signature-file.ts';
import { MANIFEST_FILE } from '../widget/names.ts';
import { manifestOf } from './signatures.ts';

const MANIFEST_ID = 'References';
const SIGNATURE_ID = 'Signature';

/** The list of files that every signature signs. */
export interface Manifest {
  id: string;
  /** The bytes that a reference to it digests. */
  canonical: string | Buffer;
  /** The Object that carries a new Manifest in signature.xml. */
  object?: string;
}

export function writerFor(signatory: Signatory): SignatureWriter {
  const hash = chooseHash(signatory);
  return new SignatureWriter(signatory, { hash, canonicalization: C14N_10, breaks: true });
}

/** Lists `names` with the hash of the author's `writer`. */
export async function makeManifest(
  archive: Archive,
  names: readonly string[],
  writer: SignatureWriter,
): Promise<Manifest> {
  const digests = await archive.digests([writer.style.hash]);
  const references = `\n${fileReferences(writer, digests, names, encodeSegments)}`;
  return {
    id: MANIFEST_ID,
    canonical: tag('Manifest', { xmlns: DS, Id: MANIFEST_ID }, references),
    object: tag('Object', {}, tag('Manifest', { Id: MANIFEST_ID }, references)),
  };
}

/** The Manifest of a package that is signed already. */
export function readManifest({ archive, limits }: PackageSource): Manifest {
  const { root } = parseXml(archive.read(MANIFEST_FILE), MANIFEST_FILE, limits);
  const manifest = manifestOf(parseSignature(root, MANIFEST_FILE, true));
  const id = attribute(manifest, 'Id');
  if (id === undefined) {
    throw new PacksealError(
      'bad-manifest',
      `The Manifest of ${MANIFEST_FILE} has no Id to refer to. Sign the package again.`,
    );
  }
  const budget = new Budget(MANIFEST_FILE, limits);
  return { id, canonical: budget.canonicalize({ root: manifest, comments: false }, DEFAULT_C14N) };
}

/** Signs the Manifest. signature.xml carries it, and any other `file` refers to it there. */
export async function writeSignature(
  writer: SignatureWriter,
  file: string,
  { id, canonical, object = '' }: Manifest,
): Promise<Buffer> {
  const isFirst = file === MANIFEST_FILE;
  const uri = isFirst ? `#${id}` : `${MANIFEST_FILE}#${id}`;
  await writer.sign(writer.reference(uri, writer.digest(canonical), { type: `${DS}Manifest` }));
  const timestamp = await timestampObject(writer, SIGNATURE_ID);
  const element = writer.element(SIGNATURE_ID, [
    writer.keyInfo(),
    isFirst ? object : '',
    timestamp,
  ]);
  return Buffer.from(`${XML_DECLARATION}${element}\n`);
}
