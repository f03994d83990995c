// Writes enveloped and detached signatures.
import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { InputFile } from '../../archive/files/input-file.ts';
import { PacksealError } from '../../core/errors.ts';
import { isDecodedDifferently } from '../../xml/encoding.ts';
import { XML_DECLARATION } from '../../xml/markup.ts';
import { splice } from '../../xml/splice.ts';
import { attribute, select, visit, type XmlElement } from '../../xml/tree.ts';
import { ENVELOPED, EXCLUSIVE } from '../../xmldsig/algorithms.ts';
import { Budget } from '../../xmldsig/budget.ts';
import { type Signatory, SignatureWriter, transform } from '../../xmldsig/writer.ts';
import { timestampObject } from '../../xmldsig/xades.ts';
import { hasScheme } from '../file-references.ts';
import { chooseHash } from '../format.ts';
import type { SignedDocument } from './examine.ts';

const SAML = 'urn:oasis:names:tc:SAML:2.0:';

/** Exclusive canonicalization makes SignedInfo the same whatever namespaces the document declares around it. */
export function writerFor(signatory: Signatory): SignatureWriter {
  return new SignatureWriter(signatory, {
    hash: chooseHash(signatory),
    canonicalization: EXCLUSIVE,
    breaks: false,
  });
}

async function signatureElement(writer: SignatureWriter, reference: string): Promise<string> {
  await writer.sign(reference);
  // Only a timestamp needs an Id to point at, and one from the signature's value cannot clash with the document's.
  const id =
    writer.signatory.timestamp && `Signature-${Buffer.from(writer.value).toString('hex', 0, 8)}`;
  return writer.element(id, [writer.keyInfo(), await timestampObject(writer, id ?? '')]);
}

/** SAML's schema puts the signature first, or after the Issuer. Others, CycloneDX among them, take it last. */
function placeIn(root: XmlElement): XmlElement | 'start' | undefined {
  return root.uri.startsWith(SAML)
    ? (select(root, `${SAML}assertion`, 'Issuer')[0] ?? 'start')
    : undefined;
}

/** Refuses what other verifiers would canonicalize differently, or not at all. */
function checkPortable(bytes: Buffer, root: XmlElement, name: string): void {
  const refuse = (why: string): Error =>
    new PacksealError('xml-not-portable', `${name} ${why}, or sign it with --detached.`);
  if (isDecodedDifferently(bytes))
    throw refuse(
      'has characters that parsers decode differently in its encoding. Save it as UTF-8',
    );
  visit(root, ({ scope, parent }) => {
    const relative =
      scope === parent?.scope
        ? undefined
        : [...(scope?.declared.values() ?? [])].find((uri) => uri && !hasScheme(uri));
    if (relative)
      throw refuse(
        `has the relative namespace "${relative}", which Canonical XML forbids. Make it an absolute URI`,
      );
  });
}

/** The document's bytes with a Signature element added, and nothing else changed. */
export async function signEnveloped(
  writer: SignatureWriter,
  bytes: Buffer,
  { document, ids, name, limits }: SignedDocument,
): Promise<Buffer> {
  const { root } = document;
  checkPortable(bytes, root, name);
  // SAML demands a reference by Id. That would leave out a processing instruction beside the root.
  const byId =
    root.uri.startsWith(SAML) && !document.children.some(({ type }) => type === 'instruction');
  const id = byId ? attribute(root, 'ID') : undefined;
  const hash = createHash(writer.style.hash);
  const set = { root: (id && ids.find(id)) || document, comments: false };
  new Budget(name, limits).write(set, { version: 'exclusive', comments: false }, (text) =>
    hash.update(text),
  );
  const reference = writer.reference(id ? `#${id}` : '', hash.digest('base64'), {
    transforms: transform(ENVELOPED) + transform(EXCLUSIVE),
  });
  return splice(bytes, {
    insert: {
      parent: root,
      markup: await signatureElement(writer, reference),
      place: placeIn(root),
    },
  });
}

export async function signDetached(writer: SignatureWriter, file: InputFile): Promise<Buffer> {
  const hash = createHash(writer.style.hash);
  for (const chunk of file.chunks()) {
    hash.update(chunk);
    await nextTurn();
  }
  const reference = writer.reference(
    encodeURIComponent(basename(file.path)),
    hash.digest('base64'),
  );
  return Buffer.from(`${XML_DECLARATION}${await signatureElement(writer, reference)}\n`);
}
