// Writes enveloped and detached signatures.
import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { InputFile } from '../../archive/files/input-file.ts';
import { tag, XML_DECLARATION } from '../../xml/markup.ts';
import { splice } from '../../xml/splice.ts';
import { attribute, lookup, visit, type XmlDocument, type XmlElement } from '../../xml/tree.ts';
import { type Canonicalization, ENVELOPED, EXCLUSIVE } from '../../xmldsig/algorithms.ts';
import { Budget } from '../../xmldsig/budget.ts';
import { IN_PLACE, isSaml, placeIn } from '../../xmldsig/placement.ts';
import { type Signatory, SignatureWriter, transform } from '../../xmldsig/writer.ts';
import { timestampObject } from '../../xmldsig/xades.ts';
import { chooseHash } from '../format.ts';
import type { SignedDocument } from './examine.ts';
import { checkPortable } from './portable.ts';

const XSI = 'http://www.w3.org/2001/XMLSchema-instance';

/**
 * An Id that stands for itself in a URI's fragment and in the XPointer that xmlsec1 makes of it.
 */
const PLAIN_ID = /^[\p{L}\p{N}_.:=+/@-]+$/u;

/** Exclusive canonicalization keeps SignedInfo the same, whatever is declared around it. */
export function writerFor(signatory: Signatory): SignatureWriter {
  const style = { hash: chooseHash(signatory), canonicalization: EXCLUSIVE, breaks: false };
  return new SignatureWriter(signatory, style);
}

/** An Id that is made from a digest or a signature value cannot clash with the document's own. */
function idFrom(prefix: string, bytes: Uint8Array): string {
  return prefix + Buffer.from(bytes).toString('hex', 0, 8);
}

async function signatureElement(writer: SignatureWriter, reference: string): Promise<string> {
  await writer.sign(reference);
  // Only a timestamp needs an Id to point at.
  if (!writer.signatory.timestamp) return writer.element(undefined, [writer.keyInfo()]);
  const id = idFrom('Signature-', writer.value);
  return writer.element(id, [writer.keyInfo(), await timestampObject(writer, id)]);
}

/** SAML demands a reference to the root's ID. Other documents are referred to as a whole. */
function idToSign({ root, children }: XmlDocument): string | undefined {
  // A reference to the root would leave out a processing instruction beside it.
  if (!isSaml(root) || children.some(({ type }) => type === 'instruction')) return undefined;
  const id = attribute(root, 'ID');
  return id !== undefined && PLAIN_ID.test(id) ? id : undefined;
}

/**
 * Exclusive canonicalization drops a namespace that only a value uses, as in xsi:type="xs:string".
 * Anyone could then give that value another meaning, unless its prefix is listed.
 */
function prefixesInTypes(root: XmlElement): Set<string> {
  const prefixes = new Set<string>();
  visit(root, (element) => {
    const prefix = /^\s*([^:\s]+):/.exec(attribute(element, 'type', XSI) ?? '')?.[1];
    if (prefix && lookup(element.scope, prefix)) prefixes.add(prefix);
  });
  return prefixes;
}

function exclusiveTransform(prefixes: ReadonlySet<string>): string {
  if (prefixes.size === 0) return transform(EXCLUSIVE);
  const list = { xmlns: EXCLUSIVE, PrefixList: [...prefixes].join(' ') };
  return transform(EXCLUSIVE, tag('InclusiveNamespaces', list));
}

/** The document's bytes with a Signature element added, and nothing else changed. */
export async function signEnveloped(
  writer: SignatureWriter,
  bytes: Buffer,
  { document, ids, name, limits }: SignedDocument,
): Promise<Buffer> {
  const { root } = document;
  const inclusive = prefixesInTypes(root);
  checkPortable(bytes, root, inclusive, name);
  const id = idToSign(document);
  const target = id === undefined ? undefined : ids.find(id);
  const set = { root: target ?? document, comments: false };
  const method: Canonicalization = { version: 'exclusive', comments: false, inclusive };
  const digest = new Budget(name, limits).digest(set, method, writer.style.hash);
  const reference = writer.reference(id === undefined ? '' : `#${id}`, digest, {
    id: idFrom(IN_PLACE, Buffer.from(digest, 'base64')),
    transforms: transform(ENVELOPED) + exclusiveTransform(inclusive),
  });
  const markup = await signatureElement(writer, reference);
  return splice(bytes, { insert: { parent: root, markup, place: placeIn(root) } });
}

/** A document that is one signature, over the bytes of a file beside it. */
export async function signDetached(writer: SignatureWriter, file: InputFile): Promise<Buffer> {
  const hash = createHash(writer.style.hash);
  for (const chunk of file.chunks()) {
    hash.update(chunk);
    // A signal is handled only between turns of the event loop.
    await nextTurn();
  }
  const uri = encodeURIComponent(basename(file.path));
  const element = await signatureElement(writer, writer.reference(uri, hash.digest('base64')));
  return Buffer.from(`${XML_DECLARATION}${element}\n`);
}
