// Signs one manifest: first the publisher's licence, then the strong name that carries it.
import { PacksealError } from '../../core/errors.ts';
import { checkLimit, type Limits } from '../../core/limits.ts';
import { option } from '../../core/spelling.ts';
import type { Certificate } from '../../pki/certificates/certificate.ts';
import { allowsPurpose } from '../../pki/certificates/usage.ts';
import { emptyTag, tag, textTag } from '../../xml/markup.ts';
import { parseXml } from '../../xml/parse.ts';
import { lookup, type XmlDocument } from '../../xml/tree.ts';
import { ENVELOPED, EXCLUSIVE } from '../../xmldsig/algorithms.ts';
import { Budget } from '../../xmldsig/budget.ts';
import { type Signatory, SignatureWriter, transform } from '../../xmldsig/writer.ts';
import { reversedHex } from './check-signatures.ts';
import { edited, withoutSignature } from './edit.ts';
import { attributesOf, type Manifest, notAManifest } from './manifest.ts';
import { issuerKeyHash, publicKeyToken, publisherName } from './publisher.ts';
import {
  ASM_V2,
  AUTHENTICODE,
  LICENCE,
  PUBLISHER_ID,
  REL_DATA,
  RSA_SHA256,
  SHA256,
  STRONG_NAME_ID,
} from './vocabulary.ts';
import { withPlainWhiteSpace } from './white-space.ts';

/** A signatory whose key and certificates ClickOnce takes. */
export interface Publisher {
  signatory: Signatory;
  certificate: Certificate;
  issuer: Certificate;
}

function refused(why: string): PacksealError {
  return new PacksealError('key-refused-by-consumer', `ClickOnce ${why}.`);
}

export function publisherOf(signatory: Signatory): Publisher {
  const { certificate, chain, keyType, hashes } = signatory.identity;
  const { subject } = certificate;
  if (keyType !== 'rsa') throw refused('refuses ECDSA signatures. Sign with an RSA key');
  if (!hashes.includes('sha256')) {
    throw refused(`needs SHA-256. Leave ${option('hash')} out, or use a key that allows it`);
  }
  if (certificate.isCa) {
    throw refused(`takes no CA for a publisher, and ${subject} is one. Use one with CA:FALSE`);
  }
  if (!allowsPurpose(certificate, 'code-signing')) {
    throw refused(`needs a code-signing certificate, and ${subject} is not one. Use another`);
  }
  const issuer = certificate.selfSigned ? certificate : chain[1];
  if (issuer) return { signatory, certificate, issuer };
  throw new PacksealError(
    'clickonce-issuer-missing',
    `A ClickOnce manifest names the key of the certificate's issuer, "${certificate.issuer}". ` +
      `Add the issuer's certificate to ${option('cert')}.`,
  );
}

function digestOf(document: XmlDocument, budget: Budget): Buffer {
  const method = { version: 'exclusive', comments: false } as const;
  const digest = budget.digest({ root: document, comments: false }, method, 'sha256');
  return Buffer.from(digest, 'base64');
}

/** A writer that has signed the whole of a document with this digest. */
async function signWhole(digest: Buffer, signatory: Signatory): Promise<SignatureWriter> {
  const writer = new SignatureWriter(signatory, {
    hash: 'sha256',
    canonicalization: EXCLUSIVE,
    breaks: false,
    digestUri: SHA256,
    methodUri: RSA_SHA256,
  });
  const transforms = transform(ENVELOPED) + transform(EXCLUSIVE);
  await writer.sign(writer.reference('', digest.toString('base64'), { transforms }));
  return writer;
}

function keyValue({ publicKey }: Certificate): string {
  const { n = '', e = '' } = publicKey.export({ format: 'jwk' });
  const base64 = (base64url: string): string => {
    return Buffer.from(base64url, 'base64url').toString('base64');
  };
  const numbers = textTag('Modulus', base64(n)) + textTag('Exponent', base64(e));
  return tag('KeyValue', {}, tag('RSAKeyValue', {}, numbers));
}

