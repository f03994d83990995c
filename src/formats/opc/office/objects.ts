// What Office signs beside the package Object: its own details, and the XAdES properties.
import { createHash } from 'node:crypto';
import { ContentError } from '../../../core/errors.ts';
import { tag, textTag } from '../../../xml/markup.ts';
import { attribute, is, select, textOf, type XmlElement } from '../../../xml/tree.ts';
import { DIGEST_URIS, DIGESTS, DS, XADES } from '../../../xmldsig/algorithms.ts';
import { base64Of } from '../../../xmldsig/signature.ts';
import type { SignatureCheck } from '../../../xmldsig/signature-check.ts';
import type { SignatureWriter } from '../../../xmldsig/writer.ts';

const OFFICE_NS = 'http://schemas.microsoft.com/office/2006/digsig';

/**
 * MS-OFFCRYPTO, section 2.5.2.5. The schema demands a machine and a screen.
 * Type 1 is an invisible signature.
 */
const DETAILS = {
  SetupID: '',
  SignatureText: '',
  SignatureImage: '',
  SignatureComments: '',
  WindowsVersion: '10.0',
  OfficeVersion: '16.0',
  ApplicationVersion: '16.0',
  Monitors: '1',
  HorizontalResolution: '1920',
  VerticalResolution: '1080',
  ColorDepth: '32',
  SignatureProviderId: '{00000000-0000-0000-0000-000000000000}',
  SignatureProviderUrl: '',
  SignatureProviderDetails: '9',
  SignatureType: '1',
};

export function officeObject(signatureId: string): string {
  const fields = Object.entries(DETAILS).map(([name, text]) => textTag(name, text));
  const details = tag('SignatureInfoV1', { xmlns: OFFICE_NS }, fields.join(''));
  const attributes = { Id: 'idOfficeV1Details', Target: `#${signatureId}` };
  const property = tag('SignatureProperty', attributes, details);
  return tag('Object', { Id: 'idOfficeObject' }, tag('SignatureProperties', {}, property));
}

/** A serial number may be negative, and its sign stays. */
function decimal(hex: string): string {
  return hex.replace(/[0-9a-f]+/i, (digits) => BigInt(`0x${digits}`).toString());
}

function signingCertificate(writer: SignatureWriter): string {
  const { der, issuer, serialNumber } = writer.signatory.identity.certificate;
  const digest =
    tag('DigestMethod', { Algorithm: DIGEST_URIS[writer.style.hash] }) +
    tag('DigestValue', {}, writer.digest(der));
  const issuerSerial =
    textTag('X509IssuerName', issuer) + textTag('X509SerialNumber', decimal(serialNumber));
  const certificate = tag('xd:CertDigest', {}, digest) + tag('xd:IssuerSerial', {}, issuerSerial);
  return tag('xd:SigningCertificate', {}, tag('xd:Cert', {}, certificate));
}

/** The content of SignedProperties. */
export function signedProperties(writer: SignatureWriter, time: string): string {
  const policy = tag('xd:SignaturePolicyIdentifier', {}, tag('xd:SignaturePolicyImplied'));
  const properties = textTag('xd:SigningTime', time) + signingCertificate(writer) + policy;
  return tag('xd:SignedSignatureProperties', {}, properties);
}

function certificateDigestsIn(element: XmlElement): XmlElement[] {
  if (!is(element, XADES, 'SignedProperties')) return [];
  return ['SigningCertificate', 'SigningCertificateV2'].flatMap((local) => {
    return select(element, XADES, 'SignedSignatureProperties', local, 'Cert', 'CertDigest');
  });
}

function isDigestOf(certDigest: XmlElement, der: Buffer, file: string): boolean {
  const [method] = select(certDigest, DS, 'DigestMethod');
  const [value] = select(certDigest, DS, 'DigestValue');
  const hash = method && DIGESTS.get(attribute(method, 'Algorithm') ?? '');
  if (!hash || !value) return false;
  return createHash(hash).update(der).digest().equals(base64Of(value, file));
}

/** Where signed properties name the certificate, another for the same key cannot take its place. */
export function checkSigningCertificate(
  signed: readonly XmlElement[],
  check: SignatureCheck,
): void {
  const { file } = check;
  const named = signed.flatMap(certificateDigestsIn);
  if (named.length === 0 || check.signers.length === 0) return;
  const matching = check.signers.filter(({ der }) => {
    return named.some((certDigest) => isDigestOf(certDigest, der, file));
  });
  if (matching.length === 0) {
    throw new ContentError(
      'certificate-swapped',
      `${file} carries another certificate than the one that it signed. Have it signed again.`,
      { file },
    );
  }
  check.signers = matching;
}

/** The purpose that the signer typed in. */
export function officeComment(signed: readonly XmlElement[]): string | undefined {
  return signed
    .flatMap((element) => select(element, DS, 'SignatureProperties', 'SignatureProperty'))
    .flatMap((property) => select(property, OFFICE_NS, 'SignatureInfoV1', 'SignatureComments'))
    .map(textOf)
    .find(Boolean);
}