function withPublisher(manifest: Manifest, publisher: Publisher, limits: Limits): Manifest {
  const { root } = manifest.document;
  const markup = emptyTag('publisherIdentity', {
    xmlns: lookup(root.scope, '') === ASM_V2 ? undefined : ASM_V2,
    name: publisherName(publisher.certificate),
    issuerKeyHash: issuerKeyHash(publisher.issuer),
  });
  return edited(manifest, { insert: { parent: root, markup } }, limits);
}

/** The licence for a manifest with this digest. `signature` is empty until it has been signed. */
function licenceFor(
  { identity }: Manifest,
  digest: Buffer,
  certificate: Certificate,
  signature: string,
): string {
  const information = tag(
    'as:ManifestInformation',
    { Hash: reversedHex(digest), Description: '', Url: '' },
    emptyTag('as:assemblyIdentity', attributesOf(identity)),
  );
  const subject = textTag('as:X509SubjectName', publisherName(certificate));
  const publisher = emptyTag('as:SignedBy', {}) + tag('as:AuthenticodePublisher', {}, subject);
  const content = tag('r:grant', {}, information + publisher) + tag('r:issuer', {}, signature);
  return tag('r:license', { 'xmlns:r': LICENCE, 'xmlns:as': AUTHENTICODE }, content);
}

/** The signature that goes into a licence. .NET reads its key only if that comes first. */
async function licenceSignature(
  writer: SignatureWriter,
  certificate: Certificate,
): Promise<string> {
  const keyInfo = tag('KeyInfo', {}, keyValue(certificate) + writer.x509Data());
  const token = await writer.fetchTimestamp(writer.value);
  const timestamp = token ? tag('Object', {}, tag('as:Timestamp', {}, writer.base64(token))) : '';
  return writer.element(PUBLISHER_ID, [keyInfo, timestamp]);
}

/** Refuses, before the key store is called, what could not be verified once it is signed. */
function checkReadable({ name, identity }: Manifest, signatory: Signatory, limits: Limits): void {
  const prefixed = Object.keys(attributesOf(identity)).find((key) => key.includes(':'));
  if (prefixed) throw notAManifest(name, `no licence can repeat the ${prefixed} of its identity`);
  const { crls, ocsp, identity: signer } = signatory;
  const carried = Math.max(signer.chain.length, crls.length + ocsp.length);
  checkLimit(limits, 'certificates', carried, `The number of certificates or CRLs in ${name}`);
}

export interface SignedManifest {
  manifest: Manifest;
  /** The writer of the publisher's signature, which has the timestamp. */
  writer: SignatureWriter;
}

/** Signs a manifest in place of any signature that it has. It calls the key store twice. */
export async function signManifest(
  original: Manifest,
  publisher: Publisher,
  limits: Limits,
): Promise<SignedManifest> {
  const { signatory, certificate } = publisher;
  checkReadable(original, signatory, limits);
  const bare = withoutSignature(original, publicKeyToken(certificate.publicKey), limits);
  const unsigned = withPublisher(withPlainWhiteSpace(bare, limits), publisher, limits);
  const budget = new Budget(original.name, limits);
  const digest = digestOf(unsigned.document, budget);

  const draft = Buffer.from(licenceFor(unsigned, digest, certificate, ''));
  const licenceDigest = digestOf(parseXml(draft, original.name, limits), budget);
  const writer = await signWhole(licenceDigest, signatory);
  const signature = await licenceSignature(writer, certificate);
  const licence = licenceFor(unsigned, digest, certificate, signature);

  const strongName = await signWhole(digest, signatory);
  const relData = tag('msrel:RelData', { 'xmlns:msrel': REL_DATA }, licence);
  const keyInfo = tag('KeyInfo', { Id: 'StrongNameKeyInfo' }, keyValue(certificate) + relData);
  const markup = strongName.element(STRONG_NAME_ID, [keyInfo]);
  const manifest = edited(unsigned, { insert: { parent: unsigned.document.root, markup } }, limits);
  return { manifest, writer };
}
